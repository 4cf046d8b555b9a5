/* Choosing the next count to try. Times are in seconds. */
#ifndef QO_HOST_FILL_SEARCH_H
#define QO_HOST_FILL_SEARCH_H

#include "host/fill/trial.h"

/* The first trial is that of one copy alone. */
typedef struct qo_search {
    qosopt_trial *trials;
    size_t count, room;
    size_t wanted; /* the count to try first, and the most; or 0 */
    double duration;
    double shortest; /* that a trial can be */
    double cpus;
} qo_search;

/* The fewest copies that failed and have not held since, and the most below that which held. Either
 * may be NULL. */
const qosopt_trial *qo_search_failed(const qo_search *search);
const qosopt_trial *qo_search_held(const qo_search *search);

/* Its `copies` is 0 when the search is over. */
qo_trial_plan qo_search_next(const qo_search *search, double elapsed);

/* A slow spell of the machine may outlast a trial, so the trace of the one that held can lack it.
 * This is how much more a copy cost in the slowest, and at least 1. */
double qo_search_slowest(const qo_search *search, const qosopt_trial *held);

#endif
