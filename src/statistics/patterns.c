/* Whether a trace is the same from start to end, and its jobs independent. Each finding must be
 * both unlikely by chance and large enough to matter. */
#include "base/array.h"
#include "base/random.h"
#include "statistics/correlation.h"
#include "statistics/steps.h"

#include <math.h>
#include <stdlib.h>

enum {
    MOST_SORTED = 1 << 15
};

/* A long trace is sampled at random, since a stride could lock on to its period. */
static bool find_knots(qo_series *series) {
    const size_t count = series->count < MOST_SORTED ? series->count : MOST_SORTED;
    double *const sorted = malloc(count * sizeof *sorted);
    if (!sorted)
        return false;
    qo_random random = {0};
    for (size_t i = 0; i < count; i++)
        sorted[i] =
            series->times[count == series->count ? i : qo_random_bits(&random) % series->count];
    qo_sort_doubles(sorted, count);
    for (size_t i = 0; i < QO_RANKS; i++)
        series->knots[i] = sorted[((i + 1) * count - 1) / QO_RANKS];
    free(sorted);
    return true;
}

/* False when out of memory. Otherwise free `ranks`. */
static bool rank_jobs(qo_series *series, const double *times, size_t count) {
    *series = (qo_series){.times = times, .count = count};
    if (!find_knots(series))
        return false;
    series->ranks = malloc(count * sizeof *series->ranks);
    for (size_t job = 0; series->ranks && job < count; job++) {
        size_t rank = 0;
        for (size_t step = QO_RANKS / 2; step > 0; step /= 2)
            rank += step * (series->knots[rank + step - 1] < times[job]);
        series->ranks[job] = (uint16_t)rank;
    }
    return series->ranks != NULL;
}

enum {
    BLOCKS = 20,
    FEWEST_IN_BLOCK = 5
};

static const double LEAST_LOG_LIKELIHOOD = 11;
static const double LEAST_WARM_UP_RATIO = 1.05;
static const double LEAST_DRIFT = 0.02;

static double mean_of(const double *times, size_t count, double cap) {
    double sum = 0;
    for (size_t job = 0; job < count; job++)
        sum += times[job] < cap ? times[job] : cap;
    return sum / (double)count;
}

/* The scores are exponential with mean 1, so the likelihood that the first jobs have a greater mean
 * has a closed form: for n jobs whose scores exceed the mean by s in all, the logarithm of its
 * ratio is s - n log(1 + s / n). */
static size_t likeliest_start(const qo_series *series, const double *scores) {
    double mean = 0;
    for (size_t job = 0; job < series->count; job++)
        mean += scores[series->ranks[job]];
    mean /= (double)series->count;
    double sum = 0;
    double best = LEAST_LOG_LIKELIHOOD;
    size_t length = 0;
    for (size_t jobs = 1; jobs <= series->count / 2; jobs++) {
        sum += scores[series->ranks[jobs - 1]] - mean;
        if (sum <= 0 || sum * sum < 2 * best * (double)jobs)
            continue;
        const double likelihood = sum - (double)jobs * log1p(sum / (double)jobs);
        if (likelihood > best) {
            best = likelihood;
            length = jobs;
        }
    }
    return length;
}

/* If so, the start was one slow spell among many, which the budget must cover. */
static bool recurs(const qo_series *series, size_t length) {
    const double *const times = series->times;
    const double usual = mean_of(times + length, series->count - length, INFINITY);
    const double start = mean_of(times, length, INFINITY);
    const double cap = length > 1 ? 2 * start : INFINITY; /* a lone outlier is not a spell */
    double sum = 0;
    for (size_t job = length; job < series->count; job++) {
        sum += fmin(times[job], cap) - (job >= 2 * length ? fmin(times[job - length], cap) : 0);
        if (job + 1 >= 2 * length && sum / (double)length >= usual + 0.75 * (start - usual))
            return true;
    }
    return false;
}

/* Ranks cannot tell that a job or two took many times as long as all the others. */
static size_t outliers_at_start(const qo_series *series) {
    const size_t most = series->count / 10 < 8 ? series->count / 10 : 8;
    double later = 0;
    for (size_t job = series->count; job-- > most;)
        later = series->times[job] > later ? series->times[job] : later;
    size_t length = 0;
    while (length < most && series->times[length] > (series->count < 1000 ? 4 : 2) * later)
        length++;
    return length;
}

static void find_warm_up(const qo_series *series, qo_patterns *patterns) {
    double scores[QO_RANKS];
    for (size_t rank = 0; rank < QO_RANKS; rank++)
        scores[rank] = -log1p(-(double)rank / QO_RANKS);
    size_t length = likeliest_start(series, scores);
    if (length == 0 || length > series->count / 5 || recurs(series, length))
        length = outliers_at_start(series);
    if (length == 0)
        return;
    patterns->warm_up_mean = mean_of(series->times, length, INFINITY);
    patterns->later_mean = mean_of(series->times + length, series->count - length, INFINITY);
    if (patterns->warm_up_mean >= LEAST_WARM_UP_RATIO * patterns->later_mean)
        patterns->warm_up = length;
}

/* Returns the variance that the blocks' mean ranks would have for independent jobs. */
static double average_blocks(const uint16_t *ranks, size_t length, double *blocks) {
    double sum = 0;
    double squares = 0;
    for (size_t block = 0; block < BLOCKS; block++) {
        double part = 0;
        for (size_t job = block * length; job < (block + 1) * length; job++) {
            part += ranks[job];
            squares += ranks[job] * ranks[job];
        }
        blocks[block] = part / (double)length;
        sum += blocks[block];
    }
    for (size_t block = 0; block < BLOCKS; block++)
        blocks[block] -= sum / BLOCKS;
    return (squares / (double)(BLOCKS * length) - sum * sum / (BLOCKS * BLOCKS)) / (double)length;
}

/* Student's t for a step before block `step`, or for a slope when that is 0. The noise is what the
 * shape leaves unexplained, so that long spells do not pass for drift. */
static double evidence_for(const double *blocks, size_t step, double least_noise) {
    double along = 0;
    double norm = 0;
    double total = 0;
    for (size_t i = 0; i < BLOCKS; i++) {
        const double shape =
            step ? (i < step) - (double)step / BLOCKS : (double)i - (BLOCKS - 1) / 2.0;
        along += shape * blocks[i];
        norm += shape * shape;
        total += blocks[i] * blocks[i];
    }
    const double explained = along * along / norm;
    return sqrt(explained / fmax((total - explained) / (BLOCKS - 2), least_noise));
}

/* After the warm-up. */
static void find_drift(const qo_series *series, qo_patterns *patterns) {
    const size_t count = series->count - patterns->warm_up;
    if (count < BLOCKS * FEWEST_IN_BLOCK)
        return;
    const double cap = series->knots[QO_RANKS - QO_RANKS / 100];
    patterns->early = mean_of(series->times + patterns->warm_up, count / 10, cap);
    patterns->late = mean_of(series->times + series->count - count / 10, count / 10, cap);
    double blocks[BLOCKS];
    const double noise = average_blocks(series->ranks + patterns->warm_up, count / BLOCKS, blocks);
    if (!(noise > 0) || fabs(patterns->late - patterns->early) <= LEAST_DRIFT * patterns->early)
        return;
    patterns->drifts = evidence_for(blocks, 0, noise) > 5;
    for (size_t step = 2; step + 2 <= BLOCKS; step++)
        patterns->drifts |= evidence_for(blocks, step, noise) > 6;
}

bool qo_find_patterns(const qo_distribution *trace, qo_patterns *patterns) {
    qo_series series;
    if (!rank_jobs(&series, trace->trace, trace->count))
        return false;
    patterns->tested = true;
    find_warm_up(&series, patterns);
    find_drift(&series, patterns);
    const bool held = qo_find_correlation(&series, patterns);
    free(series.ranks);
    return held;
}
