#include "analysis/final_check.h"
#include "analysis/sensitivity/sensitivity.h"
#include "curve/readings.h"
#include "solver/registry.h"

#include <math.h>

/* Factors are whole thousandths, found to a fiftieth of the headroom. */
enum {
    PARTS = 1000,
    PRECISION = 50
};

static qosopt_status evaluate(const qo_worker *worker, const qo_task *task, qosopt_time budget,
                              bool *safe) {
    const qosopt_solver *solver = NULL;
    qosopt_time step = 0;
    QO_TRY(qo_solver_for(worker->context, task, &solver, worker->error));
    /* Jobs so slow that the grid cannot hold them are not known to be safe. */
    if (qo_resolution_for(task, solver, &step, worker->error) != QOSOPT_OK)
        return QOSOPT_OK;
    qo_answer answer;
    return qo_evaluate_once(worker, task, solver, step, budget, &answer, safe);
}

static qosopt_status holds_at(const qo_worker *worker, const qo_reservation *reservation,
                              qo_grid_use grid, int parts, bool *safe) {
    qo_task task = *reservation->task;
    task.rough_step = qo_rough_step(worker->tuning, reservation, grid);
    task.execution = qo_workload_scaled(task.execution, (double)parts / PARTS, 0);
    if (!task.execution)
        return qo_no_memory(worker->error);
    const qosopt_status status = evaluate(worker, &task, reservation->budget, safe);
    qo_workload_release(task.execution);
    return status;
}

/* Without a floor only the mean and the shortest job matter, and solving next to overload is slow.
 */
static qosopt_status until_overload(const qo_worker *worker, const qo_reservation *reservation,
                                    double *factor) {
    qo_curve *curve = NULL;
    QO_TRY(qo_curve_of(worker, reservation, &curve));
    const qosopt_problem *const problem = &curve->problem;
    const int64_t budget = reservation->budget / reservation->budget_step;
    const double steps = (double)budget / (double)problem->split;
    /* Rounding up to the grid adds less than a step to each slower job. */
    const double by_mean = (problem->releases.mean * steps - 1) / problem->execution.mean;
    const double by_shortest =
        (double)qo_supply(problem->split, problem->deadline_periods, budget) /
        (double)problem->execution.first;
    *factor = fmax(1, floor(fmin(fmin(by_mean, by_shortest), QO_MOST_HEADROOM) * PARTS) / PARTS);
    return QOSOPT_OK;
}

qosopt_status qo_find_headroom(const qo_worker *worker, const qo_reservation *reservation,
                               qo_grid_use grid, double *factor) {
    *factor = NAN;
    if (!reservation->meets_floor ||
        (!qo_task_has_floor(reservation->task) && reservation->miss >= 1))
        return QOSOPT_OK;
    if (!qo_task_has_floor(reservation->task))
        return until_overload(worker, reservation, factor);
    int low = 0;
    int high = (int)(QO_MOST_HEADROOM - 1) * PARTS + 1;
    /* A rough grid cannot tell factors apart that are closer than its step. */
    while (high - low > (grid != QO_OWN_GRID ? 4 + low / 10 : 1 + low / PRECISION)) {
        const int extra = (int)fmax(low + 1, fmin(round(sqrt((double)(low + 1) * high)), high - 1));
        bool safe = false;
        QO_TRY(holds_at(worker, reservation, grid, PARTS + extra, &safe));
        *(safe ? &low : &high) = extra;
    }
    *factor = (double)(PARTS + low) / PARTS;
    return QOSOPT_OK;
}
