#include "solver/jobs.h"

#include "base/units.h"

#include <stdlib.h>

enum {
    FEWEST_SLOTS = 16,
    MOST_SLOTS = 1024
};

typedef struct outcome {
    double below; /* the chance of a smaller value */
    int64_t value;
} outcome;

/* Inverts a cumulative distribution, starting each search from a table. */
typedef struct sampler {
    outcome *outcomes;
    size_t count;
    uint32_t *shortcuts; /* one more than there are slots */
    double slots;        /* a power of two */
} sampler;

struct qo_jobs {
    const qosopt_problem *problem;
    qo_arena arena;
    size_t modes;
    sampler *times, *moves; /* one of each for each mode */
    sampler first_mode, gaps;
};

static bool sampler_init(sampler *of, qo_arena *arena, const double *mass, size_t count,
                         int64_t first, int64_t step) {
    size_t possible = 0;
    for (size_t i = 0; i < count; i++)
        possible += mass[i] > 0;
    const size_t slots = qo_power_of_two_from(fmin(FEWEST_SLOTS * (double)possible, MOST_SLOTS));
    of->slots = (double)slots;
    of->outcomes = qo_arena_alloc(arena, possible, sizeof *of->outcomes);
    of->shortcuts = qo_arena_alloc(arena, slots + 1, sizeof *of->shortcuts);
    if (!of->outcomes || !of->shortcuts)
        return false;
    long double total = 0;
    for (size_t i = 0; i < count; i++) {
        if (mass[i] > 0) {
            of->outcomes[of->count++] = (outcome){(double)total, (first + (int64_t)i) * step};
            total += mass[i];
        }
    }
    for (uint32_t slot = 0, at = 0; slot <= slots; slot++) {
        while (at + 1 < of->count && of->outcomes[at + 1].below * of->slots <= slot)
            at++;
        of->shortcuts[slot] = at;
    }
    return true;
}

static inline int64_t draw(const sampler *from, qo_random *random) {
    if (from->count == 1)
        return from->outcomes->value;
    const double unit = qo_random_unit(random);
    const uint32_t *const slot = from->shortcuts + (int)(unit * from->slots);
    size_t low = slot[0];
    for (size_t span = slot[1] - low + 1; span > 1; span -= span / 2)
        low += from->outcomes[low + span / 2].below <= unit ? span / 2 : 0;
    return from->outcomes[low].value;
}

/* The tables of many streams outgrow the cache, and each stream's next draw is some way off. GCC
 * drops a call to a function that only prefetches, unless it is inlined first. */
QO_INLINE void fetch_next(const sampler *from, qo_random random) {
    const uint32_t *const slot = from->shortcuts + (int)(qo_random_unit(&random) * from->slots);
    __builtin_prefetch(from->outcomes + slot[0]);
    __builtin_prefetch(from->outcomes + slot[1]);
}

static bool prepare_gaps(qo_jobs *jobs) {
    const qo_problem_key *const key = &jobs->problem->key;
    if (!key->arrivals)
        return sampler_init(&jobs->gaps, &jobs->arena, &(double){1}, 1, 1, key->period);
    /* A step that divides the server period leaves each gap its whole server periods. */
    qosopt_time step = qo_gcd(key->resolution, key->server_period);
    const double range = qo_workload_longest(key->arrivals) - qo_workload_shortest(key->arrivals);
    if (range / (double)step > 1 << 22)
        step = key->server_period;
    qo_grid grid;
    qo_error ignored;
    const bool made =
        qo_grid_below(&key->arrivals->times, step, &grid, &ignored) == QOSOPT_OK &&
        sampler_init(&jobs->gaps, &jobs->arena, grid.mass, grid.count, grid.first, step);
    qo_grid_clear(&grid);
    return made;
}

static bool prepare(qo_jobs *jobs) {
    const qosopt_problem *const problem = jobs->problem;
    const qo_modes *const chain = &problem->key.execution->modes;
    const size_t modes = jobs->modes = qosopt_problem_mode_count(problem);
    jobs->times = qo_arena_alloc(&jobs->arena, 2 * modes, sizeof(sampler));
    if (!jobs->times)
        return false;
    jobs->moves = jobs->times + modes;
    const double certain = 1;
    for (size_t mode = 0; mode < modes; mode++) {
        const qo_grid *const grid = qo_problem_mode(problem, mode);
        const double *const row = chain->count ? chain->transitions + mode * modes : &certain;
        if (!sampler_init(&jobs->times[mode], &jobs->arena, grid->mass, grid->count, grid->first,
                          problem->key.resolution) ||
            !sampler_init(&jobs->moves[mode], &jobs->arena, row, modes, 0, 1))
            return false;
    }
    return sampler_init(&jobs->first_mode, &jobs->arena, chain->count ? chain->shares : &certain,
                        modes, 0, 1) &&
           prepare_gaps(jobs);
}

qo_jobs *qo_jobs_new(const qosopt_problem *problem) {
    qo_jobs *const jobs = calloc(1, sizeof *jobs);
    if (!jobs)
        return NULL;
    jobs->problem = problem;
    if (prepare(jobs))
        return jobs;
    qo_jobs_free(jobs);
    return NULL;
}

void qo_jobs_free(qo_jobs *jobs) {
    if (jobs)
        qo_arena_clear(&jobs->arena);
    free(jobs);
}

qo_job_cursor qo_jobs_start_at(const qo_jobs *jobs, uint64_t seed) {
    qo_job_cursor cursor = {.random = {seed}};
    cursor.position = (size_t)draw(&jobs->first_mode, &cursor.random);
    return cursor;
}

qo_job_cursor qo_jobs_start(const qo_jobs *jobs, bool in_order) {
    qo_job_cursor cursor = qo_jobs_start_at(jobs, (uint64_t)jobs->problem->key.options.seed);
    cursor.in_order = in_order && jobs->problem->trace;
    return cursor;
}

double qo_jobs_mean_gap(const qo_jobs *jobs) {
    const sampler *const gaps = &jobs->gaps;
    double mean = (double)gaps->outcomes->value;
    for (size_t i = 1; i < gaps->count; i++)
        mean += (1 - gaps->outcomes[i].below) *
                (double)(gaps->outcomes[i].value - gaps->outcomes[i - 1].value);
    return mean;
}

qo_drawn_job qo_jobs_next(const qo_jobs *jobs, qo_job_cursor *cursor) {
    if (cursor->in_order) {
        const qosopt_problem *const problem = jobs->problem;
        const int64_t steps =
            problem->execution.first +
            qo_steps_of(problem->trace_blocks.rule, problem->trace[cursor->position]);
        cursor->position = (cursor->position + 1) % problem->key.execution->times.count;
        return (qo_drawn_job){steps * problem->key.resolution, problem->key.period};
    }
    const size_t mode = cursor->position;
    const qosopt_time work = draw(&jobs->times[mode], &cursor->random);
    cursor->position = (size_t)draw(&jobs->moves[mode], &cursor->random);
    const qosopt_time gap = draw(&jobs->gaps, &cursor->random);
    fetch_next(&jobs->times[cursor->position], cursor->random);
    return (qo_drawn_job){work, gap};
}
