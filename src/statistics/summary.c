/* The distribution of a trace or a PMF, in a few figures and a histogram. */
#include "base/random.h"
#include "base/units.h"
#include "statistics/levels.h"
#include "statistics/steps.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum {
    CORE_BINS = 20, /* at most; a round width may leave as few as 8 */
    TAIL_BINS = 6
};

/* The first only bounds the histogram. */
static const double PERCENTS[QO_PERCENTILES] = {0.5, 25, 50, 75, 90, 99, 99.9, 99.99};

enum {
    LOW = 0,
    LOWER_QUARTILE = 1,
    UPPER_QUARTILE = 3,
    NINETY = 4,
    HIGH = 5,
    TOP = 6
};

static qo_point point_at(const qo_distribution *times, size_t index) {
    return times->shape == QO_TRACE ? (qo_point){times->trace[index], 1} : times->points[index];
}

static void find_moments(const qo_distribution *times, qo_summary *summary) {
    const double total = times->shape == QO_TRACE ? (double)times->count : 1;
    double excess = 0;
    double squares = 0;
    for (size_t i = 0; i < times->count; i++)
        excess += point_at(times, i).mass * (point_at(times, i).time - times->min);
    summary->mean = times->min + excess / total;
    for (size_t i = 0; i < times->count; i++) {
        const double distance = point_at(times, i).time - summary->mean;
        squares += point_at(times, i).mass * distance * distance;
    }
    summary->stddev = sqrt(squares / total);
}

/* Hoare's selection: puts values[rank] in its sorted place, with nothing less after it. */
static void select_rank(double *values, ptrdiff_t low, ptrdiff_t high, ptrdiff_t rank) {
    qo_random random = {0};
    while (low < high) {
        const double pivot =
            values[low + (ptrdiff_t)(qo_random_unit(&random) * (double)(high - low + 1))];
        ptrdiff_t left = low;
        ptrdiff_t right = high;
        while (left <= right) {
            while (values[left] < pivot)
                left++;
            while (values[right] > pivot)
                right--;
            if (left <= right) {
                const double value = values[left];
                values[left++] = values[right];
                values[right--] = value;
            }
        }
        low = right < rank ? left : low;
        high = rank < left ? right : high;
    }
}

/* A percentile is the least time that covers its share of jobs. */
static bool trace_percentiles(const qo_distribution *trace, double *found) {
    double *const values = malloc(trace->count * sizeof *values);
    if (!values)
        return false;
    memcpy(values, trace->trace, trace->count * sizeof *values);
    ptrdiff_t settled = 0;
    for (size_t i = 0; i < QO_PERCENTILES; i++) {
        const ptrdiff_t rank = qo_round_up(PERCENTS[i] / 100 * (double)trace->count) - 1;
        select_rank(values, settled, (ptrdiff_t)trace->count - 1, rank);
        found[i] = values[rank];
        settled = rank;
    }
    free(values);
    return true;
}

static void pmf_percentiles(const qo_distribution *pmf, double *found) {
    size_t point = 0;
    double covered = pmf->points[0].mass;
    for (size_t i = 0; i < QO_PERCENTILES; i++) {
        while (point + 1 < pmf->count && covered < PERCENTS[i] / 100 - 1e-12)
            covered += pmf->points[++point].mass;
        found[i] = pmf->points[point].time;
    }
}

static void add_bin(qo_summary *summary, double low, double high, bool wide) {
    summary->bins[summary->bin_count++] = (qo_bin){.low = low, .high = high, .wide = wide};
}

/* Each is wider than the last by one factor, and ends on a round time. */
static void add_tail_bins(qo_summary *summary, double start, double width, double longest) {
    const double growth = fmax(pow((longest - start) / width, 1.0 / TAIL_BINS), 2);
    double low = start;
    for (int i = 1; low <= longest; i++) {
        const double reach = width * pow(growth, i);
        const double round = fmax(qo_round_step(reach / 2), width);
        const double high = ceil((start + reach) / round) * round;
        const bool last = i == TAIL_BINS || high >= longest;
        add_bin(summary, low, last ? longest : high, true);
        if (last)
            return;
        low = high;
    }
}

/* Even bins cover the usual times, and wide ones the tails, so that no outlier can squeeze the rest
 * into one bar. */
static void lay_bins(const qo_distribution *times, const double *found, qo_summary *summary) {
    const double spread = found[UPPER_QUARTILE] - found[LOWER_QUARTILE];
    double low = fmax(found[LOW], found[LOWER_QUARTILE] - 5 * spread);
    double high = fmin(found[HIGH], fmax(found[NINETY], found[UPPER_QUARTILE] + 5 * spread));
    if (times->max - times->min <= 1.5 * (high - low) || high == low) {
        low = times->min;
        high = high == low || times->max - low <= 4 * (high - low) ? times->max : high;
    }
    const double least = (high - low) / CORE_BINS;
    double width = qo_round_step(least);
    width = width < least ? qo_round_step(2.5 * width) : width;
    double edge = floor(low / width) * width;
    if (times->min < edge)
        add_bin(summary, times->min, edge, true);
    for (; edge <= high && summary->bin_count < CORE_BINS + 3; edge += width)
        add_bin(summary, edge, edge + width, false);
    add_tail_bins(summary, edge, width, times->max);
}

static void fill_bins(const qo_distribution *times, qo_summary *summary) {
    for (size_t i = 0; i < times->count; i++) {
        const qo_point point = point_at(times, i);
        size_t bin = 0;
        for (size_t other = 1; other < summary->bin_count; other++)
            bin += point.time >= summary->bins[other].low;
        summary->bins[bin].mass += point.mass;
    }
}

bool qo_describe_times(const qo_distribution *times, qo_summary *summary) {
    double found[QO_PERCENTILES];
    *summary = (qo_summary){0};
    if (times->shape != QO_TRACE)
        pmf_percentiles(times, found);
    else if (!trace_percentiles(times, found))
        return false;
    summary->top = found[TOP];
    for (size_t i = LOWER_QUARTILE; i < QO_PERCENTILES; i++)
        if (times->shape != QO_TRACE || (100 - PERCENTS[i]) * (double)times->count >= 99.9)
            summary->percentiles[summary->percentile_count++] =
                (qo_percentile){PERCENTS[i], found[i]};
    find_moments(times, summary);
    if (times->min < times->max) {
        lay_bins(times, found, summary);
        fill_bins(times, summary);
    }
    return true;
}
