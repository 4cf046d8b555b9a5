/* The list of tasks, and each task's own keys. */
#include "base/units.h"
#include "input/scenario/build.h"
#include "input/scenario/options.h"
#include "input/scenario/platform.h"
#include "input/scenario/schema.h"
#include "input/scenario/values.h"
#include "model/cgroup.h"

#include <stdlib.h>
#include <string.h>

enum {
    NAME,
    PERIOD,
    RATE,
    DEADLINE,
    SERVER_PERIOD,
    BUDGET,
    EXECUTION,
    ARRIVALS,
    QUALITY,
    MIN_QUALITY,
    MIN_PROBABILITY,
    MAX_MISS,
    MAX_QUALITY,
    WEIGHT,
    COUNT,
    CPU,
    SOLVER,
    RESOLUTION,
    DELTA,
    SEED,
    SIMULATED_JOBS,
    CONFIDENCE,
    MAX_FREEZE,
    FREEZE_PERCENTILE,
    VIDEO,
    THREADS,
    MILLICORES,
    KEY_COUNT
};

enum {
    RELEASES = 1,
    PROBABILITY_FLOOR
};

static const qo_key TABLE[] = {
    [NAME] = {.name = "name"},
    [PERIOD] = {.name = "period", .group = RELEASES},
    [RATE] = {.name = "rate", .group = RELEASES},
    [DEADLINE] = {.name = "deadline"},
    [SERVER_PERIOD] = {.name = "server_period"},
    [BUDGET] = {.name = "budget"},
    [EXECUTION] = {.name = "execution", .inner = &qo_execution_keys},
    [ARRIVALS] = {.name = "arrivals", .group = RELEASES, .inner = &qo_execution_keys},
    [QUALITY] = {.name = "quality", .inner = &qo_quality_keys},
    [MIN_QUALITY] = {.name = "min_quality"},
    [MIN_PROBABILITY] = {.name = "min_probability", .group = PROBABILITY_FLOOR},
    [MAX_MISS] = {.name = "max_miss_probability", .group = PROBABILITY_FLOOR},
    [MAX_QUALITY] = {.name = "max_quality"},
    [WEIGHT] = {.name = "weight"},
    [COUNT] = {.name = "count"},
    [CPU] = {.name = "cpu"},
    [SOLVER] = {.name = "solver"},
    [RESOLUTION] = {.name = "resolution"},
    [DELTA] = {.name = "delta"},
    [SEED] = {.name = "seed"},
    [SIMULATED_JOBS] = {.name = "simulated_jobs"},
    [CONFIDENCE] = {.name = "confidence"},
    [MAX_FREEZE] = {.name = "max_freeze"},
    [FREEZE_PERCENTILE] = {.name = "freeze_percentile"},
    [VIDEO] = {.name = "video", .inner = &qo_video_keys},
    [THREADS] = {.name = "threads"},
    [MILLICORES] = {.name = "millicores"},
};

const qo_keys qo_task_keys = {"a task", "`{name: video, period: 40ms, execution: {constant: 5ms}}`",
                              QO_KEYS(TABLE)};

static qosopt_status read_time_or_auto(qo_field field, qosopt_time *time, qo_error *error) {
    return qo_is_word(field, "auto") ? QOSOPT_OK : qo_read_time(field, time, error);
}

/* A time, or a number of periods, which suits a buffer of a few frames at any rate. */
static qosopt_status read_deadline(qo_field field, qo_task *task, qo_error *error) {
    task->deadline = task->period;
    if (!field.node)
        return QOSOPT_OK;
    const qo_span text = qo_span_of(field.node->text);
    qo_decimal periods;
    const char *const end = qo_decimal_scan(text, '.', &periods);
    if (!end || qo_word_index(qo_trim((qo_span){end, text.end}), "periods period frames frame") < 0)
        return qo_read_time(field, &task->deadline, error);
    const double time = periods.value * (double)task->period;
    if (!(periods.value > 0) || time > (double)QO_MAX_TIME || (task->period > 0 && time < 1))
        return qo_refuse(field, "from 1ns to 100000s", "Check the number of periods.", error);
    task->deadline = qo_round_down(time);
    return QOSOPT_OK;
}

static qosopt_status read_times(const qo_field *fields, qo_task *task, qo_error *error) {
    QO_TRY(qo_read_time(fields[PERIOD], &task->period, error));
    QO_TRY(qo_read_rate(fields[RATE], &task->period, error));
    QO_TRY(read_deadline(fields[DEADLINE], task, error));
    QO_TRY(read_time_or_auto(fields[SERVER_PERIOD], &task->server_period, error));
    QO_TRY(read_time_or_auto(fields[BUDGET], &task->budget, error));
    return read_time_or_auto(fields[RESOLUTION], &task->resolution, error);
}

static qosopt_status read_goals(const qo_field *fields, qo_task *task, qo_error *error) {
    QO_TRY(qo_read_number(fields[MIN_QUALITY], -QO_MAX_QUALITY, QO_MAX_QUALITY, &task->min_quality,
                          error));
    QO_TRY(qo_read_number(fields[MAX_QUALITY], -QO_MAX_QUALITY, QO_MAX_QUALITY, &task->max_quality,
                          error));
    qo_decimal floor = {0};
    QO_TRY(qo_read_share(fields[MIN_PROBABILITY], &floor, error));
    task->max_miss = qo_decimal_complement(&floor);
    QO_TRY(qo_read_probability(fields[MAX_MISS], &task->max_miss, error));
    return qo_read_number(fields[WEIGHT], 1e-9, 1e9, &task->weight, error);
}

static qosopt_status read_confidence(qo_field field, qo_task *task, qo_error *error) {
    QO_TRY(qo_read_probability(field, &task->confidence, error));
    if (field.node && !(task->confidence >= 0.5 && task->confidence < 1))
        return qo_refuse(field, "at least 50% and below 100%", "The usual choice is `95%`.", error);
    return QOSOPT_OK;
}

static qosopt_status read_freeze(const qo_field *fields, qo_task *task, qo_error *error) {
    task->wants_freeze = fields[MAX_FREEZE].node || fields[FREEZE_PERCENTILE].node;
    double longest = -1;
    QO_TRY(qo_read_duration(fields[MAX_FREEZE], 0, &longest, error));
    if (longest >= 0)
        task->max_freeze = qo_round_down(longest);
    if (!fields[FREEZE_PERCENTILE].node)
        return QOSOPT_OK;
    qo_decimal share = {0};
    QO_TRY(qo_read_share(fields[FREEZE_PERCENTILE], &share, error));
    task->freeze_tail = qo_decimal_complement(&share);
    if (task->freeze_tail > 0.5)
        return qo_refuse(fields[FREEZE_PERCENTILE], "at least 50%",
                         "It is the share of jobs that stay within the freeze, as in `99.9%`.",
                         error);
    return QOSOPT_OK;
}

/* Each value on its own. The texts still belong to the document. */
static qosopt_status read_values(const qo_field *fields, qo_task *task, qo_error *error) {
    *task = qo_task_default();
    task->name = "";
    QO_TRY(qo_read_text(fields[NAME], &task->name, error));
    QO_TRY(qo_read_text(fields[SOLVER], &task->solver, error));
    QO_TRY(read_times(fields, task, error));
    QO_TRY(read_goals(fields, task, error));
    QO_TRY(read_confidence(fields[CONFIDENCE], task, error));
    QO_TRY(read_freeze(fields, task, error));
    QO_TRY(qo_read_solver_options(fields[DELTA], fields[SEED], fields[SIMULATED_JOBS],
                                  &task->options, error));
    QO_TRY(qo_read_whole(fields[THREADS], 1, QO_MAX_CPUS, &task->threads, error));
    int count = 1;
    QO_TRY(qo_read_whole(fields[COUNT], 1, QO_MAX_TASKS, &count, error));
    task->count = (size_t)count;
    task->numbered = fields[COUNT].node != NULL;
    return qo_is_word(fields[CPU], "auto")
               ? QOSOPT_OK
               : qo_read_whole(fields[CPU], 0, QO_MAX_CPUS - 1, &task->cpu, error);
}

static qosopt_status check_complete(const qo_field *fields, const qo_task *task, qo_place place,
                                    qo_error *error) {
    if (!*task->name)
        return qo_bad_input(error, place, "this task has no name\n  Add one, as in `name: video`.");
    if (task->deadline == 0 && fields[ARRIVALS].node)
        return qo_bad_input(error, place,
                            "task `%s` has random arrivals, and so no period to serve as its "
                            "deadline\n  Add one, as in `deadline: 40ms`.",
                            task->name);
    if (task->period == 0 && !fields[ARRIVALS].node)
        return qo_bad_input(error, place,
                            "task `%s` has no period\n"
                            "  Add `period: 40ms` or `rate: 25fps`, here or in `defaults`.",
                            task->name);
    if (!fields[EXECUTION].node)
        return qo_bad_input(error, place,
                            "task `%s` has no `execution`\n  Give its execution times, as in %s.",
                            task->name, qo_execution_keys.example);
    return QOSOPT_OK;
}

static qosopt_status settle_share(const qo_build *build, const qo_field *fields, qo_task *task) {
    QO_TRY(qo_check_scheduler_key(build, fields[BUDGET], QO_DEADLINE,
                                  "Give `millicores` in its place, as in `millicores: 250`."));
    QO_TRY(qo_check_scheduler_key(build, fields[SERVER_PERIOD], QO_DEADLINE,
                                  "Remove it: a cgroup's share has no period."));
    QO_TRY(qo_check_scheduler_key(build, fields[CPU], QO_DEADLINE,
                                  "Remove it: the cgroups share all the CPUs."));
    if (task->deadline <= build->scenario->lag)
        return qo_bad_input(
            build->error, task->place,
            "task `%s` has a deadline of %s, and the fair scheduler may keep it waiting for %s\n"
            "  Lengthen `deadline`, or use `platform.scheduler: deadline`. `platform.lag` sets "
            "that allowance.",
            task->name, qo_show_time(task->deadline).text, qo_show_time(build->scenario->lag).text);
    qo_settle_cgroup_task(task, build->scenario->lag);
    int millicores = 0;
    if (!qo_is_word(fields[MILLICORES], "auto"))
        QO_TRY(qo_read_whole(fields[MILLICORES], 1, QO_MAX_CPUS * QO_MILLICORES, &millicores,
                             build->error));
    task->budget = millicores * qo_millicore(task);
    if (task->budget > qo_task_most_budget(task))
        return qo_bad_input(build->error, fields[MILLICORES].node->place,
                            "task `%s` has %d millicores, and with `threads: %d` it can use only "
                            "%d\n  Lower `millicores`, or raise `threads`.",
                            task->name, millicores, qo_task_threads(task),
                            qo_task_threads(task) * QO_MILLICORES);
    return QOSOPT_OK;
}

static qosopt_status settle_server(const qo_build *build, const qo_field *fields, qo_task *task) {
    qo_error *const error = build->error;
    QO_TRY(qo_check_scheduler_key(build, fields[MILLICORES], QO_CGROUP,
                                  "Give a `budget` in its place, or change the scheduler."));
    if (task->threads > 1)
        QO_TRY(qo_check_scheduler_key(
            build, fields[THREADS], QO_CGROUP,
            "A reservation serves one thread. Remove `threads`, or change the scheduler."));
    const bool automatic = task->server_period == 0;
    const bool by_deadline = task->arrivals || task->deadline < task->period;
    const qosopt_time limit = by_deadline ? task->deadline : task->period;
    const qo_node *const limiter =
        fields[by_deadline ? DEADLINE : (fields[RATE].node ? RATE : PERIOD)].node;
    if (task->server_period > limit)
        return qo_bad_input(error, qo_node_blame(fields[SERVER_PERIOD].node, limiter),
                            "task `%s` has a server period of %s, longer than its %s of %s\n"
                            "  Shorten `server_period`, or set it to `auto`.",
                            task->name, qo_show_time(task->server_period).text,
                            by_deadline ? "deadline" : "period", qo_show_time(limit).text);
    if (automatic)
        qo_task_settle_server_period(task);
    if (task->budget > task->server_period)
        return qo_bad_input(
            error,
            qo_node_blame(fields[BUDGET].node, automatic ? limiter : fields[SERVER_PERIOD].node),
            "task `%s` has a budget of %s, longer than its %sserver period of %s\n"
            "  The budget is the time granted in each server period: lower it, or raise "
            "`server_period`.",
            task->name, qo_show_time(task->budget).text, automatic ? "automatic " : "",
            qo_show_time(task->server_period).text);
    return QOSOPT_OK;
}

static qosopt_status check_limits(const qo_field *fields, const qo_task *task, int cpus,
                                  qo_error *error) {
    if (task->min_quality > task->max_quality)
        return qo_bad_input(error,
                            qo_node_blame(fields[MAX_QUALITY].node, fields[MIN_QUALITY].node),
                            "task `%s` has a `max_quality` of %g, below its `min_quality` of %g\n"
                            "  Raise the one or lower the other.",
                            task->name, task->max_quality, task->min_quality);
    if (task->cpu >= cpus)
        return qo_bad_input(error, fields[CPU].node->place,
                            "task `%s` is on CPU %d, but the platform's last CPU is %d\n"
                            "  CPUs count from 0. Choose another, or raise `platform.cpus`.",
                            task->name, task->cpu, cpus - 1);
    return QOSOPT_OK;
}

static qosopt_status keep_texts(qo_build *build, const qo_field *fields, qo_place place,
                                qo_task *task) {
    const qo_node *const solver = fields[SOLVER].node;
    const qo_node *const resolution = fields[RESOLUTION].node;
    QO_TRY(qo_build_keep_text(build, task->name, &task->name));
    QO_TRY(qo_build_keep_text(build, task->solver, &task->solver));
    QO_TRY(qo_build_keep_place(build, place, &task->place));
    QO_TRY(qo_build_keep_place(build, solver ? solver->place : place, &task->solver_place));
    return qo_build_keep_place(build, resolution ? resolution->place : place,
                               &task->resolution_place);
}

static qosopt_status read_task(qo_build *build, const qo_field *fields, qo_place place,
                               qo_task *task) {
    QO_TRY(read_values(fields, task, build->error));
    QO_TRY(check_complete(fields, task, place, build->error));
    if (fields[ARRIVALS].node)
        QO_TRY(qo_read_arrivals(build, fields[ARRIVALS].node, &task->arrivals));
    task->scheduler = build->scenario->scheduler;
    task->platform = build->scenario->platform;
    task->place = place;
    QO_TRY((task->scheduler == QO_CGROUP ? settle_share : settle_server)(build, fields, task));
    QO_TRY(check_limits(fields, task, build->scenario->cpus, build->error));
    QO_TRY(keep_texts(build, fields, place, task));
    QO_TRY(qo_read_video(build, fields[VIDEO], &task->video));
    QO_TRY(
        qo_read_execution(build, fields[EXECUTION].node, task->arrivals != NULL, &task->execution));
    return fields[QUALITY].node ? qo_read_quality(build, fields[QUALITY].node, &task->quality)
                                : QOSOPT_OK;
}

/* A wrong default is reported even when every task replaces it. */
static qosopt_status check_defaults(qo_build *build, const qo_field *fields) {
    qo_task unused;
    QO_TRY(read_values(fields, &unused, build->error));
    QO_TRY(qo_read_video(build, fields[VIDEO], &unused.video));
    if (fields[EXECUTION].node)
        QO_TRY(qo_read_execution(build, fields[EXECUTION].node, false, NULL));
    if (fields[ARRIVALS].node)
        QO_TRY(qo_read_arrivals(build, fields[ARRIVALS].node, NULL));
    return fields[QUALITY].node ? qo_read_quality(build, fields[QUALITY].node, NULL) : QOSOPT_OK;
}

/* The task among whose numbered copies is one called `name`, or NULL. */
static const qo_task *copied_as(const qo_index *names, const char *name) {
    const char *const dot = strrchr(name, '.');
    if (!dot || dot[1] == '0' || !dot[1] || dot[1 + strspn(dot + 1, "0123456789")])
        return NULL;
    const qo_task *const task = qo_index_find(names, name, (size_t)(dot - name));
    return task && task->numbered && strtoull(dot + 1, NULL, 10) <= task->count ? task : NULL;
}

static qosopt_status check_names(const qosopt_scenario *scenario, const qo_node *list,
                                 qo_index *names, qo_error *error) {
    for (size_t i = 0; i < scenario->task_count; i++) {
        const qo_task *const task = &scenario->tasks[i];
        const void **const slot = qo_index_slot(names, task->name, strlen(task->name));
        if (!slot)
            return qo_no_memory(error);
        const qo_task *const first = *slot;
        const qo_node *const name = qo_node_find(list->entries[i].value, "name");
        if (first)
            return qo_bad_input(error, name ? name->place : task->place,
                                "tasks %zu and %zu are both called `%s`\n"
                                "  Rename one, or use `count` for identical copies.",
                                (size_t)(first - scenario->tasks) + 1, i + 1, task->name);
        *slot = task;
    }
    for (size_t i = 0; i < scenario->task_count; i++) {
        const qo_task *const task = &scenario->tasks[i];
        const qo_task *const other = task->numbered ? NULL : copied_as(names, task->name);
        if (other)
            return qo_bad_input(error, task->place,
                                "`%s` is also the name of a numbered copy of `%s`\n"
                                "  Rename one of the two tasks.",
                                task->name, other->name);
    }
    return QOSOPT_OK;
}

static qosopt_status read_list(qo_build *build, const qo_node *list, const qo_field *defaults) {
    qosopt_scenario *const scenario = build->scenario;
    const size_t room = list->count <= QO_MAX_TASKS ? list->count : QO_MAX_TASKS + 1;
    scenario->tasks = qo_arena_alloc(&scenario->arena, room, sizeof(qo_task));
    if (!scenario->tasks)
        return qo_no_memory(build->error);
    size_t copies = 0;
    for (size_t i = 0; i < room; i++) {
        const qo_node *const node = list->entries[i].value;
        qo_task *const task = &scenario->tasks[scenario->task_count++];
        qo_field fields[KEY_COUNT];
        QO_TRY(qo_keys_read(&qo_task_keys, node, fields, build->error));
        qo_keys_inherit(&qo_task_keys, defaults, fields);
        QO_TRY(read_task(build, fields, node->place, task));
        copies += task->count;
        if (copies > QO_MAX_TASKS)
            return qo_bad_input(build->error, qo_node_blame(node, fields[COUNT].node),
                                "the scenario has more than %d tasks, copies included\n"
                                "  Lower `count`, or split the scenario.",
                                QO_MAX_TASKS);
    }
    return QOSOPT_OK;
}

qosopt_status qo_read_tasks(qo_build *build, const qo_node *tasks, const qo_node *defaults,
                            qo_field solver, qo_field resolution) {
    if (tasks->kind != QO_LIST || tasks->count == 0)
        return qo_bad_input(build->error, tasks->place,
                            "`tasks` must be a list of at least one task\n"
                            "  Start each with a dash, as in `- name: video`.");
    qo_field top[KEY_COUNT];
    qo_field inherited[KEY_COUNT];
    QO_TRY(qo_keys_read(&qo_task_keys, NULL, top, build->error));
    top[SOLVER] = solver;
    top[RESOLUTION] = resolution;
    QO_TRY(check_defaults(build, top));
    QO_TRY(qo_keys_read(&qo_task_keys, defaults, inherited, build->error));
    QO_TRY(check_defaults(build, inherited));
    qo_keys_inherit(&qo_task_keys, top, inherited);
    QO_TRY(read_list(build, tasks, inherited));

    qo_index names = {0};
    const qosopt_status status = check_names(build->scenario, tasks, &names, build->error);
    qo_index_clear(&names);
    return status;
}
