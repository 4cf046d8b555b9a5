#include "analysis/details.h"
#include "base/cleanup.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum {
    MOST_POINTS = 100000
};

static int compare_points(const void *a, const void *b) {
    const int64_t left = *(const int64_t *)a;
    const int64_t right = *(const int64_t *)b;
    return (left > right) - (left < right);
}

qosopt_status qo_choose_detail_points(qo_details *details, qosopt_detail detail,
                                      qo_detail_range span, size_t points, qo_detail_points *axis,
                                      qo_error *error) {
    int64_t step = span.unit;
    for (int i = 0; span.last / step - (span.first - 1) / step > (int64_t)points; i++)
        step = i % 3 == 1 ? step / 2 * 5 : step * 2;
    int64_t *const at = qo_arena_alloc(&details->arena, points + 3, sizeof *at);
    if (!at)
        return qo_no_memory(error);
    size_t count = 0;
    at[count++] = span.first;
    at[count++] = span.last;
    at[count++] = span.own;
    for (int64_t point = (span.first / step + 1) * step; point < span.last; point += step)
        at[count++] = point;
    qsort(at, count, sizeof *at, compare_points);

    *axis = (qo_detail_points){at, 1, step};
    for (size_t i = 1; i < count; i++)
        if (at[i] != at[axis->count - 1])
            at[axis->count++] = at[i];
    qosopt_row *const rows = qo_arena_alloc(&details->arena, axis->count, sizeof *rows);
    details->by_kind[detail].rows = rows;
    details->by_kind[detail].count = rows ? axis->count : 0;
    return rows ? QOSOPT_OK : qo_no_memory(error);
}

qosopt_status qo_detail_row(qo_details *details, const qo_reservation *reservation,
                            const qosopt_solver *solver, qosopt_row *row, qo_error *error) {
    *row = qo_row_new(reservation->task, reservation->budget);
    row->solver = qo_arena_copy(&details->arena, solver->name);
    row->kind = solver->kind;
    return row->solver ? QOSOPT_OK : qo_no_memory(error);
}

static bool is_wanted(const qo_reservation *reservation, const char *const *names) {
    while (names && *names && !qo_reservation_is_called(reservation, *names))
        names++;
    return !names || *names;
}

/* Details are found once for each task and budget, and copies with the same budget share them. */
typedef struct survey {
    qosopt_detail detail;
    size_t points;
    qo_grid_use grid;
    qo_reservation *subjects;
    qo_details *detail_sets;
    size_t count;
    size_t *details_of; /* for each reservation, or SIZE_MAX */
} survey;

static size_t find_or_add_details(survey *work, const qo_reservation *reservation) {
    for (size_t i = work->count; i-- > 0 && work->subjects[i].task == reservation->task;)
        if (work->subjects[i].budget == reservation->budget)
            return i;
    work->subjects[work->count] = *reservation;
    return work->count++;
}

/* No row with as much budget and time can be worse than the result itself. */
static void keep_to_result(const qo_reservation *reservation, const qo_detail *detail) {
    const qo_task *const task = reservation->task;
    for (qosopt_row *row = detail->rows; row < detail->rows + detail->count; row++) {
        const bool has_quality = !isnan(row->quality);
        if (row->budget < reservation->budget ||
            qo_task_budgets_within(task, row->deadline) <
                qo_task_budgets_within(task, task->deadline) ||
            !(row->miss > reservation->miss))
            continue;
        qo_row_answer(row, reservation->miss, reservation->miss_error);
        row->quality = has_quality ? row->quality : NAN;
    }
}

static qosopt_status examine_subject(const qo_worker *worker, void *data, size_t item) {
    const survey *const work = data;
    qo_reservation subject = work->subjects[item];
    const qosopt_time rough = qo_rough_step(worker->tuning, &subject, work->grid);
    subject.resolution = rough ? rough : subject.resolution;
    const bool pooled = !isnan(subject.isolated_miss);
    if (pooled) {
        subject.miss = subject.isolated_miss;
        subject.miss_error = 0;
    }
    qo_details *const details = &work->detail_sets[item];
    if (work->detail == QOSOPT_BUDGET_CURVE)
        QO_TRY(qo_find_budget_curve(worker, &subject, work->points, details));
    else if (work->detail == QOSOPT_COMPARISON)
        QO_TRY(qo_compare_solvers(worker, &subject, details));
    else
        QO_TRY(qo_find_response_times(worker, &subject, work->detail == QOSOPT_RESPONSE_TIMES,
                                      work->points, details));
    for (size_t kind = 0; kind < QO_DETAILS; kind++) {
        qo_detail *const detail = &details->by_kind[kind];
        if (rough)
            keep_to_result(&subject, detail);
        if (pooled && detail->count > 0)
            QO_TRY(
                qo_notes_add(&detail->notes, worker->error,
                             "These are the isolated figures, for when every other task uses its "
                             "whole share. The pool does at least as well."));
    }
    return QOSOPT_OK;
}

static void attach(const survey *work, qosopt_result *result) {
    for (size_t i = 0; i < result->count; i++) {
        for (size_t kind = 0; kind < QO_DETAILS && work->details_of[i] != SIZE_MAX; kind++) {
            const qo_detail *const detail = &work->detail_sets[work->details_of[i]].by_kind[kind];
            if (detail->count > 0)
                result->reservations[i].details[kind] = detail;
        }
    }
}

qosopt_status qo_add_detail(const qo_worker *worker, qosopt_result *result, qosopt_detail detail,
                            const char *const *names, size_t points, qo_grid_use grid) {
    if ((size_t)detail >= QO_DETAILS)
        return qo_bad_call(worker->error, "there is no detail %d", (int)detail);
    if (points > MOST_POINTS)
        return qo_bad_call(worker->error, "%zu points are too many\n  Ask for at most %d.", points,
                           MOST_POINTS);
    for (const char *const *name = names; name && *name; name++)
        QO_TRY(qo_check_task_name(result, *name, worker->error));

    QO_CLEARED_BY(qo_arena_clear) qo_arena arena = {0};
    survey work = {.detail = detail,
                   .points = points,
                   .grid = grid,
                   .subjects = qo_arena_alloc(&arena, result->count, sizeof(qo_reservation)),
                   .details_of = qo_arena_alloc(&arena, result->count, sizeof(size_t))};
    if (!work.subjects || !work.details_of)
        return qo_no_memory(worker->error);
    for (size_t i = 0; i < result->count; i++) {
        const qo_reservation *const copy = &result->reservations[i];
        work.details_of[i] = is_wanted(copy, names) ? find_or_add_details(&work, copy) : SIZE_MAX;
    }
    if (work.count == 0)
        return QOSOPT_OK;
    work.detail_sets = qo_result_add_detail_sets(result, work.count);
    if (!work.detail_sets)
        return qo_no_memory(worker->error);
    QO_TRY(qo_worker_run(worker, work.count, examine_subject, &work));
    attach(&work, result);
    return QOSOPT_OK;
}

qosopt_status qosopt_result_add_detail(qosopt_context *context, qosopt_result *result,
                                       qosopt_detail detail, const char *const *names,
                                       size_t points) {
    qo_worker worker;
    QO_TRY(qo_check_one_machine(result, &context->error));
    QO_TRY(qo_worker_start(context, &worker));
    const qosopt_status status = qo_add_detail(&worker, result, detail, names, points, QO_OWN_GRID);
    qo_worker_stop(&worker);
    return status;
}
