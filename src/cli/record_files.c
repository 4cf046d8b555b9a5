#include "record_files.h"

#include "destination.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <unistd.h>

typedef struct entry {
    const qosopt_recording *recording;
    char name[64];
    char trace[PATH_MAX], scenario[PATH_MAX];
    char *old;     /* the scenario's text, or NULL */
    char pace[48]; /* its key and value */
} entry;

static bool is_taken(const entry *task) {
    char key[80];
    snprintf(key, sizeof key, "name: \"%s\"", task->name);
    return access(task->trace, F_OK) == 0 || (task->old && strstr(task->old, key));
}

static void choose_name(entry *task, const char *folder, const char *wanted) {
    char safe[48];
    snprintf(safe, sizeof safe, "%s", *wanted ? wanted : "program");
    for (char *at = safe; *at; at++)
        if (!strchr("abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_-", *at))
            *at = '_';
    for (int number = 1; number == 1 || is_taken(task); number++) {
        snprintf(task->name, sizeof task->name, number > 1 ? "%s-%d" : "%s", safe, number);
        snprintf(task->trace, sizeof task->trace, "%s/%s.trace.csv", folder, task->name);
    }
}

static void choose_pace(entry *task) {
    const qosopt_time period = qosopt_recording_period(task->recording);
    const double rate = round(1e9 / (double)period);
    if (fabs(1e9 / rate - (double)period) < 1)
        snprintf(task->pace, sizeof task->pace, "rate: %.0ffps", rate);
    else if (fabs(1.001e9 / rate - (double)period) < 1)
        snprintf(task->pace, sizeof task->pace, "rate: %.0f000/1001", rate);
    else
        snprintf(task->pace, sizeof task->pace, "period: %.0fus", floor((double)period / 1e3));
}

static void write_trace(FILE *out, const entry *task) {
    size_t count = 0;
    const double *const jobs = qosopt_recording_jobs(task->recording, &count);
    fputs("cpu_us\n", out);
    for (size_t i = 0; i < count; i++)
        fprintf(out, "%.0f\n", fmax(ceil(jobs[i] / 1e3), 1));
}

/* The floor is one that a trace of this length can establish. */
static void write_task(FILE *out, const entry *task, int indent) {
    size_t count = 0;
    qosopt_recording_jobs(task->recording, &count);
    for (size_t i = 0; qosopt_recording_warning(task->recording, i); i++)
        fprintf(out, "%*s# Warning: %s\n", indent, "",
                qosopt_recording_warning(task->recording, i));
    fprintf(out, "%*s- name: \"%s\"\n", indent, "", task->name);
    fprintf(out, "%*s  %s\n", indent, "", task->pace);
    fprintf(out, "%*s  threads: %d\n", indent, "", qosopt_recording_threads(task->recording));
    fprintf(out, "%*s  min_probability: %d%%\n", indent, "",
            count >= 1000  ? 99
            : count >= 150 ? 95
            : count >= 70  ? 90
                           : 50);
    fprintf(out, "%*s  execution: {trace: \"%s.trace.csv\", column: cpu_us, scale: 1.2}\n", indent,
            "", task->name);
}

static void write_new_scenario(FILE *out, const entry *task) {
    /* Three periods of a fast program would be mostly the scheduler's lag. */
    const bool fast = qosopt_recording_period(task->recording) < 12000000;
    fprintf(
        out,
        "# Written by `qosopt record`, which adds further recordings to it.\n"
        "# `scale` allows for a machine that is slower when it is full than when it was recorded.\n"
        "platform: {scheduler: cgroup, cpus: %ld, bandwidth: 90%%}\n"
        "objective: min-bandwidth\n"
        "defaults:\n"
        "  deadline: %s      # how late a frame may be: set it to what your player buffers\n"
        "  confidence: 95%%         # promise only what the traces establish\n"
        "tasks:\n",
        sysconf(_SC_NPROCESSORS_ONLN), fast ? "40ms" : "3 frames");
    write_task(out, task, 2);
}

/* The line after "tasks:", when the list is written with dashes. */
static const char *list_in(const char *text) {
    const char *const key =
        strncmp(text, "tasks:", strlen("tasks:")) == 0 ? text : strstr(text, "\ntasks:");
    const char *const end = key ? strchr(key + 1, '\n') : NULL;
    return end && !memchr(key, '[', (size_t)(end - key)) ? end + 1 : NULL;
}

/* The user's own changes stay. The list ends where the next key of the top level begins. */
static void extend_scenario(FILE *out, const entry *task) {
    const char *at = list_in(task->old);
    int indent = -1;
    while (*at && strchr(" -#\r\n", *at)) {
        const size_t blanks = strspn(at, " ");
        indent = indent < 0 && at[blanks] == '-' ? (int)blanks : indent;
        at += strcspn(at, "\n");
        at += *at == '\n';
    }
    fprintf(out, "%.*s%s", (int)(at - task->old), task->old, at[-1] == '\n' ? "" : "\n");
    write_task(out, task, indent < 0 ? 2 : indent);
    fputs(at, out);
}

static qo_exit save(const char *path, void (*write_to)(FILE *, const entry *), const entry *task) {
    char *text = NULL;
    size_t size = 0;
    FILE *const out = open_memstream(&text, &size);
    if (!out)
        return qo_out_of_memory();
    write_to(out, task);
    const qo_exit code = fclose(out) == 0 ? qo_write_text(path, text) : qo_out_of_memory();
    free(text);
    return code;
}

static qo_exit read_scenario(entry *task) {
    FILE *const file = fopen(task->scenario, "re");
    if (!file)
        return errno == ENOENT ? QO_EXIT_DONE : qo_system_error("read", task->scenario);
    size_t size = 0;
    const bool empty = getdelim(&task->old, &size, '\0', file) < 0;
    const qo_exit code = ferror(file) ? qo_system_error("read", task->scenario) : QO_EXIT_DONE;
    fclose(file);
    if (empty) {
        free(task->old);
        task->old = NULL;
    }
    return code;
}

static qo_exit save_both(const qo_call *call, entry *task, const char *folder, const char *name) {
    const qo_exit reading = read_scenario(task);
    choose_name(task, folder, name);
    choose_pace(task);
    qo_exit code = save(task->trace, write_trace, task);
    if (code != QO_EXIT_DONE || reading != QO_EXIT_DONE)
        return code != QO_EXIT_DONE ? code : reading;
    if (task->old && (!list_in(task->old) || !strstr(task->old, "cgroup"))) {
        qo_say("warning: %s is not a cgroup scenario with a list of tasks, and is left as it is. "
               "The task is:",
               task->scenario);
        write_task(stderr, task, 2);
        return QO_EXIT_DONE;
    }
    code = save(task->scenario, task->old ? extend_scenario : write_new_scenario, task);
    size_t count = 0;
    double total = 0;
    const double *const jobs = qosopt_recording_jobs(task->recording, &count);
    for (size_t i = 0; i < count; i++)
        total += jobs[i];
    if (code == QO_EXIT_DONE)
        qo_remark(call,
                  "Recorded %zu periods (%s) that take %.0f millicores on average, in %s.\nNext: "
                  "qosopt capacity %s --task %s",
                  count, task->pace,
                  1e3 * total / (double)count / (double)qosopt_recording_period(task->recording),
                  task->trace, task->scenario, task->name);
    return code;
}

qo_exit qo_save_recording(const qo_call *call, const qosopt_recording *recording,
                          const char *folder, const char *name) {
    entry task = {.recording = recording};
    snprintf(task.scenario, sizeof task.scenario, "%s/scenario.yaml", folder);
    const int lock = open(folder, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    if (lock < 0)
        return qo_system_error("open the folder", folder);
    /* Recordings that end together take turns. */
    flock(lock, LOCK_EX);
    const qo_exit code = save_both(call, &task, folder, name);
    close(lock);
    free(task.old);
    return code;
}
