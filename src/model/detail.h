/* How a task would fare with other deadlines, budgets or solvers. */
#ifndef QO_MODEL_DETAIL_H
#define QO_MODEL_DETAIL_H

#include "model/scenario.h"

#include <qosopt/detail.h>
#include <qosopt/solver.h>

enum {
    QO_DETAILS = QOSOPT_COMPARISON + 1
};

/* NaN marks a figure that does not apply, and 0 a time. */
struct qosopt_row {
    const qo_task *task;
    const char *solver;
    qosopt_solver_kind kind;
    qosopt_time resolution, deadline, budget;
    double bandwidth, probability, miss, miss_error, quality;
    double percentile;
    bool own; /* the deadline, budget or solver that the task has */
    const char *refusal;
};

typedef struct qo_detail {
    qosopt_row *rows;
    size_t count; /* 0 when it was not computed */
    qo_notes notes;
} qo_detail;

/* What was computed in one go for one task and budget; start from {0}. */
typedef struct qo_details {
    qo_arena arena; /* holds the rows and their strings */
    qo_detail by_kind[QO_DETAILS];
} qo_details;

void qo_details_clear(qo_details *details);

/* With the task's own deadline, and no answer yet. */
qosopt_row qo_row_new(const qo_task *task, qosopt_time budget);
void qo_row_answer(qosopt_row *row, double miss, double miss_error);

/* "exact", "bound" or "estimate". */
const char *qo_solver_kind_name(qosopt_solver_kind kind);

#endif
