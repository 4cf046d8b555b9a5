/* A problem at one budget, on a grid whose step is several of its own. */
#ifndef QO_SOLVER_COARSEN_H
#define QO_SOLVER_COARSEN_H

#include "solver/problem.h"

typedef enum qo_rounding {
    QO_TOWARD_LATE,    /* times up and supplies down: the miss probability can only rise */
    QO_TOWARD_ON_TIME, /* the other way: it can only fall */
    QO_KEEP_MEAN /* each value is shared between its neighbours; the error is of second order */
} qo_rounding;

/* Adds the masses to cells of `unit` points, of which the first begins `offset` points before them.
 * A `shared` mass goes partly to the next cell, which keeps the mean. */
void qo_gather_cells(const qo_grid *fine, size_t offset, size_t unit, bool shared, double *cells);

/* The coarse problem's budget is 1, so its `releases` are the supplies themselves. It is to be
 * cleared even if this fails. */
qosopt_status qo_coarsen(const qosopt_problem *fine, int64_t budget, int64_t unit,
                         qo_rounding rounding, qosopt_problem *coarse, qo_error *error);

/* What the exact solver gives on that grid: a proved upper bound, a proved lower bound or, to a few
 * digits, an estimate. */
qosopt_status qo_coarse_miss(const qosopt_problem *fine, int64_t budget, int64_t unit,
                             qo_rounding rounding, qo_scratch scratch, double *miss,
                             qo_error *error);

#endif
