#include "input/data/meaning.h"

#include "input/data/labels.h"
#include "input/data/loads/load.h"
#include "input/data/loads/stamp.h"
#include "input/data/names.h"

enum {
    FEWEST_RISING = 20,
    FEWEST_ALIKE = 5
};

static const char SUMMARY_MEND[] =
    "A summary does not say how often a job is slow. Save each job's time, or a histogram.";

static qo_place place_of(const qo_layout *layout) {
    const qo_line *const line =
        layout->header ? layout->header : &layout->sample->lines[layout->first];
    return (qo_place){layout->request->file.path, line->number, 1};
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
            qo_span_after(line, *line.start == '{' ? "\":" : "\": ") &&
            (*line.start == '{' || !qo_span_after(line, "\"\"")))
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
    if (qo_upper_edge_column(layout) != QO_NO_COLUMN || layout->commented)
        return false;
    return (statistics >= 2 && 2 * statistics > numeric) ||
           qo_layout_column_with(layout, "percentile quantile served calls") < 4;
}

/* Rows such as "p99 5.1", "50% 3.2" and "Min: 4 Avg: 9", from the very first on. */
static bool has_summary_rows(const qo_layout *layout) {
    size_t rows = 0;
    size_t summaries = 0;
    double percent = 0;
    qo_row row;
    for (size_t i = layout->first; qo_next_typical(layout, &i, &row); i++) {
        qo_cell cell;
        const bool rises = row.count > 1 && qo_cell_read(row.cells[0], '.', &cell) &&
                           cell.percent && cell.number.value > percent;
        percent = rises ? cell.number.value : percent;
        const bool is_summary =
            (rises && !layout->header) || qo_name_is_statistic(layout->sample->lines[i].text);
        if (rows++ == 1 && summaries == 0 && !is_summary)
            return false;
        summaries += is_summary;
    }
    return 2 * summaries > rows && (percent == 0 || percent >= 0.75);
}

/* A comment may say anything. */
static bool has_outside_comments(const qo_first_lines *sample, const char *text) {
    qo_span comment;
    for (size_t i = 0; i < sample->count; i++)
        if (!qo_is_comment(qo_trim(sample->lines[i].text), &comment) &&
            qo_span_after(sample->lines[i].text, text))
            return true;
    return false;
}

qosopt_status qo_check_text_meaning(const qo_first_lines *sample, const qo_data_file *file,
                                    qo_error *error) {
    const qo_place place = {file->path, sample->count ? sample->lines[0].number : 1, 1};
    if (has_json_members(sample))
        return qo_bad_input(error, place,
                            "this looks like JSON with other text before it\n  Remove that text.");
    if (has_outside_comments(sample, "speed=") &&
        (has_outside_comments(sample, "time=") || has_outside_comments(sample, "out_time")))
        return qo_bad_input(error, place,
                            "this is a report of progress, which holds no CPU time\n  Measure the "
                            "program with `qosopt record -o DIR -- COMMAND`.");
    if (has_outside_comments(sample, " ns/op") || has_outside_comments(sample, " ns/iter"))
        return qo_bad_input(
            error, place, "each of these times is the mean of many iterations\n  %s", SUMMARY_MEND);
    return QOSOPT_OK;
}

qosopt_status qo_check_table_meaning(const qo_layout *layout, qo_error *error) {
    const qo_place place = place_of(layout);
    const qo_first_lines *const sample = layout->sample;
    if (!layout->request->roles[0].is_time)
        return QOSOPT_OK;
    if (has_bars(sample, layout->first))
        return qo_bad_input(error, place,
                            "this looks like a drawn histogram, of a kind that is not known\n"
                            "  Write each bucket's upper edge and its count as two columns, or "
                            "save each job's time.");
    QO_TRY(qo_check_text_meaning(sample, &layout->request->file, error));
    if (has_summary_title(sample) || has_summary_columns(layout) || has_summary_rows(layout))
        return qo_bad_input(
            error, place,
            "this looks like a summary, with figures such as means or percentiles\n  %s",
            SUMMARY_MEND);
    return QOSOPT_OK;
}

static qosopt_status refuse_as_histogram(const qo_data_file *file, qo_place place,
                                         qo_error *error) {
    return qo_bad_input(error, place,
                        "this looks like a histogram, whose rows are buckets and not jobs\n  %s, "
                        "with each bucket's upper edge and then its count.",
                        file->by_options ? "Add `--kind pmf` in place of any `--column`"
                                         : "Use `pmf` in place of `trace`");
}

qosopt_status qo_refuse_as_load(const qo_data_file *file, qo_span name, qo_place place,
                                qo_error *error) {
    return qo_bad_input(
        error, place,
        "by its name, `%s` is a share of CPU, and not the time of a job\n  %s, with no unit of "
        "time.",
        qo_quote(name).text,
        file->by_options ? "Read it as a load: add `--kind load`"
                         : "Use `load` in place of `trace`");
}

void qo_note_column(qo_row_signs *signs, qo_span name) {
    signs->are_named |= qo_name_is_identity(name);
    signs->are_numbered |=
        qo_name_is_index(name) || qo_name_is_instant(name) || qo_word_index(name, "frame job") >= 0;
}

qosopt_status qo_check_time_beside(const qo_data_file *file, qo_span name, qo_span other,
                                   qo_span value, qo_row_signs signs, qo_place place,
                                   qo_notes *warnings, qo_error *error) {
    qo_cell cell;
    if (!qo_cell_read(value, '.', &cell) || cell.number.value <= 1 || qo_name_unit(other) != 0)
        return QOSOPT_OK;
    if (qo_path_ends_with(other, "values.1") && qo_stamp_of(value).cycle != 0)
        return qo_warn_at(warnings, error, (qo_place){.file = file->path},
                          "these are samples at instants, and each was read as one job. If they "
                          "are CPU usage, read them as a load.");
    const bool is_total =
        qo_name_rank(name, "total sum tottime cumtime") >= 0 &&
        qo_word_index(other, "count counts calls ncalls instances invocations hits") >= 0;
    if (is_total && signs.are_named && !signs.are_numbered)
        return qo_bad_input(error, place, "`%s` is the total of as many jobs as `%s` says\n  %s",
                            qo_quote(name).text, qo_quote(other).text, SUMMARY_MEND);
    if (!is_total && qo_name_rank(other, "iterations iters loops") < 0 &&
        !qo_path_ends_with(other, "iteration_count"))
        return QOSOPT_OK;
    if (!is_total && qo_name_rank(name, "measured batch") >= 0 && qo_name_unit(name) == 0)
        return qo_bad_input(error, place,
                            "by `%s`, each row is a batch of %s jobs, which hides the slow ones\n"
                            "  Time one iteration in each row. If the whole batch is one job, put "
                            "the unit in the name `%s`.",
                            qo_quote(other).text, qo_quote(value).text, qo_quote(name).text);
    return qo_warn_at(warnings, error, (qo_place){.file = file->path},
                      "by `%s`, a row may be the sum or the mean of several jobs, which hides the "
                      "slow ones. Each was read as one job.",
                      qo_quote(other).text);
}

qosopt_status qo_check_time_name(const qo_data_file *file, qo_span name, qo_place place,
                                 qo_notes *warnings, qo_error *error) {
    if (qo_name_is_surely_load(name))
        return qo_refuse_as_load(file, name, place, error);
    if (qo_name_is_load(name) || qo_name_is_idle(name))
        QO_TRY(
            qo_warn_at(warnings, error, (qo_place){.file = place.file},
                       "by its name, `%s` may be a share of CPU, and it was read as the time of "
                       "each job. If it is a load, %s.",
                       qo_quote(name).text,
                       file->by_options ? "add `--kind load`" : "use `load` in place of `trace`"));
    if (qo_name_is_count(name) || qo_name_rank(name, "bucket buckets bin bins le edges") >= 0)
        return refuse_as_histogram(file, place, error);
    if (qo_name_is_statistic(name) && qo_name_rank(name, "max maximum") < 0)
        return qo_bad_input(error, place, "by its name, `%s` is a summary of several jobs\n  %s",
                            qo_quote(name).text, SUMMARY_MEND);
    if (qo_name_rank(name, "wall wallclock real latency elapsed response rtt") < 0 ||
        qo_name_rank(name, "cpu") >= 0)
        return QOSOPT_OK;
    return qo_warn_at(warnings, error, (qo_place){.file = place.file},
                      "by its name, `%s` is latency or wall time, not CPU time. It includes "
                      "waiting, and leaves out the work of other threads.",
                      qo_quote(name).text);
}

qosopt_status qo_check_job_column(const qo_layout *layout, qo_notes *warnings, qo_error *error) {
    const qo_data_file *const file = &layout->request->file;
    const qo_place place = place_of(layout);
    const size_t column = layout->columns[0];
    const qo_span name = qo_layout_name(layout, column);

    if (layout->width > 1 && qo_name_unit(name) == 0) {
        const qo_column_shape own = qo_shape_of(layout, column);
        const qo_column_shape first = qo_shape_of(layout, 0);
        /* Labels beside their counts; and counts, of which those at the ends are 0. */
        const bool is_scale = first.evenly_rising && first.rows >= FEWEST_ALIKE;
        const bool are_labels = column == 0 && qo_shape_of(layout, 1).whole;
        const bool are_counts = column > 0 && own.whole && own.zeros >= 2 && !layout->header;
        if (is_scale && (are_labels || are_counts || qo_layout_is_titled(layout, "histogram")))
            return refuse_as_histogram(file, place, error);
    }
    qo_row_signs signs = {0};
    for (size_t i = 0; i < layout->names.count; i++)
        qo_note_column(&signs, layout->names.cells[i]);
    for (size_t i = 0; i < layout->names.count && i < layout->width; i++)
        if (i != column && layout->numeric[i] && !qo_shape_of(layout, i).counts)
            QO_TRY(qo_check_time_beside(file, name, layout->names.cells[i],
                                        layout->typical.cells[i], signs, place, warnings, error));
    return qo_check_time_name(file, name, place, warnings, error);
}

qosopt_status qo_check_order_of_jobs(const qo_data_file *file, const qo_job_list *jobs,
                                     const qo_data_account *account, qo_notes *warnings,
                                     qo_error *error) {
    const qo_place place = {file->path, account->header_line ? account->header_line : 1, 1};
    size_t rises = 0;
    for (size_t i = 1; i < jobs->count; i++) {
        if (jobs->times[i] < jobs->times[i - 1])
            return QOSOPT_OK;
        rises += jobs->times[i] > jobs->times[i - 1];
    }
    if (account->has_counts && rises > 0 && rises + 1 == jobs->count)
        return refuse_as_histogram(file, place, error);
    const qo_span name = qo_span_of(account->names[0].text);
    if (rises + 1 >= FEWEST_ALIKE && !account->is_difference &&
        (qo_name_is_instant(name) || qo_name_rank(name, "cumulative cum") >= 0))
        return qo_bad_input(
            error, place,
            "`%s` never falls, so it holds instants or a running total, and not each job's time\n"
            "  Name a column of durations, or two of instants with %s and %s.",
            account->names[0].text, qo_key(file, "start"), qo_key(file, "end"));
    if (rises + 1 < FEWEST_RISING)
        return QOSOPT_OK;
    return qo_warn_at(warnings, error, (qo_place){.file = file->path},
                      "the times never fall, so they may be sorted, or be instants and not "
                      "durations. Each was read as a job's own time.");
}

qosopt_status qo_check_pmf_columns(const qo_layout *layout, qo_error *error) {
    const qo_place place = place_of(layout);
    const qo_span time = qo_layout_name(layout, layout->columns[0]);
    const qo_span mass = qo_layout_name(layout, layout->columns[1]);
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
         (qo_name_rank(time, "bucket buckets bin bins") >= 0 && !layout->request->file.columns[0])))
        return qo_bad_input(error, place,
                            "`%s` labels buckets, and may not be their upper edge\n"
                            "  A bucket's jobs count at its upper edge. Give that edge, in a "
                            "column with `upper` in its name.",
                            qo_quote(time).text);
    return QOSOPT_OK;
}
