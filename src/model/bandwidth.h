/* Bandwidth in whole numbers, because in doubles 0.4 + 0.55 is more than 0.95. */
#ifndef QO_MODEL_BANDWIDTH_H
#define QO_MODEL_BANDWIDTH_H

#include "model/scenario.h"

__extension__ typedef __int128 qo_share;

#define QO_MOST_SHARE ((qo_share)1 << 126)

static inline qo_share qo_least_share(qo_share a, qo_share b) {
    return a < b ? a : b;
}

typedef struct qo_scale {
    qo_share whole; /* one CPU */
    qo_share cap;
} qo_scale;

/* `whole` is a common multiple of the server periods, which makes every sum exact. Where that would
 * pass 2^100, the periods left over have their rates rounded up, by under 2^-52 of their size. */
qo_scale qo_scale_for(const qosopt_scenario *scenario);

/* The share that one nanosecond of budget takes. */
qo_share qo_scale_rate(const qo_scale *scale, qosopt_time server_period);

/* As a fraction of one CPU. */
double qo_scale_fraction(const qo_scale *scale, qo_share share);

#endif
