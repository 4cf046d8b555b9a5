/* Confidence limits by empirical likelihood on blocks.
 *
 * Late jobs come in clusters, so the trace is cut into BLOCKS stretches, and their shares of late
 * jobs x[1..B] are taken as the independent observations. The upper limit is the largest mean that
 * they allow under weights p that are not too unlikely:
 *
 *     max sum p[i] x[i]   subject to   sum p[i] = 1,   -2 sum log(B p[i]) <= z^2,
 *
 * where z is the normal quantile of the confidence. By Lagrange duality it equals
 *
 *     min over v > max x of   v - exp(-z^2 / 2B) * (the geometric mean of v - x[i]).
 *
 * As a maximum of sums with positive weights it grows with each x[i], and no job becomes late as
 * the budget grows, so the limit never rises with the budget.
 *
 * Reweighting cannot imagine what was not seen, so two things are added.
 * - The source's mean may be above the trace's, which matters near overload. The replay loses z
 *   standard errors of the mean from each supply.
 * - One more block stands for a spell worse than any recorded: the worst block when each of its
 *   jobs is slower by a further UNSEEN_ERRORS * z standard errors, with one more late job.
 * The two constants are measured, not derived: docs/internals/statistics.md has the coverage that
 * they give.
 */
#include "solver/confidence.h"

#include "base/array.h"
#include "base/random.h"
#include "base/units.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum {
    BLOCKS = QO_BLOCKS,
    UNSEEN_ERRORS = 2
};

static size_t block_count(size_t jobs) {
    return qo_fewer(jobs, BLOCKS);
}

static size_t block_end(size_t jobs, size_t block) {
    return jobs * (block + 1) / block_count(jobs);
}

/* By batch means, which holds for correlated jobs too. */
static double mean_error(const qo_sequence *jobs) {
    const size_t blocks = block_count(jobs->count);
    const double mean = (double)jobs->total_time / (double)jobs->count;
    double squares = 0;
    for (size_t block = 0, job = 0; block < blocks; block++) {
        const size_t start = job;
        int64_t sum = 0;
        const size_t end = block_end(jobs->count, block);
        if (jobs->blocks && blocks == BLOCKS) {
            sum = jobs->blocks->work[block];
            job = end;
        }
        for (; job < end; job++)
            sum += qo_steps_of(jobs->rule, jobs->times[job]);
        const double deviation = (double)sum / (double)(job - start) - mean;
        squares += deviation * deviation;
    }
    return blocks > 1 ? sqrt(squares / (double)(blocks * (blocks - 1))) : 0;
}

static void shuffle(void *values, size_t size, size_t count, qo_random *random) {
    char *const bytes = values;
    for (size_t i = count; i > 1; i--) {
        char *const other = bytes + qo_random_bits(random) % i * size;
        char value[sizeof(double)];
        memcpy(value, other, size);
        memmove(other, bytes + (i - 1) * size, size);
        memcpy(bytes + (i - 1) * size, value, size);
    }
}

/* The quantile at the start of each of `count` equal strata, which errs toward early releases. */
static int64_t fill_periods(const qo_grid *releases, int32_t *periods, size_t count) {
    int64_t total = 0;
    size_t at = 0;
    double below = releases->mass[0];
    for (size_t job = 0; job < count; job++) {
        while (at + 1 < releases->count && below * (double)count <= (double)job)
            below += releases->mass[++at];
        total += periods[job] = (int32_t)fmin((double)releases->first + (double)at, INT32_MAX);
    }
    return total;
}

/* False when out of memory. */
static bool shuffle_jobs(qo_trace_sample *sample, const qosopt_problem *problem) {
    const qo_problem_key *const key = &problem->key;
    qo_sequence *const jobs = &sample->jobs;
    qo_random random = {(uint64_t)key->options.seed};
    if (!(jobs->times = sample->shuffled = malloc(jobs->count * sizeof(double))))
        return false;
    memcpy(sample->shuffled, key->execution->times.trace, jobs->count * sizeof(double));
    shuffle(sample->shuffled, sizeof(double), jobs->count, &random);
    if (!key->arrivals) {
        sample->dealt = qo_deal_jobs(jobs->times, jobs->count);
        if (!sample->dealt || !(jobs->blocks = sample->blocks = malloc(sizeof(qo_blocks))))
            return false;
        *sample->blocks = qo_blocks_of(sample->dealt, jobs->count, jobs->rule);
        return true;
    }
    jobs->blocks = NULL;
    jobs->rule = qo_step_rule_for(&key->execution->times, key->resolution);
    jobs->shortest = (int64_t)jobs->rule.first;
    for (size_t job = 0; job < jobs->count; job++)
        jobs->total_time += qo_steps_of(jobs->rule, jobs->times[job]);
    if (!(jobs->periods = sample->periods = malloc(jobs->count * sizeof(int32_t))))
        return false;
    jobs->total_periods = fill_periods(&problem->releases, sample->periods, jobs->count);
    shuffle(sample->periods, sizeof(int32_t), jobs->count, &random);
    return true;
}

qosopt_status qo_trace_sample_init(qo_trace_sample *sample, const qosopt_problem *problem,
                                   bool shuffled, qo_error *error) {
    *sample = (qo_trace_sample){.jobs = qo_recorded_sequence(problem)};
    if ((shuffled || problem->key.arrivals) && !shuffle_jobs(sample, problem)) {
        qo_trace_sample_clear(sample);
        return qo_no_memory(error);
    }
    sample->mean_error = mean_error(&sample->jobs);
    return QOSOPT_OK;
}

void qo_trace_sample_clear(qo_trace_sample *sample) {
    free(sample->shuffled);
    free(sample->dealt);
    free(sample->periods);
    free(sample->blocks);
    *sample = (qo_trace_sample){0};
}

/* Newton's method on the normal tail, which is convex, so it rises to the root from 0. */
double qo_normal_quantile(double confidence) {
    double z = 0;
    double step = 0;
    do {
        step = (erfc(z * M_SQRT1_2) / 2 - (1 - confidence)) * sqrt(2 * M_PI) * exp(z * z / 2);
        z += step;
    } while (step > 1e-12);
    return z;
}

/* The dual is convex in v, and every v gives a safe value. Bisects on the sign of its slope. */
static double largest_mean(const double *x, size_t count, double z) {
    double top = x[0];
    double bottom = x[0];
    for (size_t i = 1; i < count; i++) {
        top = qo_most(top, x[i]);
        bottom = qo_least(bottom, x[i]);
    }
    const double shrink = exp(-z * z / (2 * (double)count));
    double best = top;
    /* v = top + (top - bottom) e^t. */
    for (double low = -12, high = 8; top > bottom && high - low > 1e-7;) {
        const double gap = exp((low + high) / 2);
        double product = 1;
        double inverses = 0;
        for (size_t i = 0; i < count; i++) {
            const double distance = gap + (top - x[i]) / (top - bottom);
            product *= distance;
            inverses += 1 / distance;
        }
        const double mean = shrink * pow(product, 1 / (double)count);
        best = qo_least(best, top + (top - bottom) * (gap - mean));
        *(mean * inverses > (double)count ? &low : &high) = (low + high) / 2;
    }
    return best;
}

/* A replay that also counts the late jobs in a row. */
typedef struct counter {
    qo_replay replay;
    int64_t late;
} counter;

/* The share of the block's jobs that end more than `run` late ones in a row. */
QO_VECTORISED static double block_share(counter *state, size_t block, int64_t run) {
    const size_t jobs = state->replay.jobs->count;
    const size_t start = block > 0 ? block_end(jobs, block - 1) : 0;
    const size_t end = block_end(jobs, block);
    counter local = *state;
    size_t count = 0;
    for (size_t job = start; job < end; job++) {
        local.late = qo_replay_serve(&local.replay, job) ? local.late + 1 : 0;
        count += local.late > run;
    }
    *state = local;
    return (double)count / (double)(end - start);
}

/* Each block's share of such jobs, and in `*worst` the largest share when the block's own jobs take
 * `slower` steps longer. False when the backlog grows without end. */
static bool find_shares(const qo_sequence *jobs, int64_t budget, int64_t lost, int64_t run,
                        int64_t slower, double *shares, double *worst) {
    qo_replay replay;
    if (!qo_replay_begin(&replay, jobs, budget, lost))
        return false;
    if (run == 0 && jobs->blocks && jobs->count >= BLOCKS) {
        int64_t starts[BLOCKS];
        int64_t late[2][BLOCKS];
        qo_blocks_replay(jobs->blocks, replay.supply, replay.limit, starts, late[0]);
        if (slower > 0)
            qo_blocks_count_late(jobs->blocks, replay.supply - slower, replay.limit - slower,
                                 starts, late[1]);
        for (size_t block = 0; block < BLOCKS; block++) {
            const double length = (double)(qo_block_start(jobs->count, block + 1) -
                                           qo_block_start(jobs->count, block));
            shares[block] = (double)late[0][block] / length;
            *worst = qo_most(*worst, (double)late[slower > 0][block] / length);
        }
        return true;
    }
    qo_replay_start(&replay, jobs, budget, lost);
    counter seen = {replay, run > 0 ? qo_replay_final_run(replay) : 0};
    seen.late = seen.late == (int64_t)jobs->count ? run : seen.late;
    for (size_t block = 0; block < block_count(jobs->count); block++) {
        counter slowed = seen;
        qo_replay_slow_down(&slowed.replay, slower);
        *worst = qo_most(*worst, block_share(&slowed, block, run));
        shares[block] = block_share(&seen, block, run);
    }
    return true;
}

static double with_unseen_block(double *shares, size_t jobs, double worst, double z) {
    const size_t blocks = block_count(jobs);
    shares[blocks] = qo_least(worst + (double)blocks / (double)jobs, 1);
    return largest_mean(shares, blocks + 1, z);
}

double qo_upper_share(double *shares, size_t count, double jobs, double confidence) {
    double worst = 0;
    for (size_t i = 0; i < count; i++)
        worst = qo_most(worst, shares[i]);
    shares[count] = qo_least(worst + (double)count / jobs, 1);
    return largest_mean(shares, count + 1, qo_normal_quantile(confidence));
}

/* The unseen block has at least the share `worst`. */
static double upper_limit(const qo_trace_sample *sample, int64_t budget, int64_t run,
                          double confidence, double worst) {
    const size_t jobs = sample->jobs.count;
    const double z = qo_normal_quantile(confidence);
    double shares[BLOCKS + 1] = {0};
    if (!find_shares(&sample->jobs, budget, (int64_t)ceil(z * sample->mean_error), run,
                     (int64_t)ceil(UNSEEN_ERRORS * z * sample->mean_error), shares, &worst))
        return 1;
    return with_unseen_block(shares, jobs, worst, z);
}

double qo_upper_confidence(const qo_trace_sample *sample, int64_t budget, int64_t run,
                           double confidence) {
    return upper_limit(sample, budget, run, confidence, 0);
}

/* The mirror image, with a faster mean and one more block that has no late job. */
static double lower_limit(const qo_trace_sample *sample, int64_t budget, double confidence) {
    const size_t blocks = block_count(sample->jobs.count);
    const double z = qo_normal_quantile(confidence);
    double shares[BLOCKS + 1] = {0};
    double worst = 0;
    const bool drains = find_shares(&sample->jobs, budget, -(int64_t)ceil(z * sample->mean_error),
                                    0, 0, shares, &worst);
    for (size_t block = 0; block < blocks; block++)
        shares[block] = drains ? -shares[block] : -1;
    return fmax(0, -largest_mean(shares, blocks + 1, z)) + 0.0;
}

qo_interval qo_miss_interval(const qo_trace_sample *sample, int64_t budget, double confidence) {
    const double each_side = (1 + confidence) / 2;
    return (qo_interval){
        lower_limit(sample, budget, each_side),
        upper_limit(sample, budget, 0, each_side, sample->jobs.count < QO_FEW_JOBS ? 1 : 0)};
}

double qo_best_confidence(size_t jobs, double confidence) {
    return with_unseen_block((double[BLOCKS + 1]){0}, jobs, 0, qo_normal_quantile(confidence));
}

/* From BLOCKS jobs on, the best limit falls in proportion. */
double qo_jobs_to_establish(double miss, double confidence) {
    return fmax(ceil(qo_best_confidence(BLOCKS, confidence) * BLOCKS / miss), BLOCKS);
}
