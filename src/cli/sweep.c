#include "destination.h"
#include "program/progress.h"
#include "scenario.h"

#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

static const qo_option VARY = {"--vary", NULL, "PATH=VALUES",
                               "Try a,b,c or first..last:step; may be repeated"};
static const qo_option RESUME = {"--resume", NULL, NULL, "Finish the file that -o names"};
static const qo_option SHARD = {"--shard", NULL, "K/N",
                                "Run only part K of N, for 'qosopt merge' to join"};

enum {
    MOST_WARNINGS = 20
};

typedef struct sweep_run {
    const qo_call *call;
    bool can_resume; /* the rows go to a regular file */
    bool started;
    bool shares_screen; /* the rows and the bar */
    char *warnings[MOST_WARNINGS];
    size_t warning_count;
    size_t solved, feasible;
} sweep_run;

static qo_exit read_shard(const qo_call *call, size_t *shard, size_t *shards) {
    const char *const value = qo_value_of(call, &SHARD);
    if (!value)
        return QO_EXIT_DONE;
    char *end = NULL;
    *shard = strtoul(value, &end, 10);
    *shards = *end == '/' ? strtoul(end + 1, &end, 10) : 0;
    if (*end || value[strspn(value, "0123456789/")] || *shard < 1 || *shard > *shards)
        return qo_usage_error(call, "--shard needs K/N with K from 1 to N, as in 2/8, not '%s'",
                              value);
    return QO_EXIT_DONE;
}

static qo_exit load(qo_call *call) {
    size_t shard = 0;
    size_t shards = 0;
    QO_STEP(read_shard(call, &shard, &shards));
    QO_STEP(qo_load_document(call));
    QO_CHECK(call, qosopt_sweep_new(call->context, call->document, qo_all_values(call, &VARY),
                                    &call->sweep));
    if (shards)
        QO_CHECK(call, qosopt_sweep_set_shard(call->context, call->sweep, shard, shards));
    return qo_protect_files(call, qosopt_sweep_files(call->sweep));
}

/* Most warnings hold at many points, and are shown at the first. */
static void warn_once(sweep_run *out, size_t point, const char *warning) {
    if (out->warning_count == MOST_WARNINGS)
        return;
    for (size_t i = 0; i < out->warning_count; i++)
        if (out->warnings[i] && strcmp(out->warnings[i], warning) == 0)
            return;
    out->warnings[out->warning_count++] = strdup(warning);
    if (out->warning_count < MOST_WARNINGS)
        qo_remark(out->call, "warning: first at point %zu: %s", point + 1, warning);
    else
        qo_remark(out->call, "warning: further warnings are left out; JSON rows have them all");
}

#define HINT "The rows so far are kept. Run the same command with --resume to finish.\n"

/* Nothing is buffered, so there is nothing to save. */
static void on_interrupt(int number) {
    static const char message[] = "\n" HINT;
    const ssize_t ignored = write(STDERR_FILENO, message, sizeof message - 1);
    (void)ignored;
    signal(number, SIG_DFL);
    raise(number);
}

static bool gives_hint(const sweep_run *out) {
    return out->started && out->can_resume && !qo_value_of(out->call, &qo_option_quiet);
}

static void start_rows(sweep_run *out, size_t next) {
    const size_t first = qosopt_sweep_first(out->call->sweep);
    out->started = true;
    if (gives_hint(out) && signal(SIGINT, on_interrupt) == SIG_IGN)
        signal(SIGINT, SIG_IGN);
    out->shares_screen = isatty(qo_output_stream(out->call));
    qo_progress_count(next - first, qosopt_sweep_end(out->call->sweep) - first);
}

static bool listen(void *data, qosopt_sweep_event event, size_t count, const qosopt_result *result,
                   const char *note) {
    sweep_run *const out = data;
    if (event == QOSOPT_SWEEP_NOTE)
        qo_remark(out->call, "%s", note);
    if (event == QOSOPT_SWEEP_CHECKING)
        qo_progress_count(0, count);
    if (event == QOSOPT_SWEEP_STARTING)
        start_rows(out, count);
    if (event == QOSOPT_SWEEP_ROW_DUE && out->shares_screen)
        qo_progress_hide();
    for (size_t i = 0; event == QOSOPT_SWEEP_ROW_DONE && qosopt_result_warning(result, i); i++)
        warn_once(out, count, qosopt_result_warning(result, i));
    if (event == QOSOPT_SWEEP_ROW_DONE) {
        out->solved++;
        out->feasible += qosopt_result_verdict(result) != QOSOPT_INFEASIBLE;
    }
    if (event == QOSOPT_SWEEP_CHECKED || event == QOSOPT_SWEEP_ROW_DONE)
        qo_progress_step();
    return true;
}

static qo_exit run(qo_call *call) {
    QO_STEP(qo_choose_format(call, &call->format));
    QO_STEP(load(call));
    struct stat file;
    sweep_run out = {.call = call,
                     .can_resume =
                         qo_output_stream(call) < 0 &&
                         (stat(qo_output_path(call), &file) != 0 || S_ISREG(file.st_mode))};
    const bool resume = qo_value_of(call, &RESUME);
    if (resume && !out.can_resume)
        return qo_usage_error(call, "--resume needs -o with a regular file");
    QO_STEP(qo_open_sweep_output(call));
    qosopt_sweep_output_listen(call->output, listen, &out);
    const qosopt_status status = (resume ? qosopt_sweep_resume : qosopt_sweep_write)(
        call->context, call->sweep, call->format, call->output);
    qo_progress_hide();
    for (size_t i = 0; i < out.warning_count; i++)
        free(out.warnings[i]);
    const qo_exit code = qo_check(call, status);
    if (code == QO_EXIT_FAILED && gives_hint(&out))
        fputs("  " HINT, stderr);
    /* The rows are written as they come, so the answer can only follow them. */
    if (code == QO_EXIT_DONE && out.solved > 0 && isatty(STDERR_FILENO))
        qo_remark(call,
                  "Every requirement holds at %zu of the %zu point%s solved.\nNext: `qosopt "
                  "report` with the same --vary plots them.",
                  out.feasible, out.solved, out.solved == 1 ? "" : "s");
    return code;
}

const qo_command qo_command_sweep = {
    .name = "sweep",
    .operand = "SCENARIO",
    .summary = "Optimise for every combination of some values",
    .description =
        "Optimises the scenario for every combination of the values that --vary gives,\n"
        "or else that its `sweep` block gives. Each combination is a point, and gets one\n"
        "row. An infeasible point gets a row too, and the exit status is still 0.\n"
        "\n"
        "Examples:\n"
        "  qosopt sweep server.yaml --vary platform.bandwidth=70%..95%:5%\n"
        "  qosopt sweep server.yaml --vary platform.cpus=1,2,4 \\\n"
        "      --vary 'tasks.*.execution.scale=0.8..1.5:0.01' -o speeds.csv --resume\n"
        "  qosopt sweep server.yaml --vary tasks.camera.count=1..64 --shard 2/8 -o 2.csv\n",
    .options = QO_OPTIONS(&VARY, &RESUME, &SHARD, &qo_option_format, QO_SCENARIO_OPTIONS),
    .run = run,
};
