/* The ideal fair scheduler: a fluid that serves every busy stream at once, by weight, and none on
 * more CPUs than it has threads. */
#ifndef QO_POOL_FAIR_SHARE_H
#define QO_POOL_FAIR_SHARE_H

#include "base/arena.h"

#include <stdbool.h>

/* A stream may stand for several copies that always have the same job. */
typedef struct qo_stream_shape {
    double weight, threads; /* whole numbers, of one copy */
    double copies;
} qo_stream_shape;

typedef struct qo_fair_share qo_fair_share;

/* All streams start idle, with nothing to wait for. NULL when out of memory. */
qo_fair_share *qo_fair_share_new(const qo_stream_shape *shapes, size_t streams, double cpus,
                                 qo_arena *arena);

/* Gives a stream its next job, which starts at its release or at once if that is past. Call it for
 * each stream at the start, and for one whose job has just ended. */
void qo_fair_share_give(qo_fair_share *scheduler, size_t index, double release, double work);

/* Runs until a job ends, and gives its stream and the time. False if none ends by `limit`. */
bool qo_fair_share_run(qo_fair_share *scheduler, double limit, size_t *index, double *time);

#endif
