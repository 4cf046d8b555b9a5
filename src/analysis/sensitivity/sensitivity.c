#include "analysis/sensitivity/sensitivity.h"

#include "analysis/final_check.h"
#include "analysis/solve.h"
#include "model/platform.h"

typedef struct survey {
    const qosopt_result *result;
    qo_sensitivity *sensitivity;
    qo_grid_use grid;
} survey;

/* The least time that all but `tail` of the jobs stay within. */
static int64_t quantile(const qo_grid *grid, double tail) {
    int64_t low = grid->first;
    for (int64_t high = grid->last; low < high;) {
        const int64_t middle = low + (high - low) / 2;
        if (qo_grid_beyond(grid, middle) > tail)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

static qo_histogram histogram_of(const qo_grid *grid, qosopt_time step) {
    const int64_t width = (int64_t)(grid->count + QO_HISTOGRAM_BINS - 1) / QO_HISTOGRAM_BINS;
    qo_histogram made = {.start = (grid->first - 1) * step,
                         .width = width * step,
                         .count = (grid->count - 1) / (size_t)width + 1,
                         .mean = grid->mean * (double)step,
                         .p99 = quantile(grid, 0.01) * step,
                         .longest = grid->last * step};
    for (size_t i = 0; i < grid->count; i++)
        made.mass[i / (size_t)width] += grid->mass[i];
    return made;
}

static bool repeats_previous(const qosopt_result *result, size_t item) {
    const qo_reservation *const reservation = &result->reservations[item];
    return item > 0 && reservation->task == reservation[-1].task &&
           reservation->budget == reservation[-1].budget;
}

static qosopt_status survey_reservation(const qo_worker *worker, void *data, size_t item) {
    const survey *const state = data;
    const qo_reservation *const reservation = &state->result->reservations[item];
    if (repeats_previous(state->result, item))
        return QOSOPT_OK;
    if (item == 0 || reservation->task != reservation[-1].task) {
        qo_curve *curve = NULL;
        QO_TRY(qo_curve_of(worker, reservation, &curve));
        state->sensitivity->histograms[reservation->task - state->result->scenario->tasks] =
            histogram_of(&curve->problem.execution, reservation->resolution);
    }
    return qo_find_headroom(worker, reservation, state->grid, &state->sensitivity->headroom[item]);
}

/* What was asked, on the grids for this use. NULL when out of memory. */
static qosopt_scenario *roughen(const qo_worker *worker, const qosopt_result *result,
                                qo_grid_use grid) {
    qosopt_scenario *const scenario = qo_scenario_derive(result->asked);
    for (const qo_reservation *at = result->reservations;
         scenario && at < result->reservations + result->count; at += at->task->count)
        if (!at->task->budget)
            scenario->tasks[qo_whole_task(at->task) - result->asked->tasks].rough_step =
                qo_rough_step(worker->tuning, at, grid);
    return scenario;
}

/* A budget that the scenario gives is no floor, unless the task has none. */
qosopt_status qo_find_need(const qo_worker *worker, const qosopt_result *result,
                           qosopt_result **floors) {
    qosopt_scenario *const scenario =
        roughen(worker, result,
                qo_needs_rough_grids(worker->tuning, result) ? QO_FOR_FIGURES : QO_OWN_GRID);
    if (!scenario)
        return qo_no_memory(worker->error);
    for (qo_task *at = scenario->tasks; at < scenario->tasks + scenario->task_count; at++)
        at->budget = qo_must_keep_up(at) ? 0 : at->budget;
    const qosopt_status status =
        qo_solve(worker, scenario, qo_meet_floors, QO_ONLY_FIGURES, floors);
    qosopt_scenario_free(scenario);
    return status;
}

static qosopt_status change_cap(const qo_worker *worker, const qosopt_result *result,
                                int64_t change, qo_grid_use grid, qosopt_result **changed) {
    const int64_t cap = result->scenario->cap;
    if (cap + change <= 0 || (change > 0 && cap == QO_WHOLE_CPU))
        return QOSOPT_OK;
    qosopt_scenario *const scenario = roughen(worker, result, grid);
    if (!scenario)
        return qo_no_memory(worker->error);
    scenario->cap = cap + change < QO_WHOLE_CPU ? cap + change : QO_WHOLE_CPU;
    const qosopt_status status = qo_solve(worker, scenario, qo_optimise, QO_ONLY_FIGURES, changed);
    qosopt_scenario_free(scenario);
    return status;
}

qosopt_status qo_find_sensitivity(const qo_worker *worker, const qosopt_result *result,
                                  qo_sensitivity *sensitivity) {
    const size_t tasks = result->scenario->task_count;
    *sensitivity = (qo_sensitivity){0};
    sensitivity->histograms = qo_arena_alloc(&sensitivity->arena, tasks, sizeof(qo_histogram));
    sensitivity->headroom = qo_arena_alloc(&sensitivity->arena, result->count, sizeof(double));
    survey state = {result, sensitivity,
                    qo_needs_rough_grids(worker->tuning, result) ? QO_FOR_FIGURES : QO_OWN_GRID};
    if (!sensitivity->histograms || !sensitivity->headroom)
        return qo_no_memory(worker->error);
    QO_TRY(qo_worker_run(worker, result->count, survey_reservation, &state));
    for (size_t i = 0; i < result->count; i++)
        if (repeats_previous(result, i))
            sensitivity->headroom[i] = sensitivity->headroom[i - 1];
    if (result->scenario->pooled)
        QO_TRY(qo_add_pool_headroom(worker, result, sensitivity->headroom));

    qosopt_result **const alternatives = sensitivity->alternatives;
    QO_TRY(change_cap(worker, result, -QO_WHOLE_CPU / 20, state.grid, &alternatives[QO_LESS_CPU]));
    QO_TRY(change_cap(worker, result, QO_WHOLE_CPU / 20, state.grid, &alternatives[QO_MORE_CPU]));
    /* The rules of thumb size a share that a task has to itself. */
    if (result->verdict == QOSOPT_INFEASIBLE || result->scenario->pooled)
        return QOSOPT_OK;
    const unsigned rules = result->scenario->platform->sizing_rules;
    for (qo_alternative rule = QO_EQUAL_SHARES; rule < QO_ALTERNATIVES; rule++)
        if (rule < QO_MEAN_RULE || rules & (unsigned)QO_SIZED_BY_MEAN << (rule - QO_MEAN_RULE))
            QO_TRY(qo_share_out(worker, result, sensitivity->histograms, rule, state.grid,
                                &alternatives[rule]));
    return QOSOPT_OK;
}

void qo_sensitivity_clear(qo_sensitivity *sensitivity) {
    for (size_t i = 0; i < QO_ALTERNATIVES; i++)
        qosopt_result_free(sensitivity->alternatives[i]);
    qo_arena_clear(&sensitivity->arena);
    *sensitivity = (qo_sensitivity){0};
}
