/* Rows for programs, and the frame around the rows of every format. */
#include "sweep/sweep.h"

#include "output/result.h"
#include "sweep/sweep_file.h"

#include <math.h>
#include <string.h>

static bool has_column(const qosopt_sweep *sweep, const qo_swept_task *task, size_t field) {
    return (sweep->columns.at[field].in & QO_IN_SWEEP) && task->needs[field];
}

static void write_csv_heading(qo_csv *csv, const qo_swept_task *task, size_t copy,
                              const char *figure) {
    qo_text heading = {0};
    if (task->numbered)
        qo_text_printf(&heading, "%s.%zu.%s", task->name, copy + 1, figure);
    else
        qo_text_printf(&heading, "%s.%s", task->name, figure);
    qo_csv_string(csv, qo_text_string(&heading));
    qo_text_clear_part(&heading, csv->text);
}

static void write_csv_headings(qo_text *text, const qosopt_sweep *sweep) {
    qo_csv csv = {.text = text};
    for (size_t i = 0; i < sweep->axes.count; i++)
        qo_csv_string(&csv, sweep->axes.at[i].path);
    for (const qo_result_field *field = sweep->overall.at; field->kind; field++)
        if (field->in & QO_IN_SWEEP)
            qo_csv_string(&csv, field->flat_key ? field->flat_key : field->key);
    for (const qo_swept_task *task = sweep->tasks; task < sweep->tasks + sweep->task_count; task++)
        for (size_t copy = 0; copy < task->copies; copy++)
            for (size_t i = 0; sweep->columns.at[i].kind; i++)
                if (has_column(sweep, task, i))
                    write_csv_heading(&csv, task, copy, sweep->columns.at[i].key);
}

static void write_csv_values(qo_csv *csv, const qosopt_sweep *sweep, size_t point) {
    for (size_t i = 0; i < sweep->axes.count; i++) {
        qo_label room;
        const char *const value = qo_axes_value(&sweep->axes, point, i, &room);
        /* A negative number is no formula, and should stay a number. */
        if (value[strspn(value, "+-.0123456789eE%")] == '\0' && !isnan(qo_value_number(value)))
            qo_text_printf(csv->text, "%s%s", csv->in_row ? "," : "", value);
        else
            qo_csv_string(csv, value);
        csv->in_row = true;
    }
}

/* The cells are empty without `fields`. */
static void write_csv_copy(qo_csv *csv, const qosopt_sweep *sweep, const qo_swept_task *task,
                           const qo_result_field *fields) {
    static const qo_result_field empty = {.kind = QO_AS_TEXT};
    for (size_t i = 0; sweep->columns.at[i].kind; i++)
        if (has_column(sweep, task, i))
            qo_write_cell(csv, fields ? &fields[i] : &empty);
}

/* Returns how many of the result's copies had columns. */
static size_t write_csv_figures(qo_csv *csv, const qosopt_sweep *sweep,
                                const qosopt_result *result) {
    const qo_result_fields overall = qo_overall_fields(result);
    for (const qo_result_field *field = overall.at; field->kind; field++)
        if (field->in & QO_IN_SWEEP)
            qo_write_cell(csv, field);
    size_t cursor = 0;
    size_t written = 0;
    for (const qo_swept_task *task = sweep->tasks; task < sweep->tasks + sweep->task_count;
         task++) {
        const qo_reservation *const first = qo_swept_copies(result, task, &cursor);
        size_t copy = 0;
        for (; first && copy < qo_whole_task(first->task)->count && copy < task->copies;
             copy++, written++)
            write_csv_copy(csv, sweep, task, qo_task_fields(result, &first[copy]).at);
        for (; copy < task->copies; copy++)
            write_csv_copy(csv, sweep, task, NULL);
    }
    return written;
}

static bool write_csv_row(qo_text *text, const qosopt_sweep *sweep, size_t point,
                          const qosopt_result *result) {
    qo_csv csv = {.text = text};
    write_csv_values(&csv, sweep, point);
    if (!result) {
        qo_text_puts(text, ",");
        return true;
    }
    const size_t written = write_csv_figures(&csv, sweep, result);
    if (sweep->shards)
        qo_text_printf(text, ",%zu", point + 1);
    return written == result->count;
}

/* Strings hold no raw line feed, so each one here starts an indent. */
static void join_lines(qo_text *text) {
    if (text->failed)
        return;
    char *to = text->data;
    for (const char *from = text->data; *from;) {
        if (*from != '\n') {
            *to++ = *from++;
            continue;
        }
        from += 1 + strspn(from + 1, " ");
        if (to[-1] == ',')
            *to++ = ' ';
    }
    *to = '\0';
    text->length = (size_t)(to - text->data);
}

static void write_json_header(qo_text *text, const qosopt_sweep *sweep) {
    qo_json json = {.text = text};
    qo_json_begin_object(&json, NULL);
    qo_json_integer(&json, "version", 1);
    if (*sweep->name)
        qo_json_string(&json, "name", sweep->name);
    qo_json_begin_array(&json, "varied");
    for (size_t i = 0; i < sweep->axes.count; i++)
        qo_json_string(&json, NULL, sweep->axes.at[i].path);
    qo_json_end_array(&json);
    join_lines(text);
}

static void write_json_row(qo_text *text, const qosopt_sweep *sweep, size_t point,
                           const qosopt_result *result) {
    qo_json json = {.text = text};
    qo_json_begin_object(&json, NULL);
    qo_json_integer(&json, "point", (int64_t)point + 1);
    qo_json_begin_object(&json, "values");
    for (size_t i = 0; i < sweep->axes.count; i++) {
        qo_label room;
        qo_json_string(&json, sweep->axes.at[i].path, qo_axes_value(&sweep->axes, point, i, &room));
    }
    qo_json_end_object(&json);
    if (result) {
        qo_write_result_members(&json, result);
        qo_json_end_object(&json);
    }
    join_lines(text);
    qo_text_puts(text, result && point + 1 < qosopt_sweep_end(sweep) ? "," : "");
}

static void write_shard_label(qo_text *text, const qosopt_sweep *sweep, qosopt_format format) {
    static const char *const before[] = {[QOSOPT_FORMAT_TABLE] = "  ",
                                         [QOSOPT_FORMAT_JSON] = QO_JSON_LABEL,
                                         [QOSOPT_FORMAT_CSV] = ","};
    char fingerprint[QOSOPT_CHECKSUM_SIZE];
    qo_sweep_fingerprint(sweep, format, fingerprint);
    qo_text_printf(text, "%sshard %zu/%zu of %zu points in sweep %s%s", before[format],
                   sweep->shard, sweep->shards, sweep->axes.points, fingerprint,
                   format == QOSOPT_FORMAT_JSON ? "\"" : "");
}

qosopt_status qosopt_sweep_render_header(qosopt_context *context, const qosopt_sweep *sweep,
                                         qosopt_format format, char **text) {
    *text = NULL;
    QO_TRY(qo_check_format(format, &context->error));
    qo_text line = {0};
    if (format == QOSOPT_FORMAT_JSON)
        write_json_header(&line, sweep);
    else if (format == QOSOPT_FORMAT_CSV)
        write_csv_headings(&line, sweep);
    else
        qo_write_sweep_headings(&line, sweep);
    if (sweep->shards)
        write_shard_label(&line, sweep, format);
    qo_text_puts(&line, format == QOSOPT_FORMAT_JSON ? QO_JSON_POINTS : "\n");
    return qo_text_finish(&line, text, &context->error);
}

qosopt_status qosopt_sweep_render_row(qosopt_context *context, const qosopt_sweep *sweep,
                                      qosopt_format format, size_t point,
                                      const qosopt_result *result, char **text) {
    *text = NULL;
    QO_TRY(qo_check_format(format, &context->error));
    qo_text line = {0};
    if (format == QOSOPT_FORMAT_JSON) {
        write_json_row(&line, sweep, point, result);
    } else if (format == QOSOPT_FORMAT_TABLE) {
        qo_write_sweep_line(&line, sweep, point, result);
    } else if (!write_csv_row(&line, sweep, point, result)) {
        qo_text_clear(&line);
        qo_error_write(&context->error, (qo_place){0},
                       "the CSV has no columns for a task of this point, because the points that "
                       "were checked in advance lack that task\n"
                       "  Use JSON, or vary the tasks' names and counts in separate sweeps.");
        qo_sweep_blame(sweep, point, &context->error);
        return QOSOPT_BAD_INPUT;
    }
    qo_text_puts(&line, result ? "\n" : "");
    return qo_text_finish(&line, text, &context->error);
}

qosopt_status qosopt_sweep_render_footer(qosopt_context *context, const qosopt_sweep *sweep,
                                         qosopt_format format, char **text) {
    (void)sweep;
    *text = NULL;
    QO_TRY(qo_check_format(format, &context->error));
    qo_text line = {0};
    qo_text_puts(&line, format == QOSOPT_FORMAT_JSON ? QO_JSON_FOOTER : "");
    return qo_text_finish(&line, text, &context->error);
}
