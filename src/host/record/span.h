/* Choosing the samples that show a program at its work. */
#ifndef QO_HOST_RECORD_SPAN_H
#define QO_HOST_RECORD_SPAN_H

#include "host/record/samples.h"

/* All in steps. */
typedef struct qo_span {
    size_t from, to;
    bool began_late, stopped_early; /* idle time was left out at that end */
    size_t pause;                   /* the longest idle time within */
} qo_span;

qo_span qo_working_span(const qo_samples *samples);

/* In CPUs; 0 for no steps. */
double qo_mean_load(const float *used, size_t from, size_t to);

#endif
