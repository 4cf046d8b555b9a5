#include "model/scenario.h"

#include "base/units.h"

#include <float.h>
#include <math.h>
#include <stddef.h>
#include <stdlib.h>
#include <string.h>

qosopt_scenario *qo_scenario_new(const qo_platform *platform) {
    qosopt_scenario *const scenario = calloc(1, sizeof *scenario);
    if (!scenario)
        return NULL;
    scenario->references = 1;
    scenario->name = "";
    scenario->platform = platform;
    scenario->cpus = scenario->width = 1;
    scenario->cap = QO_WHOLE_CPU / 10 * 9;
    return scenario;
}

static void release(const qo_task *tasks, size_t count) {
    for (size_t i = 0; i < count; i++) {
        qo_workload_release(tasks[i].execution);
        qo_workload_release(tasks[i].arrivals);
    }
}

void qo_scenario_set_tasks(qosopt_scenario *scenario, qo_task *tasks, size_t count) {
    for (size_t i = 0; i < count; i++) {
        tasks[i].platform = scenario->platform;
        qo_workload_share(tasks[i].execution);
        qo_workload_share(tasks[i].arrivals);
    }
    release(scenario->tasks, scenario->task_count);
    scenario->tasks = tasks;
    scenario->task_count = count;
}

qosopt_scenario *qo_scenario_derive(const qosopt_scenario *scenario) {
    qosopt_scenario *const copy = qo_scenario_new(scenario->platform);
    if (!copy)
        return NULL;
    const size_t own = offsetof(qosopt_scenario, name);
    memcpy((char *)copy + own, (const char *)scenario + own, sizeof *copy - own);
    copy->origin = qo_scenario_share(scenario);
    copy->task_count = 0;
    qo_task *const tasks = qo_arena_alloc(&copy->arena, scenario->task_count, sizeof *tasks);
    if (!tasks) {
        qosopt_scenario_free(copy);
        return NULL;
    }
    memcpy(tasks, scenario->tasks, scenario->task_count * sizeof *tasks);
    qo_scenario_set_tasks(copy, tasks, scenario->task_count);
    return copy;
}

qosopt_scenario *qo_scenario_isolate(const qosopt_scenario *scenario) {
    qosopt_scenario *const copy = qo_scenario_derive(scenario);
    if (copy)
        copy->pooled = false;
    return copy;
}

qosopt_scenario *qo_scenario_of_ways(const qosopt_scenario *scenario, const qo_task *first,
                                     size_t count) {
    size_t ways = 0;
    for (size_t i = 0; i < count; i++)
        ways += qo_way_count(&first[i]);
    qosopt_scenario *const all = qo_scenario_isolate(scenario);
    qo_task *const tasks = all ? qo_arena_alloc(&all->arena, ways, sizeof *tasks) : NULL;
    if (!tasks) {
        qosopt_scenario_free(all);
        return NULL;
    }
    for (size_t i = 0, at = 0; i < count; i++)
        for (size_t way = 0; way < qo_way_count(&first[i]); way++) {
            tasks[at] = *qo_way(&first[i], way);
            tasks[at++].count = 1;
        }
    qo_scenario_set_tasks(all, tasks, ways);
    return all;
}

qosopt_scenario *qo_scenario_share(const qosopt_scenario *scenario) {
    qosopt_scenario *const shared = (qosopt_scenario *)scenario;
    shared->references++;
    return shared;
}

void qosopt_scenario_free(qosopt_scenario *scenario) {
    if (!scenario || --scenario->references > 0)
        return;
    for (size_t i = 0; !scenario->origin && i < scenario->task_count; i++)
        release(scenario->tasks[i].choices, scenario->tasks[i].choice_count);
    release(scenario->tasks, scenario->task_count);
    if (!scenario->origin)
        qo_notes_clear(&scenario->warnings);
    qosopt_scenario_free(scenario->origin);
    qo_arena_clear(&scenario->arena);
    free(scenario);
}

size_t qo_scenario_copies(const qosopt_scenario *scenario) {
    size_t copies = 0;
    for (size_t i = 0; i < scenario->task_count; i++)
        copies += scenario->tasks[i].count;
    return copies;
}

bool qo_has_open_task(const qosopt_scenario *scenario) {
    for (size_t i = 0; i < scenario->task_count; i++)
        if (scenario->tasks[i].is_open)
            return true;
    return false;
}

double qo_scenario_room(const qosopt_scenario *scenario) {
    return (double)scenario->cap / (double)QO_WHOLE_CPU * qo_scenario_total_cpus(scenario);
}

const char *const qo_objective_names[] = {"max-min", "weighted-sum", "min-bandwidth"};

qo_task qo_task_default(void) {
    return (qo_task){
        .count = 1,
        .quality = qo_quality_default(),
        .min_quality = -INFINITY,
        .max_miss = 1,
        .max_quality = INFINITY,
        .max_freeze = QO_UNBOUNDED,
        .freeze_tail = 1e-3,
        .weight = 1,
        .cpu = QO_ANY_CPU,
        .solver = "exact",
        .options = {.delta = {QO_DELTA_FRACTION, 2}, .seed = 1, .simulated_jobs = 1000000}};
}

double qo_task_deadline_waste(const qo_task *task, qosopt_time server_period) {
    return (double)(task->deadline % server_period) / (double)task->deadline;
}

double qo_task_release_waste(const qo_task *task, qosopt_time server_period) {
    if (!task->arrivals)
        return (double)(task->period % server_period) / (double)task->period;
    const qo_distribution *const gaps = &task->arrivals->times;
    const double step = (double)server_period;
    double lost = gaps->shape == QO_POINTS ? 0 : step / 2;
    for (size_t i = 0; gaps->points && i < gaps->count; i++) {
        const double gap = gaps->points[i].time * gaps->scale + gaps->overhead;
        lost += gaps->points[i].mass * (gap - step * (double)qo_round_down(gap / step));
    }
    return fmin(lost / qo_distribution_rough_mean(gaps), 1);
}

qosopt_time qo_task_frame_time(const qo_task *task) {
    return task->arrivals ? qo_round_up(qo_distribution_rough_mean(&task->arrivals->times))
                          : task->period;
}

int64_t qo_task_allowed_run(const qo_task *task) {
    return task->max_freeze == QO_UNBOUNDED ? QO_UNBOUNDED
                                            : task->max_freeze / qo_task_frame_time(task);
}

bool qo_task_has_floor(const qo_task *task) {
    return task->max_miss < 1 || task->min_quality > -INFINITY || task->max_freeze != QO_UNBOUNDED;
}

/* A floor of 90% is met by a distribution with 0.1 in its tail, although neither is a double. */
bool qo_task_meets_floor(const qo_task *task, double miss) {
    const double slack = 4 * DBL_EPSILON;
    return miss <= task->max_miss * (1 + slack) &&
           qo_task_quality(task, miss * (1 - slack)) >= task->min_quality;
}

bool qo_must_keep_up(const qo_task *task) {
    return task->max_freeze != QO_UNBOUNDED || !qo_task_meets_floor(task, 1);
}

double qo_task_quality(const qo_task *task, double miss) {
    return qo_quality_at(&task->quality, qo_probability_from_miss(miss));
}

double qo_task_capped_quality(const qo_task *task, double miss) {
    return qo_least(qo_task_quality(task, miss), task->max_quality);
}

double qo_task_allowed_miss(const qo_task *task) {
    return fmin(task->max_miss, 1 - qo_quality_inverse(&task->quality, task->min_quality));
}

bool qo_task_plays_in_order(const qo_task *task) {
    return task->execution->times.shape == QO_TRACE && task->execution->order != QO_INDEPENDENT &&
           !task->arrivals;
}
