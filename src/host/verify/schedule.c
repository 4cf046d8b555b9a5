#include "host/verify/schedule.h"

enum {
    MOST_JOBS = 50000000 /* more than the shortest server period gives in the longest run */
};

typedef struct qo_job_source {
    qosopt_problem problem;
    qo_jobs *jobs;
} job_source;

/* Tasks that were slow together would not be the independent ones of the model, so each has its own
 * random numbers, and copies start at even steps through a trace. */
static qo_job_cursor first_job(const qo_schedule *schedule, size_t index, size_t copy) {
    const qo_task *const task = schedule->reservation->task;
    qo_job_cursor cursor = qo_jobs_start(schedule->jobs, task->execution->order != QO_INDEPENDENT);
    qo_random stream = {index};
    cursor.random.state ^= qo_random_bits(&stream);
    if (cursor.in_order)
        cursor.position = copy * task->execution->times.count / task->count;
    return cursor;
}

size_t qo_schedule_decoded(const qo_schedule *schedule) {
    size_t jobs = 0;
    while (schedule->cpu_times && jobs < schedule->count && schedule->cpu_times[jobs] > 0)
        jobs++;
    return jobs;
}

static qosopt_status make_room(qo_schedule *schedule, qosopt_time duration, qo_arena *arena,
                               qo_error *error) {
    const qo_task *const task = schedule->reservation->task;
    qo_job_cursor cursor = schedule->first;
    if (task->period)
        schedule->count = (size_t)((duration + task->period - 1) / task->period);
    else
        for (qosopt_time at = 0; at < duration && schedule->count <= MOST_JOBS; schedule->count++)
            at += qo_jobs_next(schedule->jobs, &cursor).gap;
    if (schedule->count > MOST_JOBS)
        return qo_bad_input(error, task->place,
                            "task '%s' would release more than %d million jobs\n"
                            "  Shorten the run, or check the unit of its times.",
                            task->name, MOST_JOBS / 1000000);
    schedule->parts = task->video.path ? 1 : (size_t)qo_task_threads(task);
    schedule->on_time = qo_arena_alloc(arena, schedule->count / 8 + 1, schedule->parts);
    return schedule->on_time ? QOSOPT_OK : qo_no_memory(error);
}

static qosopt_status add_source(qo_schedules *schedules, const qo_reservation *reservation,
                                qo_error *error) {
    job_source *const source = &schedules->sources[schedules->source_count++];
    QO_TRY(qo_problem_init(&source->problem, reservation->task, reservation->resolution, error));
    source->jobs = qo_jobs_new(&source->problem);
    return source->jobs ? QOSOPT_OK : qo_no_memory(error);
}

qosopt_status qo_schedules_init(qo_schedules *schedules, const qosopt_result *result,
                                qosopt_time duration, qo_error *error) {
    *schedules = (qo_schedules){.count = result->count};
    schedules->at = qo_arena_alloc(&schedules->arena, result->count, sizeof *schedules->at);
    schedules->sources =
        qo_arena_alloc(&schedules->arena, result->scenario->task_count, sizeof *schedules->sources);
    if (!schedules->at || !schedules->sources)
        return qo_no_memory(error);
    for (size_t i = 0, copy = 0; i < result->count; i++) {
        const qo_reservation *const reservation = &result->reservations[i];
        copy = i > 0 && reservation->task == reservation[-1].task ? copy + 1 : 0;
        if (copy == 0)
            QO_TRY(add_source(schedules, reservation, error));
        qo_schedule *const schedule = &schedules->at[i];
        schedule->reservation = reservation;
        schedule->jobs = schedules->sources[schedules->source_count - 1].jobs;
        /* In a pool the streams have phases of their own, and aligned copies are one stream. */
        const size_t apart = result->scenario->pooled && reservation->task->aligned ? 0 : copy;
        qo_random phases = {~(i - copy + apart)};
        schedule->first = first_job(schedule, i - copy + apart, apart);
        schedule->start = (double)apart / (double)reservation->task->count;
        if (result->scenario->pooled)
            schedule->phase = (qosopt_time)(qo_random_unit(&phases) *
                                            (double)qo_task_frame_time(reservation->task));
        schedule->mean_time =
            schedules->sources[schedules->source_count - 1].problem.execution.mean *
            (double)reservation->resolution;
        QO_TRY(make_room(schedule, duration, &schedules->arena, error));
    }
    return QOSOPT_OK;
}

void qo_schedules_clear(qo_schedules *schedules) {
    for (size_t i = 0; schedules->at && i < schedules->count; i++)
        if (schedules->at[i].module)
            schedules->at[i].module->stop(schedules->at[i].decoder);
    for (size_t i = 0; i < schedules->source_count; i++) {
        qo_jobs_free(schedules->sources[i].jobs);
        qo_problem_clear(&schedules->sources[i].problem);
    }
    qo_arena_clear(&schedules->arena);
    *schedules = (qo_schedules){0};
}
