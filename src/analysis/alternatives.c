/* A task with other budgets, and under other solvers. */
#include "analysis/details.h"
#include "base/cleanup.h"

#include <string.h>
#include <strings.h>

enum {
    DEFAULT_POINTS = 25
};

typedef struct trial {
    qo_details *details;
    const qo_reservation *reservation;
    qo_curve *curve;
} trial;

/* `as_optimiser` gives a solver that is not monotone the credit that the optimiser gave it. */
static qosopt_status answer_row(const qo_worker *worker, qo_curve *curve, bool as_optimiser,
                                qosopt_row *row) {
    qo_answer answer;
    QO_TRY(qo_curve_miss(worker, curve, row->budget / curve->key.problem.budget_step, as_optimiser,
                         &answer));
    qo_row_answer(row, answer.miss, answer.error);
    return QOSOPT_OK;
}

static qosopt_status try_budget(const qo_worker *worker, void *data, size_t item) {
    const trial *const work = data;
    return answer_row(worker, work->curve, !work->reservation->task->budget,
                      &work->details->by_kind[QOSOPT_BUDGET_CURVE].rows[item]);
}

/* Starts just short of keeping up, which needs no solver. One step on, the backlog drains so slowly
 * that it would cost more than all the other budgets together. */
static qo_detail_range budget_span(const qo_reservation *reservation,
                                   const qosopt_problem *problem) {
    const qosopt_time step = problem->key.budget_step;
    const int64_t most = qo_task_most_budget(reservation->task) / step;
    const int64_t sure = qo_problem_sure_budget(problem);
    const int64_t last = sure < 1 ? 1 : sure < most ? sure : most;
    const int64_t overloaded = qo_problem_overloaded_budget(problem);
    const int64_t first = overloaded > 0 ? overloaded : 1;
    return (qo_detail_range){(first < last ? first : last) * step, last * step, reservation->budget,
                             step};
}

/* Steps of 1, 2 or 5 times this are round times, and on the grid. */
static qosopt_time round_unit(qosopt_time resolution, qosopt_time widest) {
    for (qosopt_time unit = 1; unit <= widest; unit *= 10)
        if (unit % resolution == 0)
            return unit;
    return resolution;
}

qosopt_status qo_find_budget_curve(const qo_worker *worker, const qo_reservation *reservation,
                                   size_t points, qo_details *details) {
    const qo_task *const task = reservation->task;
    trial work = {details, reservation, NULL};
    QO_TRY(qo_curve_of(worker, reservation, &work.curve));

    points = points ? points : DEFAULT_POINTS;
    qo_detail_range span = budget_span(reservation, &work.curve->problem);
    span.unit = round_unit(span.unit, (span.last - span.first) / (int64_t)points);
    qo_detail_points axis;
    qosopt_row first;
    QO_TRY(
        qo_choose_detail_points(details, QOSOPT_BUDGET_CURVE, span, points, &axis, worker->error));
    QO_TRY(qo_detail_row(details, reservation, work.curve->key.solver, &first, worker->error));
    qo_detail *const detail = &details->by_kind[QOSOPT_BUDGET_CURVE];
    for (size_t i = 0; i < axis.count; i++) {
        qosopt_row *const row = &detail->rows[i];
        *row = qo_row_new(task, axis.at[i]);
        row->solver = first.solver;
        row->kind = first.kind;
        row->resolution = reservation->resolution;
        row->own = row->budget == reservation->budget;
    }
    QO_TRY(qo_worker_run(worker, axis.count, try_budget, &work));
    if (qo_problem_overloaded_budget(&work.curve->problem) <
        qo_task_most_budget(task) / work.curve->key.problem.budget_step)
        return QOSOPT_OK;
    return qo_notes_add(&detail->notes, worker->error, "The task cannot keep up on a whole CPU.");
}

static qosopt_status solve_row(const qo_worker *worker, qosopt_row *row) {
    qo_task task = *row->task;
    task.solver = row->solver;
    task.place = task.solver_place = task.resolution_place = (qo_place){0};
    const qosopt_solver *solver = NULL;
    qosopt_time resolution = 0;
    qo_curve *curve = NULL;
    QO_TRY(qo_method_for(worker->context, &task, &solver, &resolution, worker->error));
    row->resolution = resolution;
    QO_TRY(qo_checked_curve(worker, &task, solver, resolution, &curve));
    return answer_row(worker, curve, row->own && !task.budget, row);
}

typedef struct solver_comparison {
    qosopt_row *rows;
    qo_error *refusals;
} solver_comparison;

/* One solver's refusal or failure is its row's, and spares the others. */
static qosopt_status try_solver(const qo_worker *worker, void *data, size_t item) {
    const solver_comparison *const work = data;
    qo_worker quiet = *worker;
    quiet.error = &work->refusals[item];
    return solve_row(&quiet, &work->rows[item]) == QOSOPT_NO_MEMORY ? qo_no_memory(worker->error)
                                                                    : QOSOPT_OK;
}

qosopt_status qo_compare_solvers(const qo_worker *worker, const qo_reservation *reservation,
                                 qo_details *details) {
    size_t count = 0;
    while (qosopt_solver_at(worker->context, count))
        count++;
    QO_CLEARED_BY(qo_arena_clear) qo_arena scratch = {0};
    qosopt_row *const rows = qo_arena_alloc(&details->arena, count, sizeof *rows);
    solver_comparison work = {rows, qo_arena_alloc(&scratch, count, sizeof(qo_error))};
    if (!rows || !work.refusals)
        return qo_no_memory(worker->error);
    for (size_t i = 0; i < count; i++) {
        QO_TRY(qo_detail_row(details, reservation, qosopt_solver_at(worker->context, i), &rows[i],
                             worker->error));
        rows[i].own = strcasecmp(rows[i].solver, reservation->solver) == 0;
    }
    details->by_kind[QOSOPT_COMPARISON] = (qo_detail){.rows = rows, .count = count};
    QO_TRY(qo_worker_run(worker, count, try_solver, &work));
    for (size_t i = 0; i < count; i++) {
        char *const message = work.refusals[i].message;
        if (rows[i].miss >= 0)
            continue;
        message[strcspn(message, "\n")] = '\0';
        rows[i].refusal = qo_arena_copy(&details->arena, message);
        if (!rows[i].refusal)
            return qo_no_memory(worker->error);
    }
    return QOSOPT_OK;
}
