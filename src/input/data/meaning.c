#include "input/data/meaning.h"

#include "input/data/names.h"

#include <math.h>
#include <string.h>

enum {
    FEWEST_RISING = 20,
    FEWEST_ALIKE = 5
};

static const char LOWER_WORDS[] = "lower low lo from left start begin min";
static const char UPPER_WORDS[] = "upper high hi to right end stop max";
static const char SUMMARY_MEND[] =
    "A summary does not say how often a job is slow. Save each job's time, or a histogram.";

static qo_place place_of(const qo_request *request, const qo_first_lines *sample,
                         const qo_layout *layout) {
    return (qo_place){request->file.path,
                      (layout->header ? layout->header : &sample->lines[layout->first])->number, 1};
}

static size_t find_column(const qo_layout *layout, const char *words) {
    for (size_t i = 0; i < layout->names.count; i++)
        if (qo_name_rank(layout->names.cells[i], words) >= 0)
            return i;
    return QO_MAX_COLUMNS;
}

size_t qo_upper_edge_column(const qo_layout *layout) {
    bool has_counts = false;
    for (size_t i = 0; i < layout->names.count; i++)
        has_counts |= qo_name_is_count(layout->names.cells[i]);
    const size_t upper = find_column(layout, UPPER_WORDS);
    const size_t lower = find_column(layout, LOWER_WORDS);
    return has_counts && lower < upper && find_column(layout, "mean avg average") == QO_MAX_COLUMNS
               ? upper
               : QO_MAX_COLUMNS;
}

bool qo_has_upper_edges(const qo_layout *layout) {
    return !layout->commented &&
           qo_name_rank(qo_row_cell(&layout->names, layout->columns[0]), UPPER_WORDS) >= 0;
}

static bool has_bars(const qo_first_lines *sample, size_t first) {
    static const char *const bars[] = {"@@@", "|***", "| ***", "|###", "| ###", "■■", "██", "∎∎"};
    for (size_t line = first; line < sample->count; line++)
        for (size_t i = 0; i < QO_COUNT_OF(bars); i++)
            if (!qo_has_prefix(sample->lines[line].text, "#") &&
                qo_span_after(sample->lines[line].text, bars[i]))
                return true;
    return false;
}

/* Of perf stat, strace -c, hyperfine, wrk and ApacheBench. */
static bool has_summary_title(const qo_first_lines *sample) {
    static const char *const titles[] = {
        "CPUs utilized", "Performance counter stats", "usecs/call", "Time (mean", "Time (abs",
        "Thread Stats",  "Time per request"};
    for (size_t i = 0; i < QO_COUNT_OF(titles); i++)
        if (qo_sample_has(sample, titles[i]))
            return true;
    return false;
}

static bool has_json_members(const qo_first_lines *sample) {
    qo_span comment;
    for (size_t i = 0; i < sample->count; i++) {
        const qo_span line = qo_trim(sample->lines[i].text);
        if (!qo_is_comment(line, &comment) &&
            (qo_has_prefix(line, "\"") || qo_has_prefix(line, "{")) &&
            qo_span_after(line, "\": ") && !qo_span_after(line, "\"\""))
            return true;
    }
    return false;
}

static bool has_summary_columns(const qo_layout *layout) {
    size_t numeric = 0;
    size_t statistics = 0;
    for (size_t i = 0; i < layout->names.count; i++) {
        numeric += layout->numeric[i];
        statistics += layout->numeric[i] && qo_name_is_statistic(layout->names.cells[i]);
    }
    if (qo_upper_edge_column(layout) != QO_MAX_COLUMNS || layout->commented)
        return false;
    return (statistics >= 2 && 2 * statistics > numeric) ||
           find_column(layout, "percentile quantile served calls") < 4;
}

/* Rows such as "p99 5.1", "50% 3.2" and "Min: 4 Avg: 9", from the very first on. */
static bool has_summary_rows(const qo_first_lines *sample, const qo_layout *layout) {
    size_t rows = 0;
    size_t summaries = 0;
    double percent = 0;
    qo_row row;
    for (size_t i = layout->first; i < sample->count; i++) {
        if (!qo_layout_is_typical(layout, &sample->lines[i], &row))
            continue;
        qo_cell cell;
        const bool rises = row.count > 1 && qo_cell_read(row.cells[0], '.', &cell) &&
                           cell.percent && cell.number.value > percent;
        percent = rises ? cell.number.value : percent;
        const bool is_summary =
            (rises && !layout->header) || qo_name_is_statistic(sample->lines[i].text);
        if (rows++ == 1 && summaries == 0 && !is_summary)
            return false;
        summaries += is_summary;
    }
    return 2 * summaries > rows && (percent == 0 || percent >= 0.75);
}

qosopt_status qo_check_table_meaning(const qo_request *request, const qo_first_lines *sample,
                                     const qo_layout *layout, qo_error *error) {
    const qo_place place = place_of(request, sample, layout);
    if (!request->roles[0].is_time)
        return QOSOPT_OK;
    if (has_bars(sample, layout->first))
        return qo_bad_input(error, place,
                            "this looks like a drawn histogram, of a kind that is not known\n"
                            "  Write each bucket's upper edge and its count as two columns, or "
                            "save each job's time.");
    if (has_json_members(sample))
        return qo_bad_input(error, ((qo_place){request->file.path, sample->lines[0].number, 1}),
                            "this looks like JSON with other text before it\n  Remove that text.");
    if (has_summary_title(sample) || has_summary_columns(layout) ||
        has_summary_rows(sample, layout))
        return qo_bad_input(
            error, place,
            "this looks like a summary, with figures such as means or percentiles\n  %s",
            SUMMARY_MEND);
    return QOSOPT_OK;
}

static const char *pmf_mend(const qo_data_file *file) {
    return file->by_options ? "Add `--kind pmf` in place of any `--column`"
                            : "Use `pmf` in place of `trace`";
}

static qosopt_status refuse_as_histogram(const qo_reading *in, qo_place place) {
    return qo_bad_input(in->error, place,
                        "this looks like a histogram, whose rows are buckets and not jobs\n  %s, "
                        "with each bucket's upper edge and then its count.",
                        pmf_mend(in->file));
}

qosopt_status qo_check_time_name(const qo_reading *in, qo_span name, qo_place place) {
    if (qo_name_is_count(name) || qo_name_rank(name, "bucket buckets bin bins le edges") >= 0)
        return refuse_as_histogram(in, place);
    if (qo_name_is_statistic(name) && qo_name_rank(name, "max maximum") < 0)
        return qo_bad_input(in->error, place,
                            "by its name, `%s` is a summary of several jobs\n  %s",
                            qo_quote(name).text, SUMMARY_MEND);
    if (qo_name_rank(name, "wall wallclock real latency elapsed response rtt") < 0 ||
        qo_name_rank(name, "cpu") >= 0)
        return QOSOPT_OK;
    return qo_warn_at(in->warnings, in->error, (qo_place){.file = place.file},
                      "by its name, `%s` is latency or wall time, not CPU time. It includes "
                      "waiting, and leaves out the work of other threads.",
                      qo_quote(name).text);
}

/* Of a column's values in the sample. */
typedef struct column_shape {
    size_t rows, zeros;
    bool evenly_rising, whole;
} column_shape;

static column_shape shape_of(const qo_data_table *table, size_t column) {
    column_shape shape = {.evenly_rising = true, .whole = true};
    double before = 0;
    double step = 0;
    qo_row row;
    qo_cell cell;
    for (size_t i = table->layout.first; i < table->sample.count; i++) {
        if (!qo_layout_is_typical(&table->layout, &table->sample.lines[i], &row) ||
            qo_cell_classify(qo_row_cell(&row, column), &cell) == QO_CELL_TEXT)
            continue;
        const double value = cell.number.value;
        step = shape.rows == 1 ? value - before : step;
        shape.evenly_rising &=
            shape.rows++ == 0 || (step > 0 && fabs(value - before - step) < 1e-6 * step);
        shape.whole &= value == floor(value);
        shape.zeros += value == 0;
        before = value;
    }
    shape.evenly_rising &= shape.rows >= FEWEST_ALIKE;
    return shape;
}

qosopt_status qo_check_job_column(qo_reading *in) {
    const qo_data_table *const table = in->table;
    const qo_layout *const layout = &table->layout;
    const qo_place place = place_of(&table->request, &table->sample, layout);
    const size_t column = layout->columns[0];
    const qo_span name = qo_row_cell(&layout->names, column);
    for (size_t i = 0; i < layout->names.count; i++)
        in->has_counts |= qo_name_is_count(layout->names.cells[i]) &&
                          !qo_layout_counts_rows(layout, &table->sample, i);
    bool titled = false;
    for (size_t i = 0; i < layout->first; i++)
        titled |= qo_name_rank(table->sample.lines[i].text, "histogram") >= 0;
    if (layout->width > 1 && qo_name_unit(name) == 0) {
        const column_shape own = shape_of(table, column);
        const column_shape first = shape_of(table, 0);
        /* Labels beside their counts; and counts, of which those at the ends are 0. */
        const bool are_labels = column == 0 && own.evenly_rising && shape_of(table, 1).whole;
        const bool are_counts =
            column > 0 && first.evenly_rising && own.whole && own.zeros >= 2 && !layout->header;
        if (are_labels || are_counts || (titled && first.evenly_rising))
            return refuse_as_histogram(in, place);
    }
    return qo_check_time_name(in, name, place);
}

qosopt_status qo_check_order_of_jobs(const qo_reading *in) {
    const qo_job_list *const jobs = &in->jobs;
    const qo_place place = {in->file->path, in->account.header_line ? in->account.header_line : 1,
                            1};
    size_t rises = 0;
    for (size_t i = 1; i < jobs->count; i++) {
        if (jobs->times[i] < jobs->times[i - 1])
            return QOSOPT_OK;
        rises += jobs->times[i] > jobs->times[i - 1];
    }
    if (in->has_counts && rises > 0 && rises + 1 == jobs->count)
        return refuse_as_histogram(in, place);
    const qo_span name = qo_span_of(in->account.names[0].text);
    if (rises + 1 >= FEWEST_ALIKE && !in->account.is_difference &&
        (qo_name_is_instant(name) || qo_name_rank(name, "cumulative cum") >= 0))
        return qo_bad_input(
            in->error, place,
            "`%s` never falls, so it holds instants or a running total, and not each job's time\n"
            "  Name a column of durations, or two of instants with %s and %s.",
            in->account.names[0].text, qo_file_setting(in->file, "start", NULL).text,
            qo_file_setting(in->file, "end", NULL).text);
    if (rises + 1 < FEWEST_RISING)
        return QOSOPT_OK;
    return qo_warn_at(in->warnings, in->error, (qo_place){.file = in->file->path},
                      "the times never fall, so they may be sorted, or be instants and not "
                      "durations. Each was read as a job's own time.");
}

qosopt_status qo_check_pmf_columns(const qo_data_table *table, qo_error *error) {
    const qo_layout *const layout = &table->layout;
    const qo_data_file *const file = &table->request.file;
    const qo_place place = place_of(&table->request, &table->sample, layout);
    const qo_span time = qo_row_cell(&layout->names, layout->columns[0]);
    const qo_span mass = qo_row_cell(&layout->names, layout->columns[1]);
    if (layout->commented)
        return QOSOPT_OK;
    if (qo_name_rank(mass, "cdf ccdf cumulative cum cumsum") >= 0 || qo_name_rank(time, "le") >= 0)
        return qo_bad_input(error, place,
                            "by the header, `%s` is cumulative\n  Give each row its own count, by "
                            "subtracting the row before.",
                            qo_quote(mass).text);

    const bool is_other_edge =
        qo_name_rank(time,
                     "lower low lo from left start begin center centre mid middle midpoint") >= 0;
    if (!qo_has_upper_edges(layout) &&
        (is_other_edge ||
         (qo_name_rank(time, "bucket buckets bin bins") >= 0 && !file->columns[0])))
        return qo_bad_input(error, place,
                            "`%s` labels buckets, and may not be their upper edge\n"
                            "  A bucket's jobs count at its upper edge. Give that edge, in a "
                            "column with `upper` in its name.",
                            qo_quote(time).text);
    return QOSOPT_OK;
}
