#include "arguments.h"
#include "destination.h"
#include "messages.h"
#include "progress.h"
#include "scenario.h"
#include "sweep_resume.h"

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

typedef struct writing {
    const qo_sweep_job *job;
    qo_progress progress;
    char *warnings[MOST_WARNINGS];
    size_t warning_count;
    qo_exit code;
} writing;

static qo_exit read_shard(qo_sweep_job *job) {
    const char *const value = qo_value_of(job->call, &SHARD);
    if (!value)
        return QO_EXIT_DONE;
    char *end = NULL;
    job->shard = strtoul(value, &end, 10);
    job->shards = *end == '/' ? strtoul(end + 1, &end, 10) : 0;
    if (*end || value[strspn(value, "0123456789/")] || job->shard < 1 || job->shard > job->shards)
        return qo_usage_error(job->call,
                              "--shard needs K/N with K from 1 to N, as in 2/8, not '%s'", value);
    return QO_EXIT_DONE;
}

static qo_exit load(qo_sweep_job *job) {
    const qo_call *const call = job->call;
    const char **const axes = qo_values_of(call, &VARY);
    if (!axes)
        return qo_out_of_memory();
    qosopt_document *document = NULL;
    qo_exit code = qo_load_document(call, &document);
    if (code == QO_EXIT_DONE)
        code = qo_check(call, qosopt_sweep_new(call->context, document, axes, &job->sweep));
    if (code == QO_EXIT_DONE && job->shards)
        code = qo_check(call,
                        qosopt_sweep_set_shard(call->context, job->sweep, job->shard, job->shards));
    qosopt_document_free(document);
    free(axes);
    return code;
}

static qo_exit prepare_file(qo_sweep_job *job) {
    const qo_call *const call = job->call;
    const bool resume = qo_value_of(call, &RESUME);
    job->next = qosopt_sweep_first(job->sweep);
    if (!job->file.note_path)
        return resume ? qo_usage_error(call, "--resume needs -o with a regular file")
                      : QO_EXIT_DONE;

    /* Data from a pipe leaves no fingerprint, and resuming then checks every row. */
    char fingerprint[QOSOPT_CHECKSUM_SIZE];
    if (qosopt_sweep_fingerprint(call->context, job->sweep, job->format, fingerprint) !=
            QOSOPT_OK &&
        resume)
        job->file.noted[0] = '\0';
    qo_sweep_file_identify(&job->file, fingerprint, job->shard, job->shards);
    const qo_exit code = resume ? qo_resume(job) : qo_protect_unfinished(job);
    return code == QO_EXIT_DONE ? qo_sweep_file_begin(&job->file, job->kept) : code;
}

/* Frees the text. */
static qo_exit put(const qo_sweep_job *job, qosopt_status rendered, char *text) {
    qo_exit code = qo_check(job->call, rendered);
    if (code == QO_EXIT_DONE)
        code = qo_sweep_file_write(&job->file, text, strlen(text));
    qosopt_text_free(text);
    return code;
}

/* Most warnings hold at many points, and are shown at the first. */
static void warn_once(writing *out, size_t point, const char *warning) {
    if (out->warning_count == MOST_WARNINGS)
        return;
    for (size_t i = 0; i < out->warning_count; i++)
        if (out->warnings[i] && strcmp(out->warnings[i], warning) == 0)
            return;
    out->warnings[out->warning_count++] = strdup(warning);
    qo_progress_hide(&out->progress);
    if (out->warning_count < MOST_WARNINGS)
        qo_remark(out->job->call, "warning: first at point %zu: %s", point + 1, warning);
    else
        qo_remark(out->job->call,
                  "warning: further warnings are left out; JSON rows have them all");
}

static bool write_row(void *data, size_t point, const qosopt_result *result) {
    writing *const out = data;
    const qo_sweep_job *const job = out->job;
    char *row = NULL;
    const qosopt_status status =
        qosopt_sweep_render_row(job->call->context, job->sweep, job->format, point, result, &row);
    if (out->progress.shares_screen)
        qo_progress_hide(&out->progress);
    out->code = put(job, status, row);
    if (out->code != QO_EXIT_DONE)
        return false;
    for (size_t i = 0; qosopt_result_warning(result, i); i++)
        warn_once(out, point, qosopt_result_warning(result, i));
    qo_progress_step(&out->progress);
    return true;
}

static qo_exit write_rows(const qo_sweep_job *job) {
    const size_t first = qosopt_sweep_first(job->sweep);
    const size_t end = qosopt_sweep_end(job->sweep);
    writing out = {.job = job};
    qo_progress_start(&out.progress, job->call, job->next - first, end - first,
                      job->file.descriptor);
    const qosopt_status status =
        qosopt_sweep_run(job->call->context, job->sweep, job->next, end, write_row, &out);
    qo_progress_hide(&out.progress);
    for (size_t i = 0; i < out.warning_count; i++)
        free(out.warnings[i]);
    return out.code == QO_EXIT_DONE ? qo_check(job->call, status) : out.code;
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

static qo_exit write_sweep(const qo_sweep_job *job) {
    qosopt_context *const context = job->call->context;
    const bool hint = job->file.note_path && !qo_value_of(job->call, &qo_option_quiet);
    if (hint && signal(SIGINT, on_interrupt) == SIG_IGN)
        signal(SIGINT, SIG_IGN);
    char *text = NULL;
    qo_exit code = QO_EXIT_DONE;
    if (job->kept == 0) {
        const qosopt_status status =
            qosopt_sweep_render_header(context, job->sweep, job->format, &text);
        code = put(job, status, text);
    }
    if (code == QO_EXIT_DONE)
        code = write_rows(job);
    if (code == QO_EXIT_DONE) {
        const qosopt_status status =
            qosopt_sweep_render_footer(context, job->sweep, job->format, &text);
        code = put(job, status, text);
    }
    if (code == QO_EXIT_DONE)
        code = qo_sweep_file_finish(&job->file);
    if (hint && code == QO_EXIT_FAILED)
        fputs("  " HINT, stderr);
    return code;
}

static qo_exit run(const qo_call *call) {
    qo_sweep_job job = {.call = call};
    qo_exit code = qo_choose_format(call, &job.format);
    if (code == QO_EXIT_DONE)
        code = read_shard(&job);
    if (code == QO_EXIT_DONE)
        code = load(&job);
    if (code == QO_EXIT_DONE)
        code = qo_protect_files(call, qosopt_sweep_files(job.sweep));
    if (code == QO_EXIT_DONE)
        code = qo_sweep_file_open(call, &job.file);
    if (code == QO_EXIT_DONE)
        code = prepare_file(&job);
    if (code == QO_EXIT_DONE)
        code = write_sweep(&job);
    qo_sweep_file_close(&job.file);
    qosopt_sweep_free(job.sweep);
    return code;
}

static const qo_option *const OPTIONS[] = {
    &VARY, &RESUME, &SHARD, &qo_option_format, QO_SCENARIO_OPTIONS, NULL};

const qo_command qo_command_sweep = {
    .name = "sweep",
    .operand = "SCENARIO",
    .summary = "Optimise at every point of a grid",
    .description =
        "Optimises the scenario for every combination of the values that --vary gives,\n"
        "or else its sweep block, and writes a row for each as soon as it is due. An\n"
        "infeasible point is a row like any other, and the exit status is still 0.\n"
        "\n"
        "Examples:\n"
        "  qosopt sweep server.yaml --vary platform.bandwidth=70%..95%:5%\n"
        "  qosopt sweep server.yaml --vary platform.cpus=1,2,4 \\\n"
        "      --vary 'tasks.*.execution.scale=0.8..1.5:0.01' -o speeds.csv --resume\n"
        "  qosopt sweep server.yaml --vary tasks.camera.count=1..64 --shard 2/8 -o 2.csv\n",
    .options = OPTIONS,
    .run = run,
};
