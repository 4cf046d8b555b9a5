/* Running a sweep into its file, after deciding what to keep of the rows that it already holds. */
#include "base/cleanup.h"
#include "input/text/decimal.h"
#include "output/result.h"
#include "sweep/sweep.h"
#include "sweep/sweep_file.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

typedef struct sweep_job {
    qosopt_context *context;
    qosopt_sweep *sweep;
    qosopt_format format;
    const qosopt_sweep_output *output;
    qo_sweep_file *file;
    off_t kept;  /* bytes of the file: none, or the header and whole rows */
    size_t next; /* the first point that has no row */

    qosopt_status status; /* of writing the last row */
    bool stopped;
} sweep_job;

typedef struct reading {
    const sweep_job *job;
    qo_error *error;
    FILE *stream;
    char *buffer;
    size_t room;
    const char *line; /* empty at the end */

    bool whole; /* the line is not torn */

    size_t next;   /* the first point that has no row */
    off_t rows_at; /* where the first row starts */
    off_t last_at; /* where the last whole one does */
    off_t kept;
    size_t foreign; /* the first line that this sweep would not write, or 0 */
    qosopt_status status;
} reading;

/* A power cut can leave zeros where rows should be; the file then counts as ending there. */
static void read_line(reading *in) {
    if (in->status != QOSOPT_OK)
        return;
    const ssize_t length = getline(&in->buffer, &in->room, in->stream);
    if (length < 0 && !feof(in->stream))
        in->status = qo_file_failure(in->error, "read", in->job->file->name);
    in->line = length < 0 ? "" : in->buffer;
    in->whole = length > 0 && strlen(in->line) == (size_t)length && in->line[length - 1] == '\n';
}

static bool starts_with(const char *text, const char *start) {
    return strncmp(text, start, strlen(start)) == 0;
}

static size_t line_of(const reading *in, size_t point) {
    return point - qosopt_sweep_first(in->job->sweep) + 2;
}

/* Whether the next line is there and starts as `expected` does, which this frees. */
static bool take_line(reading *in, char *expected, size_t number) {
    read_line(in);
    if (in->status != QOSOPT_OK) {
        qosopt_text_free(expected);
        return false;
    }
    if (!starts_with(in->line, expected) && (in->whole || !starts_with(expected, in->line)))
        in->foreign = number;
    /* Zeros at the very start are likelier a binary file than a power cut. */
    if (number == 1 && !*in->job->file->noted && ftello(in->stream) != (off_t)strlen(in->line))
        in->foreign = number;
    qosopt_text_free(expected);
    return in->whole && !in->foreign;
}

/* Checks the header, and that each row has its point's values. */
static void scan(reading *in) {
    const sweep_job *const job = in->job;
    char *text = NULL;
    in->status = qosopt_sweep_render_header(job->context, job->sweep, job->format, &text);
    if (!take_line(in, text, 1))
        return;
    in->kept = in->rows_at = in->last_at = ftello(in->stream);
    for (; in->next < qosopt_sweep_end(job->sweep); in->next++) {
        in->status =
            qosopt_sweep_render_row(job->context, job->sweep, job->format, in->next, NULL, &text);
        if (!take_line(in, text, line_of(in, in->next)))
            return;
        in->last_at = in->kept;
        in->kept = ftello(in->stream);
    }
    in->status = qosopt_sweep_render_footer(job->context, job->sweep, job->format, &text);
    read_line(in);
    if (in->status == QOSOPT_OK && (!starts_with(text, in->line) || getc(in->stream) != EOF))
        in->foreign = line_of(in, in->next);
    qosopt_text_free(text);
}

static qosopt_status start_reading(reading *in, const sweep_job *job) {
    *in = (reading){
        .job = job, .error = &job->context->error, .next = qosopt_sweep_first(job->sweep)};
    const int descriptor = dup(job->file->descriptor);
    in->stream = descriptor < 0 ? NULL : fdopen(descriptor, "r");
    if (!in->stream) {
        const qosopt_status status = qo_file_failure(in->error, "read", job->file->name);
        if (descriptor >= 0)
            close(descriptor);
        return status;
    }
    if (fseeko(in->stream, 0, SEEK_SET) != 0)
        return qo_file_failure(in->error, "read", job->file->name);
    scan(in);
    return in->status;
}

static void stop_reading(reading *in) {
    if (in->stream)
        fclose(in->stream);
    free(in->buffer);
}

/* Compares the two up to the end of the line, or up to one of `stops` in the stored text. */
static bool nearly_equal(const char *stored, const char *computed, const char *stops) {
    const char *const stored_end = stored + strcspn(stored, stops);
    const char *const computed_end = computed + strcspn(computed, stops);
    while (stored < stored_end && computed < computed_end) {
        if (qo_is_digit(*stored) && qo_is_digit(*computed)) {
            qo_decimal x;
            qo_decimal y;
            stored = qo_decimal_scan((qo_span){stored, stored_end}, '.', &x);
            computed = qo_decimal_scan((qo_span){computed, computed_end}, '.', &y);
            if (!stored || !computed || fabs(x.value - y.value) > 1e-9 * (1 + x.value))
                return false;
        } else if (*stored++ != *computed++) {
            return false;
        }
    }
    return stored == stored_end && computed == computed_end;
}

/* Each time that the field comes, it must match. */
static bool has_same_field(const char *stored, const char *computed, const qo_result_field *field) {
    if (!(field->in & QO_IN_RESUME))
        return true;
    const char *const dot = strchr(field->key, '.');
    char key[64];
    const size_t length = qo_format(key, sizeof key, "\"%s\": ", dot ? dot + 1 : field->key);
    for (;;) {
        stored = strstr(stored, key);
        computed = strstr(computed, key);
        if (!stored || !computed)
            return stored == computed;
        stored += length;
        computed += length;
        if (!nearly_equal(stored, computed, ",}"))
            return false;
    }
}

static bool any_task_needs(const qosopt_sweep *sweep, size_t field) {
    for (size_t i = 0; i < sweep->task_count; i++)
        if (sweep->tasks[i].needs[field])
            return true;
    return false;
}

/* Whether a stored row says what its point gives now. Another kind of CPU or another release may
 * round the last digits differently, and a later release may add fields and warnings to JSON. */
static bool is_same_row(const sweep_job *job, const char *stored, const char *computed) {
    const qosopt_sweep *const sweep = job->sweep;
    if (job->format != QOSOPT_FORMAT_JSON)
        return nearly_equal(stored, computed, "");
    for (const qo_result_field *field = sweep->overall.at; field->kind; field++)
        if (!has_same_field(stored, computed, field))
            return false;
    for (size_t i = 0; sweep->columns.at[i].kind; i++)
        if (any_task_needs(sweep, i) && !has_same_field(stored, computed, &sweep->columns.at[i]))
            return false;
    const size_t length = strlen(stored);
    return length > 2 && strcmp(stored + length - 2, computed + strlen(computed) - 2) == 0;
}

static bool compare_row(void *data, size_t point, const qosopt_result *result) {
    reading *const in = data;
    const sweep_job *const job = in->job;
    char *row = NULL;
    in->status =
        qosopt_sweep_render_row(job->context, job->sweep, job->format, point, result, &row);
    read_line(in);
    if (in->status == QOSOPT_OK && !is_same_row(job, in->line, row))
        in->foreign = line_of(in, point);
    qosopt_text_free(row);
    qo_sweep_tell(job->output, QOSOPT_SWEEP_CHECKED, point, result);
    return in->status == QOSOPT_OK && !in->foreign;
}

/* With a fingerprint, the last row is enough to show that the file was not swapped since. */
static qosopt_status recompute(reading *in) {
    const sweep_job *const job = in->job;
    const bool vouched = *job->file->noted || job->sweep->shards > 0;
    const size_t first = vouched ? in->next - 1 : qosopt_sweep_first(job->sweep);
    if (!vouched)
        qo_sweep_note(job->output,
                      "%s has no hidden .sweep file beside it to say which sweep wrote it, so its "
                      "rows are computed again to check them",
                      job->file->name);
    if (fseeko(in->stream, vouched ? in->last_at : in->rows_at, SEEK_SET) != 0)
        return qo_file_failure(in->error, "read", job->file->name);
    qo_sweep_tell(job->output, QOSOPT_SWEEP_CHECKING, in->next - first, NULL);
    const qosopt_status status =
        qo_sweep_run_for(job->context, job->sweep, job->format, first, in->next, compare_row, in);
    return in->status == QOSOPT_OK ? status : in->status;
}

#define MEND                                                                                       \
    "  Resume with the scenario, data files and options that began it, or delete it to start "     \
    "again."

/* Sets `kept` and `next`, or refuses the file. */
static qosopt_status resume_file(sweep_job *job) {
    const qo_sweep_file *const file = job->file;
    qo_error *const error = &job->context->error;
    if (*file->noted && strcmp(file->noted, file->identity) != 0)
        return qo_refuse_sweep_file(error, file->name,
                                    "this is from another sweep, format or shard\n" MEND);
    QO_CLEARED_BY(stop_reading) reading in = {0};
    QO_TRY(start_reading(&in, job));
    /* The first release may have chosen other budgets that are as safe, so its note must do. */
    const bool trusted = *file->noted && file->by_first_release;
    if (!in.foreign && !trusted && in.next > qosopt_sweep_first(job->sweep))
        QO_TRY(recompute(&in));
    if (in.foreign)
        return qo_refuse_sweep_file(error, file->name,
                                    "line %zu is from another sweep, or was changed since\n" MEND,
                                    in.foreign);
    job->kept = in.kept;
    job->next = in.next;
    return QOSOPT_OK;
}

/* Refuses to start again over an unfinished sweep. */
static qosopt_status protect_unfinished(const sweep_job *job) {
    const qo_sweep_file *const file = job->file;
    bool unfinished = file->unfinished;
    if (file->size > 0 && !*file->noted) {
        QO_CLEARED_BY(stop_reading) reading in = {0};
        QO_TRY(start_reading(&in, job));
        unfinished = !in.foreign && in.kept > 0 && in.next < qosopt_sweep_end(job->sweep);
    }
    return unfinished
               ? qo_refuse_sweep_file(&job->context->error, file->name,
                                      "this holds an unfinished sweep\n"
                                      "  Add --resume to finish it, or delete it to start again.")
               : QOSOPT_OK;
}

/* Frees the text. */
static qosopt_status put(const sweep_job *job, char *text) {
    const qosopt_status status =
        qo_sweep_file_write(job->file, text, strlen(text), &job->context->error);
    qosopt_text_free(text);
    return status;
}

static bool write_row(void *data, size_t point, const qosopt_result *result) {
    sweep_job *const job = data;
    char *row = NULL;
    qo_sweep_tell(job->output, QOSOPT_SWEEP_ROW_DUE, point, result);
    job->status =
        qosopt_sweep_render_row(job->context, job->sweep, job->format, point, result, &row);
    if (job->status == QOSOPT_OK)
        job->status = put(job, row);
    job->stopped = job->status != QOSOPT_OK ||
                   !qo_sweep_tell(job->output, QOSOPT_SWEEP_ROW_DONE, point, result);
    return !job->stopped;
}

static qosopt_status prepare_file(sweep_job *job, bool resume) {
    qo_error *const error = &job->context->error;
    QO_TRY(qo_check_format(job->format, error));
    QO_TRY(qo_sweep_file_open(job->file, job->output, error));
    if (!job->file->note_path)
        return resume ? qo_refuse_sweep_file(error, job->file->name,
                                             "only a regular file can be resumed\n  Name one.")
                      : QOSOPT_OK;
    /* Data from a pipe leaves no fingerprint, and resuming then checks every row. */
    char fingerprint[QOSOPT_CHECKSUM_SIZE];
    if (qosopt_sweep_fingerprint(job->context, job->sweep, job->format, fingerprint) != QOSOPT_OK &&
        resume)
        job->file->noted[0] = '\0';
    qo_sweep_file_identify(job->file, fingerprint, job->sweep->shard, job->sweep->shards);
    QO_TRY(resume ? resume_file(job) : protect_unfinished(job));
    return qo_sweep_file_begin(job->file, job->kept, error);
}

static qosopt_status write_sweep(qosopt_context *context, qosopt_sweep *sweep, qosopt_format format,
                                 const qosopt_sweep_output *output, bool resume) {
    QO_CLEARED_BY(qo_sweep_file_close) qo_sweep_file file = {0};
    sweep_job job = {context, sweep, format, output, &file, .next = qosopt_sweep_first(sweep)};
    char *text = NULL;
    QO_TRY(prepare_file(&job, resume));
    qo_sweep_tell(output, QOSOPT_SWEEP_STARTING, job.next, NULL);
    if (job.kept == 0) {
        QO_TRY(qosopt_sweep_render_header(context, sweep, format, &text));
        QO_TRY(put(&job, text));
    }
    const qosopt_status status = qo_sweep_run_for(context, sweep, format, job.next,
                                                  qosopt_sweep_end(sweep), write_row, &job);
    if (job.stopped || status != QOSOPT_OK)
        return job.stopped ? job.status : status;
    QO_TRY(qosopt_sweep_render_footer(context, sweep, format, &text));
    QO_TRY(put(&job, text));
    return qo_sweep_file_finish(&file, &context->error);
}

qosopt_status qosopt_sweep_write(qosopt_context *context, qosopt_sweep *sweep, qosopt_format format,
                                 const qosopt_sweep_output *output) {
    return write_sweep(context, sweep, format, output, false);
}

qosopt_status qosopt_sweep_resume(qosopt_context *context, qosopt_sweep *sweep,
                                  qosopt_format format, const qosopt_sweep_output *output) {
    return write_sweep(context, sweep, format, output, true);
}
