#include "cli/record/fill.h"

#include "base/unicode.h"
#include "base/units.h"
#include "program/progress.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>

const qo_option qo_option_fill = {"--fill", NULL, NULL,
                                  "Find the most copies that hold the floor; 300s by default"};
const qo_option qo_option_copies = {"--copies", NULL, "N", "Run N copies of the command"};
const qo_option qo_option_deadline = {"--deadline", NULL, "TIME",
                                      "How late a copy's frame may be; '3 frames' by default"};
const qo_option qo_option_floor = {
    "--min-probability", NULL, "P",
    "The share of its frames that each copy must have on time; 99% by default"};
const qo_option qo_option_memory = {
    "--memory", NULL, "MB",
    "The most megabytes for the copies; by default nearly all that are free"};

bool qo_wants_fill(const qo_call *call) {
    for (const qo_option *const *option = (const qo_option *const[]){QO_FILL_OPTIONS, NULL};
         *option; option++)
        if (qo_value_of(call, *option))
            return true;
    return false;
}

static qo_exit set_time(const qo_call *call, qosopt_fill *fill, qosopt_fill_setting setting,
                        const char *text, const char *option) {
    qosopt_time time = 0;
    QO_CHECK(call, qosopt_duration_parse(call->context, text, option, &time));
    return qo_check(call, qosopt_fill_set(call->context, fill, setting, time));
}

static qo_exit set_deadline(const qo_call *call, qosopt_fill *fill, const char *text) {
    if (!strstr(text, "frame") && !strstr(text, "period"))
        return set_time(call, fill, QOSOPT_FILL_DEADLINE, text, qo_option_deadline.name);
    char *unit = NULL;
    const long periods = strtol(text, &unit, 10);
    unit += strspn(unit, " ");
    if (periods < 1 || periods > 10000 ||
        (strncmp(unit, "frames", strlen(unit)) != 0 && strncmp(unit, "periods", strlen(unit)) != 0))
        return qo_usage_error(call, "--deadline needs a time such as 120ms, or a whole number of "
                                    "frames such as '3 frames'");
    return qo_check(call,
                    qosopt_fill_set(call->context, fill, QOSOPT_FILL_DEADLINE_PERIODS, periods));
}

static qo_exit set_floor(const qo_call *call, qosopt_fill *fill, const char *text) {
    char *unit = NULL;
    const double number = strtod(text, &unit);
    const bool percent = strcmp(unit, "%") == 0;
    const double millionths = ceil(number * (percent ? 1e4 : 1e6) - 1e-6);
    if ((*unit && !percent) || !(millionths >= 5e5 && millionths < 1e6))
        return qo_usage_error(call, "--min-probability needs a share from 50%% to 99.9999%%");
    return qo_check(call,
                    qosopt_fill_set(call->context, fill, QOSOPT_FILL_FLOOR, (int64_t)millionths));
}

static qo_exit configure(const qo_call *call, qosopt_fill *fill, const char *duration,
                         size_t copies) {
    size_t megabytes = 0;
    QO_STEP(qo_whole_number_of(call, &qo_option_memory, INT32_MAX, &megabytes));
    if (!megabytes && qo_value_of(call, &qo_option_memory))
        return qo_usage_error(call, "--memory needs at least 1 megabyte");
    if (megabytes)
        QO_CHECK(call, qosopt_fill_set(call->context, fill, QOSOPT_FILL_MEMORY,
                                       (int64_t)megabytes * 1000000));
    if (copies)
        QO_CHECK(call, qosopt_fill_set(call->context, fill, QOSOPT_FILL_COPIES, (int64_t)copies));
    if (duration || copies)
        QO_STEP(
            set_time(call, fill, QOSOPT_FILL_DURATION, duration ? duration : "60s", "--duration"));
    if (qo_value_of(call, &qo_option_deadline))
        QO_STEP(set_deadline(call, fill, qo_value_of(call, &qo_option_deadline)));
    const char *const floor = qo_value_of(call, &qo_option_floor);
    return floor ? set_floor(call, fill, floor) : QO_EXIT_DONE;
}

typedef struct display {
    const qo_call *call;
    const qosopt_fill *fill;
    qo_watch *watch;
    size_t told; /* trials */
    char doing[48];
} display;

static const char *copies_word(size_t copies) {
    return copies == 1 ? "copy" : "copies";
}

static void tell_trials(display *shown) {
    for (const qosopt_trial *trial; (trial = qosopt_fill_trial(shown->fill, shown->told));
         shown->told++)
        qo_remark(shown->call, "%zu %s %s: %s.", qosopt_trial_copies(trial),
                  copies_word(qosopt_trial_copies(trial)),
                  qosopt_trial_outcome_of(trial) == QOSOPT_TRIAL_HELD ? "held" : "failed",
                  qosopt_trial_account(trial));
}

static bool show_progress(void *user, qosopt_time elapsed, qosopt_time duration) {
    display *const shown = user;
    const size_t running = (size_t)qosopt_fill_figure_of(shown->fill, QOSOPT_FILL_RUNNING);
    tell_trials(shown);
    snprintf(shown->doing, sizeof shown->doing, "Running %zu %s", running, copies_word(running));
    return qo_keep_watch(shown->watch, elapsed, duration);
}

/* Each thread of each copy is read through a file of its own. */
static void allow_many_files(void) {
    struct rlimit files;
    if (getrlimit(RLIMIT_NOFILE, &files) == 0 && files.rlim_cur < files.rlim_max) {
        files.rlim_cur = files.rlim_max < 65536 ? files.rlim_max : 65536;
        setrlimit(RLIMIT_NOFILE, &files);
    }
}

static bool is_numbered(const qo_call *call) {
    for (size_t i = 0; qo_operand(call, i); i++)
        if (strstr(qo_operand(call, i), "{n}"))
            return true;
    return false;
}

static const char *cause_of(const qo_call *call, const qosopt_trial *failed) {
    switch (qosopt_trial_outcome_of(failed)) {
    case QOSOPT_TRIAL_MEMORY:
        return "The limit is memory, not the CPU.";
    case QOSOPT_TRIAL_BLOCKED:
        return "The limit is not the CPU: look for a lock, a device or a source that they share.";
    case QOSOPT_TRIAL_DIED:
        return is_numbered(call)
                   ? "The limit is not the CPU: look for a limit on sessions, or a crash."
                   : "The limit is not the CPU. If they clash over a port or a file, put {n} in "
                     "its name.";
    default:
        return "The limit is the CPU.";
    }
}

static void print_verdict(const qo_call *call, const qosopt_fill *fill, size_t wanted) {
    const qosopt_trial *const held = qosopt_fill_held(fill);
    const qosopt_trial *const failed = qosopt_fill_failed(fill);
    const size_t copies = held ? qosopt_trial_copies(held) : 0;
    qo_text words = {0};
    qo_text_printf(&words, "%s %s kept %g%% of frames within %g ms.",
                   held ? qo_label_of("%zu", copies).text : "Not even one",
                   copies_word(held ? copies : 1),
                   100 * qosopt_fill_figure_of(fill, QOSOPT_FILL_FLOOR_USED),
                   qosopt_fill_figure_of(fill, QOSOPT_FILL_DEADLINE_USED) / 1e6);
    if (failed)
        qo_text_printf(&words, "\n%zu did not: %s.\n%s", qosopt_trial_copies(failed),
                       qosopt_trial_account(failed), cause_of(call, failed));
    else if (qo_is_interrupted())
        qo_text_puts(&words, "\nThe run was interrupted, so more may fit.");
    else if (copies != wanted)
        qo_text_puts(
            &words, "\nThe run ended before the limit was found, so more may fit. Give it a longer "
                    "--duration.");
    if (!held)
        qo_text_puts(&words, "\nNext: stop other work on this machine, or try a lighter command or "
                             "a longer --deadline. This run is not saved.");
    qo_text lines = {0};
    qo_text_paragraph(&lines, &words);
    fputs(qo_text_string(&lines), stdout);
    qo_text_clear(&lines);
    fflush(stdout);
}

qo_exit qo_run_fill(const qo_call *call, qosopt_fill *fill, qosopt_recording *alone,
                    qo_watch *watch) {
    display shown = {.call = call, .fill = fill, .watch = watch};
    size_t wanted = 0;
    QO_STEP(qo_whole_number_of(call, &qo_option_copies, QOSOPT_MOST_COPIES, &wanted));
    const char *const doing = watch->doing;
    watch->doing = shown.doing;
    const qosopt_status status = qosopt_fill_run(call->context, fill, alone, show_progress, &shown);
    watch->doing = doing;
    tell_trials(&shown);
    QO_CHECK(call, status);
    if (!qosopt_fill_trial(fill, 0)) {
        qo_say("qosopt: the run ended before its first trial did, and nothing was written");
        return QO_EXIT_FAILED;
    }
    qo_progress_hide();
    print_verdict(call, fill, wanted);
    for (size_t i = 0; qosopt_recording_warning(alone, i); i++)
        qo_remark(call, "warning: %s", qosopt_recording_warning(alone, i));
    for (size_t i = 0; qosopt_fill_warning(fill, i); i++)
        qo_remark(call, "warning: %s", qosopt_fill_warning(fill, i));
    const qosopt_trial *const held = qosopt_fill_held(fill);
    return !held || qosopt_trial_copies(held) < wanted ? QO_EXIT_NO : QO_EXIT_DONE;
}

qo_exit qo_new_fill(const qo_call *call, const char *const *command, const char *duration,
                    qosopt_fill **fill) {
    size_t wanted = 0;
    QO_STEP(qo_whole_number_of(call, &qo_option_copies, QOSOPT_MOST_COPIES, &wanted));
    if (!qo_value_of(call, &qo_option_fill) == !qo_value_of(call, &qo_option_copies))
        return qo_usage_error(call, "to run copies, record needs one of --fill and --copies N");
    if (!wanted && qo_value_of(call, &qo_option_copies))
        return qo_usage_error(call, "--copies needs at least 1");
    if (!qo_operand(call, 0))
        return qo_usage_error(call, "to run copies, record needs their -- COMMAND");
    allow_many_files();
    *fill = qosopt_fill_new(command);
    return *fill ? configure(call, *fill, duration, wanted) : qo_out_of_memory();
}
