/* How the backlog and the mode move from one release to the next. */
#ifndef QO_SOLVER_DENSE_STEPS_H
#define QO_SOLVER_DENSE_STEPS_H

#include "solver/problem.h"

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

#endif
