#include "program/progress.h"
#include "scenario.h"

#include <errno.h>
#include <glob.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static const qo_option TASK = {"--task", NULL, "NAME",
                               "The task, or the copy, whose allocation to give"};
static const qo_option PID = {"--pid", NULL, "ID", "A running thread or process"};
static const qo_option THREAD = {"--thread", NULL, "NAME",
                                 "The thread of that process with this name"};
static const qo_option RESET = {"--reset-on-fork", NULL, NULL,
                                "Allow new threads and children, outside the reservation"};
static const qo_option UNPINNED = {"--unpinned", NULL, NULL,
                                   "Go on even if the thread cannot be held to its CPU"};
static const qo_option PARENT = {"--parent", NULL, "DIR",
                                 "With cgroups: make the task's cgroup under DIR"};
static const qo_option RECLAIM = {"--reclaim", NULL, NULL,
                                  "Let it use idle CPU time, as platform.reclaim does"};
static const qo_option BUDGET = {"--budget", NULL, "TIME",
                                 "With no scenario: reserve this much CPU time"};
static const qo_option EVERY = {"--every", NULL, "TIME",
                                "With no scenario: the period in which --budget is given"};

/* A task that is only a reservation. */
static qo_exit build_bare_scenario(qo_call *call) {
    qosopt_time budget = 0;
    qosopt_time period = 0;
    QO_CHECK(call, qosopt_duration_parse(call->context, qo_value_of(call, &BUDGET), BUDGET.name,
                                         &budget));
    QO_CHECK(call,
             qosopt_duration_parse(call->context, qo_value_of(call, &EVERY), EVERY.name, &period));
    if (budget > period)
        return qo_usage_error(
            call, "--budget must be at most --every, since a thread runs on one CPU at a time");
    qosopt_builder *const builder = qosopt_builder_new();
    if (!builder)
        return qo_out_of_memory();
    qosopt_builder_number(builder, "platform.bandwidth", 1);
    qosopt_builder_text(builder, "platform.reclaim",
                        qo_value_of(call, &RECLAIM) ? "true" : "false");
    qosopt_builder_add_task(builder, "thread");
    qosopt_builder_time(builder, "period", period);
    qosopt_builder_time(builder, "budget", budget);
    qosopt_builder_time(builder, "execution.constant", 1);
    const qosopt_status status = qosopt_builder_build(call->context, builder, &call->scenario);
    qosopt_builder_free(builder);
    return qo_check(call, status);
}

/* The kernel keeps only the first 15 bytes of a name. */
static qo_exit find_thread(const char *name, size_t *id) {
    char pattern[64];
    snprintf(pattern, sizeof pattern, "/proc/%zu/task/*/comm", *id);
    glob_t threads = {0};
    size_t matches = 0;
    const size_t process = *id;
    glob(pattern, 0, NULL, &threads);
    for (size_t i = 0; i < threads.gl_pathc; i++) {
        char found[32] = "";
        FILE *const file = fopen(threads.gl_pathv[i], "re");
        if (file && fgets(found, sizeof found, file))
            found[strcspn(found, "\n")] = '\0';
        if (file)
            fclose(file);
        if (strncmp(found, name, 15) == 0) {
            *id = strtoul(threads.gl_pathv[i] + strcspn(pattern, "*"), NULL, 10);
            matches++;
        }
    }
    globfree(&threads);
    if (matches == 1)
        return QO_EXIT_DONE;
    return qo_refuse_file(THREAD.name,
                          "process %zu has %zu threads called '%s'\n  `ps -L -p %zu` lists them. "
                          "Give one's id to --pid.",
                          process, matches, name, process);
}

static qo_exit give(const qo_call *call, const qosopt_result *result, size_t id) {
    if (qosopt_result_verdict(result) == QOSOPT_INFEASIBLE) {
        qo_say("qosopt: nothing was applied");
        for (size_t i = 0; qosopt_result_reason(result, i); i++)
            qo_say("  %s", qosopt_result_reason(result, i));
        return QO_EXIT_NO;
    }
    const char *const name = qo_value_of(call, &BUDGET) ? "thread" : qo_value_of(call, &TASK);
    const unsigned flags = (qo_value_of(call, &RESET) ? QOSOPT_APPLY_RESET_ON_FORK : 0U) |
                           (qo_value_of(call, &UNPINNED) ? QOSOPT_APPLY_UNPINNED : 0U);
    QO_CHECK(call, qosopt_result_apply(call->context, result, name, id ? (int64_t)id : getpid(),
                                       flags, qo_value_of(call, &PARENT)));
    if (id)
        qo_remark(call, "Gave %zu the allocation of '%s', and read it back.", id, name);
    return QO_EXIT_DONE;
}

/* A task that has one copy may go without its number. */
static const char *choice_of(const qo_call *call) {
    const char *const wanted = qo_value_of(call, &TASK);
    const char *found = NULL;
    for (size_t i = 0; wanted && i < qosopt_result_task_count(call->machine); i++) {
        const char *const name = qosopt_result_task_name(call->machine, i);
        if (strncmp(name, wanted, strlen(wanted)) == 0 &&
            (!name[strlen(wanted)] || strcmp(name + strlen(wanted), ".1") == 0))
            found = qosopt_result_task_choice(call->machine, i);
    }
    return found;
}

/* This process becomes the command, since a deadline thread cannot fork. */
static qo_exit become(const qo_call *call, size_t first) {
    const char **const words = qo_all_values(call, NULL);
    const char *const choice = choice_of(call);
    if (choice && setenv("QOSOPT_CHOICE", choice, 1) != 0)
        return qo_out_of_memory();
    qo_progress_stop();
    signal(SIGPIPE, SIG_DFL);
    signal(SIGXFSZ, SIG_DFL);
    execvp(words[first], (char *const *)words + first);
    return qo_refuse_file(words[first], "cannot start this command: %s", strerror(errno));
}

static qo_exit check_usage(const qo_call *call, size_t id, size_t first) {
    const bool bare = qo_value_of(call, &BUDGET) != NULL;
    if (bare != !!qo_value_of(call, &EVERY))
        return qo_usage_error(call, "--budget and --every go together");
    if (!bare && (!qo_operand(call, 0) || !qo_value_of(call, &TASK)))
        return qo_usage_error(call, "apply needs a SCENARIO and --task NAME");
    if (bare && (qo_value_of(call, &TASK) || qo_value_of(call, &qo_option_set) ||
                 qo_value_of(call, &PARENT)))
        return qo_usage_error(call, "--budget takes the place of a scenario, so it does not go "
                                    "with --task, --set or --parent");
    if (!bare && qo_value_of(call, &RECLAIM))
        return qo_usage_error(
            call, "with a scenario, use --set platform.reclaim=true in place of --reclaim");
    if (!id == !qo_operand(call, first))
        return qo_usage_error(call, "apply needs either --pid ID or -- COMMAND");
    if (!id && qo_value_of(call, &THREAD))
        return qo_usage_error(call, "--thread goes with --pid");
    return QO_EXIT_DONE;
}

static qo_exit run(qo_call *call) {
    const size_t first = qo_value_of(call, &BUDGET) ? 0 : 1;
    size_t id = 0;
    QO_STEP(qo_whole_number_of(call, &PID, INT32_MAX, &id));
    QO_STEP(check_usage(call, id, first));
    if (qo_value_of(call, &THREAD))
        QO_STEP(find_thread(qo_value_of(call, &THREAD), &id));
    QO_STEP(first ? qo_load_scenario(call) : build_bare_scenario(call));
    QO_STEP(qo_allocate_machine(call));
    if (first)
        qo_print_warnings(call);
    QO_STEP(give(call, call->machine, id));
    return id ? QO_EXIT_DONE : become(call, first);
}

const qo_command qo_command_apply = {
    .name = "apply",
    .operand = "SCENARIO",
    .many_operands = true,
    .optional_operand = true,
    .summary = "Give a thread or a program its allocation",
    .description =
        "Gives a task's allocation, its budget or its cgroup share, to the command that\n"
        "follows --, or to the running thread that --pid names. With cgroups it moves the\n"
        "whole process and its descendants. It then reads the setting back, and fails if\n"
        "that differs. It needs root.\n"
        "\n"
        "A thread with a reservation cannot start threads or processes. Start a program\n"
        "such as ffmpeg as usual, and then name its worker with --pid and --thread.\n"
        "\n"
        "Examples:\n"
        "  qosopt apply box.yaml --task camera.1 -- ./capture /dev/video0\n"
        "  qosopt apply box.yaml --task film --pid 4242 --thread decoder\n"
        "  qosopt apply --budget 2ms --every 10ms --reclaim --pid 4243\n",
    .options =
        QO_OPTIONS(&TASK, &qo_option_machine, &PID, &THREAD, &RESET, &UNPINNED, &PARENT, &BUDGET,
                   &EVERY, &RECLAIM, QO_SETTING_OPTIONS, &qo_option_jobs, &qo_option_quiet),
    .run = run,
};
