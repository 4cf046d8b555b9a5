/* Finding the rate at which a program starts work. */
#ifndef QO_HOST_RECORD_RATE_H
#define QO_HOST_RECORD_RATE_H

#include "host/record/samples.h"

#define QO_FASTEST_RATE 245.0 /* above it lies the kernel's usual tick */

typedef struct qo_rate {
    double fps;        /* 0 when there is none */
    const char *doubt; /* why it may not be the frame rate, or NULL */
} qo_rate;

/* `step` and `tick` are those of the samples. False when out of memory. */
bool qo_find_rate(qo_usage usage, qosopt_time step, qosopt_time tick, qo_rate *rate);

#endif
