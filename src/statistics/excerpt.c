#include "statistics/excerpt.h"

#include <stdlib.h>
#include <string.h>

enum {
    STRETCH = 512,
    EVEN_STRETCHES = 96,
    SLOW_STRETCHES = 32,
    RUN = 4
};

/* By bands, so that a few slow jobs in a row count for more than one very slow job. */
static int slowest_run(const qo_levels *whole, size_t start, size_t length) {
    const uint16_t *const jobs = whole->of_job + start;
    int sum = 0;
    int most = 0;
    for (size_t job = 0; job < length; job++) {
        sum += whole->band[jobs[job]] - (job >= RUN ? whole->band[jobs[job - RUN]] : 0);
        most = sum > most ? sum : most;
    }
    return most;
}

/* Marks the chosen with -1. */
static void choose(int *slowness, size_t count) {
    for (size_t i = 0; i < EVEN_STRETCHES; i++)
        slowness[i * count / EVEN_STRETCHES] = -1;
    for (size_t i = 0; i < SLOW_STRETCHES; i++) {
        size_t slowest = 0;
        for (size_t other = 1; other < count; other++)
            slowest = slowness[other] > slowness[slowest] ? other : slowest;
        slowness[slowest] = -1;
    }
}

bool qo_excerpt_of(const qo_levels *whole, size_t period, qo_levels *excerpt) {
    const size_t length = period ? (STRETCH + period - 1) / period * period : STRETCH;
    const size_t most = length * (EVEN_STRETCHES + SLOW_STRETCHES);
    *excerpt = *whole;
    excerpt->of_job = calloc(most, sizeof *excerpt->of_job);
    if (!excerpt->of_job)
        return false;
    if (whole->jobs <= most) {
        memcpy(excerpt->of_job, whole->of_job, whole->jobs * sizeof *whole->of_job);
        return true;
    }
    const size_t count = whole->jobs / length;
    int *const slowness = calloc(count, sizeof *slowness);
    if (!slowness)
        return false;
    for (size_t i = 0; i < count; i++)
        slowness[i] = slowest_run(whole, i * length, length);
    choose(slowness, count);
    excerpt->jobs = 0;
    for (size_t i = 0; i < count; i++) {
        if (slowness[i] >= 0)
            continue;
        memcpy(excerpt->of_job + excerpt->jobs, whole->of_job + i * length,
               length * sizeof *whole->of_job);
        excerpt->jobs += length;
    }
    free(slowness);
    return true;
}
