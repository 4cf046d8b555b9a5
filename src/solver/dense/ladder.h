/* What every dense solver finds: the matrices H[1..up] with which the steady state follows
 *     pi(x) = sum over k of pi(x - k) H[k]        for x > 0,
 * where pi(x) holds, for each mode, the chance of a backlog of x units. For independent jobs H is
 * the distribution of the amounts by which the backlog's walk breaks its records. */
#ifndef QO_SOLVER_DENSE_LADDER_H
#define QO_SOLVER_DENSE_LADDER_H

#include "solver/dense/steps.h"

typedef struct qo_ladder {
    long double *heights; /* H[k] from i to j is at [((k - 1) * modes + i) * modes + j] */

    /* Set by qo_ladder_refine. Both are relative, and hold for every sum H[k] + ... + H[up]. */
    double residual;
    double error;
} qo_ladder;

/* Uninitialised; NULL when out of memory. */
static inline long double *qo_long_scratch(qo_scratch *scratch, size_t count) {
    return (long double *)(void *)qo_scratch_take(scratch, count * 2);
}

/* These return false when out of memory. */
bool qo_ladder_refine(qo_ladder *ladder, const qo_steps *steps, qo_scratch scratch);
bool qo_ladder_miss(const qo_ladder *ladder, const qo_steps *steps, const qosopt_problem *problem,
                    const qosopt_query *query, qo_scratch scratch, qo_estimate *found);

#endif
