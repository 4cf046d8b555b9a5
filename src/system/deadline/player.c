#include "system/deadline/player.h"

#include <errno.h>
#include <unistd.h>

struct timespec qo_timespec(qosopt_time time) {
    return (struct timespec){.tv_sec = time / QO_SECOND, .tv_nsec = time % QO_SECOND};
}

void qo_sleep_until(qosopt_time time) {
    const struct timespec until = qo_timespec(time);
    clock_nanosleep(CLOCK_MONOTONIC, TIMER_ABSTIME, &until, NULL);
}

void qo_await(sem_t *semaphore) {
    while (sem_wait(semaphore) != 0 && errno == EINTR)
        continue;
}

static bool is_over(const qo_stage *stage, qosopt_time now) {
    return now >= stage->end || atomic_load_explicit(&stage->over, memory_order_relaxed);
}

/* A job that is already due starts at once, as sleeping would let the kernel reset the server, and
 * what the last job overran comes off its work. After a sleep it owes nothing. The CPU clock is
 * read first because that can throttle the thread until the release. */
static bool await_release(const qo_stage *stage, qosopt_time release, qosopt_time *spent) {
    for (;;) {
        const qosopt_time used = qo_read_clock(CLOCK_THREAD_CPUTIME_ID);
        const qosopt_time now = qo_read_clock(CLOCK_MONOTONIC);
        if (is_over(stage, now))
            return false;
        if (now >= release)
            return true;
        *spent = used;
        qo_sleep_until(release - now > QO_LONGEST_SLEEP ? now + QO_LONGEST_SLEEP / 2 : release);
    }
}

/* Spins until the thread's CPU clock is at `target`, so that drawing a job, sleeping and waking are
 * part of the work and not on top of it. Returns when that was, or INT64_MAX if the run ended.
 *
 * The reading that finds the work done may also find the budget used up, and return a whole server
 * period later. So the end is worked out from the reading before it. */
static qosopt_time spin(const qo_stage *stage, qosopt_time target) {
    for (qosopt_time finish = qo_read_clock(CLOCK_MONOTONIC);;) {
        const qosopt_time used = qo_read_clock(CLOCK_THREAD_CPUTIME_ID);
        if (used >= target)
            return finish;
        const qosopt_time now = qo_read_clock(CLOCK_MONOTONIC);
        if (is_over(stage, now))
            return INT64_MAX;
        finish = now + target - used;
    }
}

static void play(const qo_stage *stage, const qo_script *script) {
    const qosopt_time deadline = script->held->task->deadline;
    qo_job_cursor cursor = script->first;
    qosopt_time release = stage->start;
    qosopt_time spent = qo_read_clock(CLOCK_THREAD_CPUTIME_ID);
    for (size_t i = 0; i < script->count && await_release(stage, release, &spent); i++) {
        const qo_drawn_job job = qo_jobs_next(script->jobs, &cursor);
        spent += job.work;
        if (spin(stage, spent) <= release + deadline)
            qo_script_mark_on_time(script, i);
        release += job.gap;
    }
}

void *qo_play(void *player) {
    qo_player *const self = player;
    char name[16];
    qo_format(name, sizeof name, "%s", self->script->held->name);
    pthread_setname_np(pthread_self(), name);
    self->id = gettid();
    sem_post(&self->stage->ready);
    qo_await(&self->stage->go);
    play(self->stage, self->script);
    return NULL;
}
