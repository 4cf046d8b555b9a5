#include "statistics/levels.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* A grid's step is 1, 2, 5, 10, ... ns, and at most 1/128 of the time. */
enum {
    FINENESS = 128,
    GRIDS = 37, /* the last reaches past QO_MAX_TIME */
    GRID_MARKS = 512,
    MARKS = GRIDS * GRID_MARKS,
    FEWEST_IN_BAND = 8
};

typedef struct mark {
    size_t jobs;
    double time; /* the one time that falls here, or the mark's own when there are several */
    uint16_t level;
} mark;

double qo_round_step(double most) {
    double decade = 1;
    while (10 * decade <= most)
        decade *= 10;
    return decade * (5 * decade <= most ? 5 : 2 * decade <= most ? 2 : 1);
}

static void mark_jobs(const qo_distribution *trace, mark *marks, uint16_t *of_job) {
    double steps[GRIDS] = {1};
    for (size_t i = 1; i < GRIDS; i++)
        steps[i] = qo_round_step(2.5 * steps[i - 1]);
    size_t grid = 0;
    for (size_t job = 0; job < trace->count; job++) {
        const double time = ceil(trace->trace[job]);
        while (grid + 1 < GRIDS && time > FINENESS * steps[grid + 1])
            grid++;
        while (grid > 0 && time <= FINENESS * steps[grid])
            grid--;
        const double place = ceil(time / steps[grid]);
        of_job[job] = (uint16_t)(grid * GRID_MARKS + (size_t)place);
        mark *const hit = &marks[of_job[job]];
        hit->time = hit->jobs++ == 0 || hit->time == time
                        ? time
                        : fmin(place * steps[grid], ceil(trace->max));
    }
}

static double time_of_rank(const qo_levels *levels, double rank) {
    size_t level = 0;
    for (; level + 1 < levels->count && rank > levels->points[level].mass; level++)
        rank -= levels->points[level].mass;
    return levels->points[level].time;
}

/* Bands are even in the logarithm of time, not in the share of jobs: a backlog cares how slow the
 * rare jobs are, and little for the fine structure of the usual ones. The offset keeps times near
 * zero from taking most of the bands. */
static void choose_bands(qo_levels *levels, double bulk) {
    const double jobs = (double)levels->jobs;
    const double offset = 1 + time_of_rank(levels, jobs / 2) / 4;
    const double low = log(offset + time_of_rank(levels, jobs * fmax(bulk, 0.01)));
    const double high = log(offset + time_of_rank(levels, jobs - FEWEST_IN_BAND + 1));
    const double width = fmax(high - low, 1e-6) / (QO_MAX_BANDS - 1);
    double edge = low + width;
    double held = 0;
    double left = jobs;
    levels->bands = 1;
    for (size_t level = 0; level < levels->count; level++) {
        const double place = log(offset + levels->points[level].time);
        if (place >= edge && held >= FEWEST_IN_BAND && left >= FEWEST_IN_BAND &&
            levels->bands < QO_MAX_BANDS) {
            levels->bands++;
            held = 0;
            edge = low + width * (floor((place - low) / width) + 1);
        }
        levels->band[level] = (uint8_t)(levels->bands - 1);
        held += levels->points[level].mass;
        left -= levels->points[level].mass;
    }
}

bool qo_levels_from(const qo_distribution *trace, double bulk, qo_levels *levels) {
    *levels = (qo_levels){.of_job = calloc(trace->count, sizeof *levels->of_job),
                          .jobs = trace->count,
                          .points = calloc(MARKS, sizeof *levels->points),
                          .band = calloc(MARKS, sizeof *levels->band)};
    mark *const marks = calloc(MARKS, sizeof *marks);
    const bool held = marks && levels->of_job && levels->points && levels->band;
    if (held) {
        mark_jobs(trace, marks, levels->of_job);
        for (size_t i = 0; i < MARKS; i++) {
            marks[i].level = (uint16_t)levels->count;
            if (marks[i].jobs > 0)
                levels->points[levels->count++] = (qo_point){marks[i].time, (double)marks[i].jobs};
        }
        for (size_t job = 0; job < levels->jobs; job++)
            levels->of_job[job] = marks[levels->of_job[job]].level;
        choose_bands(levels, bulk);
    }
    free(marks);
    return held;
}

void qo_levels_clear(qo_levels *levels) {
    free(levels->of_job);
    free(levels->points);
    free(levels->band);
    *levels = (qo_levels){0};
}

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
