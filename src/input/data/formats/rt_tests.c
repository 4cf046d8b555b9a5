/* Histograms of equal buckets with one column of counts for each thread or CPU, and lines at the
 * end for the overflow and the maximum. The real-time test tools all write this. */
#include "base/number.h"
#include "input/data/json_reader.h"
#include "input/data/names.h"

#include <string.h>

typedef struct count_columns {
    const char *identity; /* what a column stands for, as `where` calls it */
    const qo_row *names;  /* of the columns of counts; NULL when they count from 0 */
    bool labels_upper_edges;

    /* Zero at first. */
    size_t column, width; /* the one chosen, from 1, and the number of them */
    double bucket;        /* the greatest common divisor of the labels */
    double longest;
    bool has_overflow_line;
} count_columns;

/* `columns: [1, 3]` counts the labels' column too. */
static qosopt_status take_given(const qo_reading *in, count_columns *how) {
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
                        in->account.format, how->width + 1, qo_key(file, "where"), how->identity);
}

static qosopt_status choose(qo_reading *in, count_columns *how, size_t width) {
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
                                in->account.format, how->identity, qo_key(in->file, "where"));
}

/* Returns how many numbers `text` starts with. */
static size_t take_column(qo_span text, size_t column, double *value) {
    size_t count = 0;
    for (double number = 0; qo_take_number(&text, &number) || qo_take(&text, "-");)
        if (++count == column)
            *value = number;
    return count;
}

static qosopt_status read_footer(qo_reading *in, qo_span line, count_columns *how) {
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
    count_columns *const how = state;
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

/* Reads the file, in the account's unit. */
static qosopt_status read_count_columns(qo_reading *in, count_columns *how) {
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

/* cyclictest: its histogram (-h), its JSON (--json) and its list of every cycle (-v). It rounds
 * each latency down to a whole microsecond, or with -N to a nanosecond. */

static const char UNIT_HINT[] = " cyclictest writes us, or ns with -N.";
static const char CAUTION[] =
    "cyclictest measures the latency of waking up, not the CPU time of a job.";

/* "000004 000012" */
static bool matches_histogram(const qo_first_lines *sample) {
    qo_row row;
    for (size_t i = 0; i < sample->count; i++) {
        if (qo_has_prefix(sample->lines[i].text, "# Max Latencies:"))
            return true;
        if (!qo_is_digit(*sample->lines[i].text.start))
            continue;
        qo_row_split(sample->lines[i].text, QO_BLANKS, &row);
        if (row.count < 2 || qo_span_length(row.cells[0]) != 6 ||
            qo_span_length(row.cells[1]) < 6 || !qo_has_prefix(row.cells[0], "0"))
            return qo_sample_has(sample, "# Max Latencies:");
        if (qo_sample_has(sample, "# Histogram") ||
            (qo_same_name(row.cells[0], "000000") && qo_has_prefix(row.cells[1], "00000") &&
             qo_span_length(row.cells[1]) == 6))
            return true;
    }
    return false;
}

static qosopt_status read_histogram(qo_reading *in) {
    QO_TRY(qo_settle_unit(in, 0, QO_UNIT_GIVEN, UNIT_HINT));
    return read_count_columns(in, &(count_columns){.identity = "thread", .bucket = 1});
}

static bool matches_json(const qo_json_reader *json) {
    return json->member(json->root, "file_version") &&
           json_is_object(json->member(json->root, "thread"));
}

static qosopt_status read_thread(qo_reading *in, const json_t *thread) {
    const qo_json_reader *const json = in->json;
    json_t *const histogram = json->member(thread, "histogram");
    if (!histogram || !json_is_number(json->member(thread, "cycles")))
        return qo_refuse_line(in, "this is a summary, with no histogram of cycles\n  Run "
                                  "cyclictest with `-h 10000` as well as `--json`.");
    double left = json->number(json->member(thread, "cycles"));
    for (void *at = json->first(histogram); at; at = json->next(histogram, at)) {
        qo_span key = qo_span_of(json->key(at));
        double label = 0;
        if (!qo_take_number(&key, &label) || !json_is_number(json->value(at)))
            return qo_refuse_line(
                in, "the bucket `%s` is damaged\n  Keep the file as cyclictest wrote it.",
                qo_quote(qo_span_of(json->key(at))).text);
        QO_TRY(qo_add_bucket(in, (label + 1) * in->account.unit, json->number(json->value(at))));
        left -= json->number(json->value(at));
    }
    const json_t *const longest = json->member(thread, "max");
    if (json_is_number(longest))
        in->buckets.longest =
            fmax(in->buckets.longest, (json->number(longest) + 1) * in->account.unit);
    return qo_add_overflow(in, fmax(left, 0));
}

static qosopt_status read_json(qo_reading *in) {
    const qo_json_reader *const json = in->json;
    json_t *const threads = json->member(json->root, "thread");
    QO_TRY(qo_refuse_columns(in));
    QO_TRY(qo_settle_unit(
        in, json->integer(json->member(json->root, "resolution_in_ns")) ? 1 : (double)QO_US,
        QO_UNIT_OF_TOOL, ""));
    for (void *at = json->first(threads); at; at = json->next(threads, at))
        if (qo_reading_keeps(
                in, &(qo_named_value){qo_span_of("thread"), qo_span_of(json->key(at)), true}, 1))
            QO_TRY(read_thread(in, json->value(at)));
    return QOSOPT_OK;
}

/* "       0:      17:      85" is the thread, the cycle and the latency. */
static bool parse_cycle(qo_span line, double values[3]) {
    return qo_take_number(&line, &values[0]) && qo_take(&line, ":") &&
           qo_take_number(&line, &values[1]) && qo_take(&line, ":") &&
           qo_take_number(&line, &values[2]) && line.start == line.end;
}

static qosopt_status read_cycle(qo_reading *in, qo_span line, void *state) {
    double values[3];
    (void)state;
    if (!parse_cycle(line, values))
        return qo_is_digit(*line.start)
                   ? qo_refuse_line(in, "this cycle is damaged\n  Remove the line.")
                   : QOSOPT_OK;
    const qo_named_value thread = {
        qo_span_of("thread"), {line.start, qo_span_after(line, ":") - 1}, true};
    return qo_reading_keeps(in, &thread, 1) ? qo_add_job(in, (values[2] + 1) * in->account.unit)
                                            : QOSOPT_OK;
}

static qosopt_status read_cycles(qo_reading *in) {
    QO_TRY(qo_refuse_columns(in));
    QO_TRY(qo_settle_unit(in, 0, QO_UNIT_GIVEN, UNIT_HINT));
    return qo_read_each_line(in, read_cycle, NULL);
}

static bool is_cycle(qo_span line) {
    double values[3];
    return qo_has_prefix(line, "       0:   ") && parse_cycle(line, values);
}

const qo_data_format qo_cyclictest_format = {.name = "cyclictest histogram",
                                             .matches = matches_histogram,
                                             .read = read_histogram,
                                             .caution = CAUTION};
const qo_data_format qo_cyclictest_json_format = {.name = "cyclictest JSON file",
                                                  .matches_json = matches_json,
                                                  .read = read_json,
                                                  .caution = CAUTION};
const qo_data_format qo_cyclictest_verbose_format = {.name = "cyclictest list of cycles",
                                                     .matches_line = is_cycle,
                                                     .read = read_cycles,
                                                     .caution = CAUTION};

/* rtla timerlat hist and rtla osnoise hist. A bucket's label is its lower edge. */

static qosopt_status read_rtla(qo_reading *in) {
    const qo_first_lines *const sample = &in->table->sample;
    qo_row names = {0};
    double unit = 0;
    for (size_t i = 0; i < sample->count; i++) {
        qo_span line = sample->lines[i].text;
        unit = unit != 0 ? unit : qo_sentence_unit(line);
        if (qo_take(&line, "Index"))
            qo_row_split(line, QO_BLANKS, &names);
    }
    QO_TRY(qo_settle_unit(in, unit, QO_UNIT_OF_COMMENT, ""));
    return read_count_columns(
        in, &(count_columns){.identity = "source", .names = names.count ? &names : NULL});
}

const qo_data_format qo_rtla_format = {
    .name = "rtla histogram",
    .signs = {"# RTLA ", "Index   IRQ-", "Index   CPU-"},
    .read = read_rtla,
    .caution = "rtla measures latency and noise, not the CPU time of a job."};

/* oslat's histogram. A bucket's label is its upper edge, and the last one holds the overflows too.
 */

static bool matches_oslat(const qo_first_lines *sample) {
    return qo_sample_has(sample, "Core:\t") && qo_sample_has(sample, " (us):\t");
}

static qosopt_status read_oslat(qo_reading *in) {
    const qo_first_lines *const sample = &in->table->sample;
    qo_row cores = {0};
    for (size_t i = 0; i < sample->count; i++) {
        qo_span line = qo_trim(sample->lines[i].text);
        if (qo_take(&line, "Core:"))
            qo_row_split(line, QO_BLANKS, &cores);
    }
    QO_TRY(qo_settle_unit(in, (double)QO_US, QO_UNIT_OF_TOOL, ""));
    return read_count_columns(
        in, &(count_columns){.identity = "core", .names = &cores, .labels_upper_edges = true});
}

const qo_data_format qo_oslat_format = {.name = "oslat histogram",
                                        .matches = matches_oslat,
                                        .read = read_oslat,
                                        .caution =
                                            "oslat measures the latency that the system adds to a "
                                            "busy loop, not the CPU time of a job."};
