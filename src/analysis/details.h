/* The details of one reservation. Each works in parallel where the worker allows it, and leaves the
 * details to be cleared even if it fails. */
#ifndef QO_ANALYSIS_DETAILS_H
#define QO_ANALYSIS_DETAILS_H

#include "analysis/final_check.h"
#include "curve/readings.h"

/* `points` is the most even steps, or 0 for the default. Without `with_times` it finds only the
 * percentiles; with it, it fills them in too. */
qosopt_status qo_find_response_times(const qo_worker *worker, const qo_reservation *reservation,
                                     bool with_times, size_t points, qo_details *details);
qosopt_status qo_find_budget_curve(const qo_worker *worker, const qo_reservation *reservation,
                                   size_t points, qo_details *details);
qosopt_status qo_compare_solvers(const qo_worker *worker, const qo_reservation *reservation,
                                 qo_details *details);

/* qosopt_result_add_detail on a running curve cache, whose curves it reuses. */
qosopt_status qo_add_detail(const qo_worker *worker, qosopt_result *result, qosopt_detail detail,
                            const char *const *names, size_t points, qo_grid_use grid);

/* For the examiners: `first`, `last`, `own` and the multiples of `step` between the ends, rising
 * and each once. */
typedef struct qo_detail_points {
    int64_t *at;
    size_t count;
    int64_t step; /* the finest of 1, 2, 5, 10, ... units that gives at most `points` multiples */
} qo_detail_points;

typedef struct qo_detail_range {
    int64_t first, last, own, unit;
} qo_detail_range;

/* Also makes room for a row of `detail` at each point. */
qosopt_status qo_choose_detail_points(qo_details *details, qosopt_detail detail,
                                      qo_detail_range span, size_t points, qo_detail_points *axis,
                                      qo_error *error);

/* A row with the solver's name copied into the details, since a result may outlive its context. */
qosopt_status qo_detail_row(qo_details *details, const qo_reservation *reservation,
                            const qosopt_solver *solver, qosopt_row *row, qo_error *error);

#endif
