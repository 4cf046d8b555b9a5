/* The miss probability as the rest of the jobs that are on time. That needs only the start of the
 * backlog's distribution, which is quick, but it loses the digits of a tiny probability. */
#ifndef QO_SOLVER_WIENER_HOPF_ON_TIME_H
#define QO_SOLVER_WIENER_HOPF_ON_TIME_H

#include "solver/wiener_hopf/backlog.h"

/* P(backlog > 0), which is the miss probability when the deadline is the period. These take a
 * tilted walk, give the points used in `*size`, and return false when out of memory. */
bool qo_busy_probability(const qo_walk *walk, qo_scratch scratch, qo_estimate *busy, size_t *size);

/* Leaves `*miss` alone when the probability is too small, or the deadline too far, for this way. */
bool qo_miss_from_on_time(const qo_walk *walk, const qo_lateness *lateness, qo_scratch scratch,
                          qo_estimate *miss, size_t *size);

#endif
