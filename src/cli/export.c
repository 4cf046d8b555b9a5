#include "export_files.h"
#include "scenario.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>

static const qo_option TO = {"--to", NULL, "TARGET",
                             "chrt, systemd, oci, rt-app, docker, podman or kubernetes"};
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

static const qo_option WORKLOAD = {"--workload", NULL, "KIND/NAME",
                                   "kubernetes: write a patch for it, such as Deployment/web"};
static const qo_option REPLICAS = {"--replicas", NULL, NULL,
                                   "docker, podman: make a task's copies one service"};
static const qo_option NO_PARENT = {"--no-parent", NULL, NULL,
                                    "docker: leave the containers among the host's others"};

static const struct {
    const char *name;
    const qo_option *options[4]; /* those that not every target takes */
} TARGETS[] = {[QOSOPT_TARGET_CHRT] = {"chrt", {&HOST_CPUS, &RESET}},
               [QOSOPT_TARGET_SYSTEMD] = {"systemd", {&HOST_CPUS, &RESET, &COMMAND, &ARGUMENT}},
               [QOSOPT_TARGET_OCI] = {"oci", {&HOST_CPUS, &RESET}},
               [QOSOPT_TARGET_RT_APP] = {"rt-app", {&DURATION, &CALIBRATION}},
               [QOSOPT_TARGET_DOCKER] = {"docker", {&REPLICAS, &NO_PARENT}},
               [QOSOPT_TARGET_KUBERNETES] = {"kubernetes", {&WORKLOAD}},
               [QOSOPT_TARGET_PODMAN] = {"podman", {&REPLICAS}}};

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
    QO_STEP(set_texts(call, &WORKLOAD, QOSOPT_EXPORT_WORKLOAD));
    QO_STEP(set_number(call, QOSOPT_EXPORT_REPLICAS, !!qo_value_of(call, &REPLICAS)));
    QO_STEP(set_number(call, QOSOPT_EXPORT_NO_PARENT, !!qo_value_of(call, &NO_PARENT)));
    QO_STEP(set_host_cpus(call));
    QO_STEP(set_number(call, QOSOPT_EXPORT_RESET_ON_FORK, !!qo_value_of(call, &RESET)));
    QO_STEP(set_whole(call, &DURATION, QOSOPT_EXPORT_SECONDS, "s"));
    return set_whole(call, &CALIBRATION, QOSOPT_EXPORT_CALIBRATION, "");
}

static qo_exit run(qo_call *call) {
    qosopt_target target = QOSOPT_TARGET_CHRT;
    QO_STEP(choose_target(call, &target));
    QO_STEP(check_options(call, target));
    if (!(call->bundle = qosopt_export_new(target)))
        return qo_out_of_memory();
    QO_STEP(configure(call));
    QO_STEP(qo_load_scenario(call));
    QO_STEP(qo_allocate_all(call));
    QO_STEP(qo_choose_machine(call));
    return qo_write_export(call, &TASK);
}

const qo_command qo_command_export = {
    .name = "export",
    .operand = "SCENARIO",
    .summary = "Write settings to deploy",
    .description =
        "Chooses the budgets that the scenario does not give, checks them against the\n"
        "kernel's rules, and writes them for one target:\n"
        "\n"
        "  systemd     a unit for each task\n"
        "  oci         a part of a container's config.json for each task\n"
        "  chrt        a shell script that starts a command or attaches to a thread\n"
        "  rt-app      a workload that plays the tasks' jobs\n"
        "  docker      a Compose file, and the flags for docker run\n"
        "  podman      the same for podman-compose\n"
        "  kubernetes  a patch for a --workload, or else each container's resources\n"
        "\n"
        "chrt and rt-app are only for SCHED_DEADLINE. The last three need a scenario\n"
        "whose platform.scheduler is cgroup.\n"
        "\n"
        "For several files, -o names a folder. A fleet gets a folder in it for each\n"
        "machine. If a requirement or a rule is broken, nothing is written and the exit\n"
        "code is 3.\n"
        "\n"
        "Examples:\n"
        "  qosopt export box.yaml --to chrt -o reserve.sh\n"
        "  qosopt export box.yaml --to systemd --task film --command /usr/bin/player\n"
        "  qosopt export box.yaml --to kubernetes --workload Deployment/web -o patch.yaml\n",
    .options =
        QO_OPTIONS(&TO, &TASK, &qo_option_machine, &WORKLOAD, &REPLICAS, &NO_PARENT, &HOST_CPUS,
                   &RESET, &COMMAND, &ARGUMENT, &DURATION, &CALIBRATION, QO_SCENARIO_OPTIONS),
    .run = run,
};
