/* Running a sweep into its file. */
#include "base/context.h"
#include "output/format.h"
#include "sweep/resume.h"

#include <string.h>

typedef struct writing {
    const qo_sweep_job *job;
    qosopt_status status;
    bool stopped;
} writing;

/* Frees the text. */
static qosopt_status put(const qo_sweep_job *job, char *text) {
    const qosopt_status status =
        qo_sweep_file_write(&job->file, text, strlen(text), &job->context->error);
    qosopt_text_free(text);
    return status;
}

static bool write_row(void *data, size_t point, const qosopt_result *result) {
    writing *const out = data;
    const qo_sweep_job *const job = out->job;
    char *row = NULL;
    qo_sweep_tell(job->output, QOSOPT_SWEEP_ROW_DUE, point, result);
    out->status =
        qosopt_sweep_render_row(job->context, job->sweep, job->format, point, result, &row);
    if (out->status == QOSOPT_OK)
        out->status = put(job, row);
    out->stopped = out->status != QOSOPT_OK ||
                   !qo_sweep_tell(job->output, QOSOPT_SWEEP_ROW_DONE, point, result);
    return !out->stopped;
}

static qosopt_status prepare_file(qo_sweep_job *job, bool resume) {
    qo_error *const error = &job->context->error;
    QO_TRY(qo_check_format(job->format, error));
    QO_TRY(qo_sweep_file_open(&job->file, job->output, error));
    if (!job->file.note_path)
        return resume ? qo_refuse_sweep_file(error, job->file.name,
                                             "only a regular file can be resumed\n  Name one.")
                      : QOSOPT_OK;
    /* Data from a pipe leaves no fingerprint, and resuming then checks every row. */
    char fingerprint[QOSOPT_CHECKSUM_SIZE];
    if (qosopt_sweep_fingerprint(job->context, job->sweep, job->format, fingerprint) != QOSOPT_OK &&
        resume)
        job->file.noted[0] = '\0';
    qo_sweep_file_identify(&job->file, fingerprint, job->sweep->shard, job->sweep->shards);
    QO_TRY(resume ? qo_resume(job) : qo_protect_unfinished(job));
    return qo_sweep_file_begin(&job->file, job->kept, error);
}

static qosopt_status write_lines(qo_sweep_job *job, bool resume) {
    char *text = NULL;
    QO_TRY(prepare_file(job, resume));
    qo_sweep_tell(job->output, QOSOPT_SWEEP_STARTING, job->next, NULL);
    if (job->kept == 0) {
        QO_TRY(qosopt_sweep_render_header(job->context, job->sweep, job->format, &text));
        QO_TRY(put(job, text));
    }
    writing out = {.job = job};
    const qosopt_status status = qo_sweep_run_for(job->context, job->sweep, job->format, job->next,
                                                  qosopt_sweep_end(job->sweep), write_row, &out);
    if (out.stopped || status != QOSOPT_OK)
        return out.stopped ? out.status : status;
    QO_TRY(qosopt_sweep_render_footer(job->context, job->sweep, job->format, &text));
    QO_TRY(put(job, text));
    return qo_sweep_file_finish(&job->file, &job->context->error);
}

static qosopt_status write_sweep(qosopt_context *context, qosopt_sweep *sweep, qosopt_format format,
                                 const qosopt_sweep_output *output, bool resume) {
    qo_sweep_job job = {.context = context,
                        .sweep = sweep,
                        .format = format,
                        .output = output,
                        .next = qosopt_sweep_first(sweep)};
    const qosopt_status status = write_lines(&job, resume);
    qo_sweep_file_close(&job.file);
    return status;
}

qosopt_status qosopt_sweep_write(qosopt_context *context, qosopt_sweep *sweep, qosopt_format format,
                                 const qosopt_sweep_output *output) {
    return write_sweep(context, sweep, format, output, false);
}

qosopt_status qosopt_sweep_resume(qosopt_context *context, qosopt_sweep *sweep,
                                  qosopt_format format, const qosopt_sweep_output *output) {
    return write_sweep(context, sweep, format, output, true);
}
