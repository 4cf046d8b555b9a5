/* A workload for rt-app 1.0: a thread for each task, which plays a run of its jobs in a loop. */
#include "base/cleanup.h"
#include "platform/deadline/deadline.h"

#include <inttypes.h>
#include <math.h>

enum {
    MOST_JOBS = 1000,         /* listed for one thread */
    MOST_JOBS_IN_ALL = 50000, /* unless that leaves a thread under LEAST_JOBS */
    LEAST_JOBS = 10,
    LOG_ENTRY_BYTES = 128, /* with room to spare */
    MOST_LOG_MEGABYTES = 64,
    LONGEST_RUN = INT32_MAX / 1000
};

/* rt-app takes whole microseconds. A longer runtime and a shorter period can only help the task,
 * but they take more of its CPU. */
static int64_t microseconds_above(qosopt_time time) {
    return (time + QO_US - 1) / QO_US;
}

static int64_t microseconds_below(qosopt_time time) {
    return time / QO_US;
}

/* rt-app 1.0 reads microseconds into an int, and turns some of them into nanoseconds there. */
static const qosopt_time LONGEST_SCALED = INT32_MAX / QO_US * QO_US;
static const qosopt_time LONGEST_TIMER = INT32_MAX * QO_US;

static qosopt_status check_overflow(const qo_exporter *exporter, const qo_task *task) {
    const double gap = task->arrivals ? qo_workload_longest(task->arrivals) : (double)task->period;
    if (microseconds_below(task->server_period) * QO_US > LONGEST_SCALED)
        QO_TRY(qo_export_refuse(
            exporter,
            "'%s' has a server period of %s, and rt-app overflows above 2147483us. "
            "Give it a shorter server_period.",
            task->name, qo_show_time(task->server_period).text));
    if (qo_workload_longest(task->execution) > (double)LONGEST_SCALED)
        QO_TRY(qo_export_refuse(
            exporter,
            "'%s' has jobs longer than 2147483us, where rt-app's run event "
            "overflows. Export only the other tasks with --task, or cut its times with `max`.",
            task->name));
    if (gap > (double)LONGEST_TIMER)
        return qo_export_refuse(exporter,
                                "'%s' has releases more than 2147s apart, where rt-app's timer "
                                "overflows. Export only the other tasks with --task.",
                                task->name);
    return QOSOPT_OK;
}

/* As much of a result as the checks read, in `arena`. Only exported tasks are rounded. */
static bool round_result(const qo_exporter *exporter, qo_arena *arena, qosopt_result *rounded) {
    const qosopt_result *const exact = exporter->result;
    qosopt_scenario *const scenario = qo_arena_alloc(arena, 1, sizeof *scenario);
    qo_task *const tasks = qo_arena_alloc(arena, exact->count, sizeof *tasks);
    qo_reservation *const all = qo_arena_alloc(arena, exact->count, sizeof *all);
    if (!scenario || !tasks || !all)
        return false;
    for (size_t i = 0; i < exact->count; i++) {
        all[i] = exact->reservations[i];
        tasks[i] = *all[i].task;
        all[i].task = &tasks[i];
    }
    for (size_t i = 0; i < exporter->count; i++) {
        const size_t at = exporter->items[i].index;
        all[at].budget = microseconds_above(all[at].budget) * QO_US;
        tasks[at].server_period = microseconds_below(tasks[at].server_period) * QO_US;
    }
    scenario->cpus = exact->scenario->cpus;
    scenario->width = exact->scenario->width;
    scenario->cap = exact->scenario->cap;
    scenario->tasks = tasks;
    scenario->task_count = exact->count;
    *rounded = (qosopt_result){.scenario = scenario, .reservations = all, .count = exact->count};
    return true;
}

static qosopt_status note_rounding(const qo_exporter *exporter, const qo_reservation *exact,
                                   const qo_reservation *rounded, bool over_cap) {
    const qosopt_time period = rounded->task->server_period;
    if (exact->budget == rounded->budget && exact->task->server_period == period)
        return QOSOPT_OK;
    char change[256];
    qo_format(change, sizeof change, "gets %s every %s in place of %s every %s",
              qo_show_time(rounded->budget).text, qo_show_time(period).text,
              qo_show_time(exact->budget).text, qo_show_time(exact->task->server_period).text);
    if (!over_cap)
        return qo_export_warn(exporter, "rt-app takes whole microseconds, so '%s' %s.",
                              exact->task->name, change);
    return qo_export_refuse(
        exporter,
        "rt-app takes whole microseconds, so '%s' %s, which puts its CPU over the "
        "cap. Set its server_period to %" PRId64 "us, and its resolution to whole microseconds.",
        exact->task->name, change, period / QO_US);
}

static qosopt_status check_rounding(const qo_exporter *exporter) {
    QO_CLEARED_BY(qo_arena_clear) qo_arena arena = {0};
    qosopt_result rounded;
    qo_share *const loads =
        qo_arena_alloc(&arena, (size_t)exporter->result->scenario->cpus, sizeof *loads);
    if (!loads || !round_result(exporter, &arena, &rounded))
        return qo_no_memory(exporter->error);
    const qo_scale scale = qo_scale_for(rounded.scenario);
    for (size_t i = 0; i < rounded.count; i++) {
        const qo_reservation *const reservation = &rounded.reservations[i];
        loads[reservation->cpu] +=
            reservation->budget * qo_scale_rate(&scale, reservation->task->server_period);
    }
    for (size_t i = 0; i < rounded.count; i++)
        QO_TRY(note_rounding(exporter, &exporter->result->reservations[i], &rounded.reservations[i],
                             loads[rounded.reservations[i].cpu] > scale.cap));
    return qo_check_reservations(&rounded, &exporter->bundle->notes, exporter->error);
}

/* Refuses times that overflow in rt-app, and rounding that breaks the cap or a kernel rule. */
static qosopt_status check_times(const qo_exporter *exporter) {
    /* The kernel's warnings are made anew for the rounded times. */
    qo_notes_clear(&exporter->bundle->notes.warnings);
    for (size_t i = 0; i < exporter->count; i++)
        QO_TRY(check_overflow(exporter, exporter->items[i].reservation->task));
    return check_rounding(exporter);
}

static double jobs_in_run(const qo_exporter *exporter, const qo_task *task) {
    const double gap =
        task->arrivals ? qo_distribution_rough_mean(&task->arrivals->times) : (double)task->period;
    return ceil((double)(exporter->bundle->seconds * QO_SECOND) / fmax(gap, 1));
}

static size_t jobs_to_list(const qo_exporter *exporter, const qo_task *task) {
    if (!task->arrivals &&
        qo_workload_shortest(task->execution) == qo_workload_longest(task->execution))
        return 1;
    const double share = fmax(LEAST_JOBS, MOST_JOBS_IN_ALL / (double)exporter->count);
    return (size_t)fmin(jobs_in_run(exporter, task), fmin(MOST_JOBS, share));
}

/* A timer whose name starts with "unique" is the thread's own. In absolute mode a late job does
 * not put off the releases after it. One line a job keeps the file short. */
static void write_job(qo_json *json, size_t number, qo_drawn_job job) {
    qo_text_printf(json->text,
                   "%s\n%*s\"job%zu\": {\"run\": %d, \"timer\": {\"ref\": \"unique\", \"period\": "
                   "%d, \"mode\": \"absolute\"}}",
                   json->has_members ? "," : "", 2 * json->depth, "", number,
                   (int)fmin((double)microseconds_above(job.work), LONGEST_RUN),
                   (int)microseconds_below(job.gap));
    json->has_members = true;
}

static void write_thread(const qo_exporter *exporter, qo_json *json, const qo_export_item *item,
                         const qo_jobs *jobs, qo_job_cursor *cursor) {
    const qo_task *const task = item->reservation->task;
    qo_json_begin_object(json, item->id.text);
    qo_json_string(json, "policy", "SCHED_DEADLINE");
    qo_json_integer(json, "dl-runtime", microseconds_above(item->reservation->budget));
    qo_json_integer(json, "dl-deadline", microseconds_below(task->server_period));
    qo_json_integer(json, "dl-period", microseconds_below(task->server_period));
    qo_json_integer(json, "loop", -1);
    qo_json_begin_object(json, "phases");
    const size_t count = jobs_to_list(exporter, task);
    for (size_t job = 1; job <= count; job++)
        write_job(json, job, qo_jobs_next(jobs, cursor));
    qo_json_end_object(json);
    qo_json_end_object(json);
}

/* The copies of one task, from `*next` on. Each takes up the jobs where the last left off, so that
 * their long jobs do not coincide. */
static qosopt_status write_copies(const qo_exporter *exporter, qo_json *json, size_t *next) {
    const qo_reservation *const first = exporter->items[*next].reservation;
    QO_CLEARED_BY(qo_problem_clear) qosopt_problem problem = {0};
    QO_TRY(qo_problem_init(&problem, first->task, first->resolution, exporter->error));
    qo_jobs *const jobs = qo_jobs_new(&problem);
    if (!jobs)
        return qo_no_memory(exporter->error);
    qo_job_cursor cursor = qo_jobs_start(jobs, first->task->execution->order != QO_INDEPENDENT);
    cursor.random.state += exporter->items[*next].index;
    for (; *next < exporter->count && exporter->items[*next].reservation->task == first->task;
         ++*next)
        write_thread(exporter, json, &exporter->items[*next], jobs, &cursor);
    qo_jobs_free(jobs);
    return QOSOPT_OK;
}

/* Only a log_size in megabytes gives a log, and only the duration ends the run. */
static void write_global(const qo_exporter *exporter, qo_json *json) {
    double entries = 0;
    for (size_t i = 0; i < exporter->count; i++)
        entries = fmax(entries, jobs_in_run(exporter, exporter->items[i].reservation->task));
    const double megabytes = ceil(entries * LOG_ENTRY_BYTES / (1 << 20));
    qo_json_begin_object(json, "global");
    qo_json_integer(json, "duration", exporter->bundle->seconds);
    if (exporter->bundle->calibration > 0)
        qo_json_integer(json, "calibration", exporter->bundle->calibration);
    else
        qo_json_string(json, "calibration", "CPU0");
    qo_json_string(json, "default_policy", "SCHED_OTHER");
    qo_json_bool(json, "lock_pages", false);
    qo_json_string(json, "logdir", "./");
    qo_json_string(json, "log_basename", "qosopt");
    qo_json_integer(json, "log_size", (int64_t)fmin(megabytes, MOST_LOG_MEGABYTES));
    qo_json_end_object(json);
}

qosopt_status qo_export_rt_app(const qo_exporter *exporter) {
    QO_TRY(check_times(exporter));
    if (exporter->bundle->notes.refusals.count > 0)
        return QOSOPT_OK;
    if (exporter->result->scenario->reclaim)
        QO_TRY(qo_export_warn(
            exporter,
            "The scenario asks for `platform.reclaim`, which rt-app cannot set. The probabilities "
            "still hold, but a task will not use idle CPU time beyond its budget."));
    if (exporter->result->cpus_used > 1)
        QO_TRY(qo_export_warn(exporter,
                              "rt-app cannot pin deadline threads, so they run under global EDF, "
                              "where the probabilities are not guaranteed. The host needs at least "
                              "%d CPUs.",
                              exporter->result->cpus_used));
    QO_CLEARED_BY(qo_text_clear) qo_text text = {0};
    qo_json json = {.text = &text};
    qo_json_begin_object(&json, NULL);
    write_global(exporter, &json);
    qo_json_begin_object(&json, "tasks");
    for (size_t next = 0; next < exporter->count;)
        QO_TRY(write_copies(exporter, &json, &next));
    qo_json_end_object(&json);
    qo_json_end_object(&json);
    return qo_export_add_file(exporter, "rt-app", "json", &text);
}
