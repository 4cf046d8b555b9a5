#include "solver/replay.h"

#include "base/array.h"
#include "base/random.h"

#include <math.h>
#include <stdlib.h>

enum {
    MOST_BLOCKS = 1024,
    FEWEST_BLOCKS = 8,
    RESAMPLES = 1000
};

/* The trace holds times less the shortest, so the supply and the limit are shifted to match. */
typedef struct replay {
    const int32_t *times;
    size_t count;
    int64_t supply, limit;
} replay;

static replay replay_of(const qosopt_problem *problem, int64_t budget) {
    const int64_t shortest = problem->execution.first;
    return (replay){problem->trace, problem->key.execution->times.count,
                    problem->releases.first * budget - shortest,
                    problem->deadline_periods * budget - shortest};
}

static bool is_overloaded(const qosopt_problem *problem, const replay *run) {
    __extension__ typedef __int128 wide;
    return problem->trace_total > (wide)run->supply * (wide)run->count;
}

static bool serve(const replay *run, size_t job, int64_t *backlog) {
    const int64_t pending = *backlog + run->times[job];
    *backlog = pending > run->supply ? pending - run->supply : 0;
    return pending > run->limit;
}

/* Returns the misses of a pass from no backlog, and leaves the backlog at its end. */
static size_t first_pass(const replay *run, int64_t *backlog) {
    size_t misses = 0;
    int64_t left = 0;
    for (size_t job = 0; job < run->count; job++)
        misses += serve(run, job, &left);
    *backlog = left;
    return misses;
}

/* The second pass is the steady state, and differs from the first only until their backlogs meet.
 */
double qo_replay_miss(const qosopt_problem *problem, int64_t budget) {
    const replay run = replay_of(problem, budget);
    if (is_overloaded(problem, &run))
        return 1;
    if (budget >= qo_problem_sure_budget(problem))
        return 0;
    int64_t second = 0;
    size_t misses = first_pass(&run, &second);
    int64_t first = 0;
    for (size_t job = 0; job < run.count && first != second; job++) {
        misses += serve(&run, job, &second);
        misses -= serve(&run, job, &first);
    }
    return (double)misses / (double)run.count;
}

typedef struct spells {
    size_t longest; /* in jobs, from one empty backlog to the next */
    size_t with_misses;
} spells;

static spells find_spells(const replay *run, int64_t backlog) {
    spells found = {1, 0};
    size_t length = 0;
    bool missed = false;
    for (size_t job = 0; job < run->count; job++) {
        const bool late = serve(run, job, &backlog);
        found.with_misses += late && !missed;
        found.longest = ++length > found.longest ? length : found.longest;
        missed = backlog > 0 && (missed || late);
        length = backlog > 0 ? length : 0;
    }
    return found;
}

typedef struct average {
    double mean, spread;
} average;

/* Of the blocks as they are, or drawn anew when there is a generator. */
static average average_of(const double *rates, size_t blocks, qo_random *random) {
    double sum = 0;
    double squares = 0;
    for (size_t i = 0; i < blocks; i++) {
        const double rate = rates[random ? (size_t)(qo_random_unit(random) * (double)blocks) : i];
        sum += rate;
        squares += rate * rate;
    }
    const double mean = sum / (double)blocks;
    return (average){mean, sqrt(fmax(squares / (double)blocks - mean * mean, 0))};
}

/* Misses come in spells, so their rate is skewed, and the resampled means alone would give too low
 * an interval. Each is scaled by its own spread (the bootstrap-t), but by no more than threefold.
 */
static qo_interval bootstrap(const double *rates, size_t blocks, int64_t seed) {
    const average seen = average_of(rates, blocks, NULL);
    double ends[RESAMPLES];
    qo_random random = {(uint64_t)seed};
    for (size_t sample = 0; sample < RESAMPLES; sample++) {
        const average drawn = average_of(rates, blocks, &random);
        const double stretch = 3 * drawn.spread > seen.spread ? seen.spread / drawn.spread : 3;
        ends[sample] = seen.mean + (seen.mean - drawn.mean) * stretch;
    }
    qo_sort_doubles(ends, RESAMPLES);
    return (qo_interval){fmax(ends[RESAMPLES / 40], 0), ends[RESAMPLES - 1 - RESAMPLES / 40]};
}

qo_interval qo_replay_interval(const qosopt_problem *problem, int64_t budget) {
    const replay run = replay_of(problem, budget);
    if (is_overloaded(problem, &run))
        return (qo_interval){1, 1};
    int64_t backlog = 0;
    first_pass(&run, &backlog);
    const spells found = find_spells(&run, backlog);
    const double jobs = (double)run.count;
    const double length = fmax(sqrt(jobs), 2 * (double)found.longest);
    const size_t blocks = (size_t)fmin(fmin(fmax(jobs / length, FEWEST_BLOCKS), MOST_BLOCKS), jobs);

    double rates[MOST_BLOCKS];
    size_t total = 0;
    for (size_t block = 0, job = 0; block < blocks; block++) {
        const size_t start = job;
        const size_t before = total;
        for (; job < run.count * (block + 1) / blocks; job++)
            total += serve(&run, job, &backlog);
        rates[block] = (double)(total - before) / (double)(job - start);
    }
    const qo_interval drawn = bootstrap(rates, blocks, problem->key.options.seed);

    /* Resampling cannot imagine a spell that was not seen, so allow for three more. */
    const double spell = found.with_misses ? (double)total / (double)found.with_misses : 1;
    const double high = fmax(drawn.high, ((double)total + 3 * spell) / jobs);
    return (qo_interval){fmin(drawn.low, (double)total / jobs), fmin(high, 1)};
}
