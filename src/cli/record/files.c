#include "cli/record/files.h"

#include "cli/destination.h"
#include "yaml/amend.h"
#include "yaml/writer.h"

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
    qo_filled *filled; /* or NULL */
    qo_filled fill_found;
    char name[128]; /* of its trace, and of its task unless it is a choice */

    const char *choice, *task_name; /* NULL unless it is one */
    double quality;
    const struct entry *next; /* choice */

    char trace[PATH_MAX], scenario[PATH_MAX];
    qo_text old; /* the scenario; empty if there is none */
    const char *pace_key;
    char pace[32];
    char left_out[128];
} entry;

static double figure(const entry *task, qosopt_recording_figure which) {
    return qosopt_recording_get(task->recording, which);
}

static const double *jobs_of(const entry *task, size_t *count) {
    return task->filled ? qosopt_fill_jobs(task->filled->fill, count)
                        : qosopt_recording_jobs(task->recording, count);
}

static void make_safe(char *name) {
    for (; *name; name++)
        if (!strchr("abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_-", *name))
            *name = '_';
}

static bool is_taken(const entry *task) {
    return access(task->trace, F_OK) == 0 || qo_yaml_has(&task->old, "tasks.*.name", task->name);
}

static void choose_name(entry *task, const char *folder, const char *wanted, const char *choice) {
    char safe[100];
    snprintf(safe, sizeof safe, "%.47s%s%.47s", *wanted ? wanted : "program", choice ? "-" : "",
             choice ? choice : "");
    make_safe(safe);
    for (int number = 1; number == 1 || is_taken(task); number++) {
        snprintf(task->name, sizeof task->name, number > 1 ? "%s-%d" : "%s", safe, number);
        snprintf(task->trace, sizeof task->trace, "%s/%s.trace.csv", folder, task->name);
    }
}

static void choose_pace(entry *task) {
    const qosopt_time period = qosopt_recording_period(task->recording);
    const double rate = round(1e9 / (double)period);
    task->pace_key = "rate";
    if (fabs(1e9 / rate - (double)period) < 1) {
        snprintf(task->pace, sizeof task->pace, "%.0ffps", rate);
    } else if (fabs(1.001e9 / rate - (double)period) < 1) {
        snprintf(task->pace, sizeof task->pace, "%.0f000/1001", rate);
    } else if (period % 1000000000 == 0) {
        task->pace_key = "period";
        snprintf(task->pace, sizeof task->pace, "%.0fs", (double)period / 1e9);
    } else {
        task->pace_key = "period";
        snprintf(task->pace, sizeof task->pace, "%.0fus", floor((double)period / 1e3));
    }
}

/* Clears the text. */
static qo_exit save(const char *path, qo_text *text) {
    const qo_exit code =
        text->failed ? qo_out_of_memory() : qo_write_text(path, qo_text_string(text));
    qo_text_clear(text);
    return code;
}

static qo_exit save_trace(const entry *task) {
    size_t count = 0;
    const double *const jobs = jobs_of(task, &count);
    qo_text trace = {0};
    qo_text_puts(&trace, "cpu_us\n");
    for (size_t i = 0; i < count; i++)
        qo_text_printf(&trace, "%.0f\n", fmax(ceil(jobs[i] / 1e3), 1));
    return save(task->trace, &trace);
}

/* Three periods of a fast program would be mostly the scheduler's lag, and a burst has to be done
 * before the next. A default that the user has set is left to hold. */
static void write_own_deadline(qo_yaml *yaml, const entry *task) {
    const qosopt_time period = qosopt_recording_period(task->recording);
    const bool fast = period < 12000000;
    if ((!fast && figure(task, QOSOPT_RECORDED_BURST) != (double)period) ||
        (task->old.length > 0 && !qo_yaml_has(&task->old, "defaults.deadline", "3 frames")))
        return;
    qo_yaml_value(yaml, "deadline", "%s", fast ? "40ms" : task->pace);
    qo_yaml_aside(yaml, "in place of the default, which does not suit this rate");
}

static double usual_scale(const entry *task) {
    return ceil(120 * figure(task, QOSOPT_RECORDED_SMT_SLOWDOWN) - 1e-9) / 100;
}

static void write_entry(qo_yaml *yaml, const entry *task) {
    qo_yaml_comment(yaml, "%s", task->left_out);
    for (size_t i = 0; qosopt_recording_warning(task->recording, i); i++)
        qo_yaml_comment(yaml, "Warning: %s", qosopt_recording_warning(task->recording, i));
    for (size_t i = 0; task->filled && qosopt_fill_warning(task->filled->fill, i); i++)
        qo_yaml_comment(yaml, "Warning: %s", qosopt_fill_warning(task->filled->fill, i));
    qo_yaml_item(yaml);
    qo_yaml_quoted(yaml, "name", task->choice ? task->choice : task->name);
    if (task->choice && !isnan(task->quality))
        qo_yaml_value(yaml, "quality", "%.10g", task->quality);
    qo_yaml_value(yaml, task->pace_key, "%s", task->pace);
    qo_yaml_value(yaml, "threads", "%d", qosopt_recording_threads(task->recording));
    if (task->filled) {
        qo_write_filled_task(yaml, task->filled, qosopt_recording_period(task->recording),
                             strrchr(task->trace, '/') + 1);
        qo_yaml_end(yaml, 1);
        return;
    }
    write_own_deadline(yaml, task);
    qo_yaml_value(yaml, "min_probability", "%.0f%%", 100 * figure(task, QOSOPT_RECORDED_FLOOR));
    if (figure(task, QOSOPT_RECORDED_MEMORY) > 0) {
        qo_yaml_map(yaml, "uses");
        qo_yaml_value(yaml, "memory", "%.0fMB", ceil(figure(task, QOSOPT_RECORDED_MEMORY) / 1e6));
        qo_yaml_end(yaml, 1);
    }
    qo_yaml_map(yaml, "execution");
    qo_yaml_quoted(yaml, "trace", strrchr(task->trace, '/') + 1);
    qo_yaml_value(yaml, "column", "cpu_us");
    qo_yaml_value(yaml, "scale", "%g", usual_scale(task));
    qo_yaml_end(yaml, 1);
    if (figure(task, QOSOPT_RECORDED_SMT_SLOWDOWN) > 1)
        qo_yaml_aside(yaml, "more than 1.2, because SMT siblings share a core");
    qo_yaml_end(yaml, 1);
}

static void write_task(qo_yaml *yaml, const entry *task) {
    if (!task->choice) {
        write_entry(yaml, task);
        return;
    }
    qo_yaml_item(yaml);
    qo_yaml_quoted(yaml, "name", task->task_name);
    qo_yaml_block(yaml, "choices");
    for (const entry *at = task; at; at = at->next)
        write_entry(yaml, at);
    qo_yaml_end(yaml, 2);
}

/* Of each thing that limited some choice, the least that the copies which held took. */
static void write_limits(qo_yaml *yaml, const entry *first) {
    bool is_open = false;
    for (const entry *task = first; task; task = task->next) {
        bool is_least = *task->filled->limit;
        for (const entry *at = first; at; at = at->next)
            is_least &= strcmp(at->filled->limit, task->filled->limit) != 0 ||
                        qo_limit_of(at->filled) > qo_limit_of(task->filled) ||
                        (qo_limit_of(at->filled) == qo_limit_of(task->filled) && at >= task);
        if (is_least && !is_open)
            qo_yaml_map(yaml, "has");
        if (is_least)
            qo_yaml_value(yaml, task->filled->limit, "%.0f%s", qo_limit_of(task->filled),
                          task->filled->unit);
        is_open |= is_least;
    }
    qo_yaml_end(yaml, is_open);
}

static bool has_whole_machine(const entry *task) {
    return figure(task, QOSOPT_RECORDED_CPUS) >= (double)sysconf(_SC_NPROCESSORS_ONLN);
}

/* A quota of part of a CPU comes off the cap. */
static void write_platform(qo_yaml *yaml, const entry *task) {
    const double cpus = figure(task, QOSOPT_RECORDED_CPUS);
    qo_yaml_map(yaml, "platform");
    qo_yaml_value(yaml, "scheduler", "cgroup");
    qo_yaml_value(yaml, "cpus", "%.0f", ceil(cpus));
    qo_yaml_value(yaml, "bandwidth", "%g%%",
                  floor((task->filled ? 10000 : 9000) * cpus / ceil(cpus)) / 100);
    if (task->filled) {
        qo_yaml_value(yaml, "pooled", "true");
        write_limits(yaml, task);
    }
    qo_yaml_end(yaml, 1);
    if (!has_whole_machine(task))
        qo_yaml_aside(yaml, "within the program's affinity, cpuset and quota");
}

static void write_new_scenario(qo_yaml *yaml, const entry *task) {
    qo_yaml_comment(yaml, "Written by `qosopt record`, which adds further recordings to it.");
    qo_yaml_comment(
        yaml,
        "`scale` allows for a machine that is slower when it is full than when it was recorded.");
    write_platform(yaml, task);
    qo_yaml_value(yaml, "objective", "%s", task->choice ? "max-min" : "min-bandwidth");
    qo_yaml_block(yaml, "defaults");
    qo_yaml_value(yaml, "deadline", "3 frames");
    qo_yaml_aside(yaml, "how late a frame may be: set it to what your player buffers");
    qo_yaml_value(yaml, "confidence", "95%%");
    qo_yaml_aside(yaml, "promise only what the traces establish");
    qo_yaml_end(yaml, 1);
    qo_yaml_block(yaml, "tasks");
    write_task(yaml, task);
}

/* False, after a warning that shows the task, if the old scenario cannot take it. */
static bool extend_scenario(qo_text *scenario, const entry *task) {
    qo_yaml item = {0};
    write_task(&item, task);
    const char *const text = qo_text_string(&item.text);
    scenario->failed = item.text.failed;
    const bool extended =
        scenario->failed || (qo_yaml_has(&task->old, "platform.scheduler", "cgroup") &&
                             qo_yaml_append(&task->old, "tasks", text, scenario));
    if (!extended) {
        qo_say("warning: %s is not a cgroup scenario with a list of tasks, and is left as it is. "
               "The task is:",
               task->scenario);
        fputs(text, stderr);
    }
    qo_text_clear(&item.text);
    return extended;
}

static void compare_cpus(const qo_call *call, const entry *task) {
    char cpus[32];
    snprintf(cpus, sizeof cpus, "%.0f", ceil(figure(task, QOSOPT_RECORDED_CPUS)));
    if (task->old.length > 0 && !has_whole_machine(task) &&
        !qo_yaml_has(&task->old, "platform.cpus", cpus))
        qo_remark(
            call,
            "warning: this program could use only %g of the CPUs. Check `platform.cpus` in %s.",
            figure(task, QOSOPT_RECORDED_CPUS), task->scenario);
}

static qo_exit read_scenario(entry *task) {
    FILE *const file = fopen(task->scenario, "re");
    if (!file)
        return errno == ENOENT ? QO_EXIT_DONE : qo_system_error("read", task->scenario);
    char block[4096];
    while (!feof(file) && !ferror(file))
        qo_text_append(&task->old, block, fread(block, 1, sizeof block, file));
    const qo_exit code = ferror(file)       ? qo_system_error("read", task->scenario)
                         : task->old.failed ? qo_out_of_memory()
                                            : QO_EXIT_DONE;
    fclose(file);
    return code;
}

static qo_exit calibrate(const qo_call *call, const entry *task, const char *folder) {
    qo_find_limit(task->filled, task->name);
    qo_yaml alone = {0};
    entry plain = *task;
    plain.choice = NULL;
    plain.next = NULL;
    write_new_scenario(&alone, &plain);
    const qo_exit code = alone.text.failed
                             ? qo_out_of_memory()
                             : qo_calibrate(call, qo_text_string(&alone.text), folder, task->name,
                                            usual_scale(task), task->filled);
    qo_text_clear(&alone.text);
    if (code == QO_EXIT_DONE)
        qo_explain_filled(call, task->filled, &task->old);
    return code;
}

/* Writes its trace, and calibrates it if it is of copies. */
static qo_exit prepare(const qo_call *call, entry *task, const qo_take *take, const char *folder,
                       const char *name) {
    task->recording = take->recording;
    task->choice = take->choice;
    task->quality = take->quality;
    choose_name(task, folder, name, take->choice);
    choose_pace(task);
    snprintf(task->left_out, sizeof task->left_out,
             "The first %.2f s and the last %.2f s of the recording are left out.",
             figure(task, QOSOPT_RECORDED_OPENING) / 1e9,
             figure(task, QOSOPT_RECORDED_CLOSE) / 1e9);
    if (take->fill) {
        task->fill_found = qo_filled_from(take->fill);
        task->filled = &task->fill_found;
        snprintf(task->left_out, sizeof task->left_out,
                 "The trace is from a trial of %zu, and has one copy's times after another's.",
                 task->filled->copies);
    }
    QO_STEP(save_trace(task));
    size_t count = 0;
    double total = 0;
    const double *const jobs = jobs_of(task, &count);
    for (size_t i = 0; i < count; i++)
        total += jobs[i];
    qo_remark(call,
              "Recorded %zu periods (%s: %s) that take %.0f millicores on average, in %s.\n%s",
              count, task->pace_key, task->pace,
              1e3 * total / (double)count / (double)qosopt_recording_period(task->recording),
              task->trace, task->left_out);
    if (task->filled)
        return calibrate(call, task, folder);
    for (size_t i = 0; qosopt_recording_warning(task->recording, i); i++)
        qo_remark(call, "warning: %s", qosopt_recording_warning(task->recording, i));
    return QO_EXIT_DONE;
}

static void advise_on_choices(const entry *task) {
    if (isnan(task->quality))
        qo_say("warning: without --score the choices have no `quality`. Give each one in %s.",
               task->scenario);
    if (qo_yaml_has(&task->old, "objective", "min-bandwidth"))
        qo_say(
            "warning: %s has `objective: min-bandwidth`, which always picks the cheapest choice. "
            "Change that to `max-min`.",
            task->scenario);
}

/* `whole` has the scenario, and `entries` room for the takes. */
static qo_exit save_all(const qo_call *call, entry *whole, entry *entries, const qo_take *takes,
                        size_t count, const char *folder, const char *name) {
    const qo_exit reading = read_scenario(whole);
    choose_name(whole, folder, name, NULL);
    for (size_t i = 0; i < count; i++) {
        entries[i] = *whole;
        entries[i].task_name = whole->name;
        entries[i].next = i + 1 < count ? &entries[i + 1] : NULL;
        QO_STEP(prepare(call, &entries[i], &takes[i], folder, takes->choice ? whole->name : name));
    }
    QO_STEP(reading);
    compare_cpus(call, entries);
    qo_yaml scenario = {0};
    if (whole->old.length == 0)
        write_new_scenario(&scenario, entries);
    else if (!extend_scenario(&scenario.text, entries))
        return QO_EXIT_DONE;
    QO_STEP(save(whole->scenario, &scenario.text));
    if (takes->choice) {
        advise_on_choices(entries);
        qo_remark(call, "Next: qosopt sweep %s --vary tasks.%s.count=1..8:1", whole->scenario,
                  whole->name);
    } else {
        qo_remark(call, "Next: qosopt capacity %s --task %s", whole->scenario, whole->name);
    }
    return QO_EXIT_DONE;
}

qo_exit qo_save_takes(const qo_call *call, const qo_take *takes, size_t count, const char *folder,
                      const char *name) {
    entry whole = {0};
    snprintf(whole.scenario, sizeof whole.scenario, "%s/scenario.yaml", folder);
    const int lock = open(folder, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    if (lock < 0)
        return qo_system_error("open the folder", folder);
    /* Recordings that end together take turns. */
    flock(lock, LOCK_EX);
    entry *const entries = calloc(count, sizeof *entries);
    const qo_exit code =
        entries ? save_all(call, &whole, entries, takes, count, folder, name) : qo_out_of_memory();
    close(lock);
    free(entries);
    qo_text_clear(&whole.old);
    return code;
}
