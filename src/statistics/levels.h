/* A trace as small whole numbers. A level is a time rounded up by under 0.8%, and is what a fitted
 * mode emits. A band is a run of levels that the fit does not tell apart. */
#ifndef QO_STATISTICS_LEVELS_H
#define QO_STATISTICS_LEVELS_H

#include "model/distribution.h"

enum {
    QO_MAX_BANDS = 24
};

typedef struct qo_levels {
    uint16_t *of_job;
    size_t jobs;
    qo_point *points; /* each level's time and its count of jobs, ascending */
    uint8_t *band;    /* of each level */
    size_t count, bands;
} qo_levels;

/* At least the fastest `bulk` of the jobs, a share, fall in the first band. False when out of
 * memory. Clear `levels` either way. */
bool qo_levels_from(const qo_distribution *trace, double bulk, qo_levels *levels);
void qo_levels_clear(qo_levels *levels);

/* The greatest of 1, 2, 5, 10, ... that is at most `most`, or 1. */
double qo_round_step(double most);

/* The part of a long trace on which to search for a model's shape. About 65,000 jobs: stretches
 * spread evenly, and those with the slowest runs, which even spacing would miss. Each holds whole
 * periods. Free only the excerpt's `of_job`; the rest is shared. False when out of memory. */
bool qo_excerpt_of(const qo_levels *whole, size_t period, qo_levels *excerpt);

#endif
