/* The steps of the backlog, and the ladder that the dense solvers find from them. */
#ifndef QO_SOLVER_DENSE_LADDER_H
#define QO_SOLVER_DENSE_LADDER_H

#include "solver/problem.h"

/* How the backlog and the mode move from one release to the next. */

typedef struct qo_steps {
    int64_t unit;    /* grid steps; divides every move */
    size_t down, up; /* the longest moves, in units; at least 1 */
    size_t modes;
    const double *shares; /* of jobs in each mode */

    /* Set by qo_steps_fill. */
    double *mass;
    bool drains;
    double condition; /* E|X| / |E X| */
} qo_steps;

/* The sizes, for a budget that qo_query_answer_if_plain did not settle. */
qo_steps qo_steps_outline(const qosopt_problem *problem, int64_t budget);

/* False when out of memory. */
bool qo_steps_fill(qo_steps *steps, const qosopt_problem *problem, int64_t budget,
                   qo_scratch *scratch);

/* A[move]: element [i * modes + j] is the chance that a job in mode i moves the backlog by `move`
 * and is followed by one in mode j. The chance of changing nothing is left out and the rest scaled
 * up alike, which keeps the steady state. */
static inline double *qo_steps_at(const qo_steps *steps, int64_t move) {
    return steps->mass + (size_t)(move + (int64_t)steps->down) * steps->modes * steps->modes;
}

/* What every dense solver finds: the matrices H[1..up] with which the steady state follows
 *     pi(x) = sum over k of pi(x - k) H[k]        for x > 0,
 * where pi(x) holds, for each mode, the chance of a backlog of x units. For independent jobs H is
 * the distribution of the amounts by which the backlog's walk breaks its records. */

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
