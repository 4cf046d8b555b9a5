#include "host/fill/loads.h"

#include "base/array.h"
#include "base/units.h"
#include "host/record/periods.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum {
    PLENTY = 20000, /* jobs */
    FEWEST_SPANS = 4
};

/* Spreads each reading's CPU time evenly over its step, and sums it in spans of `length` from
 * `from`. A span with a step that was not steady becomes NaN. `loads` starts as zeros. */
static void resample(const qo_reading *readings, size_t count, double from, double length,
                     float *loads, size_t spans) {
    for (size_t i = 1; i < count; i++) {
        const double first = (readings[i - 1].at - from) / length;
        const double last = (readings[i].at - from) / length;
        const double load = readings[i].steady ? readings[i].cpu / ((last - first) * length) : NAN;
        for (size_t k = (size_t)qo_most(first, 0); (double)k < last && k < spans; k++)
            loads[k] += (float)(load * (qo_least(last, (double)k + 1) - qo_most(first, (double)k)));
    }
}

typedef struct job_list {
    double *items;
    size_t count, room;
} job_list;

static bool add_jobs(job_list *jobs, qo_usage usage, const qo_pace *pace) {
    qo_periods cut = {0};
    const bool done =
        qo_cut_periods(usage, pace->period / pace->step, pace->tick / pace->step, &cut) &&
        qo_reserve((void *)&jobs->items, &jobs->room, jobs->count + cut.count + 1, sizeof(double));
    for (size_t i = 0; done && i < cut.count; i++)
        jobs->items[jobs->count++] = cut.jobs[i] * pace->step * 1e9;
    free(cut.jobs);
    return done;
}

static bool add_copy(job_list *jobs, const qo_copy *copy, const qo_pace *pace) {
    if (copy->count < 2)
        return true;
    const double from = copy->readings[0].at;
    const size_t steps = (size_t)((copy->readings[copy->count - 1].at - from) / pace->step);
    float *const loads = calloc(steps + 1, sizeof *loads);
    bool done = loads != NULL;
    if (done)
        resample(copy->readings, copy->count, from, pace->step, loads, steps);
    for (size_t first = 0, end = 0; done && first < steps; first = ++end) {
        while (end < steps && !isnan(loads[end]))
            end++;
        if ((double)(end - first) * pace->step > 3 * pace->period)
            done = add_jobs(jobs, (qo_usage){loads + first, end - first}, pace);
    }
    free(loads);
    return done;
}

bool qo_join_jobs(const qo_copy *copies, size_t count, const qo_pace *pace, double **jobs,
                  size_t *job_count) {
    job_list joined = {0};
    bool done = true;
    for (size_t i = 0; done && i < count && joined.count < PLENTY; i++)
        done = add_copy(&joined, &copies[i], pace);
    *jobs = joined.items;
    *job_count = joined.count;
    return done;
}

/* Over the spans that both have; NaN when those are too few, or one does not vary. */
static double correlation(const float *a, const float *b, size_t spans) {
    double n = 0, sum_a = 0, sum_b = 0, aa = 0, bb = 0, ab = 0;
    for (size_t k = 0; k < spans; k++) {
        if (isnan(a[k] + b[k]))
            continue;
        n++;
        sum_a += a[k];
        sum_b += b[k];
        aa += (double)a[k] * a[k];
        bb += (double)b[k] * b[k];
        ab += (double)a[k] * b[k];
    }
    const double spread = (n * aa - sum_a * sum_a) * (n * bb - sum_b * sum_b);
    return n >= FEWEST_SPANS && spread > 0 ? (n * ab - sum_a * sum_b) / sqrt(spread) : NAN;
}

/* A span is a whole number of periods, so that the phase of a copy does not move its load. */
bool qo_shared_spells(const qo_copy *copies, size_t count, const qo_pace *pace, double *share) {
    *share = 1;
    if (count < 2 || copies[0].count < 2)
        return true;
    const double length = pace->period * qo_most(round(1 / pace->period), 1);
    const double from = copies[0].readings[0].at;
    const size_t spans = (size_t)((copies[0].readings[copies[0].count - 1].at - from) / length);
    float *const loads = calloc(count * spans + 1, sizeof *loads);
    if (!loads)
        return false;
    double sum = 0;
    double pairs = 0;
    for (size_t i = 0; i < count; i++) {
        resample(copies[i].readings, copies[i].count, from, length, loads + i * spans, spans);
        for (size_t j = 0; j < i; j++) {
            const double found = correlation(loads + i * spans, loads + j * spans, spans);
            sum += isnan(found) ? 0 : found;
            pairs += !isnan(found);
        }
    }
    free(loads);
    if (pairs > 0)
        *share = qo_most(qo_least(sum / pairs, 1), 0);
    return true;
}
