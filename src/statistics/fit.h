/* Fitting a Markov model to a trace. */
#ifndef QO_STATISTICS_FIT_H
#define QO_STATISTICS_FIT_H

#include "base/pool.h"
#include "model/workload.h"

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

#endif
