/* What a task's jobs cost. Tasks and scenarios that share a workload object share its curves. */
#ifndef QO_MODEL_WORKLOAD_H
#define QO_MODEL_WORKLOAD_H

#include "model/distribution.h"

#include <stdatomic.h>

/* A job draws its time from its mode's distribution, and the mode then moves as a Markov chain. */
typedef struct qo_modes {
    size_t count; /* 0 when jobs are independent */
    qo_distribution *times;
    double
        *transitions; /* [from * count + to]; rows sum to 1, and every mode reaches every other */
    double *shares;   /* the long-run share of jobs in each mode */
} qo_modes;

/* Does not change once it is shared. */
typedef struct qo_workload {
    atomic_size_t references;
    qo_distribution times; /* of independent jobs */
    qo_modes modes;
} qo_workload;

/* Each takes over its arguments, and frees them when out of memory, which returns NULL. The arrays
 * of `modes` are from malloc, but for `shares`, which is worked out here. */
qo_workload *qo_workload_new(qo_distribution *times);
qo_workload *qo_workload_with_modes(qo_modes modes);

/* The ends of the range of times, in nanoseconds. */
double qo_workload_shortest(const qo_workload *workload);
double qo_workload_longest(const qo_workload *workload);
qo_workload *qo_workload_share(qo_workload *workload);
void qo_workload_release(qo_workload *workload);

#endif
