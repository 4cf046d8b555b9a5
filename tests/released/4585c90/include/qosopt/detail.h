/* A closer look at the tasks of a result. A detail is a list of rows, each of which says how the
 * task would fare with another deadline, budget or solver. Rendering a result shows its details. */
#ifndef QOSOPT_DETAIL_H
#define QOSOPT_DETAIL_H

#include <qosopt/result.h>
#include <qosopt/solver.h>

typedef enum qosopt_detail {
    QOSOPT_RESPONSE_TIMES = 0, /* multiples of the server period; brings the percentiles along */
    QOSOPT_PERCENTILES = 1,    /* the least such multiple for 50, 90, 99, 99.9 and 99.99% of jobs */
    QOSOPT_BUDGET_CURVE = 2,   /* budgets, from keeping up to never missing */
    QOSOPT_COMPARISON = 3      /* every registered solver */
} qosopt_detail;

/* Computes a detail for the tasks or copies in `names`, which ends with NULL, or for all when it
 * is NULL. Response times and budgets are thinned to at most `points` even steps, beside the ends
 * and the task's own; 0 is the default. No other thread may use the result meanwhile, and a
 * failure leaves it as it was. */
QOSOPT_API qosopt_status qosopt_result_add_detail(qosopt_context *context, qosopt_result *result,
                                                  qosopt_detail detail, const char *const *names,
                                                  size_t points);

/* Lives as long as its result. */
typedef struct qosopt_row qosopt_row;

/* NULL past the last row, or when the task lacks the detail. */
QOSOPT_API const qosopt_row *qosopt_result_row(const qosopt_result *result, size_t task,
                                               qosopt_detail detail, size_t index);

/* What to know about the detail as a whole: one sentence each, and NULL past the last. */
QOSOPT_API const char *qosopt_result_detail_note(const qosopt_result *result, size_t task,
                                                 qosopt_detail detail, size_t index);

/* As for a task: 0 or NaN where it does not apply. A response time is the row's deadline. */
QOSOPT_API qosopt_time qosopt_row_time(const qosopt_row *row, qosopt_task_time time);
QOSOPT_API double qosopt_row_figure(const qosopt_row *row, qosopt_task_figure figure);
QOSOPT_API const char *qosopt_row_solver(const qosopt_row *row);

QOSOPT_API qosopt_solver_kind qosopt_row_solver_kind(const qosopt_row *row);

/* Whether the row has the deadline, budget or solver that the task itself has. */
QOSOPT_API bool qosopt_row_is_own(const qosopt_row *row);

/* From 0 to 100, or NaN when the row is not a percentile. */
QOSOPT_API double qosopt_row_percentile(const qosopt_row *row);

/* Why the row has no probability, or NULL when it has one. */
QOSOPT_API const char *qosopt_row_refusal(const qosopt_row *row);

#endif
