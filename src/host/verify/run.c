#include "host/verify/run.h"

#include <errno.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

/* No thread sleeps for longer without looking whether the run is over. */
#define LONGEST_SLEEP (200 * QO_MS)
#define LEAD (50 * QO_MS) /* for every thread to be asleep before the first release */

enum {
    STACK_BYTES = 256 << 10,
    DECODER_STACK_BYTES = 8 << 20
};

/* What the threads of a run share. Times are on the monotonic clock. */
typedef struct qo_run_control {
    sem_t ready, go;
    qosopt_time start, end; /* set before `go` */
    atomic_bool over;
} qo_run_control;

void qo_await(sem_t *semaphore) {
    while (sem_wait(semaphore) != 0 && errno == EINTR)
        continue;
}

static bool is_over(const qo_run_control *control, qosopt_time now) {
    return now >= control->end || atomic_load_explicit(&control->over, memory_order_relaxed);
}

/* A job that is already due starts at once, as sleeping would let the kernel reset the server, and
 * what the last job overran comes off its work. After a sleep it owes nothing. The CPU clock is
 * read first because that can throttle the thread until the release. */
static bool await_release(const qo_run_control *control, qosopt_time release, qosopt_time *spent) {
    for (;;) {
        const qosopt_time used = spent ? qo_read_clock(CLOCK_THREAD_CPUTIME_ID) : 0;
        const qosopt_time now = qo_read_clock(CLOCK_MONOTONIC);
        if (is_over(control, now))
            return false;
        if (now >= release)
            return true;
        if (spent)
            *spent = used;
        qo_sleep_until(release - now > LONGEST_SLEEP ? now + LONGEST_SLEEP / 2 : release);
    }
}

/* Spins until the thread's CPU clock is at `target`, so that drawing a job, sleeping and waking are
 * part of the work and not on top of it. Returns when that was, or INT64_MAX if the run ended.
 *
 * The reading that finds the work done may also find the budget used up, and return a whole server
 * period later. So the end is worked out from the reading before it. */
static qosopt_time spin(const qo_run_control *control, qosopt_time target) {
    for (qosopt_time finish = qo_read_clock(CLOCK_MONOTONIC);;) {
        const qosopt_time used = qo_read_clock(CLOCK_THREAD_CPUTIME_ID);
        if (used >= target)
            return finish;
        const qosopt_time now = qo_read_clock(CLOCK_MONOTONIC);
        if (is_over(control, now))
            return INT64_MAX;
        finish = now + target - used;
    }
}

static void play(const qo_run_control *control, const qo_schedule *schedule, size_t part) {
    const qosopt_time deadline = schedule->reservation->task->deadline;
    qo_job_cursor cursor = schedule->first;
    qosopt_time release = control->start + schedule->phase;
    qosopt_time spent = qo_read_clock(CLOCK_THREAD_CPUTIME_ID);
    for (size_t i = 0; i < schedule->count && await_release(control, release, &spent); i++) {
        const qo_drawn_job job = qo_jobs_next(schedule->jobs, &cursor);
        spent += job.work / (qosopt_time)schedule->parts;
        if (spin(control, spent) <= release + deadline)
            qo_schedule_mark_on_time(schedule, part, i);
        release += job.gap;
    }
}

/* The end is read before the CPU clock, which can throttle the thread. A job's time includes the
 * sleep before it, as in `profile`. */
static bool decode(const qo_run_control *control, const qo_schedule *schedule) {
    const qosopt_time deadline = schedule->reservation->task->deadline;
    qo_job_cursor cursor = schedule->first;
    qosopt_time release = control->start + schedule->phase;
    qosopt_time used = qo_read_clock(CLOCK_THREAD_CPUTIME_ID);
    for (size_t i = 0; i < schedule->count && await_release(control, release, NULL); i++) {
        if (!schedule->module->decode(schedule->decoder))
            return false;
        if (qo_read_clock(CLOCK_MONOTONIC) <= release + deadline)
            qo_schedule_mark_on_time(schedule, 0, i);
        const qosopt_time before = used;
        used = qo_read_clock(CLOCK_THREAD_CPUTIME_ID);
        schedule->cpu_times[i] =
            (int32_t)qo_least((double)(used - before) / (double)QO_US + 1, INT32_MAX);
        release += qo_jobs_next(schedule->jobs, &cursor).gap;
    }
    return true;
}

/* One with no schedule spins until the end. */
static void *run_job_thread(void *job_thread) {
    qo_job_thread *const self = job_thread;
    const qo_schedule *const schedule = self->schedule;
    char name[16];
    qo_format(name, sizeof name, "%s", schedule ? schedule->reservation->name : "load");
    pthread_setname_np(pthread_self(), name);
    self->id = gettid();
    sem_post(&self->control->ready);
    qo_await(&self->control->go);
    if (!schedule)
        while (!is_over(self->control, qo_read_clock(CLOCK_MONOTONIC)))
            continue;
    else if (schedule->decoder)
        self->out_of_memory = !decode(self->control, schedule);
    else
        play(self->control, schedule, self->part);
    return NULL;
}

bool qo_run_may_go_on(const qo_run *run) {
    const qosopt_run *const settings = run->settings;
    const qosopt_time before = run->reserved ? 0 : settings->duration;
    return !settings->watcher ||
           settings->watcher(settings->user, before + run->elapsed,
                             settings->duration * (settings->unreserved ? 2 : 1));
}

/* Threads block every signal, so that the caller's handlers never spend a budget. */
static int start_job_thread(qo_job_thread *job_thread) {
    pthread_attr_t options;
    int failure = pthread_attr_init(&options);
    if (failure)
        return failure;
    sigset_t all;
    sigset_t before;
    sigfillset(&all);
    pthread_attr_setstacksize(&options, job_thread->schedule && job_thread->schedule->decoder
                                            ? DECODER_STACK_BYTES
                                            : STACK_BYTES);
    pthread_sigmask(SIG_SETMASK, &all, &before);
    failure = pthread_create(&job_thread->thread, &options, run_job_thread, job_thread);
    pthread_sigmask(SIG_SETMASK, &before, NULL);
    pthread_attr_destroy(&options);
    return failure;
}

static void watch(qo_run *run, const qo_run_control *control) {
    for (;;) {
        const qosopt_time now = qo_read_clock(CLOCK_MONOTONIC);
        if (now >= control->end) {
            run->elapsed = run->settings->duration;
            return;
        }
        run->elapsed = now > control->start ? now - control->start : 0;
        if (!qo_run_may_go_on(run))
            return;
        qo_sleep_until(control->end - now > QO_WATCH_STEP ? now + QO_WATCH_STEP : control->end);
    }
}

/* A thread that is still there when every sleep has ended is throttled, perhaps for many seconds.
 * Taking its reservation away lets it finish. */
static void join_all(const qo_job_thread *job_threads, size_t count) {
    const struct timespec limit =
        qo_timespec(qo_read_clock(CLOCK_MONOTONIC) + LONGEST_SLEEP + QO_WATCH_STEP);
    for (size_t i = 0; i < count; i++) {
        if (pthread_clockjoin_np(job_threads[i].thread, NULL, CLOCK_MONOTONIC, &limit) != 0) {
            pthread_setschedparam(job_threads[i].thread, SCHED_OTHER, &(struct sched_param){0});
            pthread_join(job_threads[i].thread, NULL);
        }
    }
}

static qosopt_status run_threads(qo_run *run, qo_run_control *control, qo_error *error) {
    const qo_verify_operations *const operations = run->result->scenario->platform->verify;
    size_t started = 0;
    int failure = 0;
    while (started < run->thread_count && !failure) {
        failure = start_job_thread(&run->threads[started]);
        started += !failure;
    }
    for (size_t i = 0; i < started; i++)
        qo_await(&control->ready);

    qosopt_status status = QOSOPT_OK;
    if (failure)
        status = qo_failed(error,
                           "cannot start %zu threads: %s\n  Raise the limit on threads (ulimit "
                           "-u), or verify fewer copies.",
                           run->thread_count, strerrordesc_np(failure));
    else
        status = operations->enter(run, error);
    const bool ready = status == QOSOPT_OK && !run->abandoned;
    if (ready) {
        control->start = qo_read_clock(CLOCK_MONOTONIC) + LEAD + (qosopt_time)started * 100 * QO_US;
        control->end = control->start + run->settings->duration;
    }
    for (size_t i = 0; i < started; i++)
        sem_post(&control->go);
    if (ready)
        watch(run, control);
    atomic_store(&control->over, true);
    if (run->held)
        operations->release(run);
    join_all(run->threads, started);
    if (run->held)
        operations->leave(run);
    return status;
}

qosopt_status qo_run_schedules(qo_run *run, const qo_schedules *schedules, qo_error *error) {
    const qosopt_scenario *const scenario = run->result->scenario;
    const qo_verify_operations *const operations = scenario->platform->verify;
    qo_run_control control = {0};
    run->thread_count =
        (size_t)run->settings->busy_threads +
        (scenario->pooled ? 0 : operations->neighbours) * (size_t)qo_scenario_total_cpus(scenario);
    for (size_t i = 0; i < schedules->count; i++)
        run->thread_count += schedules->at[i].parts;
    run->threads = calloc(run->thread_count + 1, sizeof *run->threads);
    if (!run->threads)
        return qo_no_memory(error);
    for (size_t i = 0, task = 0, part = 0; i < run->thread_count; i++) {
        const qo_schedule *const schedule = task < schedules->count ? &schedules->at[task] : NULL;
        run->threads[i] = (qo_job_thread){.control = &control, .schedule = schedule, .part = part};
        if (schedule && ++part == schedule->parts) {
            task++;
            part = 0;
        }
    }
    sem_init(&control.ready, 0, 0);
    sem_init(&control.go, 0, 0);
    const qosopt_status status = run_threads(run, &control, error);
    sem_destroy(&control.ready);
    sem_destroy(&control.go);
    bool out_of_memory = false;
    for (size_t i = 0; i < run->thread_count; i++)
        out_of_memory |= run->threads[i].out_of_memory;
    free(run->threads);
    return out_of_memory ? qo_no_memory(error) : status;
}
