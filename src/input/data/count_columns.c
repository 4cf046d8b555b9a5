#include "input/data/count_columns.h"

#include "base/number.h"
#include "base/units.h"
#include "input/data/names.h"

#include <math.h>
#include <string.h>

/* `columns: [1, 3]` counts the labels' column too. */
static qosopt_status take_given(const qo_reading *in, qo_count_columns *how) {
    const qo_data_file *const file = in->file;
    qo_layout layout = {.width = how->width + 1};
    for (size_t i = 0; how->names && i < how->names->count && i + 1 < QO_MAX_COLUMNS; i++)
        layout.names.cells[layout.names.count = i + 1] = how->names->cells[i];
    layout.names.cells[0] = qo_span_of("index");
    layout.names.count++;
    how->column = file->columns[1] ? qo_layout_column(&layout, file->columns[1]) : 0;
    if (how->column >= 1 && how->column <= how->width &&
        qo_layout_column(&layout, file->columns[0]) == 0)
        return QOSOPT_OK;
    return qo_bad_input(in->error, qo_file_place(file, file->columns_at),
                        "this %s has buckets in column 1, and counts in columns 2 to %zu\n  Use %s "
                        "alone to choose a %s.",
                        in->account.format, how->width + 1,
                        qo_file_setting(file, "where", NULL).text, how->identity);
}

static qosopt_status choose(qo_reading *in, qo_count_columns *how, size_t width) {
    how->width = width;
    if (in->file->columns[0] || in->file->start)
        return take_given(in, how);
    size_t kept = 0;
    for (size_t i = 0; i < width; i++) {
        char number[24];
        qo_format(number, sizeof number, "%zu", i);
        const qo_named_value label = {qo_span_of(how->identity),
                                      how->names ? qo_row_cell(how->names, i) : qo_span_of(number),
                                      true};
        if (qo_reading_keeps(in, &label, 1) && kept++ == 0)
            how->column = i + 1;
    }
    QO_TRY(qo_selection_check(&in->table->selection, in->file, in->error));
    return kept == 1
               ? QOSOPT_OK
               : qo_refuse_line(in,
                                "the columns of this %s cannot be pooled\n  Choose one %s with %s.",
                                in->account.format, how->identity,
                                qo_file_setting(in->file, "where", NULL).text);
}

/* Returns how many numbers `text` starts with. */
static size_t take_column(qo_span text, size_t column, double *value) {
    size_t count = 0;
    for (double number = 0; qo_take_number(&text, &number) || qo_take(&text, "-");)
        if (++count == column)
            *value = number;
    return count;
}

static qosopt_status read_footer(qo_reading *in, qo_span line, qo_count_columns *how) {
    const char *const colon = memchr(line.start, ':', qo_span_length(line));
    double value = 0;
    if (!colon || how->column == 0 ||
        take_column((qo_span){colon + 1, line.end}, how->column, &value) < how->column)
        return QOSOPT_OK;
    const qo_span label = {line.start, colon};
    /* A second maximum is that of all the columns. */
    if (qo_name_rank(label, "max maximum") >= 0 && how->longest == 0)
        how->longest = value;
    if (qo_name_rank(label, "over overflows") < 0)
        return QOSOPT_OK;
    how->has_overflow_line = true;
    return qo_add_overflow(in, value);
}

static qosopt_status read_line(qo_reading *in, qo_span line, void *state) {
    qo_count_columns *const how = state;
    qo_span rest = line;
    double label = 0;
    double count = 0;
    if (how->has_overflow_line && qo_span_after(line, "Histogram") == line.end)
        return qo_refuse_line(in, "a second histogram starts here\n  Keep one in each file.");
    if (!qo_is_digit(*line.start) || !qo_take_number(&rest, &label))
        return read_footer(in, line, how);
    (void)qo_take(&rest, "(us):");
    if (how->column == 0)
        QO_TRY(choose(in, how, take_column(rest, 0, &count)));
    if (take_column(rest, how->column, &count) != how->width || label > 1e15)
        return qo_refuse_line(
            in, "this row is damaged, or cut short\n  Keep the histogram as the tool wrote it.");
    how->bucket = (double)qo_gcd((int64_t)how->bucket, (int64_t)label);
    if (!qo_span_after(rest, "including overflows"))
        return qo_add_bucket(in, label * in->account.unit, count);
    how->has_overflow_line = true;
    return qo_add_overflow(in, count);
}

qosopt_status qo_read_count_columns(qo_reading *in, qo_count_columns *how) {
    const double known_width = how->bucket;
    in->is_histogram = true;
    QO_TRY(qo_read_each_line(in, read_line, how));
    /* A lone bucket at 0 does not show its width, but reaches at least to the maximum. */
    const double width = how->labels_upper_edges ? 0
                         : known_width != 0      ? known_width
                         : how->bucket != 0      ? how->bucket
                                                 : how->longest + 1;
    for (size_t i = 0; i < in->buckets.count; i++)
        in->buckets.points[i].time =
            fmin(in->buckets.points[i].time + width * in->account.unit, (double)QO_MAX_TIME);
    /* The maximum was rounded down too. */
    if (how->longest > 0)
        in->buckets.longest = (how->longest + !how->labels_upper_edges) * in->account.unit;
    if (how->has_overflow_line || in->buckets.count == 0)
        return QOSOPT_OK;
    return qo_refuse_line(in,
                          "this %s lacks the lines at its end, which count the jobs past the last "
                          "bucket\n  Keep the tool's whole output.",
                          in->account.format);
}
