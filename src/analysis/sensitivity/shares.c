/* The rules of thumb that an optimiser has to beat. */
#include "analysis/sensitivity/sensitivity.h"

#include "analysis/solve.h"
#include "base/array.h"
#include "base/units.h"
#include "solver/registry.h"

#include <math.h>

/* Of one CPU: the bandwidth that pinned budgets leave, and the weight of the tasks that share it.
 */
typedef struct weight_totals {
    double pinned, weight;
} weight_totals;

static double gap_of(const qo_task *task) {
    return task->arrivals ? qo_distribution_rough_mean(&task->arrivals->times)
                          : (double)task->period;
}

/* Kubernetes' Vertical Pod Autoscaler asks for 1.15 times the 90th percentile of one-minute means.
 * Without a trace of several minutes, every minute is taken to be like the whole. */
static double vpa_time(const qo_task *task, double mean, qo_arena *arena) {
    const qo_distribution *const times = &task->execution->times;
    const size_t jobs = (size_t)ceil(60 * (double)QO_SECOND / gap_of(task));
    const size_t minutes = times->shape == QO_TRACE ? times->count / jobs : 0;
    if (minutes < 2)
        return 1.15 * mean;
    double *const means = qo_arena_alloc(arena, minutes, sizeof *means);
    if (!means)
        return NAN;
    for (size_t i = 0; i < minutes * jobs; i++)
        means[i / jobs] += (times->trace[i] * times->scale + times->overhead) / (double)jobs;
    qo_sort_doubles(means, minutes);
    return 1.15 * means[(9 * minutes - 1) / 10];
}

/* For each task: its weight, or under a rule for containers its share. NULL when out of memory. */
static const double *weights_for(const qosopt_scenario *scenario, const qo_histogram *histograms,
                                 qo_alternative rule, qo_arena *arena) {
    double *const weights = qo_arena_alloc(arena, scenario->task_count, sizeof *weights);
    for (size_t i = 0; weights && i < scenario->task_count; i++) {
        const qo_task *const task = &scenario->tasks[i];
        const double time = rule == QO_PEAK_RULE  ? (double)histograms[i].longest
                            : rule == QO_VPA_RULE ? vpa_time(task, histograms[i].mean, arena)
                                                  : histograms[i].mean;
        if (isnan(time))
            return NULL;
        weights[i] = rule == QO_EQUAL_SHARES ? 1 : fmax(time / gap_of(task), 1e-12);
    }
    return weights;
}

/* Gives the scenario a pinned task for each reservation. False when out of memory. */
static bool pin_shares(const qo_tuning *tuning, qosopt_scenario *scenario,
                       const qosopt_result *result, const qo_histogram *histograms,
                       qo_alternative rule, qo_grid_use grid) {
    const qo_task *const first = result->scenario->tasks;
    const double *const weights = weights_for(result->scenario, histograms, rule, &scenario->arena);
    weight_totals *const totals =
        qo_arena_alloc(&scenario->arena, (size_t)scenario->cpus, sizeof *totals);
    qo_task *const tasks = qo_arena_alloc(&scenario->arena, result->count, sizeof *tasks);
    if (!weights || !totals || !tasks)
        return false;
    for (size_t i = 0; i < result->count; i++) {
        const qo_reservation *const reservation = &result->reservations[i];
        totals[reservation->cpu].pinned += reservation->task->budget ? reservation->bandwidth : 0;
        totals[reservation->cpu].weight +=
            reservation->task->budget ? 0 : weights[reservation->task - first];
    }
    for (size_t i = 0; i < result->count; i++) {
        const qo_reservation *const reservation = &result->reservations[i];
        const weight_totals from = totals[reservation->cpu];
        qo_task *const task = &tasks[i];
        *task = *reservation->task;
        task->name = qo_arena_copy(&scenario->arena, reservation->name);
        task->count = 1;
        task->numbered = false;
        task->cpu = reservation->cpu;
        if (!task->name)
            return false;
        const bool divides_cap = rule <= QO_MEAN_SHARES;
        if (task->budget && divides_cap)
            continue;
        const double room = fmax(result->cap * scenario->width - from.pinned, 0);
        const double share =
            fmin(weights[reservation->task - first] * (divides_cap ? room / from.weight : 1),
                 qo_task_threads(task));
        task->rough_step = qo_rough_step(tuning, reservation, grid);
        const qosopt_time step = task->rough_step
                                     ? qo_budget_step(task, &qo_exact_solver, task->rough_step)
                                     : reservation->budget_step;
        const int64_t steps = (divides_cap ? qo_round_down : qo_round_up)(
            share * (double)task->server_period / (double)step);
        task->budget = (steps > 0 ? steps : 1) * step;
    }
    qo_scenario_set_tasks(scenario, tasks, result->count);
    return true;
}

qosopt_status qo_share_out(const qo_worker *worker, const qosopt_result *result,
                           const qo_histogram *histograms, qo_alternative rule, qo_grid_use grid,
                           qosopt_result **shared) {
    qosopt_scenario *const scenario = qo_scenario_derive(result->scenario);
    const qosopt_status status =
        scenario && pin_shares(worker->tuning, scenario, result, histograms, rule, grid)
            ? qo_solve(worker, scenario, qo_analyse, QO_ONLY_FIGURES, shared)
            : qo_no_memory(worker->error);
    qosopt_scenario_free(scenario);
    return status;
}
