/* The list of tasks, and each task's own keys. */
#include "input/scenario/build.h"

#include <limits.h>
#include <stdlib.h>
#include <string.h>

static qosopt_status read_rate(qo_field field, void *target, qo_error *error) {
    return qo_read_rate(field, &((qo_task *)target)->period, error);
}

/* A time, or a number of periods, which suits a buffer of a few frames at any rate. */
static qosopt_status read_deadline(qo_field field, void *target, qo_error *error) {
    qo_task *const task = target;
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

static qosopt_status read_complement(qo_field field, double *complement, qo_error *error) {
    qo_decimal share = {0};
    QO_TRY(qo_read_share(field, &share, error));
    *complement = qo_decimal_complement(&share);
    return QOSOPT_OK;
}

static qosopt_status read_min_probability(qo_field field, void *target, qo_error *error) {
    return read_complement(field, &((qo_task *)target)->max_miss, error);
}

static qosopt_status read_confidence(qo_field field, void *target, qo_error *error) {
    qo_task *const task = target;
    QO_TRY(qo_read_probability(field, &task->confidence, error));
    if (!(task->confidence >= 0.5 && task->confidence < 1))
        return qo_refuse(field, "at least 50% and below 100%", "The usual choice is `95%`.", error);
    return QOSOPT_OK;
}

static qosopt_status read_max_freeze(qo_field field, void *target, qo_error *error) {
    double longest = 0;
    QO_TRY(qo_read_duration(field, 0, &longest, error));
    ((qo_task *)target)->max_freeze = qo_round_down(longest);
    return QOSOPT_OK;
}

static qosopt_status read_freeze_percentile(qo_field field, void *target, qo_error *error) {
    qo_task *const task = target;
    QO_TRY(read_complement(field, &task->freeze_tail, error));
    if (task->freeze_tail > 0.5)
        return qo_refuse(field, "at least 50%",
                         "It is the share of jobs that stay within the freeze, as in `99.9%`.",
                         error);
    return QOSOPT_OK;
}

/* Reads "Q" or "Q/45". */
static bool parse_fraction(const char *text, int64_t *divisor) {
    text += 1 + strspn(text + 1, " ");
    *divisor = 1;
    if (*text != '/')
        return *text == '\0';
    char *end = NULL;
    *divisor = strtoll(text + 1, &end, 10);
    return *end == '\0' && *divisor >= 1 && *divisor <= INT_MAX;
}

static qosopt_status read_delta(qo_field field, void *target, qo_error *error) {
    qo_delta *const delta = &((qo_task *)target)->options.delta;
    const char *const text = field.node->text;
    if (qo_is_word(field, "best")) {
        *delta = (qo_delta){QO_DELTA_BEST, 0};
        return QOSOPT_OK;
    }
    if (qo_is_digit(*text) || *text == '.') {
        delta->kind = QO_DELTA_TIME;
        return qo_read_time(field, &delta->value, error);
    }
    delta->kind = QO_DELTA_FRACTION;
    if ((*text == 'Q' || *text == 'q') && parse_fraction(text, &delta->value))
        return QOSOPT_OK;
    return qo_refuse(field, "`best`, a part of the budget or a time",
                     "Write, for example, `best`, `Q`, `Q/45` or `500us`.", error);
}

static qosopt_status read_stream(qo_field field, void *target, qo_error *error) {
    qo_video *const video = target;
    QO_TRY(qo_read_whole(field, 0, 9999, &video->stream, error));
    video->stream++;
    return QOSOPT_OK;
}

static const qo_key VIDEO_TABLE[] = {
    {"file", QO_TEXT_IN(qo_video, path), .required = true},
    {"reference", QO_TEXT_IN(qo_video, reference)},
    {"ceiling", QO_NUMBER_IN(qo_video, ceiling, 1, 200)},
    {"stream", .read = read_stream},
};

static const qo_keys VIDEO_KEYS = {
    "`video`", "`video: news.mp4` or `video: {file: news.mp4, reference: news.y4m}`",
    QO_KEYS(VIDEO_TABLE)};

static qosopt_status resolve_path(qo_build *build, const char **path) {
    const char *const name = *path;
    if (!name)
        return QOSOPT_OK;
    qo_text text = {0};
    qo_text_printf(&text, "%s%s", name[0] == '/' ? "" : build->directory, name);
    *path = text.failed ? NULL : qo_arena_copy(&build->scenario->arena, qo_text_string(&text));
    qo_text_clear(&text);
    return *path ? QOSOPT_OK : qo_no_memory(build->error);
}

/* The name of a file, or a mapping that also says how to score its pictures. The clip is not
 * opened: only a run on the real kernel needs it. */
static qosopt_status read_video(qo_build *build, const qo_node *node, qo_video *video) {
    qo_field fields[QO_COUNT_OF(VIDEO_TABLE)];
    if (node && node->kind == QO_MAP)
        QO_TRY(qo_read_map(&VIDEO_KEYS, node, fields, video, build->error));
    else
        QO_TRY(qo_read_text((qo_field){.name = "video", .node = node}, &video->path, build->error));
    QO_TRY(resolve_path(build, &video->path));
    return resolve_path(build, &video->reference);
}

enum {
    RELEASES = 1,
    PROBABILITY_FLOOR
};

/* The defaults are in qo_task_default. */
static const qo_key TABLE[] = {
    {"name", QO_TEXT_IN(qo_task, name)},
    {"period", QO_TIME_IN(qo_task, period), .group = RELEASES},
    {"rate", .read = read_rate, .group = RELEASES},
    {"deadline", .read = read_deadline}, /* after the period, which it may count in */
    {"execution", .inner = &qo_execution_keys},
    {"arrivals", .inner = &qo_execution_keys, .group = RELEASES},
    {"quality", .inner = &qo_quality_keys},
    {"min_quality", QO_NUMBER_IN(qo_task, min_quality, -QO_MAX_QUALITY, QO_MAX_QUALITY)},
    {"min_probability", .type = QO_KEY_PROBABILITY, .read = read_min_probability,
     .group = PROBABILITY_FLOOR},
    {"max_miss_probability", QO_PROBABILITY_IN(qo_task, max_miss), .group = PROBABILITY_FLOOR},
    {"max_quality", QO_NUMBER_IN(qo_task, max_quality, -QO_MAX_QUALITY, QO_MAX_QUALITY)},
    {"weight", QO_NUMBER_IN(qo_task, weight, 1e-9, 1e9)},
    {"count", QO_WHOLE_IN(qo_task, count, 1, QO_MAX_TASKS)},
    {"solver", QO_TEXT_IN(qo_task, solver)},
    {"resolution", QO_TIME_IN(qo_task, resolution), .takes_auto = true},
    {"delta", .read = read_delta},
    {"seed", QO_WHOLE_IN(qo_task, options.seed, 0, INT_MAX)},
    {"simulated_jobs", QO_WHOLE_IN(qo_task, options.simulated_jobs, 1000, 1000000000)},
    {"confidence", .type = QO_KEY_PROBABILITY, .read = read_confidence},
    {"max_freeze", .type = QO_KEY_DURATION, .read = read_max_freeze},
    {"freeze_percentile", .type = QO_KEY_PROBABILITY, .read = read_freeze_percentile},
    {"video", .inner = &VIDEO_KEYS},
    {"uses", .has_any_keys = true},
    {"choices", .inner = &qo_task_keys, .is_list = true},
    {"choice", QO_TEXT_IN(qo_task, choice)},
};

const qo_keys qo_task_keys = {"a task", "`{name: video, period: 40ms, execution: {constant: 5ms}}`",
                              QO_KEYS(TABLE)};

/* Each value on its own. */
static qosopt_status read_values(qo_build *build, const qo_field *fields, qo_task *task) {
    const qo_keys *const keys = &build->schema->in[QO_IN_TASK];
    *task = qo_task_default();
    task->name = "";
    if (qo_gives_load(qo_given(fields, "execution")) && !qo_given(fields, "arrivals"))
        task->period = QO_SECOND;
    QO_TRY(qo_store_fields(keys, fields, task, build->error));
    task->deadline = task->deadline ? task->deadline : task->period;
    task->numbered = qo_given(fields, "count") != NULL;
    task->wants_freeze = qo_given(fields, "max_freeze") || qo_given(fields, "freeze_percentile");
    QO_TRY(qo_read_amounts(build, (qo_field){"uses", qo_given(fields, "uses"), true}, &task->uses));
    QO_TRY(read_video(build, qo_given(fields, "video"), &task->video));
    return qo_build_keep_texts(build, keys, fields, task);
}

static qosopt_status check_complete(const qo_field *fields, const qo_task *task, qo_place place,
                                    qo_error *error) {
    if (!*task->name)
        return qo_bad_input(error, place, "this task has no name\n  Add one, as in `name: video`.");
    if (task->deadline == 0 && qo_given(fields, "arrivals"))
        return qo_bad_input(error, place,
                            "task `%s` has random arrivals, and so no period to serve as its "
                            "deadline\n  Add one, as in `deadline: 40ms`.",
                            task->name);
    if (task->period == 0 && !qo_given(fields, "arrivals"))
        return qo_bad_input(error, place,
                            "task `%s` has no period\n"
                            "  Add `period: 40ms` or `rate: 25fps`, here or in `defaults`.",
                            task->name);
    if (!qo_given(fields, "execution"))
        return qo_bad_input(error, place,
                            "task `%s` has no `execution`\n  Give its execution times, as in %s.",
                            task->name, qo_execution_keys.example);
    return QOSOPT_OK;
}

static qosopt_status check_quality_limits(const qo_field *fields, const qo_task *task,
                                          qo_error *error) {
    if (task->min_quality > task->max_quality)
        return qo_bad_input(
            error, qo_node_blame(qo_given(fields, "max_quality"), qo_given(fields, "min_quality")),
            "task `%s` has a `max_quality` of %g, below its `min_quality` of %g\n"
            "  Raise the one or lower the other.",
            task->name, task->max_quality, task->min_quality);
    return QOSOPT_OK;
}

static qosopt_status keep_places(qo_build *build, const qo_field *fields, qo_place place,
                                 qo_task *task) {
    const qo_node *const solver = qo_given(fields, "solver");
    const qo_node *const resolution = qo_given(fields, "resolution");
    QO_TRY(qo_build_keep_place(build, place, &task->place));
    QO_TRY(qo_build_keep_place(build, solver ? solver->place : place, &task->solver_place));
    return qo_build_keep_place(build, resolution ? resolution->place : place,
                               &task->resolution_place);
}

qosopt_status qo_read_task(qo_build *build, const qo_field *fields, qo_place place, qo_task *task) {
    const qo_node *const arrivals = qo_given(fields, "arrivals");
    const qo_node *const quality = qo_given(fields, "quality");
    QO_TRY(read_values(build, fields, task));
    QO_TRY(check_complete(fields, task, place, build->error));
    QO_TRY(keep_places(build, fields, place, task));
    if (arrivals)
        QO_TRY(qo_read_arrivals(build, arrivals, &task->arrivals));
    if (qo_gives_load(qo_given(fields, "execution")))
        QO_TRY(qo_read_task_load(build, qo_given(fields, "execution"), task));
    task->platform = build->scenario->platform;
    QO_TRY(qo_refuse_foreign_keys(build, QO_IN_TASK, fields, task));
    QO_TRY(task->platform->input->settle_task(build->scenario, task, fields, build->error));
    QO_TRY(check_quality_limits(fields, task, build->error));
    if (!task->load.given)
        QO_TRY(qo_read_execution(build, qo_given(fields, "execution"), arrivals != NULL,
                                 &task->execution));
    if (!quality)
        return QOSOPT_OK;
    QO_TRY(qo_read_quality(build, quality, &task->quality));
    if (quality->kind == QO_SCALAR && task->max_miss == 1 && task->max_freeze == QO_UNBOUNDED)
        return qo_bad_input(build->error, quality->place,
                            "task `%s` would have this quality even if every job were late\n"
                            "  Add `min_probability` or `max_freeze`, to say when it holds.",
                            task->name);
    return QOSOPT_OK;
}

/* A wrong default is reported even when every task replaces it. */
static qosopt_status check_defaults(qo_build *build, const qo_field *fields) {
    const qo_node *const execution = qo_given(fields, "execution");
    const qo_node *const arrivals = qo_given(fields, "arrivals");
    const qo_node *const quality = qo_given(fields, "quality");
    qo_task unused;
    QO_TRY(read_values(build, fields, &unused));
    if (execution)
        QO_TRY(qo_read_execution(build, execution, false, NULL));
    if (arrivals)
        QO_TRY(qo_read_arrivals(build, arrivals, NULL));
    return quality ? qo_read_quality(build, quality, NULL) : QOSOPT_OK;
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
    const qo_keys *const keys = &build->schema->in[QO_IN_TASK];
    qo_field fields[QO_MAX_KEYS] = {0};
    size_t copies = 0;
    for (size_t i = 0; i < room; i++) {
        const qo_node *const node = list->entries[i].value;
        qo_task *const task = &scenario->tasks[scenario->task_count++];
        QO_TRY(qo_keys_read(keys, node, fields, build->error));
        qo_keys_inherit(keys, defaults, fields);
        QO_TRY((qo_given(fields, "choices") || qo_given(fields, "choice")
                    ? qo_read_choices
                    : qo_read_task)(build, fields, node->place, task));
        copies += task->count;
        if (copies > QO_MAX_TASKS)
            return qo_bad_input(build->error, qo_node_blame(node, qo_given(fields, "count")),
                                "the scenario has more than %d tasks, copies included\n"
                                "  Lower `count`, or split the scenario.",
                                QO_MAX_TASKS);
    }
    return QOSOPT_OK;
}

qosopt_status qo_read_tasks(qo_build *build, const qo_field *top) {
    const qo_node *const tasks = qo_given(top, "tasks");
    if (tasks->kind != QO_LIST || tasks->count == 0)
        return qo_bad_input(build->error, tasks->place,
                            "`tasks` must be a list of at least one task\n"
                            "  Start each with a dash, as in `- name: video`.");
    const qo_keys *const keys = &build->schema->in[QO_IN_TASK];
    qo_field shared[QO_MAX_KEYS] = {0};
    qo_field inherited[QO_MAX_KEYS] = {0};
    QO_TRY(qo_keys_read(keys, NULL, shared, build->error));
    for (qo_field *field = shared; field->name; field++)
        if (qo_word_index(qo_span_of(field->name), "solver resolution") >= 0)
            field->node = qo_given(top, field->name);
    QO_TRY(check_defaults(build, shared));
    QO_TRY(qo_keys_read(keys, qo_given(top, "defaults"), inherited, build->error));
    QO_TRY(check_defaults(build, inherited));
    qo_keys_inherit(keys, shared, inherited);
    QO_TRY(read_list(build, tasks, inherited));

    QO_TRY(qo_check_units(build->scenario, build->error));
    qo_index names = {0};
    const qosopt_status status = check_names(build->scenario, tasks, &names, build->error);
    qo_index_clear(&names);
    return status;
}
