#include "cli/destination.h"
#include "cli/interrupt.h"
#include "cli/record/container.h"
#include "cli/record/files.h"
#include "cli/record/fill.h"
#include "cli/record/vary.h"

#include <math.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static const qo_option FOLDER = {"--output", "-o", "DIR",
                                 "The folder for the trace and the scenario"};
static const qo_option RATE = {"--rate", NULL, "RATE",
                               "The program's frame rate, such as 25fps; by default detected"};
static const qo_option DURATION = {"--duration", NULL, "TIME",
                                   "Record this long; 60s by default, 3600s at most"};
static const qo_option PID = {"--pid", NULL, "PID", "Record this running process and its children"};
static const qo_option CGROUP = {"--cgroup", NULL, "DIR",
                                 "Record this cgroup, such as a service's"};
static const qo_option CONTAINER = {"--container", NULL, "NAME",
                                    "Record this running container of docker, podman or nerdctl"};
static const qo_option NAME = {"--name", NULL, "NAME", "The task's name; by default the program's"};

static qo_exit configure(const qo_call *call, const char *rate, qosopt_recording *recording) {
    const char *const duration = qo_value_of(call, &DURATION);
    qosopt_time time = 0;
    qosopt_status status =
        rate ? qosopt_rate_parse(call->context, rate, RATE.name, &time) : QOSOPT_OK;
    if (rate && status == QOSOPT_OK)
        status = qosopt_recording_set(call->context, recording, QOSOPT_RECORDING_PERIOD, time);
    if (duration && status == QOSOPT_OK)
        status = qosopt_duration_parse(call->context, duration, DURATION.name, &time);
    if (duration && status == QOSOPT_OK)
        status = qosopt_recording_set(call->context, recording, QOSOPT_RECORDING_DURATION, time);
    if (qo_value_of(call, &CGROUP))
        qosopt_recording_set_cgroup(recording, qo_value_of(call, &CGROUP));
    if (qo_value_of(call, &CONTAINER) && status == QOSOPT_OK)
        return qo_aim_at_container(call, qo_value_of(call, &CONTAINER), recording);
    return qo_check(call, status);
}

static void report_early_end(const qosopt_recording *recording) {
    const int status = (int)qosopt_recording_get(recording, QOSOPT_RECORDED_STATUS);
    const bool signalled = status > 128 && status < 128 + NSIG;
    if (status != 0)
        qo_say("warning: the command ended early, with %s %d", signalled ? "signal" : "exit code",
               signalled ? status - 128 : status);
}

static void name_task(const qo_call *call, size_t process, char *name, size_t size) {
    char path[64];
    snprintf(path, sizeof path, "/proc/%zu/comm", process);
    FILE *const file = process ? fopen(path, "re") : NULL;
    const char *const given = qo_operand(call, 0)             ? qo_operand(call, 0)
                              : qo_value_of(call, &CONTAINER) ? qo_value_of(call, &CONTAINER)
                                                              : qo_value_of(call, &CGROUP);
    if (qo_value_of(call, &NAME) || given)
        snprintf(name, size, "%s",
                 qo_value_of(call, &NAME) ? qo_value_of(call, &NAME) : basename(given));
    else if (file && fgets(name, (int)size, file))
        name[strcspn(name, "\n")] = '\0';
    if (file)
        fclose(file);
}

static qo_exit record_alone(const qo_call *call, qosopt_recording *recording, qo_watch *watch) {
    const qosopt_status status =
        qosopt_recording_run(call->context, recording, qo_keep_watch, watch);
    report_early_end(recording);
    return qo_check(call, status);
}

static qo_exit set_up(const qo_call *call, const qo_combination *values, size_t process,
                      qo_take *take) {
    *take = (qo_take){qosopt_recording_new(), NULL, values->name, NAN};
    QO_STEP(take->recording ? configure(call, values->rate, take->recording) : qo_out_of_memory());
    if (qo_wants_fill(call))
        return qo_new_fill(call, values->command, qo_value_of(call, &DURATION), &take->fill);
    if (*values->command)
        qosopt_recording_set_command(take->recording, values->command);
    return process
               ? qo_check(call, qosopt_recording_set(call->context, take->recording,
                                                     QOSOPT_RECORDING_PROCESS, (int64_t)process))
               : QO_EXIT_DONE;
}

/* `*is_usable` may hold though the answer is no: fewer copies held than were asked for. */
static qo_exit measure(const qo_call *call, const char *score, qo_watch *watch, qo_take *take,
                       bool *is_usable) {
    if (take->choice)
        qo_remark(call, "Recording the choice '%s'.", take->choice);
    const qo_exit code = take->fill ? qo_run_fill(call, take->fill, take->recording, watch)
                                    : record_alone(call, take->recording, watch);
    if (code != QO_EXIT_DONE && (code != QO_EXIT_NO || !qosopt_fill_held(take->fill)))
        return code;
    if (take->choice && qosopt_recording_get(take->recording, QOSOPT_RECORDED_STATUS) > 0)
        return QO_EXIT_BAD_INPUT;
    if (score) {
        QO_STEP(qo_score(score, &take->quality));
        qo_remark(call, "Its quality is %.10g.", take->quality);
    }
    *is_usable = true;
    return code;
}

static void clear_take(qo_take *take) {
    qosopt_fill_free(take->fill);
    qosopt_recording_free(take->recording);
    *take = (qo_take){0};
}

/* A bad value is found before anything is recorded. */
static qo_exit check_set_ups(const qo_call *call, qo_grid_of_values *grid, size_t process) {
    qo_exit code = QO_EXIT_DONE;
    for (size_t i = 1; i < grid->combinations && code == QO_EXIT_DONE; i++) {
        qo_combination values;
        qo_take take;
        QO_STEP(qo_combine(call, grid, i, qo_value_of(call, &RATE), &values));
        code = set_up(call, &values, process, &take);
        clear_take(&take);
    }
    return code;
}

/* A choice that fails is left out. */
static qo_exit record(const qo_call *call, qo_grid_of_values *grid, size_t process, qo_watch *watch,
                      qo_take *takes) {
    const char *const folder = qo_value_of(call, &FOLDER);
    char name[64] = "";
    name_task(call, process, name, sizeof name);
    QO_STEP(check_set_ups(call, grid, process));
    size_t count = 0;
    qo_exit last = QO_EXIT_DONE;
    for (size_t i = 0; i < grid->combinations && !qo_is_interrupted(); i++) {
        qo_combination values;
        bool is_usable = false;
        QO_STEP(qo_combine(call, grid, i, qo_value_of(call, &RATE), &values));
        QO_STEP(set_up(call, &values, process, &takes[count]));
        QO_STEP(qo_make_folder(folder));
        last = measure(call, values.score, watch, &takes[count], &is_usable);
        if (!is_usable && values.name)
            qo_say("warning: the choice '%s' failed, and is left out", values.name);
        if (!is_usable)
            clear_take(&takes[count]);
        count += is_usable;
    }
    if (count > 0)
        QO_STEP(qo_save_takes(call, takes, count, folder, name));
    return count > 0 && takes->choice ? QO_EXIT_DONE : last;
}

static qo_exit run(qo_call *call) {
    const char *const folder = qo_value_of(call, &FOLDER);
    size_t process = 0;
    qo_exit code = qo_whole_number_of(call, &PID, INT32_MAX, &process);
    if (code != QO_EXIT_DONE)
        return code;
    if ((process != 0) + !!qo_value_of(call, &CGROUP) + !!qo_value_of(call, &CONTAINER) +
            !!qo_operand(call, 0) !=
        1)
        return qo_usage_error(
            call, "record needs one of --pid PID, --cgroup DIR, --container NAME and -- COMMAND");
    if (!folder)
        return qo_usage_error(call, "record needs -o DIR, the folder to write to");
    qo_grid_of_values grid = {0};
    code = qo_read_varied(call, &grid);
    qo_take *const takes = qo_arena_alloc(&grid.arena, grid.combinations, sizeof *takes);
    if (code == QO_EXIT_DONE) {
        qo_watch watch;
        qo_watch_begin(&watch, "Recording");
        code = takes ? record(call, &grid, process, &watch, takes) : qo_out_of_memory();
        qo_watch_end(&watch);
    }
    for (size_t i = 0; takes && i < grid.combinations; i++)
        clear_take(&takes[i]);
    qo_arena_clear(&grid.arena);
    qo_honour_interrupt();
    return code;
}

static const qo_option *const OPTIONS[] = {&FOLDER,
                                           &RATE,
                                           &DURATION,
                                           &PID,
                                           &CGROUP,
                                           &CONTAINER,
                                           &NAME,
                                           QO_FILL_OPTIONS,
                                           &qo_option_vary,
                                           &qo_option_score,
                                           &qo_option_quiet,
                                           NULL};

const qo_command qo_command_record = {
    .name = "record",
    .operand = "[-- COMMAND...]",
    .many_operands = true,
    .optional_operand = true,
    .summary = "Measure any program's CPU time for each period",
    .description =
        "Measures a command, a running process, a container or a cgroup from outside,\n"
        "with all of its threads and children. It writes NAME.trace.csv, and adds the\n"
        "task to scenario.yaml in the same folder. A command is stopped at the end.\n"
        "Ctrl-C keeps what has been measured.\n"
        "\n"
        "With --fill it runs more and more copies of the command, finds the most that\n"
        "keep their pace, and writes a pooled scenario from their times. {n} in the\n"
        "command becomes the copy's number, for its ports and files.\n"
        "\n"
        "With --vary it records the command once for each value, and writes one task\n"
        "that has them as its choices.\n"
        "\n"
        "Examples:\n"
        "  qosopt record -o box --fill -- ffmpeg -y -re -i in.mp4 out{n}.mkv\n"
        "  qosopt record -o box --name camera -- ffmpeg -re -i in.mp4 out.mkv\n"
        "  qosopt record -o box --rate 25fps --duration 300s --pid 4242\n"
        "  qosopt record -o box --vary preset=veryfast,medium --score './psnr out.mkv' \\\n"
        "      -- ffmpeg -y -re -i in.mp4 -preset {preset} out.mkv\n"
        "  qosopt record -o box --container camera\n",
    .options = OPTIONS,
    .run = run,
};
