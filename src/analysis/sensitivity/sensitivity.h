/* What a report says beyond a result: margins, and what other choices would give. */
#ifndef QO_ANALYSIS_SENSITIVITY_SENSITIVITY_H
#define QO_ANALYSIS_SENSITIVITY_SENSITIVITY_H

#include "curve/worker.h"
#include "solver/resolution.h"

enum {
    QO_HISTOGRAM_BINS = 60
};

/* A task's execution times on its grid. Bin i ends at start + (i + 1) * width. */
typedef struct qo_histogram {
    qosopt_time start, width;
    size_t count;
    double mass[QO_HISTOGRAM_BINS];
    double mean; /* in nanoseconds */
    qosopt_time p99, longest;
} qo_histogram;

/* Headroom is not sought beyond this factor. */
#define QO_MOST_HEADROOM 10.0

typedef enum qo_alternative {
    QO_LESS_CPU, /* optimised with a cap 5 points lower */
    QO_MORE_CPU, /* or higher, up to the whole CPU */
    /* The result's placement, with each CPU's cap divided equally, or by the tasks' mean loads.
     * Pinned budgets stay. */
    QO_EQUAL_SHARES,
    QO_MEAN_SHARES,

    /* How containers are usually sized, whatever the cap. In the order of QO_SIZED_BY_*. */
    QO_MEAN_RULE,
    QO_VPA_RULE,
    QO_PEAK_RULE,
    QO_ALTERNATIVES
} qo_alternative;

typedef struct qo_sensitivity {
    qo_arena arena;
    qo_histogram *histograms; /* one for each of the scenario's tasks */

    /* For each reservation, a factor by which every job may take longer with its floor still met,
     * close to the largest. Without a floor, one at which it still meets some deadlines. NaN when
     * that is not so even now. */
    double *headroom;

    /* With the result's reservations, in the same order. NULL where there is no such choice. */
    qosopt_result *alternatives[QO_ALTERNATIVES];
} qo_sensitivity;

/* The sensitivity is to be cleared even if this fails. */
qosopt_status qo_find_sensitivity(const qo_worker *worker, const qosopt_result *result,
                                  qo_sensitivity *sensitivity);
void qo_sensitivity_clear(qo_sensitivity *sensitivity);

/* The least that meets every floor in isolation. */
qosopt_status qo_find_need(const qo_worker *worker, const qosopt_result *result,
                           qosopt_result **floors);

/* The parts of a sensitivity, on the grid for this use. */
qosopt_status qo_find_headroom(const qo_worker *worker, const qo_reservation *reservation,
                               qo_grid_use grid, double *factor);

/* Raises the isolated headroom of each reservation to that of all the tasks together. */
qosopt_status qo_add_pool_headroom(const qo_worker *worker, const qosopt_result *result,
                                   double *headroom);

/* Evaluates one of the alternatives from QO_EQUAL_SHARES on. */
qosopt_status qo_share_out(const qo_worker *worker, const qosopt_result *result,
                           const qo_histogram *histograms, qo_alternative rule, qo_grid_use grid,
                           qosopt_result **shared);

#endif
