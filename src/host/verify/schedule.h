/* The jobs that one thread is to play, and how they fared. Nothing here touches the scheduler. */
#ifndef QO_HOST_VERIFY_SCHEDULE_H
#define QO_HOST_VERIFY_SCHEDULE_H

#include "host/verify/video_module.h"
#include "model/result.h"
#include "model/verification.h"
#include "solver/jobs.h"

typedef struct qo_schedule {
    const qo_reservation *reservation;
    const qo_jobs *jobs;
    qo_job_cursor first;
    qosopt_time phase; /* of its first release */
    size_t count;      /* of the jobs released during the run */
    size_t parts;      /* threads that share each job equally */
    /* For each part a bit for each job, so that a job that never ends is late. */
    unsigned char *on_time;

    /* For a task that decodes its video. */
    const qo_video_module *module; /* NULL for one that spins */
    struct qo_decoder *decoder;
    double start;       /* how far through the clip */
    int32_t *cpu_times; /* of each job in microseconds, and 0 until it has ended */
    double mean_time;   /* of a job in the scenario, in nanoseconds */
} qo_schedule;

/* One schedule for each reservation. */
typedef struct qo_schedules {
    qo_arena arena;
    qo_schedule *at;
    size_t count;
    struct qo_job_source *sources; /* one for each task, which its copies share */
    size_t source_count;
} qo_schedules;

/* To be cleared even if this fails. */
qosopt_status qo_schedules_init(qo_schedules *schedules, const qosopt_result *result,
                                qosopt_time duration, qo_error *error);
void qo_schedules_clear(qo_schedules *schedules);

static inline unsigned char *qo_schedule_marks(const qo_schedule *schedule, size_t part) {
    return schedule->on_time + part * (schedule->count / 8 + 1);
}

static inline void qo_schedule_mark_on_time(const qo_schedule *schedule, size_t part, size_t job) {
    qo_schedule_marks(schedule, part)[job / 8] |= (unsigned char)(1U << job % 8);
}

static inline bool qo_schedule_was_late(const qo_schedule *schedule, size_t job) {
    for (size_t part = 0; part < schedule->parts; part++)
        if (!(qo_schedule_marks(schedule, part)[job / 8] & 1U << job % 8))
            return true;
    return false;
}

/* The jobs whose CPU time is known. */
size_t qo_schedule_decoded(const qo_schedule *schedule);

/* Of a job as it was played. Frames that the decoder never reached are taken to be like the
 * `decoded` that it did. */
static inline qosopt_time qo_schedule_work(const qo_schedule *schedule, size_t decoded, size_t job,
                                           qo_drawn_job drawn) {
    return schedule->cpu_times && decoded > 0 ? schedule->cpu_times[job % decoded] * QO_US
                                              : drawn.work;
}

/* Of the jobs whose deadline fell within `elapsed`; all but the PSNR. */
qo_trial qo_assess_schedule(const qo_schedule *schedule, qosopt_time elapsed);

/* Replaces the trials' isolated predictions by the pool's. */
qosopt_status qo_predict_pool(const qosopt_result *result, const qo_schedules *schedules,
                              qosopt_time elapsed, qo_trial *trials, qo_error *error);

/* Giving schedules their decoders, and scoring what they showed. */

/* Start from {0}. */
typedef struct qo_streams {
    void *library;
    const qo_video_module *module;
    struct qo_video_sequence **sequences; /* for each of the scenario's tasks, or NULL */
    size_t count;
} qo_streams;

/* Reads the clip of every task that has one. To be cleared even if this fails. */
qosopt_status qo_streams_load(qo_streams *streams, const qosopt_scenario *scenario,
                              qosopt_time duration, qo_error *error);
void qo_streams_clear(qo_streams *streams);

/* Clearing the schedules stops their decoders, even if this fails. */
qosopt_status qo_streams_attach(const qo_streams *streams, const qosopt_scenario *scenario,
                                qo_schedules *schedules, qo_error *error);

/* Sets the PSNR of each decoded trial. */
qosopt_status qo_streams_score(const qo_streams *streams, const qosopt_scenario *scenario,
                               const qo_schedules *schedules, qo_trial *trials, qo_error *error);

#endif
