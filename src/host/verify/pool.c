/* What the model of a pool predicts for the very jobs that a run played. */
#include "host/verify/schedule.h"
#include "pool/fair_share.h"

#include "model/platform.h"

typedef struct stream {
    qo_job_cursor cursor;
    size_t job, decoded, on_time;
    qosopt_time release, gap;
} stream;

static void give_job(qo_fair_share *scheduler, size_t index, const qo_schedule *schedule,
                     stream *of) {
    const qo_drawn_job job = qo_jobs_next(schedule->jobs, &of->cursor);
    of->release += of->gap;
    of->gap = job.gap;
    qo_fair_share_give(scheduler, index, (double)of->release,
                       (double)qo_schedule_work(schedule, of->decoded, of->job, job));
}

static void replay(qo_fair_share *scheduler, const qo_schedules *schedules, stream *streams,
                   qosopt_time elapsed, qo_trial *trials) {
    for (size_t i = 0; i < schedules->count; i++) {
        const qo_schedule *const schedule = &schedules->at[i];
        streams[i] = (stream){.cursor = schedule->first,
                              .decoded = qo_schedule_decoded(schedule),
                              .release = schedule->phase};
        trials[i].predicted = trials[i].jobs;
        give_job(scheduler, i, schedule, &streams[i]);
    }
    size_t i = 0;
    for (double end = 0; qo_fair_share_run(scheduler, (double)elapsed, &i, &end);) {
        const qo_task *const task = schedules->at[i].reservation->task;
        trials[i].predicted -= streams[i].job++ < trials[i].jobs &&
                               end <= (double)(streams[i].release + task->deadline - task->lag);
        give_job(scheduler, i, &schedules->at[i], &streams[i]);
    }
}

qosopt_status qo_predict_pool(const qosopt_result *result, const qo_schedules *schedules,
                              qosopt_time elapsed, qo_trial *trials, qo_error *error) {
    qo_arena arena = {0};
    qo_stream_shape *const shapes = qo_arena_alloc(&arena, result->count, sizeof *shapes);
    stream *const streams = qo_arena_alloc(&arena, result->count, sizeof *streams);
    for (size_t i = 0; shapes && i < result->count; i++) {
        const qo_reservation *const copy = &result->reservations[i];
        shapes[i] = (qo_stream_shape){(double)qo_budget_in_units(copy->task, copy->budget),
                                      qo_task_threads(copy->task), 1};
    }
    qo_fair_share *const scheduler =
        shapes && streams ? qo_fair_share_new(shapes, result->count, result->pool.cpus, &arena)
                          : NULL;
    if (scheduler)
        replay(scheduler, schedules, streams, elapsed, trials);
    qo_arena_clear(&arena);
    return scheduler ? QOSOPT_OK : qo_no_memory(error);
}
