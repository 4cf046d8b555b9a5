/* Cutting evenly spaced readings of a CPU clock into periods. Times are counted in readings. */
#ifndef QO_HOST_RECORD_PERIODS_H
#define QO_HOST_RECORD_PERIODS_H

#include "host/record/samples.h"

/* The most CPUs in use through any `span` steps. */
double qo_most_cpus(qo_usage usage, size_t span);

typedef struct qo_periods {
    double *jobs; /* for the caller to free */
    size_t count;
    double start;    /* of the first */
    double period;   /* on average, with the drift */
    size_t overruns; /* jobs that were still running when the next began */
} qo_periods;

/* `tick` is that of the samples. False when out of memory. */
bool qo_cut_periods(qo_usage usage, double period, double tick, qo_periods *cut);

#endif
