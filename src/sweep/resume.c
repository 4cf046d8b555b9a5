#include "sweep/resume.h"

#include "base/context.h"
#include "sweep/same_row.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

typedef struct reading {
    const qo_sweep_job *job;
    qo_error *error;
    FILE *stream;
    char *line;
    size_t room;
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
    const ssize_t length = getline(&in->line, &in->room, in->stream);
    if (length < 0 && !feof(in->stream))
        in->status = qo_file_failure(in->error, "read", in->job->file.name);
    if (length < 0 && in->line)
        in->line[0] = '\0';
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
    if (in->status == QOSOPT_OK)
        read_line(in);
    if (in->status != QOSOPT_OK) {
        qosopt_text_free(expected);
        return false;
    }
    if (!starts_with(in->line, expected) && (in->whole || !starts_with(expected, in->line)))
        in->foreign = number;
    /* Zeros at the very start are likelier a binary file than a power cut. */
    if (number == 1 && !*in->job->file.noted && ftello(in->stream) != (off_t)strlen(in->line))
        in->foreign = number;
    qosopt_text_free(expected);
    return in->whole && !in->foreign;
}

/* Checks the header, and that each row has its point's values. */
static void scan(reading *in) {
    const qo_sweep_job *const job = in->job;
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
    if (in->status == QOSOPT_OK)
        read_line(in);
    if (in->status == QOSOPT_OK && (!starts_with(text, in->line) || getc(in->stream) != EOF))
        in->foreign = line_of(in, in->next);
    qosopt_text_free(text);
}

static qosopt_status start_reading(reading *in, const qo_sweep_job *job) {
    *in = (reading){.job = job,
                    .error = &job->context->error,
                    .next = qosopt_sweep_first(job->sweep),
                    .room = 1};
    in->line = calloc(1, 1);
    if (!in->line)
        return qo_no_memory(in->error);
    const int descriptor = dup(job->file.descriptor);
    in->stream = descriptor < 0 ? NULL : fdopen(descriptor, "r");
    if (!in->stream) {
        const qosopt_status status = qo_file_failure(in->error, "read", job->file.name);
        if (descriptor >= 0)
            close(descriptor);
        return status;
    }
    if (fseeko(in->stream, 0, SEEK_SET) != 0)
        return qo_file_failure(in->error, "read", job->file.name);
    scan(in);
    return in->status;
}

static void stop_reading(reading *in) {
    if (in->stream)
        fclose(in->stream);
    free(in->line);
}

static bool is_vouched_for(const qo_sweep_job *job) {
    return *job->file.noted || job->sweep->shards > 0;
}

static bool compare_row(void *data, size_t point, const qosopt_result *result) {
    reading *const in = data;
    const qo_sweep_job *const job = in->job;
    char *row = NULL;
    in->status =
        qosopt_sweep_render_row(job->context, job->sweep, job->format, point, result, &row);
    if (in->status == QOSOPT_OK)
        read_line(in);
    if (in->status == QOSOPT_OK && !qo_is_same_row(in->line, row, job->format))
        in->foreign = line_of(in, point);
    qosopt_text_free(row);
    qo_sweep_tell(job->output, QOSOPT_SWEEP_CHECKED, point, result);
    return in->status == QOSOPT_OK && !in->foreign;
}

/* With a fingerprint, the last row is enough to show that the file was not swapped since. */
static qosopt_status recompute(reading *in) {
    const qo_sweep_job *const job = in->job;
    const bool vouched = is_vouched_for(job);
    const size_t first = vouched ? in->next - 1 : qosopt_sweep_first(job->sweep);
    if (!vouched)
        qo_sweep_note(job->output,
                      "%s has no hidden .sweep file beside it to say which sweep wrote it, so its "
                      "rows are computed again to check them",
                      job->file.name);
    if (fseeko(in->stream, vouched ? in->last_at : in->rows_at, SEEK_SET) != 0)
        return qo_file_failure(in->error, "read", job->file.name);
    qo_sweep_tell(job->output, QOSOPT_SWEEP_CHECKING, in->next - first, NULL);
    const qosopt_status status =
        qo_sweep_run_for(job->context, job->sweep, job->format, first, in->next, compare_row, in);
    return in->status == QOSOPT_OK ? status : in->status;
}

#define MEND                                                                                       \
    "  Resume with the scenario, data files and options that began it, or delete it to start "     \
    "again."

qosopt_status qo_resume(qo_sweep_job *job) {
    const qo_sweep_file *const file = &job->file;
    qo_error *const error = &job->context->error;
    if (*file->noted && strcmp(file->noted, file->identity) != 0)
        return qo_refuse_sweep_file(error, file->name,
                                    "this is from another sweep, format or shard\n" MEND);
    reading in;
    qosopt_status status = start_reading(&in, job);
    /* The first release may have chosen other budgets that are as safe, so its note must do. */
    const bool trusted = *file->noted && file->by_first_release;
    if (status == QOSOPT_OK && !in.foreign && !trusted && in.next > qosopt_sweep_first(job->sweep))
        status = recompute(&in);
    if (status == QOSOPT_OK && in.foreign)
        status = qo_refuse_sweep_file(error, file->name,
                                      "line %zu is from another sweep, or was changed since\n" MEND,
                                      in.foreign);
    job->kept = in.kept;
    job->next = in.next;
    stop_reading(&in);
    return status;
}

qosopt_status qo_protect_unfinished(const qo_sweep_job *job) {
    const qo_sweep_file *const file = &job->file;
    bool unfinished = file->unfinished;
    if (file->size > 0 && !*file->noted) {
        reading in;
        const qosopt_status status = start_reading(&in, job);
        unfinished = !in.foreign && in.kept > 0 && in.next < qosopt_sweep_end(job->sweep);
        stop_reading(&in);
        QO_TRY(status);
    }
    return unfinished
               ? qo_refuse_sweep_file(&job->context->error, file->name,
                                      "this holds an unfinished sweep\n"
                                      "  Add --resume to finish it, or delete it to start again.")
               : QOSOPT_OK;
}
