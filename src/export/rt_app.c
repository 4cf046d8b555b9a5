/* A workload for rt-app 1.0: a thread for each task, which plays a run of its jobs in a loop. */
#include "export/rt_app_times.h"
#include "output/json.h"
#include "solver/jobs.h"

#include <math.h>

enum {
    MOST_JOBS = 1000,         /* listed for one thread */
    MOST_JOBS_IN_ALL = 50000, /* unless that leaves a thread under LEAST_JOBS */
    LEAST_JOBS = 10,
    LOG_ENTRY_BYTES = 128, /* with room to spare */
    MOST_LOG_MEGABYTES = 64,
    LONGEST_RUN = INT32_MAX / 1000
};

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
                   (int)fmin((double)qo_microseconds_above(job.work), LONGEST_RUN),
                   (int)qo_microseconds_below(job.gap));
    json->has_members = true;
}

static void write_thread(const qo_exporter *exporter, qo_json *json, const qo_export_item *item,
                         const qo_jobs *jobs, qo_job_cursor *cursor) {
    const qo_task *const task = item->reservation->task;
    qo_json_begin_object(json, item->id.text);
    qo_json_string(json, "policy", "SCHED_DEADLINE");
    qo_json_integer(json, "dl-runtime", qo_microseconds_above(item->reservation->budget));
    qo_json_integer(json, "dl-deadline", qo_microseconds_below(task->server_period));
    qo_json_integer(json, "dl-period", qo_microseconds_below(task->server_period));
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
    qosopt_problem problem;
    qosopt_status status =
        qo_problem_init(&problem, first->task, first->resolution, exporter->error);
    qo_jobs *const jobs = status == QOSOPT_OK ? qo_jobs_new(&problem) : NULL;
    if (jobs) {
        qo_job_cursor cursor = qo_jobs_start(jobs, first->task->execution->order != QO_INDEPENDENT);
        cursor.random.state += exporter->items[*next].index;
        for (; *next < exporter->count && exporter->items[*next].reservation->task == first->task;
             ++*next)
            write_thread(exporter, json, &exporter->items[*next], jobs, &cursor);
    } else if (status == QOSOPT_OK) {
        status = qo_no_memory(exporter->error);
    }
    qo_jobs_free(jobs);
    qo_problem_clear(&problem);
    return status;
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
    QO_TRY(qo_check_rt_app_times(exporter));
    if (exporter->bundle->notes.refusals.count > 0)
        return QOSOPT_OK;
    if (exporter->result->scenario->reclaim)
        QO_TRY(qo_notes_add(
            &exporter->bundle->notes.warnings, exporter->error,
            "The scenario asks for `platform.reclaim`, which rt-app cannot set. The probabilities "
            "still hold, but a task will not use idle CPU time beyond its budget."));
    if (exporter->result->cpus_used > 1)
        QO_TRY(qo_notes_add(&exporter->bundle->notes.warnings, exporter->error,
                            "rt-app cannot pin deadline threads, so they run under global EDF, "
                            "where the probabilities are not guaranteed. The host needs at least "
                            "%d CPUs.",
                            exporter->result->cpus_used));
    qo_text text = {0};
    qo_json json = {.text = &text};
    qosopt_status status = QOSOPT_OK;
    qo_json_begin_object(&json, NULL);
    write_global(exporter, &json);
    qo_json_begin_object(&json, "tasks");
    for (size_t next = 0; next < exporter->count && status == QOSOPT_OK;)
        status = write_copies(exporter, &json, &next);
    qo_json_end_object(&json);
    qo_json_end_object(&json);
    if (status == QOSOPT_OK)
        return qo_export_add_file(exporter, "rt-app", "json", &text);
    qo_text_clear(&text);
    return status;
}
