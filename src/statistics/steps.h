/* The steps of an inspection, each in a file of its own. */
#ifndef QO_STATISTICS_STEPS_H
#define QO_STATISTICS_STEPS_H

#include "base/pool.h"
#include "statistics/inspection.h"

/* False when out of memory. */
bool qo_describe_times(const qo_distribution *times, qo_summary *summary);

/* False when out of memory. */
bool qo_find_patterns(const qo_distribution *trace, qo_patterns *patterns);

/* Budgets between the mean and the tail. There is no row when the trace is constant. */
qosopt_status qo_check_trace(qo_workload *trace, const qo_summary *summary, qo_checks *checks,
                             qo_error *error);

/* Fills in `model` in the rows of the same trace, and the fit's factor. */
qosopt_status qo_check_fit(const qo_distribution *trace, const qo_summary *summary,
                           qo_fitted_model *fit, qo_checks *checks, qo_error *error);

/* How many times as often the replay misses as `other` predicts. A few misses are added to both, so
 * that a handful proves nothing. */
double qo_replay_ratio(const qo_check_row *row, double other, size_t jobs);

enum {
    QO_MOST_AUTO_MODES = 8, /* but for a mode at each place of a period */
    QO_FEWEST_JOBS_PER_MODE = 10
};

typedef struct qo_fit_request {
    size_t modes;  /* up to QO_MAX_MODES; 0 chooses by the Bayesian information criterion */
    size_t period; /* of the trace, or 0 */
    double bulk;   /* the share of fastest jobs that the modes need not tell apart */
    uint64_t seed;
} qo_fit_request;

/* The modes are in order of their mean time. A job picked at random from the model has the trace's
 * own histogram, with times rounded up by under 0.8%. */
qosopt_status qo_fit_markov(const qo_distribution *trace, qo_fit_request request, qo_pool *pool,
                            qo_workload **model, qo_error *error);

/* A model within this factor of the replay is a good one. */
#define QO_GOOD_FACTOR 2.0

qosopt_status qo_advise(const qosopt_inspection *inspection, qo_notes *advice, qo_error *error);

#endif
