/* Measured misses beside the model's, and how far the measured rate can be trusted. */
#include "host/verify/schedule.h"

#include <math.h>

enum {
    BATCHES = 10
};

static const double STUDENT = 2.262; /* 95%, with BATCHES - 1 degrees of freedom */

static size_t jobs_due(const qo_schedule *schedule, qosopt_time elapsed) {
    qo_job_cursor cursor = schedule->first;
    size_t jobs = 0;
    for (qosopt_time release = schedule->phase;
         jobs < schedule->count && release + schedule->reservation->task->deadline <= elapsed;
         jobs++)
        release += qo_jobs_next(schedule->jobs, &cursor).gap;
    return jobs;
}

/* The model's recursion over the jobs that were played, from no backlog. */
static size_t model_misses(const qo_schedule *schedule, size_t jobs, qosopt_time budget) {
    const qo_task *const task = schedule->reservation->task;
    const size_t decoded = qo_schedule_decoded(schedule);
    qo_job_cursor cursor = schedule->first;
    qosopt_time backlog = 0;
    size_t misses = 0;
    for (size_t i = 0; i < jobs; i++) {
        const qo_drawn_job job = qo_jobs_next(schedule->jobs, &cursor);
        backlog += backlog < INT64_MAX / 2 ? qo_schedule_work(schedule, decoded, i, job) : 0;
        misses += backlog > qo_task_budgets_within(task, task->deadline) * budget;
        backlog -= job.gap / qo_task_supply_period(task) * budget;
        backlog = backlog > 0 ? backlog : 0;
    }
    return misses;
}

static void count_misses(const qo_schedule *schedule, qo_trial *trial) {
    const qo_task *const task = schedule->reservation->task;
    int64_t run = 0;
    int64_t longest = 0;
    const int64_t allowed = qo_task_allowed_run(task);
    for (size_t job = 0; job < trial->jobs; job++) {
        run = qo_schedule_was_late(schedule, job) ? run + 1 : 0;
        longest = run > longest ? run : longest;
        trial->missed += run > 0;
        trial->decoded.long_freezes += run > allowed;
    }
    trial->longest_freeze = longest * qo_task_frame_time(task);
}

/* 0 when not even the whole server period does. */
static qosopt_time least_budget(const qo_schedule *schedule, size_t jobs, size_t misses) {
    const qosopt_time step = schedule->reservation->budget_step;
    const int64_t most = qo_task_most_budget(schedule->reservation->task) / step;
    int64_t high = most + 1;
    for (int64_t low = 0; high - low > 1;) {
        const int64_t middle = low + (high - low) / 2;
        *(model_misses(schedule, jobs, middle * step) <= misses ? &high : &low) = middle;
    }
    return high <= most ? high * step : 0;
}

/* Times that are f times as long get a budget f times as large for the same promise. Misses that
 * the scheduler added come off those that the jobs may make, and so do all of them when the trouble
 * was not their number. */
static void add_needed_budget(const qo_schedule *schedule, qo_trial *trial) {
    const qo_reservation *const reservation = schedule->reservation;
    qo_decoded_trial *const decoded = &trial->decoded;
    const size_t count = qo_schedule_decoded(schedule);
    double total = 0;
    for (size_t i = 0; i < count; i++)
        total += schedule->cpu_times[i];
    decoded->slowdown =
        count > 0 ? total * (double)QO_US / (double)count / schedule->mean_time : NAN;
    /* In a pool no budget of its own would do: it is the count that must follow the times. */
    if (!isnan(reservation->isolated_miss)) {
        decoded->scale =
            decoded->slowdown > 1
                ? ceil(reservation->task->execution->times.scale * decoded->slowdown * 100) / 100
                : NAN;
        return;
    }
    decoded->least_budget = least_budget(schedule, trial->jobs, decoded->promised);

    const size_t added = trial->missed > trial->predicted ? trial->missed - trial->predicted : 0;
    const bool too_many = trial->missed > qo_trial_allowance(trial);
    const size_t room = too_many && added < decoded->promised ? decoded->promised - added : 0;
    const double factor =
        (double)least_budget(schedule, trial->jobs, room) / (double)reservation->budget;
    decoded->scale =
        factor > 1 ? ceil(reservation->task->execution->times.scale * factor * 100) / 100 : NAN;
}

/* How many times the variance of the miss rate is that of independent jobs. Batches see long spells
 * but are noisy, and the lengths of runs are steady but see only neighbours: the worse is taken. */
static double clustering(const qo_schedule *schedule, size_t jobs, double rate) {
    const double variance = rate * (1 - rate);
    if (variance == 0)
        return 1;
    double surplus[BATCHES] = {0};
    double changes = 0;
    for (size_t job = 0; job < jobs; job++) {
        const bool late = qo_schedule_was_late(schedule, job);
        surplus[job * BATCHES / jobs] += late - rate;
        changes += job > 0 && late != qo_schedule_was_late(schedule, job - 1);
    }
    double squares = 0;
    for (size_t i = 0; i < BATCHES; i++)
        squares += surplus[i] * surplus[i];
    const double by_batches = squares * BATCHES / (BATCHES - 1) / ((double)jobs * variance);
    const double by_runs = 4 * (double)jobs * variance / changes - 1;
    return fmax(fmax(by_batches, by_runs), 1);
}

/* Wilson's score interval for the measured rate p, with the number of jobs n divided by their
 * clustering k, and Student's t in place of the normal quantile:
 *
 *     (p + w/2 -+ sqrt(w (p (1 - p) + w/4))) / (1 + w),   where w = t^2 k / n. */
static void add_interval(const qo_schedule *schedule, qo_trial *trial) {
    trial->high = 1;
    if (trial->jobs == 0)
        return;
    const double rate = (double)trial->missed / (double)trial->jobs;
    const double weight =
        STUDENT * STUDENT * clustering(schedule, trial->jobs, rate) / (double)trial->jobs;
    const double centre = rate + weight / 2;
    const double reach = sqrt(weight * (rate * (1 - rate) + weight / 4));
    if (trial->missed > 0)
        trial->low = fmax((centre - reach) / (1 + weight), 0);
    if (trial->missed < trial->jobs)
        trial->high = fmin((centre + reach) / (1 + weight), 1);
}

qo_trial qo_assess_schedule(const qo_schedule *schedule, qosopt_time elapsed) {
    const qo_reservation *const reservation = schedule->reservation;
    qo_trial trial = {.jobs = jobs_due(schedule, elapsed),
                      .is_decoded = schedule->cpu_times != NULL};
    trial.predicted = model_misses(
        schedule, trial.jobs, reservation->budget - reservation->budget % reservation->budget_step);
    count_misses(schedule, &trial);
    add_interval(schedule, &trial);
    if (trial.is_decoded) {
        qo_trial_set_promise(&trial, reservation);
        add_needed_budget(schedule, &trial);
    }
    return trial;
}
