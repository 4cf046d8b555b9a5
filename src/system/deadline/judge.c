/* Measured misses beside the model's, and how far the measured rate can be trusted. */
#include "system/deadline/script.h"

#include <math.h>

enum {
    BATCHES = 10
};

static const double STUDENT = 2.262; /* 95%, with BATCHES - 1 degrees of freedom */

static qo_trial count_misses(const qo_script *script, qosopt_time elapsed) {
    const qo_reservation *const held = script->held;
    const qo_task *const task = held->task;
    const qosopt_time budget = held->budget - held->budget % held->resolution;
    qo_job_cursor cursor = script->first;
    qo_trial trial = {0};
    qosopt_time backlog = 0;
    for (qosopt_time release = 0; trial.jobs < script->count && release + task->deadline <= elapsed;
         trial.jobs++) {
        const qo_drawn_job job = qo_jobs_next(script->jobs, &cursor);
        backlog += backlog < INT64_MAX / 2 ? job.work : 0;
        trial.predicted += backlog > task->deadline / task->server_period * budget;
        trial.missed += qo_script_was_late(script, trial.jobs);
        backlog -= job.gap / task->server_period * budget;
        backlog = backlog > 0 ? backlog : 0;
        release += job.gap;
    }
    return trial;
}

/* How many times the variance of the miss rate is that of independent jobs. Batches see long spells
 * but are noisy, and the lengths of runs are steady but see only neighbours: the worse is taken. */
static double clustering(const qo_script *script, size_t jobs, double rate) {
    const double variance = rate * (1 - rate);
    if (variance == 0)
        return 1;
    double surplus[BATCHES] = {0};
    double changes = 0;
    for (size_t job = 0; job < jobs; job++) {
        const bool late = qo_script_was_late(script, job);
        surplus[job * BATCHES / jobs] += late - rate;
        changes += job > 0 && late != qo_script_was_late(script, job - 1);
    }
    double squares = 0;
    for (size_t i = 0; i < BATCHES; i++)
        squares += surplus[i] * surplus[i];
    const double by_batches = squares * BATCHES / (BATCHES - 1) / ((double)jobs * variance);
    const double by_runs = 4 * (double)jobs * variance / changes - 1;
    return fmax(fmax(by_batches, by_runs), 1);
}

/* Wilson's interval, for as many independent jobs as would say the same. */
static void add_interval(const qo_script *script, qo_trial *trial) {
    trial->high = 1;
    if (trial->jobs == 0)
        return;
    const double rate = (double)trial->missed / (double)trial->jobs;
    const double weight =
        STUDENT * STUDENT * clustering(script, trial->jobs, rate) / (double)trial->jobs;
    const double centre = rate + weight / 2;
    const double reach = sqrt(weight * (rate * (1 - rate) + weight / 4));
    if (trial->missed > 0)
        trial->low = fmax((centre - reach) / (1 + weight), 0);
    if (trial->missed < trial->jobs)
        trial->high = fmin((centre + reach) / (1 + weight), 1);
}

qo_trial qo_script_judge(const qo_script *script, qosopt_time elapsed) {
    qo_trial trial = count_misses(script, elapsed);
    add_interval(script, &trial);
    trial.finding = qo_trial_finding(&trial);
    return trial;
}
