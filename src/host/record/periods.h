/* Cutting evenly spaced readings of a CPU clock into periods. Times are counted in readings. */
#ifndef QO_HOST_RECORD_PERIODS_H
#define QO_HOST_RECORD_PERIODS_H

#include <stdbool.h>
#include <stddef.h>

typedef struct qo_usage {
    const float *used; /* CPU time in each step; 1 is one CPU */
    size_t count;
} qo_usage;

/* Where the steady state begins, for a program that started at step 0. */
size_t qo_end_of_start_up(qo_usage usage, size_t second);

/* The period at which work begins, or 0 when there is none. False when out of memory. */
bool qo_find_period(qo_usage usage, double *period);

/* The most CPUs in use through any `span` steps. */
double qo_most_cpus(qo_usage usage, size_t span);

typedef struct qo_periods {
    double *jobs; /* for the caller to free */
    size_t count;
    double period;   /* on average, with the drift */
    size_t overruns; /* jobs that were still running when the next began */
} qo_periods;

/* False when out of memory. */
bool qo_cut_periods(qo_usage usage, double period, qo_periods *cut);

#endif
