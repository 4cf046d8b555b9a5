/* For values x about their mean, the correlation at lag k is sum x[i] x[i-k] / sum x[i]^2. A sum of
 * terms y[i] is sum y[i] / sqrt(sum y[i]^2) standard errors from zero. */
#include "statistics/correlation.h"

#include "base/vector.h"

#include <stdlib.h>

enum {
    MOST_SEARCHED = 1 << 17, /* jobs searched for a period */
    FEWEST_REPEATS = 4
};

/* In standard errors. Over every period tried, chance passes it in under 1 trace in 1000. */
static const double CERTAIN = 4.5;
static const double LEAST_CORRELATION = 0.05;

/* Values about their mean. */
typedef struct centred {
    double *values;
    size_t count;
    double squares;
} centred;

QO_VECTORISED static double lagged_product(const double *values, size_t count, size_t lag,
                                           double mean) {
    double sum = 0;
#pragma omp simd reduction(+ : sum)
    for (size_t i = lag; i < count; i++)
        sum += (values[i] - mean) * (values[i - lag] - mean);
    return sum;
}

static double mean_of(const double *values, size_t count) {
    double excess = 0;
    for (size_t i = 0; i < count; i++)
        excess += values[i] - values[0];
    return values[0] + excess / (double)count;
}

static double correlation_at(const centred *in, size_t lag) {
    return lagged_product(in->values, in->count, lag, 0) / in->squares;
}

/* By how many standard errors the correlation at `lag` exceeds that at the shorter `other`, or zero
 * when that is 0. The terms give their own error, so two outliers that happen to lie `lag` apart
 * count as one piece of evidence. */
QO_VECTORISED static double excess_over(const centred *in, size_t lag, size_t other) {
    const double *const values = in->values;
    const double weight = other > 0;
    double sum = 0;
    double squares = 1e-300;
#pragma omp simd reduction(+ : sum, squares)
    for (size_t i = lag; i < in->count; i++) {
        const double term = values[i] * (values[i - lag] - weight * values[i - other]);
        sum += term;
        squares += term * term;
    }
    return sum / sqrt(squares);
}

/* Correlation that merely fades is highest at short lags. A period stands above the lag of half its
 * length, and comes back at twice its length. */
static bool is_period(const centred *in, size_t lag, double correlation) {
    return correlation >= LEAST_CORRELATION &&
           correlation - correlation_at(in, lag / 2) >= LEAST_CORRELATION &&
           correlation_at(in, 2 * lag) >= correlation / 2 &&
           excess_over(in, lag, lag / 2) >= CERTAIN && excess_over(in, lag, 0) >= CERTAIN;
}

/* The strongest period, or the shortest part of it that does about as well. */
static size_t find_period(const centred *in) {
    size_t best = 0;
    double strongest = 0;
    for (size_t lag = 2; lag <= QO_MAX_CYCLE && lag * FEWEST_REPEATS <= in->count; lag++) {
        const double correlation = correlation_at(in, lag);
        if (correlation > strongest && is_period(in, lag, correlation)) {
            strongest = correlation;
            best = lag;
        }
    }
    for (size_t parts = best / 2; parts >= 2; parts--) {
        const size_t lag = (best + parts / 2) / parts;
        if (is_period(in, lag, correlation_at(in, lag)) && excess_over(in, best, lag) < 3)
            return lag;
    }
    return best;
}

/* Times show a rare, slow frame best; ranks are not dominated by outliers. */
static void load(const qo_series *series, size_t start, bool ranks, centred *in) {
    const double cap = series->knots[QO_RANKS - 2];
    for (size_t i = 0; i < in->count; i++)
        in->values[i] = ranks ? series->ranks[start + i] : fmin(series->times[start + i], cap);
    const double mean = mean_of(in->values, in->count);
    for (size_t i = 0; i < in->count; i++)
        in->values[i] -= mean;
    in->squares = lagged_product(in->values, in->count, 0, 0);
}

/* Whether the slowest 1% of jobs follow each other more often than chance allows, which a
 * correlation over all jobs can hide. */
static bool slow_jobs_cluster(const uint16_t *ranks, size_t count) {
    const size_t slow = QO_RANKS - QO_RANKS / 100;
    double jobs = 0;
    double pairs = 0;
    for (size_t i = 1; i < count; i++) {
        jobs += ranks[i] >= slow;
        pairs += ranks[i] >= slow && ranks[i - 1] >= slow;
    }
    const double expected = jobs * jobs / (double)count;
    return pairs > 2 * expected &&
           pairs * log(pairs / expected) - pairs + expected > CERTAIN * CERTAIN / 2;
}

static void list_lags(const double *times, size_t count, qo_patterns *patterns) {
    static const size_t usual[QO_MAX_LAGS] = {1, 2, 3, 5, 10, 20, 50, 100, SIZE_MAX};
    const double mean = mean_of(times, count);
    const double squares = lagged_product(times, count, 0, mean);
    size_t lag = 0;
    for (size_t next = 0; squares > 0;) {
        const bool at_period = patterns->period > lag && patterns->period < usual[next];
        lag = at_period ? patterns->period : usual[next++];
        if (lag > count / FEWEST_REPEATS)
            return;
        patterns->lags[patterns->lag_count++] =
            (qo_lag){lag, lagged_product(times, count, lag, mean) / squares};
    }
}

bool qo_find_correlation(const qo_series *series, qo_patterns *patterns) {
    const size_t start = patterns->warm_up;
    const size_t count = series->count - start;
    centred in = {.count = count < MOST_SEARCHED ? count : MOST_SEARCHED};
    in.values = calloc(in.count, sizeof *in.values);
    if (!in.values)
        return false;
    for (int ranks = 0; ranks <= 1; ranks++) {
        load(series, start + (count - in.count) / 2, ranks, &in);
        if (!(in.squares > 0))
            continue;
        patterns->period = patterns->period ? patterns->period : find_period(&in);
        for (size_t lag = 1; lag <= 3; lag++)
            patterns->correlated |= fabs(correlation_at(&in, lag)) >= LEAST_CORRELATION &&
                                    fabs(excess_over(&in, lag, 0)) >= CERTAIN;
    }
    free(in.values);
    patterns->correlated |= patterns->period || slow_jobs_cluster(series->ranks + start, count);
    list_lags(series->times + start, count, patterns);
    return true;
}
