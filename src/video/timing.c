/* A frame that is decoded after a sleep finds cold caches and a slowed CPU, and can cost twice as
 * much as one decoded straight after the last. So each clip plays on a thread of its own, which
 * sleeps until each frame is due, and a job's time includes going to sleep and waking. */
#include "base/clock.h"
#include "base/units.h"
#include "host/machine.h"
#include "program/progress.h"
#include "statistics/margin.h"
#include "video/profile.h"

#include <pthread.h>
#include <stdlib.h>
#include <string.h>

/* The share of each CPU that back-to-back decoding may take, which leaves room for twice that. */
static const double MOST_LOAD = 0.45;

#define LEAD (20 * QO_MS)
#define PROGRESS_STEP (200 * QO_MS)

typedef struct player {
    qo_profile *profile;
    qo_decoder decoder;
    qosopt_time start, end;
    size_t most_jobs;
    pthread_t thread;
    qosopt_status status;
    qo_error error;
} player;

static double load_of(const qo_profile *profile) {
    return (double)profile->sequence.cpu_time / (double)profile->sequence.count /
           (double)profile->period;
}

/* How many clips, from the first on, fit side by side. */
static size_t turn_size(const qo_profile *profiles, size_t count, int cpus) {
    size_t size = 1;
    for (double load = load_of(profiles); size < count; size++) {
        load += load_of(&profiles[size]);
        if (load > MOST_LOAD * cpus)
            break;
    }
    return size;
}

size_t qo_count_turns(const qo_profile *profiles, size_t count) {
    const int cpus = qo_host_survey().cpus;
    size_t turns = 0;
    for (size_t done = 0; done < count; turns++)
        done += turn_size(profiles + done, count - done, cpus);
    return turns;
}

static qosopt_status prepare(player *self, qo_profile *profile, size_t most_jobs, qo_error *error) {
    *self = (player){.profile = profile, .most_jobs = most_jobs};
    profile->times = calloc(most_jobs, sizeof *profile->times);
    profile->fastest = calloc(profile->sequence.count, sizeof *profile->fastest);
    if (!profile->times || !profile->fastest)
        return qo_no_memory(error);
    QO_TRY(qo_decoder_open(&self->decoder, &profile->sequence, error));
    return qo_decoder_prepare(&self->decoder, 0, error);
}

/* `*used` is the thread's CPU clock after the job before. A row keeps its longest time. */
static qosopt_status time_job(player *self, size_t row, qosopt_time *used) {
    qo_profile *const profile = self->profile;
    int32_t *const fastest = &profile->fastest[self->decoder.job];
    QO_TRY(qo_decoder_next(&self->decoder, NULL, NULL, &self->error));
    const qosopt_time now = qo_read_clock(CLOCK_THREAD_CPUTIME_ID);
    const int32_t time = (int32_t)FFMIN((now - *used) / QO_US + 1, INT32_MAX);
    *used = now;
    *fastest = *fastest > 0 ? FFMIN(*fastest, time) : time;
    profile->times[row] = FFMAX(profile->times[row], time);
    return QOSOPT_OK;
}

static void *play(void *data) {
    player *const self = data;
    qo_profile *const profile = self->profile;
    qosopt_time used = qo_read_clock(CLOCK_THREAD_CPUTIME_ID);
    do {
        qo_sleep_until(self->start + (qosopt_time)profile->jobs * profile->period);
        self->status = time_job(self, profile->jobs++, &used);
    } while (self->status == QOSOPT_OK && profile->jobs < self->most_jobs &&
             qo_read_clock(CLOCK_MONOTONIC) < self->end);
    return NULL;
}

/* The first frames are spread over a period, since streams that wake together warm the CPU for each
 * other. `later` is the time that the turns after this one will take. */
static qosopt_status run_players(player *players, size_t count, qosopt_time length,
                                 qosopt_time later, qosopt_time whole, qo_error *error) {
    const qosopt_time start = qo_read_clock(CLOCK_MONOTONIC) + LEAD;
    const qosopt_time end = start + length;
    size_t started = 0;
    int failure = 0;
    for (; started < count && !failure; started += !failure) {
        player *const each = &players[started];
        each->start = start + each->profile->period * (qosopt_time)started / (qosopt_time)count;
        each->end = end;
        failure = pthread_create(&each->thread, NULL, play, each);
    }
    for (qosopt_time now = start; now < end && !failure; now = qo_read_clock(CLOCK_MONOTONIC)) {
        qo_progress_share(1 - (double)(end - now + later) / (double)whole, end - now + later);
        qo_sleep_until(FFMIN(now + PROGRESS_STEP, end));
    }
    qosopt_status status =
        failure ? qo_failed(error, "cannot start a thread: %s", strerror(failure)) : QOSOPT_OK;
    for (size_t i = 0; i < started; i++) {
        pthread_join(players[i].thread, NULL);
        if (players[i].status != QOSOPT_OK) {
            status = players[i].status;
            *error = players[i].error;
        }
    }
    return status;
}

static qosopt_status play_turn(qo_profile *profiles, size_t count, qosopt_time length,
                               qosopt_time later, qosopt_time whole, qo_error *error) {
    player *const players = calloc(count, sizeof *players);
    if (!players)
        return qo_no_memory(error);
    qosopt_status status = QOSOPT_OK;
    for (size_t i = 0; i < count && status == QOSOPT_OK; i++)
        status = prepare(&players[i], &profiles[i], (size_t)FFMAX(length / profiles[i].period, 1),
                         error);
    if (status == QOSOPT_OK)
        status = run_players(players, count, length, later, whole, error);
    for (size_t i = 0; i < count; i++)
        qo_decoder_close(&players[i].decoder);
    free(players);
    return status;
}

static qosopt_status play_at_frame_rate(qo_profile *profiles, size_t count, qosopt_time duration,
                                        qo_error *error) {
    const int cpus = qo_host_survey().cpus;
    const qosopt_time length = duration / (qosopt_time)FFMAX(qo_count_turns(profiles, count), 1);
    qosopt_time later = duration;
    qo_progress_stage("timing frames at their frame rate, for %s", qo_show_time(duration).text);
    for (size_t done = 0, size = 0; done < count; done += size) {
        size = turn_size(profiles + done, count - done, cpus);
        later -= length;
        QO_TRY(play_turn(profiles + done, size, length, later, duration, error));
    }
    return QOSOPT_OK;
}

static qosopt_status play_back_to_back(qo_profile *profile, size_t passes, qo_error *error) {
    const size_t count = profile->jobs = profile->sequence.count;
    player self;
    qosopt_status status = prepare(&self, profile, count, error);
    for (size_t job = 0; status == QOSOPT_OK && job < passes * count; job++) {
        qo_progress_share((double)job / (double)(passes * count), 0);
        qosopt_time used = qo_read_clock(CLOCK_THREAD_CPUTIME_ID);
        status = time_job(&self, job % count, &used);
        if (status != QOSOPT_OK)
            *error = self.error;
    }
    qo_decoder_close(&self.decoder);
    return status;
}

qosopt_status qo_measure_times(qo_profile *profiles, size_t count, const qo_settings *settings,
                               qo_error *error) {
    if (settings->passes == 0)
        QO_TRY(play_at_frame_rate(profiles, count, settings->duration, error));
    for (size_t i = 0; i < count; i++) {
        qo_profile *const profile = &profiles[i];
        if (settings->passes > 0) {
            qo_progress_stage("%zu/%zu %s: timing frames back to back", i + 1, count,
                              profile->name);
            QO_TRY(play_back_to_back(profile, (size_t)settings->passes, error));
        }
        profile->drift =
            qo_drift_of(profile->times, profile->jobs, profile->sequence.count, profile->period);
        profile->margin = qo_margin_for(profile->drift);
    }
    return QOSOPT_OK;
}
