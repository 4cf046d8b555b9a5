#include "destination.h"
#include "scenario.h"

#include <dirent.h>
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <sys/stat.h>

static const qo_option TO = {"--to", NULL, "TARGET",
                             "chrt, systemd, oci, rt-app, docker or kubernetes"};
static const qo_option TASK = {"--task", NULL, "NAME", "Export only this task; may be repeated"};
static const qo_option HOST_CPUS = {"--host-cpus", NULL, "LIST",
                                    "The host's CPUs to set aside for the tasks, such as 2,4-7"};
static const qo_option RESET = {"--reset-on-fork", NULL, NULL,
                                "Allow new threads and children, outside the reservation"};
static const qo_option COMMAND = {"--command", NULL, "PROGRAM", "systemd: the program to start"};
static const qo_option ARGUMENT = {"--arg", NULL, "WORD",
                                   "systemd: one of its arguments; may be repeated"};
static const qo_option DURATION = {"--duration", NULL, "TIME",
                                   "rt-app: how long to run; 10s by default"};
static const qo_option CALIBRATION = {
    "--calibration", NULL, "N", "rt-app: its nanoseconds per loop; by default it measures them"};

static const struct {
    const char *name;
    const qo_option *options[4]; /* those that not every target takes */
} TARGETS[] = {[QOSOPT_TARGET_CHRT] = {"chrt", {&HOST_CPUS, &RESET}},
               [QOSOPT_TARGET_SYSTEMD] = {"systemd", {&HOST_CPUS, &RESET, &COMMAND, &ARGUMENT}},
               [QOSOPT_TARGET_OCI] = {"oci", {&HOST_CPUS, &RESET}},
               [QOSOPT_TARGET_RT_APP] = {"rt-app", {&DURATION, &CALIBRATION}},
               [QOSOPT_TARGET_DOCKER] = {"docker", {NULL}},
               [QOSOPT_TARGET_KUBERNETES] = {"kubernetes", {NULL}}};

enum {
    TARGET_COUNT = sizeof TARGETS / sizeof *TARGETS,
    MOST_OPTIONS = sizeof TARGETS->options / sizeof(const qo_option *)
};

static qo_exit choose_target(const qo_call *call, qosopt_target *target) {
    const char *const name = qo_value_of(call, &TO);
    if (!name)
        return qo_usage_error(call, "export needs --to and one of %s", TO.help);
    for (size_t i = 0; i < TARGET_COUNT; i++) {
        if (strcasecmp(name, TARGETS[i].name) == 0) {
            *target = (qosopt_target)i;
            return QO_EXIT_DONE;
        }
    }
    return qo_usage_error(call, "unknown target '%s'; use %s", name, TO.help);
}

static bool takes(size_t target, const qo_option *option) {
    for (size_t i = 0; i < MOST_OPTIONS; i++)
        if (TARGETS[target].options[i] == option)
            return true;
    return false;
}

static qo_exit check_options(const qo_call *call, qosopt_target target) {
    for (size_t i = 0; i < call->argument_count; i++) {
        const qo_option *const option = call->arguments[i].option;
        for (size_t other = 0; option && other < TARGET_COUNT; other++)
            if (takes(other, option) && !takes(target, option))
                return qo_usage_error(call, "%s does not apply to %s", option->name,
                                      TARGETS[target].name);
    }
    if (qo_value_of(call, &ARGUMENT) && !qo_value_of(call, &COMMAND))
        return qo_usage_error(call, "name the program to start with --command PROGRAM");
    return QO_EXIT_DONE;
}

/* Steps over a whole number; -1 when there is none. */
static int64_t next_number(const char **cursor) {
    char *end = NULL;
    if (**cursor < '0' || **cursor > '9')
        return -1;
    const int64_t number = strtoll(*cursor, &end, 10);
    *cursor = end;
    return number;
}

static qo_exit set_number(const qo_call *call, qosopt_export_setting setting, int64_t number) {
    const qosopt_status status =
        qosopt_export_set_number(call->context, call->bundle, setting, number);
    return status == QOSOPT_BAD_INPUT
               ? qo_usage_error(call, "%s", qosopt_context_error(call->context))
               : qo_check(call, status);
}

static qo_exit set_host_cpus(const qo_call *call) {
    const char *const list = qo_value_of(call, &HOST_CPUS);
    for (const char *at = list; at; at = *at ? at + 1 : NULL) {
        const int64_t first = next_number(&at);
        int64_t last = first;
        if (*at == '-') {
            at++;
            last = next_number(&at);
        }
        if (first < 0 || last < first || (*at && *at != ','))
            return qo_usage_error(call, "--host-cpus needs a list such as 2,4-7, not '%s'", list);
        for (int64_t i = 0; i <= last - first; i++)
            QO_STEP(set_number(call, QOSOPT_EXPORT_HOST_CPU, first + i));
    }
    return QO_EXIT_DONE;
}

static qo_exit set_whole(const qo_call *call, const qo_option *option,
                         qosopt_export_setting setting, const char *unit) {
    const char *const value = qo_value_of(call, option);
    if (!value)
        return QO_EXIT_DONE;
    const char *rest = value;
    const int64_t number = next_number(&rest);
    if (number < 0 || strcmp(rest, unit) != 0)
        return qo_usage_error(call, "%s needs a whole number%s, such as 30%s, not '%s'",
                              option->name, *unit ? " of seconds" : "", unit, value);
    return set_number(call, setting, number);
}

static qo_exit set_texts(const qo_call *call, const qo_option *option,
                         qosopt_export_setting setting) {
    for (const char **text = qo_all_values(call, option); *text; text++)
        QO_CHECK(call, qosopt_export_set_text(call->context, call->bundle, setting, *text));
    return QO_EXIT_DONE;
}

static qo_exit configure(const qo_call *call) {
    const char *const program = qo_value_of(call, &COMMAND);
    if (program)
        QO_CHECK(call,
                 qosopt_export_set_text(call->context, call->bundle, QOSOPT_EXPORT_WORD, program));
    QO_STEP(set_texts(call, &ARGUMENT, QOSOPT_EXPORT_WORD));
    QO_STEP(set_texts(call, &TASK, QOSOPT_EXPORT_TASK));
    QO_STEP(set_host_cpus(call));
    QO_STEP(set_number(call, QOSOPT_EXPORT_RESET_ON_FORK, !!qo_value_of(call, &RESET)));
    QO_STEP(set_whole(call, &DURATION, QOSOPT_EXPORT_SECONDS, "s"));
    return set_whole(call, &CALIBRATION, QOSOPT_EXPORT_CALIBRATION, "");
}

/* Even under --quiet, since there is no result to show the cause. */
static qo_exit refuse(const qosopt_export *bundle) {
    qo_say("qosopt: nothing was exported");
    for (size_t i = 0; qosopt_export_refusal(bundle, i); i++)
        qo_say("  %s", qosopt_export_refusal(bundle, i));
    return QO_EXIT_NO;
}

/* Whoever may read a script may run it. It still works through `sh` where that cannot be set. */
static qo_exit write_file(const char *path, const char *text) {
    const qo_exit code = qo_write_text(path, text);
    struct stat file;
    if (code == QO_EXIT_DONE && path && strncmp(text, "#!", 2) == 0 && stat(path, &file) == 0 &&
        S_ISREG(file.st_mode))
        chmod(path, (file.st_mode & 0777) | (file.st_mode & 0444) >> 2);
    return code;
}

static bool is_stale(const qosopt_export *bundle, const char *name) {
    const char *const ours = strrchr(qosopt_export_file_name(bundle, 0), '.');
    const char *const extension = strrchr(name, '.');
    if (strncmp(name, "qosopt-", strlen("qosopt-")) != 0 || !ours || !extension ||
        strcmp(extension, ours) != 0)
        return false;
    for (size_t i = 0; i < qosopt_export_file_count(bundle); i++)
        if (strcmp(name, qosopt_export_file_name(bundle, i)) == 0)
            return false;
    return true;
}

static void warn_of_stale(const qo_call *call, const qosopt_export *bundle, const char *folder,
                          const char *slash) {
    struct dirent **entries = NULL;
    const int count = scandir(folder, &entries, NULL, alphasort);
    if (count < 0)
        qo_remark(call, "warning: cannot look for earlier exports in %s: %s", folder,
                  strerror(errno));
    for (int i = 0; i < count; i++) {
        if (is_stale(bundle, entries[i]->d_name))
            qo_remark(call,
                      "warning: %s%s%s is not part of this export, and using it too can break "
                      "the cap. Delete it if its task is gone.",
                      folder, slash, entries[i]->d_name);
        free(entries[i]);
    }
    free(entries);
}

static qo_exit write_folder(const qo_call *call, const qosopt_export *bundle, const char *folder) {
    const char *const slash = folder[strlen(folder) - 1] == '/' ? "" : "/";
    qo_exit code = qo_make_folder(folder);
    for (size_t i = 0; i < qosopt_export_file_count(bundle) && code == QO_EXIT_DONE; i++) {
        char *path = NULL;
        if (asprintf(&path, "%s%s%s", folder, slash, qosopt_export_file_name(bundle, i)) < 0)
            return qo_out_of_memory();
        code = write_file(path, qosopt_export_file_text(bundle, i));
        if (code == QO_EXIT_DONE)
            qo_remark(call, "wrote %s", path);
        free(path);
    }
    if (code == QO_EXIT_DONE && !qo_value_of(call, &TASK))
        warn_of_stale(call, bundle, folder, slash);
    return code;
}

static qo_exit write_files(const qo_call *call, const qosopt_export *bundle) {
    const char *const path = qo_output_path(call);
    const size_t count = qosopt_export_file_count(bundle);
    struct stat found;
    const bool exists = path && stat(path, &found) == 0;
    const bool folder =
        path && *path &&
        (exists ? S_ISDIR(found.st_mode) : count > 1 || path[strlen(path) - 1] == '/');
    if (folder)
        return write_folder(call, bundle, path);
    if (count > 1)
        return qo_usage_error(call,
                              "there is a file for each of the %zu tasks; name a folder with -o "
                              "DIR, or one task or copy with --task NAME",
                              count);
    return write_file(path, qosopt_export_file_text(bundle, 0));
}

static qo_exit run(qo_call *call) {
    qosopt_target target = QOSOPT_TARGET_CHRT;
    QO_STEP(choose_target(call, &target));
    QO_STEP(check_options(call, target));
    qosopt_export *const bundle = call->bundle = qosopt_export_new(target);
    if (!bundle)
        return qo_out_of_memory();
    QO_STEP(configure(call));
    QO_STEP(qo_load_scenario(call));
    QO_STEP(qo_allocate(call));
    QO_CHECK(call, qosopt_export_build(call->context, bundle, call->result));
    QO_STEP(qosopt_export_refusal(bundle, 0) ? refuse(bundle) : write_files(call, bundle));
    qo_print_warnings(call);
    for (size_t i = 0; qosopt_export_warning(bundle, i); i++)
        qo_remark(call, "warning: %s", qosopt_export_warning(bundle, i));
    return QO_EXIT_DONE;
}

const qo_command qo_command_export = {
    .name = "export",
    .operand = "SCENARIO",
    .summary = "Write settings to deploy",
    .description = "Chooses the budgets that the scenario does not give, checks them against the\n"
                   "kernel's rules, and writes them for one target:\n"
                   "\n"
                   "  systemd     a unit for each task\n"
                   "  oci         a part of a container's config.json for each task\n"
                   "  chrt        a shell script that starts a command or attaches to a thread\n"
                   "  rt-app      a workload that plays the tasks' jobs\n"
                   "  docker      a Compose file, and the flags for docker run\n"
                   "  kubernetes  the resources of each task's container\n"
                   "\n"
                   "chrt and rt-app are only for SCHED_DEADLINE. docker and kubernetes need a\n"
                   "scenario whose platform.scheduler is cgroup.\n"
                   "\n"
                   "For several files, -o names a folder. If a requirement or a rule is broken,\n"
                   "nothing is written and the exit code is 3.\n"
                   "\n"
                   "Examples:\n"
                   "  qosopt export box.yaml --to chrt -o reserve.sh\n"
                   "  qosopt export box.yaml --to systemd --task film --command /usr/bin/player\n"
                   "  qosopt export box.yaml --to oci -o containers --host-cpus 4-7\n",
    .options = QO_OPTIONS(&TO, &TASK, &HOST_CPUS, &RESET, &COMMAND, &ARGUMENT, &DURATION,
                          &CALIBRATION, QO_SCENARIO_OPTIONS),
    .run = run,
};
