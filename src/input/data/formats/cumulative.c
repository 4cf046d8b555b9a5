/* Histograms in which each row counts all the jobs up to its time. */
#include "base/index.h"
#include "input/data/names.h"
#include "input/data/reading.h"

#include <string.h>

static qosopt_status refuse_total(const qo_reading *in, const char *name, double stated,
                                  double counted) {
    return qo_refuse_line(in,
                          "this histogram contradicts itself: %s is %.15g, and its buckets hold "
                          "%.15g jobs\n  Save the whole of it again, as it was at one moment.",
                          name, stated, counted);
}

/* HdrHistogram's percentile distribution, which wrk2 also prints. A row has a value, and how many
 * were at most that. */

typedef struct progress {
    bool inside;
    double counted, percentile, unit;
} progress;

static bool is_header(qo_span line) {
    return qo_span_after(line, "Value") && qo_span_after(line, "Percentile") &&
           qo_span_after(line, "TotalCount");
}

static qosopt_status read_percentile(qo_reading *in, qo_span line, void *state) {
    progress *const so_far = state;
    if (is_header(line) && so_far->counted > 0)
        return qo_refuse_line(in, "a second histogram starts here\n  Keep one in each file.");
    so_far->inside = is_header(line) || (so_far->inside && !qo_has_prefix(line, "#["));
    qo_span stated = {qo_span_after(line, "Total count"), line.end};
    double total = 0;
    if (stated.start && qo_take(&stated, "") && qo_take(&stated, "=") &&
        qo_take_number(&stated, &total) && total != so_far->counted)
        return refuse_total(in, "`Total count`", total, so_far->counted);
    if (!so_far->inside || !qo_is_digit(*line.start))
        return QOSOPT_OK;
    qo_row row;
    qo_cell cells[3];
    qo_row_split(line, qo_span_after(line, " ") ? QO_BLANKS : ',', &row);
    for (size_t i = 0; i < 3; i++)
        if (!qo_cell_read(qo_row_cell(&row, i),
                          qo_span_after(qo_row_cell(&row, 1), ",") ? ',' : '.', &cells[i]))
            return qo_refuse_line(
                in,
                "this row is damaged, or cut short\n  Keep the histogram as the tool wrote it.");
    const double count = cells[2].number.value - so_far->counted;
    so_far->counted = cells[2].number.value;
    so_far->percentile = cells[1].number.value;
    return qo_add_bucket(in, cells[0].number.value * in->account.unit, count);
}

static qosopt_status read_histogram(qo_reading *in) {
    progress so_far = {0};
    QO_TRY(qo_refuse_columns(in));
    QO_TRY(qo_settle_unit(in, 0, QO_UNIT_GIVEN, " wrk2 writes ms."));
    QO_TRY(qo_read_each_line(in, read_percentile, &so_far));
    return so_far.percentile == 1
               ? QOSOPT_OK
               : qo_refuse_line(in, "this histogram stops before the percentile 1, so it lacks the "
                                    "longest jobs\n  Keep the tool's whole output.");
}

const qo_data_format qo_hdr_histogram_format = {
    .name = "HdrHistogram table",
    .matches_line = is_header,
    .read = read_histogram,
    .caution = "an HdrHistogram usually holds latency, which is wall time. Check that this one "
               "holds CPU time."};

/* Prometheus's text format. Each line of a histogram counts the values up to its `le`:
 *
 *   frame_seconds_bucket{stream="a",le="0.005"} 930 */

enum {
    MOST_LABELS = 16
};

typedef struct series {
    double edge, counted; /* of the line before; the edge is infinite between series */
    uint64_t labels;      /* a hash of the last bucket's */
    double most;          /* that its values can add up to */
} series;

static bool take_label(qo_span *rest, qo_named_value *label) {
    const char *const open = qo_span_after(*rest, "=\"");
    const char *close = open;
    while (close && close < rest->end && *close != '"')
        close += *close == '\\' && close + 1 < rest->end ? 2 : 1;
    if (!close || close == rest->end)
        return false;
    *label = (qo_named_value){qo_trim((qo_span){rest->start, open - 2}), {open, close}, true};
    *rest = qo_trim((qo_span){close + 1, rest->end});
    (void)qo_take(rest, ",");
    return true;
}

static qosopt_status add_line(qo_reading *in, series *before, uint64_t labels, qo_span bound,
                              double total) {
    double edge = INFINITY;
    if (qo_word_index(bound, "+inf inf") < 0 && !qo_take_number(&bound, &edge))
        return qo_refuse_line(in, "`le` is not a number\n  Keep the lines as they were served.");
    if (before->edge == INFINITY)
        *before = (series){.edge = -INFINITY};
    if (edge <= before->edge || total < before->counted)
        return qo_refuse_line(in, "the buckets are out of order, or their cumulative counts fall\n"
                                  "  Keep one whole scrape, as it was served.");
    const double count = total - before->counted;
    *before = (series){edge, total, labels, before->most + (count > 0 ? count * edge : 0)};
    return edge == INFINITY ? qo_add_overflow(in, count)
                            : qo_add_bucket(in, edge * in->account.unit, count);
}

static uint64_t hash_of(const qo_named_value *labels, size_t count) {
    uint64_t hash = 0;
    for (size_t i = 0; i < count; i++)
        hash = 31 * hash + qo_hash(labels[i].value.start, qo_span_length(labels[i].value));
    return hash;
}

/* A histogram's `_count` and `_sum` follow its buckets. */
static qosopt_status check_total(const qo_reading *in, const series *before, bool is_sum,
                                 double total) {
    if (!is_sum)
        return total == before->counted ? QOSOPT_OK
                                        : refuse_total(in, "`_count`", total, before->counted);
    if (!(total > 1.001 * before->most))
        return QOSOPT_OK;
    return qo_refuse_line(in,
                          "this histogram contradicts itself: `_sum` is %g, and its buckets hold "
                          "at most %g\n  Check that `le` and `_sum` are in one unit, and keep one "
                          "whole scrape.",
                          total, before->most);
}

static qosopt_status read_metric(qo_reading *in, qo_span line, void *state) {
    series *const before = state;
    qo_span rest = line;
    while (rest.start < rest.end && !strchr("{ \t", *rest.start))
        rest.start++;
    const char *const joint = memrchr(line.start, '_', (size_t)(rest.start - line.start));
    const int kind =
        joint ? qo_word_index((qo_span){joint + 1, rest.start}, "bucket sum count") : -1;
    const bool has_labels = qo_take(&rest, "{");
    if (kind < 0 || *line.start == '#' || (kind == 0 && !has_labels))
        return QOSOPT_OK;
    qo_named_value labels[MOST_LABELS + 1] = {{qo_span_of("metric"), {line.start, joint}, true}};
    size_t count = 1;
    qo_span bound = {0};
    while (has_labels && !qo_has_prefix(rest, "}") && count <= MOST_LABELS &&
           take_label(&rest, &labels[count])) {
        bound = qo_same_name(labels[count].name, "le") ? labels[count].value : bound;
        count += !qo_same_name(labels[count].name, "le");
    }
    double total = 0;
    const bool is_whole = (!has_labels || qo_take(&rest, "}")) && qo_take_number(&rest, &total);
    if (kind > 0)
        return is_whole && before->edge == INFINITY && before->labels == hash_of(labels, count)
                   ? check_total(in, before, kind == 1, total)
                   : QOSOPT_OK;
    if (!bound.start || !is_whole)
        return qo_refuse_line(
            in, "this bucket is damaged, or has no `le`\n  Keep the lines as they were served.");
    if (!qo_reading_keeps(in, labels, count))
        return QOSOPT_OK;
    QO_TRY(qo_selection_check(&in->table->selection, in->file, in->error));
    QO_TRY(qo_settle_unit(in, qo_name_unit(labels[0].value), QO_UNIT_OF_HEADER, ""));
    return add_line(in, before, hash_of(labels, count), bound, total);
}

static qosopt_status read_metrics(qo_reading *in) {
    series before = {.edge = INFINITY};
    QO_TRY(qo_refuse_columns(in));
    QO_TRY(qo_read_each_line(in, read_metric, &before));
    if (before.edge != INFINITY)
        return qo_refuse_line(in, "this histogram has no `+Inf` bucket, so it may lack the longest "
                                  "jobs\n  Keep one whole scrape.");
    if (in->is_histogram || in->table->selection.asked[0].count > 0)
        return QOSOPT_OK;
    return qo_refuse_line(in, "these Prometheus metrics have no histogram to use, and a summary or "
                              "a counter does not say how often a job is slow\n"
                              "  Export the times as a histogram.");
}

const qo_data_format qo_prometheus_format = {
    .name = "Prometheus histogram",
    .signs = {"# TYPE ", "_bucket{", "quantile=\""},
    .read = read_metrics,
    .caution = "a Prometheus histogram usually holds latency, which is wall time. Check that this "
               "one holds CPU time."};
