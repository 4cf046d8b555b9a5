/* The backlog's walk when a Markov chain picks each step's distribution. With phi[i](z) the steps
 * of mode i and P the transitions, A(z)[j][i] = P[i][j] phi[i](z) takes the place of phi. */
#ifndef QO_SOLVER_MARKOV_WALKS_H
#define QO_SOLVER_MARKOV_WALKS_H

#include "solver/wiener_hopf/walk.h"

typedef struct qo_walks {
    const qo_modes *chain;
    size_t count;
    qo_walk *steps; /* not measured, and not bound to reach either side of 0 */
    int64_t unit;
    size_t reach;  /* the longest step, up or down */
    size_t fall;   /* the longest step down */
    double drift;  /* minus the mean step */
    double spread; /* the mean size of a step */

    /* Set by qo_walks_tilt. The tail of the backlog in mode j ends as tail[j] e^(-theta x); theta
     * is 0 where it falls too fast for that to matter. A(e^tilt) scale <= scale, so an error of at
     * most scale[j] e^(-tilt x) stays within that as it spreads. */
    double theta, tilt;
    double *tail, *scale;
} qo_walks;

/* These return false when out of memory. */
bool qo_walks_for(const qosopt_problem *problem, int64_t budget, qo_arena *arena, qo_walks *walks);
bool qo_walks_tilt(qo_walks *walks, qo_arena *arena);

/* The most backlog, in units, that a job of each mode can find. False when there is no limit. */
bool qo_walks_worst_backlog(const qo_walks *walks, int64_t *worst);

#endif
