/* What a task's jobs cost. Tasks and scenarios that share a workload object share its curves. */
#ifndef QO_MODEL_WORKLOAD_H
#define QO_MODEL_WORKLOAD_H

#include "model/distribution.h"

#include <stdatomic.h>

/* A cycle may have more modes than another chain, because it is cheaper to solve. */
enum {
    QO_MAX_MODES = 32,
    QO_MAX_CYCLE = 300
};

/* A job draws its time from its mode's distribution, and the mode then moves as a Markov chain. */
typedef struct qo_modes {
    size_t count; /* 0 when jobs are independent */
    qo_distribution *times;
    /* [from * count + to]; rows sum to 1, and every mode reaches every other. */
    double *transitions;
    double *shares; /* the long-run share of jobs in each mode */
} qo_modes;

/* How to read a trace: replayed for ever, as a histogram, or by the worse of the two. */
typedef enum qo_order {
    QO_BOTH,
    QO_RECORDED,
    QO_INDEPENDENT
} qo_order;

/* As scenarios and results spell them. */
extern const char *const qo_order_names[QO_INDEPENDENT + 1];

/* Does not change once it is shared. */
typedef struct qo_workload {
    atomic_size_t references;
    qo_distribution times; /* unless there are modes */
    qo_modes modes;
    qo_order order;             /* when the times are QO_TRACE */
    struct qo_workload *origin; /* unless NULL, it owns the points, the trace and the chain */
    /* The one exception: the trace in the order of solver/blocks.h, from when a replay first needs
     * it. Only a workload with no origin has it. */
    _Atomic(double *) dealt;
} qo_workload;

/* Each takes over its arguments, and frees them when out of memory, which returns NULL. The arrays
 * of `modes` are from malloc, but for `shares`, which is worked out here. */
qo_workload *qo_workload_new(qo_distribution *times);
qo_workload *qo_workload_with_modes(qo_modes modes);

/* Every job takes `scale` times as long, and then `overhead` more. The data is shared, not copied.
 * NULL when out of memory. */
qo_workload *qo_workload_scaled(qo_workload *source, double scale, double overhead);

/* The ends of the range of times, in nanoseconds. */
double qo_workload_shortest(const qo_workload *workload);
double qo_workload_longest(const qo_workload *workload);

/* As qo_distribution_rough_mean, over all the modes. */
double qo_workload_rough_mean(const qo_workload *workload);

/* The least `scale` of its modes. */
double qo_workload_scale(const qo_workload *workload);

qo_workload *qo_workload_share(qo_workload *workload);
void qo_workload_release(qo_workload *workload);

#endif
