#include "model/platform.h"

#include <qosopt/settings.h>

#include <math.h>
#include <string.h>

const qosopt_scenario *qosopt_result_scenario(const qosopt_result *result) {
    return result->asked;
}

size_t qosopt_result_task_entry(const qosopt_result *result, size_t task) {
    return task < result->count
               ? (size_t)(qo_whole_task(result->reservations[task].task) - result->asked->tasks)
               : SIZE_MAX;
}

const char *qosopt_scenario_name(const qosopt_scenario *scenario) {
    return scenario->name;
}

const char *qosopt_scenario_objective(const qosopt_scenario *scenario) {
    return qo_objective_names[scenario->objective];
}

double qosopt_scenario_platform(const qosopt_scenario *scenario, qosopt_platform_setting setting) {
    const double values[] = {
        [QOSOPT_PLATFORM_CPUS] = qo_scenario_total_cpus(scenario),
        [QOSOPT_PLATFORM_BANDWIDTH] = (double)scenario->cap / (double)QO_WHOLE_CPU,
        [QOSOPT_PLATFORM_RECLAIM] = scenario->reclaim,
        [QOSOPT_PLATFORM_CGROUP] = strcmp(scenario->platform->name, "cgroup") == 0,
        [QOSOPT_PLATFORM_LIMIT] = scenario->limit,
        [QOSOPT_PLATFORM_LAG] = (double)scenario->lag};
    return (size_t)setting < sizeof values / sizeof *values ? values[setting] : NAN;
}

size_t qosopt_scenario_task_count(const qosopt_scenario *scenario) {
    return scenario->task_count;
}

bool qosopt_scenario_has_budgets(const qosopt_scenario *scenario) {
    for (size_t i = 0; i < scenario->task_count; i++)
        if (!scenario->tasks[i].budget || scenario->tasks[i].is_open)
            return false;
    return true;
}

const char *qosopt_scenario_task_choice(const qosopt_scenario *scenario, size_t task,
                                        size_t index) {
    return task < scenario->task_count && index < scenario->tasks[task].choice_count
               ? scenario->tasks[task].choices[index].choice
               : NULL;
}

qosopt_time qosopt_scenario_task_time(const qosopt_scenario *scenario, size_t task,
                                      qosopt_task_time time) {
    if (task >= scenario->task_count)
        return 0;
    const qo_task *const entry = &scenario->tasks[task];
    const qosopt_time times[] = {[QOSOPT_TASK_BUDGET] = entry->budget,
                                 [QOSOPT_TASK_SERVER_PERIOD] = entry->server_period,
                                 [QOSOPT_TASK_PERIOD] = entry->period,
                                 [QOSOPT_TASK_DEADLINE] = entry->deadline,
                                 [QOSOPT_TASK_RESOLUTION] = entry->resolution};
    return (size_t)time < sizeof times / sizeof *times ? times[time] : 0;
}

static size_t mode_count(const qo_task *task) {
    return task->execution->modes.count ? task->execution->modes.count : 1;
}

double qosopt_scenario_task_setting(const qosopt_scenario *scenario, size_t task,
                                    qosopt_task_setting setting) {
    if (task >= scenario->task_count)
        return NAN;
    const qo_task *const entry = &scenario->tasks[task];
    const double values[] = {
        [QOSOPT_SETTING_COUNT] = (double)entry->count,
        [QOSOPT_SETTING_CPU] = entry->cpu == QO_ANY_CPU ? NAN : (double)entry->cpu,
        [QOSOPT_SETTING_WEIGHT] = entry->weight,
        [QOSOPT_SETTING_MIN_QUALITY] = entry->min_quality,
        [QOSOPT_SETTING_MAX_QUALITY] = entry->max_quality,
        [QOSOPT_SETTING_MIN_PROBABILITY] = qo_stated_complement(entry->max_miss),
        [QOSOPT_SETTING_MAX_MISS_PROBABILITY] = entry->max_miss < 1 ? entry->max_miss : NAN,
        [QOSOPT_SETTING_MAX_FREEZE] =
            entry->max_freeze == QO_UNBOUNDED ? NAN : (double)entry->max_freeze,
        [QOSOPT_SETTING_FREEZE_PERCENTILE] = qo_stated_complement(entry->freeze_tail),
        [QOSOPT_SETTING_CONFIDENCE] = entry->confidence > 0 ? entry->confidence : NAN,
        [QOSOPT_SETTING_MODES] = (double)mode_count(entry)};
    return (size_t)setting < sizeof values / sizeof *values && isfinite(values[setting])
               ? values[setting]
               : NAN;
}

const char *qosopt_scenario_task_text(const qosopt_scenario *scenario, size_t task,
                                      qosopt_task_text text) {
    static const char *const shapes[] = {
        [QO_POINTS] = "pmf",    [QO_UNIFORM] = "uniform",     [QO_BETA] = "beta",
        [QO_NORMAL] = "normal", [QO_LOGNORMAL] = "lognormal", [QO_TRACE] = "trace"};
    if (task >= scenario->task_count)
        return NULL;
    const qo_task *const entry = &scenario->tasks[task];
    const qo_workload *const execution = entry->execution;
    const char *const texts[] = {
        [QOSOPT_TEXT_NAME] = entry->name,
        [QOSOPT_TEXT_SOLVER] = entry->solver,
        [QOSOPT_TEXT_QUALITY_UNIT] = entry->quality.unit,
        [QOSOPT_TEXT_ORDER] =
            execution->times.shape == QO_TRACE ? qo_order_names[execution->order] : NULL,
        [QOSOPT_TEXT_VIDEO] = entry->video.path,
        [QOSOPT_TEXT_SHAPE] = execution->modes.count ? "markov" : shapes[execution->times.shape]};
    return (size_t)text < sizeof texts / sizeof *texts ? texts[text] : NULL;
}

double qosopt_scenario_task_quality(const qosopt_scenario *scenario, size_t task,
                                    double probability) {
    return task < scenario->task_count && !isnan(probability)
               ? qo_quality_at(&scenario->tasks[task].quality, probability)
               : NAN;
}

size_t qosopt_scenario_task_execution(const qosopt_scenario *scenario, size_t task, size_t mode,
                                      double *times, double *masses, size_t room) {
    if (task >= scenario->task_count || mode >= mode_count(&scenario->tasks[task]))
        return 0;
    const qo_workload *const execution = scenario->tasks[task].execution;
    const qo_distribution *const of =
        execution->modes.count ? &execution->modes.times[mode] : &execution->times;
    const bool is_trace = of->shape == QO_TRACE;
    const size_t count = is_trace || of->shape == QO_POINTS ? of->count : 0;
    for (size_t i = 0; i < count && i < room; i++) {
        times[i] = (is_trace ? of->trace[i] : of->points[i].time) * of->scale + of->overhead;
        masses[i] = is_trace ? 1 / (double)count : of->points[i].mass;
    }
    return count;
}

double qosopt_scenario_task_transition(const qosopt_scenario *scenario, size_t task, size_t from,
                                       size_t to) {
    const size_t count = task < scenario->task_count ? mode_count(&scenario->tasks[task]) : 0;
    if (from >= count || to >= count)
        return NAN;
    const qo_modes *const modes = &scenario->tasks[task].execution->modes;
    return modes->count ? modes->transitions[from * count + to] : 1;
}
