#include "sweep_resume.h"

#include "messages.h"
#include "progress.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

typedef struct reading {
    const qo_sweep_job *job;
    FILE *stream;
    char *line;
    size_t room;
    bool whole; /* the line is not torn */

    size_t next;   /* the first point that has no row */
    off_t rows_at; /* where the first row starts */
    off_t last_at; /* where the last whole one does */
    off_t kept;
    size_t foreign; /* the first line that this sweep would not write, or 0 */
    qo_exit code;
    qo_progress progress;
} reading;

/* A power cut can leave zeros where rows should be; the file then counts as ending there. */
static void read_line(reading *in) {
    const ssize_t length = getline(&in->line, &in->room, in->stream);
    if (length < 0 && !feof(in->stream))
        in->code = qo_system_error("read", in->job->file.name);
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
static bool take_line(reading *in, qosopt_status rendered, char *expected, size_t number) {
    in->code = qo_check(in->job->call, rendered);
    if (in->code == QO_EXIT_DONE)
        read_line(in);
    if (in->code != QO_EXIT_DONE) {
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
    qosopt_context *const context = job->call->context;
    char *text = NULL;
    qosopt_status status = qosopt_sweep_render_header(context, job->sweep, job->format, &text);
    if (!take_line(in, status, text, 1))
        return;
    in->kept = in->rows_at = in->last_at = ftello(in->stream);
    for (; in->next < qosopt_sweep_end(job->sweep); in->next++) {
        status = qosopt_sweep_render_row(context, job->sweep, job->format, in->next, NULL, &text);
        if (!take_line(in, status, text, line_of(in, in->next)))
            return;
        in->last_at = in->kept;
        in->kept = ftello(in->stream);
    }
    in->code =
        qo_check(job->call, qosopt_sweep_render_footer(context, job->sweep, job->format, &text));
    if (in->code == QO_EXIT_DONE)
        read_line(in);
    if (in->code == QO_EXIT_DONE && (!starts_with(text, in->line) || getc(in->stream) != EOF))
        in->foreign = line_of(in, in->next);
    qosopt_text_free(text);
}

static qo_exit start_reading(reading *in, const qo_sweep_job *job) {
    *in = (reading){.job = job, .next = qosopt_sweep_first(job->sweep), .room = 1};
    in->line = calloc(1, 1);
    if (!in->line)
        return qo_out_of_memory();
    const int descriptor = dup(job->file.descriptor);
    in->stream = descriptor < 0 ? NULL : fdopen(descriptor, "r");
    if (!in->stream) {
        const qo_exit code = qo_system_error("read", job->file.name);
        if (descriptor >= 0)
            close(descriptor);
        return code;
    }
    if (fseeko(in->stream, 0, SEEK_SET) != 0)
        return qo_system_error("read", job->file.name);
    scan(in);
    return in->code;
}

static void stop_reading(reading *in) {
    if (in->stream)
        fclose(in->stream);
    free(in->line);
}

/* Another kind of CPU, as a requeued job may get, rounds the last digits differently. */
static bool nearly_equal(const char *a, const char *b) {
    while (*a && *b) {
        if (*a >= '0' && *a <= '9' && *b >= '0' && *b <= '9') {
            char *a_end = NULL;
            char *b_end = NULL;
            const double x = strtod(a, &a_end);
            const double y = strtod(b, &b_end);
            if (fabs(x - y) > 1e-9 * (1 + x))
                return false;
            a = a_end;
            b = b_end;
        } else if (*a++ != *b++) {
            return false;
        }
    }
    return *a == *b;
}

static bool is_vouched_for(const qo_sweep_job *job) {
    return *job->file.noted || job->shards > 0;
}

static bool compare_row(void *data, size_t point, const qosopt_result *result) {
    reading *const in = data;
    const qo_sweep_job *const job = in->job;
    char *row = NULL;
    in->code = qo_check(job->call, qosopt_sweep_render_row(job->call->context, job->sweep,
                                                           job->format, point, result, &row));
    if (in->code == QO_EXIT_DONE)
        read_line(in);
    if (in->code == QO_EXIT_DONE && strcmp(row, in->line) != 0 &&
        !(is_vouched_for(job) && nearly_equal(row, in->line)))
        in->foreign = line_of(in, point);
    qosopt_text_free(row);
    qo_progress_step(&in->progress);
    return in->code == QO_EXIT_DONE && !in->foreign;
}

/* With a fingerprint, the last row is enough to show that the file was not swapped since. */
static qo_exit recompute(reading *in) {
    const qo_sweep_job *const job = in->job;
    const bool vouched = is_vouched_for(job);
    const size_t first = vouched ? in->next - 1 : qosopt_sweep_first(job->sweep);
    if (!vouched)
        qo_remark(job->call,
                  "%s has no note beside it, so its rows are computed again to check them",
                  job->file.name);
    if (fseeko(in->stream, vouched ? in->last_at : in->rows_at, SEEK_SET) != 0)
        return qo_system_error("read", job->file.name);
    qo_progress_start(&in->progress, job->call, 0, in->next - first, -1);
    const qosopt_status status =
        qosopt_sweep_run(job->call->context, job->sweep, first, in->next, compare_row, in);
    qo_progress_hide(&in->progress);
    return in->code == QO_EXIT_DONE ? qo_check(job->call, status) : in->code;
}

static const char MEND[] = "  Resume with the scenario, data files, options and release that began "
                           "it, or delete it to start again.";

qo_exit qo_resume(qo_sweep_job *job) {
    const qo_sweep_file *const file = &job->file;
    if (*file->noted && strcmp(file->noted, file->identity) != 0)
        return qo_refuse_file(file->name, "this is from another sweep, format or shard\n%s", MEND);
    reading in;
    qo_exit code = start_reading(&in, job);
    if (code == QO_EXIT_DONE && !in.foreign && in.next > qosopt_sweep_first(job->sweep))
        code = recompute(&in);
    if (code == QO_EXIT_DONE && in.foreign)
        code =
            qo_refuse_file(file->name, "line %zu is from another sweep, or was changed since\n%s",
                           in.foreign, MEND);
    job->kept = in.kept;
    job->next = in.next;
    stop_reading(&in);
    return code;
}

qo_exit qo_protect_unfinished(const qo_sweep_job *job) {
    const qo_sweep_file *const file = &job->file;
    bool unfinished = file->unfinished;
    if (file->size > 0 && !*file->noted) {
        reading in;
        const qo_exit code = start_reading(&in, job);
        unfinished = !in.foreign && in.kept > 0 && in.next < qosopt_sweep_end(job->sweep);
        stop_reading(&in);
        if (code != QO_EXIT_DONE)
            return code;
    }
    return unfinished ? qo_refuse_file(file->name,
                                       "this holds an unfinished sweep\n"
                                       "  Add --resume to finish it, or delete it to start again.")
                      : QO_EXIT_DONE;
}
