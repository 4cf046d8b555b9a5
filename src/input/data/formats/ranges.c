/* Histograms with a range and a count on each line: "[1K, 2K) 310", "4 -> 7 : 12", "1-2 ms,5",
 * ">100 3". */
#include "input/data/names.h"
#include "input/data/reading.h"
#include "input/text/unit.h"

#include <string.h>

typedef struct range_lines {
    /* Gives the labels, at most two, that a line of text sets for the buckets below it. It returns
     * 0 for a line that is no title. */
    size_t (*title)(qo_span line, qo_named_value *labels);

    /* The step to which the times were rounded down, or 0. With 1, "2 -> 3" holds those from 2 to
     * just under 4. */
    double step;

    /* Zero at first. */
    double unit; /* from the latest title or header */
    bool dropped, labelled, ms_is_binary;
    bool has_whole_count, has_dotted_count; /* as in "70" and "1.250" */
    size_t bucket_line;                     /* of the latest bucket */
    char pending[200];                      /* the latest title, until a bucket follows it */
} range_lines;

typedef struct range {
    double low, high; /* either may be infinite */
    double unit;      /* written beside them, or 0 */
    qo_span count;    /* a number */
    bool bracketed;
    bool is_reversed; /* and so no range */
} range;

static bool is_letter(char c) {
    return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') || (signed char)c < 0;
}

/* K, M and G are powers of 1024 in bpftrace. Where 1000 was meant, that errs toward safety. */
static bool take_edge(qo_span *rest, double open, double *edge, double *unit) {
    if (qo_take(rest, "...") || qo_take(rest, "+inf") || qo_take(rest, "-inf") ||
        qo_take(rest, "inf") || qo_take(rest, "∞")) {
        (void)qo_take(rest, "inity");
        *edge = open;
    } else {
        const char *const dots = qo_span_after(*rest, "..");
        qo_span number = {rest->start, dots ? dots - 2 : rest->end};
        const char *const limit = number.end;
        if (!qo_take_number(&number, edge))
            return false;
        *rest = qo_trim((qo_span){number.start < limit ? number.start : limit, rest->end});
    }
    qo_span word = {rest->start, rest->start};
    while (word.end < rest->end && is_letter(*word.end) &&
           !qo_has_prefix((qo_span){word.end, rest->end}, "–"))
        word.end++;
    const int power =
        qo_span_length(word) == 1 && *word.start != 'm' ? qo_word_index(word, "k m g t") : -1;
    if (power < 0 && qo_unit_power(word) < 0)
        return true;
    *edge = ldexp(*edge, 10 * (power + 1));
    *unit = power < 0 ? qo_unit_length(word) : *unit;
    *rest = qo_trim((qo_span){word.end, rest->end});
    return true;
}

static qo_span up_to(qo_span text, const char *stops) {
    const char *end = text.start;
    while (end < text.end && !strchr(stops, *end))
        end++;
    return qo_trim((qo_span){text.start, end});
}

static bool is_count(qo_span text) {
    qo_cell cell;
    return text.start < text.end && qo_is_digit(*text.start) &&
           qo_cell_classify(text, &cell) != QO_CELL_TEXT && cell.unit == 0;
}

/* In what follows the edges. After a separator, a space may stand between thousands. */
static bool find_count(qo_span rest, qo_span *count) {
    (void)qo_take(&rest, "\"");
    const bool by_commas = qo_take(&rest, ",");
    const bool separated =
        by_commas || qo_take(&rest, ":") || qo_take(&rest, "|") || qo_take(&rest, ";");
    const bool quoted = qo_take(&rest, "\"");
    *count = up_to(rest, quoted ? "\"" : by_commas ? ",\t" : "\t|;");
    if (!(separated || quoted) || !is_count(*count))
        *count = up_to(*count, " ");
    return is_count(*count);
}

/* The number in "over 2, 20" is an edge, and in "over, 20" the count. */
static bool take_open_range(qo_span *rest, range *found) {
    if (qo_take(rest, "overflows") || qo_take(rest, "overflow"))
        return true;
    if (!qo_take(rest, "more") && !qo_take(rest, "over") && !qo_take(rest, "above"))
        return false;
    const bool compares = qo_take(rest, "than");
    qo_span after = *rest;
    if (take_edge(&after, -INFINITY, &found->low, &found->unit) &&
        (compares || find_count(after, &found->count)))
        *rest = after;
    return true;
}

static bool take_edges(qo_span *rest, range *found) {
    if (qo_take(rest, "<=") || qo_take(rest, "≤") || qo_take(rest, "<"))
        return take_edge(rest, INFINITY, &found->high, &found->unit);
    if (qo_take(rest, ">=") || qo_take(rest, "≥") || qo_take(rest, ">"))
        return take_edge(rest, -INFINITY, &found->low, &found->unit);
    if (take_open_range(rest, found))
        return true;
    const bool bracketed = found->bracketed = qo_take(rest, "[") || qo_take(rest, "(");
    if (!take_edge(rest, -INFINITY, &found->low, &found->unit))
        return false;
    if (bracketed && qo_take(rest, "]")) {
        found->high = found->low + 1;
        return qo_span_after(*rest, "|") != NULL;
    }
    if (!bracketed && qo_take(rest, "+"))
        return true;
    const double low_unit = found->unit;
    if (!(bracketed ? qo_take(rest, ",") || qo_take(rest, ";") || qo_take(rest, "-") ||
                          qo_take(rest, "..")
                    : qo_take(rest, "->") || qo_take(rest, "-") || qo_take(rest, "–") ||
                          qo_take(rest, "..") || qo_take(rest, "to ") || qo_take(rest, "~")) ||
        !take_edge(rest, INFINITY, &found->high, &found->unit))
        return false;
    found->low *= low_unit != 0 ? low_unit / found->unit : 1;
    return !bracketed || qo_take(rest, ")") || qo_take(rest, "]") || qo_take(rest, "[");
}

/* Without a count, `found` still has the edges that the line starts with. */
static bool parse_range(qo_span line, range *found) {
    const range unbounded = {.low = -INFINITY, .high = INFINITY};
    *found = unbounded;
    line = qo_trim(line);
    (void)qo_take(&line, "\"");
    const bool has_edges = take_edges(&line, found);
    if (has_edges && found->low <= found->high)
        return find_count(line, &found->count);
    /* A date such as 2026-01-05 has no count. */
    const bool is_reversed = has_edges && find_count(line, &found->count);
    *found = unbounded;
    found->is_reversed = is_reversed;
    return false;
}

static bool is_bounded(const range *found) {
    return isfinite(found->low) && isfinite(found->high);
}

/* The step that the sample's buckets show by not meeting, as "0-9" and "10-19" do; else 0. */
static double step_between_ranges(const qo_first_lines *sample) {
    double step = INFINITY;
    range before = {.high = INFINITY};
    range found;
    for (size_t i = 0; i < sample->count; i++) {
        if (!parse_range(sample->lines[i].text, &found) || !is_bounded(&found) || found.bracketed)
            continue;
        if (found.unit == before.unit && isfinite(before.high))
            step = fmin(step, fmax(found.low - before.high, before.low - found.high));
        before = found;
    }
    return step > 0 && step <= 1 ? step : 0;
}

static qosopt_status read_text(qo_reading *in, qo_span line, range_lines *how) {
    const bool is_header =
        qo_name_rank(line, "count counts frequency") >= 0 && !qo_span_after(line, "=");
    if (is_header && qo_name_rank(line, "bytes kbytes") >= 0)
        return qo_refuse_line(
            in, "this histogram is of sizes, not of times\n  Record how long each job takes.");
    how->ms_is_binary |=
        is_header && qo_span_after(line, "DURATION") && qo_span_after(line, "GRAPH");
    qo_named_value labels[2];
    const size_t count = is_header ? 0 : how->title(line, labels);
    if (count > 0)
        qo_format(how->pending, sizeof how->pending, "%.*s", (int)qo_span_length(line), line.start);
    qo_span value;
    double unit = qo_unit_statement(line, &value) ? qo_unit_length(value) : qo_sentence_unit(line);
    if (unit == 0 && (is_header || count > 0))
        unit = qo_name_unit(count > 0 ? labels[0].value : up_to(line, ":,;|\t"));
    how->unit =
        unit != 0 || (count > 0 && in->is_histogram && *line.start == '@') ? unit : how->unit;
    return QOSOPT_OK;
}

static bool holds_number(qo_span line) {
    for (const char *at = line.start; at < line.end; at++)
        if (qo_is_digit(*at) && (at == line.start || !(is_letter(at[-1]) || qo_is_digit(at[-1]))))
            return true;
    return false;
}

/* Of a line that was not understood. The last bucket has the longest jobs and the most varied
 * labels, such as "2 ms or more" and "timeout", so it must not pass for a note. */
static bool may_be_bucket(const qo_reading *in, qo_span line, const range_lines *how) {
    if (!in->is_histogram || *line.start == '#')
        return false;
    const bool starts_with_digit = qo_is_digit(*line.start);
    if ((starts_with_digit && !how->pending[0] && !qo_span_after(line, ":")) ||
        (strchr("0123456789[(<>", *line.start) && qo_span_after(line, "|")))
        return true;
    const bool is_title = line.end[-1] == ':' || qo_span_after(line, " = ");
    const bool is_summary = !starts_with_digit && qo_name_is_summary(line) &&
                            !qo_cell_is_missing(up_to(line, " \t,;:"));
    return qo_reading_place(in).line == how->bucket_line + 1 && holds_number(line) && !is_title &&
           !is_summary;
}

static qosopt_status read_count(const qo_reading *in, qo_span text, range_lines *how,
                                double *count) {
    const qo_data_file *const file = in->file;
    qo_cell cell;
    const qo_cell_kind kind = qo_cell_classify(text, &cell);
    if (kind == QO_CELL_AMBIGUOUS && file->mark)
        (void)qo_cell_read(text, file->mark, &cell);
    *count = cell.number.value;
    how->has_whole_count |= kind == QO_CELL_PLAIN && *count > 0;
    how->has_dotted_count |= kind == QO_CELL_AMBIGUOUS && qo_span_after(text, ".");
    if (file->mark || !how->has_whole_count || !how->has_dotted_count)
        return QOSOPT_OK;
    return qo_refuse_line(in,
                          "the point in a count may come before decimals or between thousands\n"
                          "  Add %s or %s to %s, to say which mark comes before decimals.",
                          qo_file_setting(file, "decimal", "point").text,
                          qo_file_setting(file, "decimal", "comma").text, qo_file_settler(file));
}

static qosopt_status read_line(qo_reading *in, qo_span line, void *state) {
    range_lines *const how = state;
    range found;
    const bool is_range = parse_range(line, &found);
    if (found.is_reversed)
        return qo_refuse_line(in, "this range ends before it starts\n  Write the shorter time "
                                  "first, or start the line with `#` if it is not a bucket.");
    if (!is_range)
        return is_bounded(&found) || may_be_bucket(in, line, how)
                   ? qo_refuse_line(in, "expected a range and its count\n"
                                        "  Write it as `1-2 ms, 30` or `>2 ms, 5`, or start the "
                                        "line with `#` if it is not a bucket.")
                   : read_text(in, line, how);
    how->bucket_line = qo_reading_place(in).line;
    if (how->pending[0] || !how->labelled) {
        qo_named_value labels[2];
        how->dropped = !qo_reading_keeps(
            in, labels, how->pending[0] ? how->title(qo_span_of(how->pending), labels) : 0);
        how->labelled = true;
        how->pending[0] = '\0';
    }
    in->is_histogram = true;
    if (how->dropped)
        return QOSOPT_OK;
    double count = 0;
    QO_TRY(read_count(in, found.count, how, &count));
    if (found.high == INFINITY)
        return qo_add_overflow(in, count);
    if (found.unit == 0) {
        QO_TRY(qo_settle_unit(in, how->unit, QO_UNIT_OF_HEADER, ""));
    } else if (in->account.unit == 0) {
        in->account.unit = found.unit;
        in->account.unit_origin = QO_UNIT_OF_NUMBERS;
    }
    /* perf ftrace latency calls 1024 us a millisecond. */
    const double unit = found.unit == 0                                    ? in->account.unit
                        : how->ms_is_binary && found.unit == (double)QO_MS ? 1024 * (double)QO_US
                                                                           : found.unit;
    /* From 256 steps on, what was rounded off is under 0.4% of the edge. */
    const double rounded_off = found.high < 256 * how->step ? how->step : 0;
    return qo_add_bucket(in, (found.high + rounded_off) * unit, count);
}

static qosopt_status read_ranges(qo_reading *in, range_lines *how) {
    QO_TRY(qo_refuse_columns(in));
    return qo_read_each_line(in, read_line, how);
}

/* The histograms of the BCC tools, such as funclatency. One of several has a title, as in
 * "pid = 812". */

static size_t bcc_title(qo_span line, qo_named_value *labels) {
    const char *const value = qo_span_after(line, " = ");
    if (!value || qo_has_prefix(line, "avg "))
        return 0;
    labels[0] = (qo_named_value){{line.start, value - 3}, {value, line.end}, true};
    return 1;
}

static qosopt_status read_bcc(qo_reading *in) {
    return read_ranges(in, &(range_lines){.title = bcc_title, .step = 1});
}

const qo_data_format qo_bcc_format = {
    .name = "BCC histogram",
    .signs = {": count     distribution", ": count    distribution"},
    .read = read_bcc,
    .caution = "most BCC tools measure latency, which is wall time and "
               "not CPU time. Check what this one measured."};

/* The hist() and lhist() maps of bpftrace. Each starts with its name, as in "@usecs[ffmpeg]:". */

static size_t map_title(qo_span line, qo_named_value *labels) {
    if (!qo_has_prefix(line, "@") || line.end[-1] != ':')
        return 0;
    const char *const open = qo_span_after(line, "[");
    const bool has_key = open && line.end[-2] == ']';
    labels[0] = (qo_named_value){
        qo_span_of("map"), {line.start + 1, has_key ? open - 1 : line.end - 1}, true};
    labels[1] = (qo_named_value){
        qo_span_of("key"), {has_key ? open : line.end, line.end - (has_key ? 2 : 0)}, true};
    return 2;
}

static bool matches_maps(const qo_first_lines *sample) {
    qo_named_value labels[2];
    for (size_t i = 0; i < sample->count; i++)
        if (map_title(qo_trim(sample->lines[i].text), labels))
            return qo_sample_has(sample, "|@");
    return false;
}

static qosopt_status read_maps(qo_reading *in) {
    return read_ranges(in, &(range_lines){.title = map_title});
}

const qo_data_format qo_bpftrace_format = {
    .name = "bpftrace histogram",
    .matches = matches_maps,
    .read = read_maps,
    .caution = "bpftrace's `nsecs` is wall time, not CPU time. Check what the script measured."};

/* Any other histogram of ranges, as from pandas, a spreadsheet or perf ftrace latency. */

static size_t any_title(qo_span line, qo_named_value *labels) {
    labels[0] = (qo_named_value){qo_span_of("title"), line, true};
    return *line.start != '#';
}

/* Most of the lines with numbers must be ranges. */
static bool matches(const qo_first_lines *sample) {
    size_t numbers = 0;
    size_t ranges = 0;
    range found;
    for (size_t i = 0; i < sample->count; i++) {
        numbers += qo_begins_like_number(sample->lines[i].text);
        ranges += parse_range(sample->lines[i].text, &found) && is_bounded(&found);
    }
    return ranges > 0 && 2 * ranges >= numbers;
}

static qosopt_status read_histogram(qo_reading *in) {
    range_lines how = {.title = any_title, .step = step_between_ranges(&in->table->sample)};
    QO_TRY(read_ranges(in, &how));
    return how.ms_is_binary
               ? qo_warn_of_file(
                     in, "perf ftrace measures latency, which is wall time and not CPU time.")
               : QOSOPT_OK;
}

const qo_data_format qo_ranges_format = {
    .name = "histogram of ranges", .matches = matches, .read = read_histogram};
