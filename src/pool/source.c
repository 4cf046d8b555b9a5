/* A slow spell of the machine hits every copy at once, whatever each is playing. So with
 * `shared_spells: R` a trace is split into f[k], its load over one second relative to its mean, and
 * the rest. A copy at job k, when the machine is at job m, then takes
 *
 *     c[k] / f[k] * (1 + sqrt(R) (f[m] - 1) + sqrt(1 - R) (f[k] - 1)),
 *
 * which keeps the mean and the variance of its load, and gives two copies' loads the correlation R.
 */
#include "pool/source.h"

#include "base/units.h"

#include <math.h>
#include <stdlib.h>

enum {
    PARTS = 300,        /* of the mean time, in a step of the grid that jobs are drawn from */
    FEWEST_PARTS = 100, /* to which that falls for a grid of */
    MOST_POINTS = 1 << 17,
    GAP_PARTS = 10000 /* of the mean gap, in the least step of theirs */
};

/* By batch means, which holds for correlated jobs too. */
static void measure_trace(qo_source *source) {
    const size_t jobs = source->trace->count;
    const size_t blocks = jobs < QO_BLOCKS ? jobs : QO_BLOCKS;
    double means[QO_BLOCKS] = {0};
    for (size_t block = 0, job = 0; block < blocks; block++) {
        const size_t start = job;
        for (; job < jobs * (block + 1) / blocks; job++)
            means[block] += qo_time_in_trace(source->trace, job);
        source->mean_work += means[block] / (double)jobs;
        means[block] /= (double)(job - start);
    }
    double squares = 0;
    for (size_t block = 0; block < blocks; block++)
        squares += pow(means[block] - source->mean_work, 2);
    source->mean_error = blocks > 1 ? sqrt(squares / (double)(blocks * (blocks - 1))) : 0;
}

static bool find_spells(qo_source *source) {
    const size_t jobs = source->trace->count;
    const size_t width = (size_t)fmin(fmax(round(QO_SECOND / source->period), 1), (double)jobs);
    source->spells = malloc(jobs * sizeof *source->spells);
    if (!source->spells)
        return false;
    double sum = 0;
    for (size_t job = 0; job < width; job++)
        sum += qo_time_in_trace(source->trace, job);
    double greatest = 0;
    for (size_t job = 0; job < jobs; job++) {
        const size_t middle = (job + width / 2) % jobs;
        source->spells[middle] = (float)fmax(sum / (double)width / source->mean_work, 1e-6);
        source->slowest = sum > greatest ? middle : source->slowest;
        greatest = fmax(greatest, sum);
        sum += qo_time_in_trace(source->trace, (job + width) % jobs) -
               qo_time_in_trace(source->trace, job);
    }
    return true;
}

/* Gaps are drawn on a grid that divides the server period, which can be needlessly fine, and slow
 * to draw from. A pool has no such period. */
static qosopt_time step_of_gaps(const qo_task *task, qosopt_time step) {
    const double range = qo_workload_longest(task->arrivals) - qo_workload_shortest(task->arrivals);
    const double fine =
        fmax(qo_workload_rough_mean(task->arrivals) / GAP_PARTS, range / MOST_POINTS);
    while (step % 10 == 0 && (double)step / 10 >= fine)
        step /= 10;
    while ((double)step < fine)
        step *= 10;
    return step;
}

/* A step of 1, 2 or 5 times a power of ten leaves round times as they are. */
static qosopt_status prepare_draws(qo_source *source, const qo_task *task, qo_error *error) {
    const double mean = qo_workload_rough_mean(task->execution);
    qosopt_time step = 1;
    while ((double)step * 10 * PARTS <= mean)
        step *= 10;
    for (int i = 0; qo_problem_points(task, step) > MOST_POINTS; i++) {
        if ((double)step * 2 * FEWEST_PARTS > mean &&
            qo_problem_points(task, step) < 32 * MOST_POINTS)
            break;
        step = i % 3 == 1 ? step / 2 * 5 : step * 2;
    }
    QO_TRY(qo_problem_init(&source->problem, task, step, error));
    if (task->arrivals)
        source->problem.key.server_period = step_of_gaps(task, step);
    if (!(source->drawn = qo_jobs_new(&source->problem)))
        return qo_no_memory(error);
    if (!source->trace)
        source->mean_work = source->problem.execution.mean * (double)step;
    source->mean_gap = qo_jobs_mean_gap(source->drawn);
    source->memory = 4 * (double)task->execution->modes.count * source->mean_gap;
    return QOSOPT_OK;
}

qosopt_status qo_source_init(qo_source *source, const qo_task *task, qo_error *error) {
    const qo_distribution *const times = &task->execution->times;
    *source = (qo_source){.period = (double)task->period, .mean_gap = (double)task->period};
    if (times->shape == QO_TRACE) {
        source->trace = times;
        source->in_order = qo_task_plays_in_order(task);
        source->memory = source->in_order ? (double)times->count * source->period : 0;
        measure_trace(source);
    }
    if (source->in_order && task->shared_spells > 0 && source->mean_work > 0 &&
        !find_spells(source))
        return qo_no_memory(error);
    if (!source->trace || task->arrivals)
        QO_TRY(prepare_draws(source, task, error));
    return QOSOPT_OK;
}

void qo_source_clear(qo_source *source) {
    free(source->spells);
    qo_jobs_free(source->drawn);
    qo_problem_clear(&source->problem);
    *source = (qo_source){0};
}

void qo_source_jump(const qo_source *source, qo_source_cursor *cursor, uint64_t seed,
                    double since_slowest) {
    cursor->draws.random.state = seed;
    if (source->trace) {
        const double jobs = (double)source->trace->count;
        const double spell = (double)source->slowest + round(since_slowest / source->mean_gap);
        cursor->position = qo_random_bits(&cursor->draws.random) % source->trace->count;
        cursor->spell = (size_t)(spell - jobs * floor(spell / jobs));
        return;
    }
    /* Skipping some jobs moves a GOP to a random frame, and does not cut a lasting mode short. */
    const size_t modes = qosopt_problem_mode_count(&source->problem);
    for (size_t left = qo_random_bits(&cursor->draws.random) % modes; left > 0; left--)
        qo_jobs_next(source->drawn, &cursor->draws);
}

double qo_source_next(const qo_source *source, qo_source_cursor *cursor, double *gap) {
    *gap = source->period;
    if (source->drawn) {
        const qo_drawn_job job = qo_jobs_next(source->drawn, &cursor->draws);
        *gap = (double)job.gap;
        if (!source->trace)
            return (double)job.work;
    }
    const size_t jobs = source->trace->count;
    const size_t at = source->in_order
                          ? cursor->position
                          : (size_t)(qo_random_unit(&cursor->draws.random) * (double)jobs);
    cursor->position = at + 1 < jobs ? at + 1 : 0;
    cursor->last_position = at;
    if (!source->spells)
        return qo_time_in_trace(source->trace, at);
    const double own = source->spells[at];
    const double load =
        1 + cursor->shared * (source->spells[cursor->spell] - 1.0) + cursor->own * (own - 1);
    cursor->last_position = cursor->spell;
    cursor->spell = cursor->spell + 1 < jobs ? cursor->spell + 1 : 0;
    return qo_time_in_trace(source->trace, at) / own * qo_most(load, 0);
}
