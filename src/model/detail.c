#include "model/detail.h"

#include "base/units.h"

#include <math.h>

void qo_details_clear(qo_details *details) {
    for (size_t i = 0; i < QO_DETAILS; i++)
        qo_notes_clear(&details->by_kind[i].notes);
    qo_arena_clear(&details->arena);
    *details = (qo_details){0};
}

qosopt_row qo_row_new(const qo_task *task, qosopt_time budget) {
    return (qosopt_row){.task = task,
                        .solver = task->solver,
                        .deadline = task->deadline,
                        .budget = budget,
                        .bandwidth = (double)budget / (double)task->server_period,
                        .probability = NAN,
                        .miss = NAN,
                        .miss_error = NAN,
                        .quality = NAN,
                        .percentile = NAN};
}

void qo_row_answer(qosopt_row *row, double miss, double miss_error) {
    row->probability = qo_probability_from_miss(miss);
    row->miss = miss;
    row->miss_error = miss_error;
    /* A stated quality holds with the floors. Rows know no freeze, but rare misses make none. */
    const qo_task *const task = row->task;
    const bool holds =
        miss <= task->max_miss && (task->max_freeze == QO_UNBOUNDED || miss <= task->freeze_tail);
    row->quality = holds || !task->quality.is_stated ? qo_task_quality(task, miss) : NAN;
}

const char *qosopt_row_solver(const qosopt_row *row) {
    return row->solver;
}

double qosopt_row_percentile(const qosopt_row *row) {
    return row->percentile;
}

const char *qosopt_row_refusal(const qosopt_row *row) {
    return row->refusal;
}

qosopt_solver_kind qosopt_row_solver_kind(const qosopt_row *row) {
    return row->kind;
}

bool qosopt_row_is_own(const qosopt_row *row) {
    return row->own;
}

const char *qo_solver_kind_name(qosopt_solver_kind kind) {
    return kind == QOSOPT_SOLVER_EXACT   ? "exact"
           : kind == QOSOPT_SOLVER_BOUND ? "bound"
                                         : "estimate";
}
