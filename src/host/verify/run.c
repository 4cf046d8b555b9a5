#include "host/verify/run.h"

#include "host/deadline.h"
#include "host/verify/job_thread.h"
#include "host/verify/scratch_cgroups.h"
#include "model/platform.h"

#include <errno.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>

#define WATCH_STEP (100 * QO_MS)
#define LEAD (50 * QO_MS) /* for every thread to be asleep before the first release */

enum {
    STACK_BYTES = 256 << 10,
    DECODER_STACK_BYTES = 8 << 20
};

/* The threads of a run: those of each task in turn, and then the busy ones. */
typedef struct thread_set {
    qo_run_control control;
    qo_job_thread *threads;
    size_t count;
    qo_scratch_cgroups scratch;
} thread_set;

static bool may_go_on(const qo_run *run) {
    const qosopt_run *const settings = run->settings;
    const qosopt_time before = run->reserved ? 0 : settings->duration;
    return !settings->watcher ||
           settings->watcher(settings->user, before + run->elapsed,
                             settings->duration * (settings->unreserved ? 2 : 1));
}

static bool reserve_all(qo_run *run, const qo_job_thread *job_threads, size_t count) {
    qosopt_time waited = 0;
    for (size_t i = 0; i < count;) {
        const qo_reservation *const reservation = job_threads[i].schedule->reservation;
        const int refusal = qo_set_deadline(job_threads[i].id, reservation->budget,
                                            reservation->task->server_period,
                                            run->result->scenario->reclaim ? QO_RECLAIM : 0);
        if (refusal == 0) {
            i++;
        } else if (refusal != EBUSY || waited >= QO_BUSY_PATIENCE) {
            run->refusal = refusal;
            run->refused = i;
            return false;
        } else if (may_go_on(run)) {
            qo_sleep_until(qo_read_clock(CLOCK_MONOTONIC) + WATCH_STEP);
            waited += WATCH_STEP;
        } else {
            return false;
        }
    }
    return true;
}

/* The pool is the first of this thread's CPUs. */
static void keep_to_pool(const thread_set *all, int width) {
    cpu_set_t pool;
    if (sched_getaffinity(0, sizeof pool, &pool) != 0)
        return;
    for (size_t cpu = CPU_SETSIZE; CPU_COUNT(&pool) > width;) {
        cpu--;
        CPU_CLR(cpu, &pool);
    }
    for (size_t i = 0; i < all->count; i++)
        sched_setaffinity(all->threads[i].id, sizeof pool, &pool);
}

static qosopt_status enter_pool(const qo_run *run, thread_set *all, qo_error *error) {
    const qosopt_result *const result = run->result;
    keep_to_pool(all, result->scenario->width);
    if (run->reserved)
        QO_TRY(qo_scratch_cgroups_make(&all->scratch, result, error));
    for (size_t i = 0; run->reserved && i < all->count; i++) {
        const qo_schedule *const schedule = all->threads[i].schedule;
        const size_t task =
            schedule ? (size_t)(schedule->reservation - result->reservations) : result->count;
        QO_TRY(qo_scratch_cgroups_enter(&all->scratch, task, all->threads[i].id, error));
    }
    return QOSOPT_OK;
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
    failure = pthread_create(&job_thread->thread, &options, qo_run_job_thread, job_thread);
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
        if (!may_go_on(run))
            return;
        qo_sleep_until(control->end - now > WATCH_STEP ? now + WATCH_STEP : control->end);
    }
}

/* A thread that is still there when every sleep has ended is throttled, perhaps for many seconds.
 * Taking its reservation away lets it finish. */
static void join_all(const qo_job_thread *job_threads, size_t count) {
    const struct timespec limit =
        qo_timespec(qo_read_clock(CLOCK_MONOTONIC) + QO_LONGEST_SLEEP + WATCH_STEP);
    for (size_t i = 0; i < count; i++) {
        if (pthread_clockjoin_np(job_threads[i].thread, NULL, CLOCK_MONOTONIC, &limit) != 0) {
            pthread_setschedparam(job_threads[i].thread, SCHED_OTHER, &(struct sched_param){0});
            pthread_join(job_threads[i].thread, NULL);
        }
    }
}

static qosopt_status run_threads(qo_run *run, const qo_schedules *schedules, thread_set *all,
                                 qo_error *error) {
    qo_run_control *const control = &all->control;
    size_t started = 0;
    int failure = 0;
    while (started < all->count && !failure) {
        failure = start_job_thread(&all->threads[started]);
        started += !failure;
    }
    for (size_t i = 0; i < started; i++)
        qo_await(&control->ready);

    const bool pool = qo_platform_of(run->result->scenario)->pools_cpus;
    qosopt_status status = QOSOPT_OK;
    if (failure)
        status = qo_failed(error,
                           "cannot start %zu threads: %s\n  Raise the limit on threads (ulimit "
                           "-u), or verify fewer copies.",
                           all->count, strerrordesc_np(failure));
    else if (pool)
        status = enter_pool(run, all, error);
    const bool ready = status == QOSOPT_OK &&
                       (pool || !run->reserved || reserve_all(run, all->threads, schedules->count));
    if (ready) {
        control->start = qo_read_clock(CLOCK_MONOTONIC) + LEAD + (qosopt_time)started * 100 * QO_US;
        control->end = control->start + run->settings->duration;
    }
    for (size_t i = 0; i < started; i++)
        sem_post(&control->go);
    if (ready)
        watch(run, control);
    atomic_store(&control->over, true);
    qo_scratch_cgroups_release(&all->scratch, run->result);
    join_all(all->threads, started);
    return status;
}

qosopt_status qo_run_schedules(qo_run *run, const qo_schedules *schedules, qo_error *error) {
    const qosopt_scenario *const scenario = run->result->scenario;
    const size_t neighbours =
        qo_platform_of(scenario)->pools_cpus ? 2 * (size_t)scenario->width : 0;
    thread_set all = {.count = (size_t)run->settings->busy_threads + neighbours};
    for (size_t i = 0; i < schedules->count; i++)
        all.count += schedules->at[i].parts;
    all.threads = calloc(all.count + 1, sizeof *all.threads);
    if (!all.threads)
        return qo_no_memory(error);
    for (size_t i = 0, task = 0, part = 0; i < all.count; i++) {
        const qo_schedule *const schedule = task < schedules->count ? &schedules->at[task] : NULL;
        all.threads[i] =
            (qo_job_thread){.control = &all.control, .schedule = schedule, .part = part};
        if (schedule && ++part == schedule->parts) {
            task++;
            part = 0;
        }
    }
    sem_init(&all.control.ready, 0, 0);
    sem_init(&all.control.go, 0, 0);
    const qosopt_status status = run_threads(run, schedules, &all, error);
    qo_scratch_cgroups_remove(&all.scratch);
    sem_destroy(&all.control.ready);
    sem_destroy(&all.control.go);
    bool out_of_memory = false;
    for (size_t i = 0; i < all.count; i++)
        out_of_memory |= all.threads[i].out_of_memory;
    free(all.threads);
    return out_of_memory ? qo_no_memory(error) : status;
}
