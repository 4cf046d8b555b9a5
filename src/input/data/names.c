#include "input/data/names.h"

#include "input/data/cell.h"
#include "input/text/unit.h"

#include <string.h>

static bool is_small(char c) {
    return c >= 'a' && c <= 'z';
}

static bool is_capital(char c) {
    return c >= 'A' && c <= 'Z';
}

static bool is_word_byte(char c) {
    return is_small(c) || is_capital(c) || qo_is_digit(c) || (signed char)c < 0 || c == '\'';
}

/* Takes the first word off `rest`; it is empty when there is none. */
static qo_span take_word(qo_span *rest) {
    while (rest->start < rest->end && (!is_word_byte(*rest->start) || qo_space_at(*rest)))
        rest->start += qo_space_at(*rest) ? qo_space_at(*rest) : 1;
    const char *const start = rest->start;
    while (rest->start < rest->end && is_word_byte(*rest->start) && !qo_space_at(*rest) &&
           !(rest->start > start && is_small(rest->start[-1]) && is_capital(*rest->start)))
        rest->start++;
    return (qo_span){start, rest->start};
}

int qo_name_rank(qo_span name, const char *words) {
    int best = -1;
    for (qo_span word; qo_span_length(word = take_word(&name)) > 0;) {
        const int rank = qo_word_index(word, words);
        best = rank >= 0 && (best < 0 || rank < best) ? rank : best;
    }
    return best;
}

static qo_span in_brackets(qo_span name) {
    const char *open = name.start;
    while (open < name.end && *open != '(' && *open != '[')
        open++;
    open += open < name.end;
    const char *close = open;
    while (close < name.end && *close != ')' && *close != ']')
        close++;
    return (qo_span){open, close};
}

static double suffix_unit(qo_span name) {
    const double bracketed = qo_unit_length(in_brackets(name));
    if (bracketed != 0)
        return bracketed;
    qo_span before = {name.start, name.start};
    qo_span last = take_word(&name);
    for (qo_span word; qo_span_length(word = take_word(&name)) > 0; last = word)
        before = last;
    /* In "time_10_us" and "period 30ms" the number may or may not belong to the unit. */
    const bool has_before = before.start < before.end;
    if (last.start == last.end || (has_before && qo_is_digit(*before.start)) ||
        qo_word_index(before, "per") == 0 ||
        (qo_is_digit(*last.start) && !(has_before && last.start[-1] == '_')))
        return 0;
    return qo_unit_length(last);
}

/* A lone `s` may mean anything, and MS-SSIM is a measure of quality. In "time (x1000 us)" the
 * factor may have been applied or be left to the reader. */
double qo_name_unit(qo_span name) {
    if (qo_name_rank(
            name, "x10 x100 x1000 ×10 ×100 ×1000 100s 1000s tens hundreds thousands millions") >= 0)
        return 0;
    const double suffix = suffix_unit(name);
    const qo_span first = take_word(&name);
    if (suffix != 0 || qo_span_length(first) < 2 || qo_is_digit(*first.start) ||
        qo_name_rank(name, "ssim") >= 0)
        return suffix;
    return qo_unit_length(first);
}

static qo_span last_word_but(qo_span name, const char *endings) {
    qo_span last = take_word(&name);
    for (qo_span word; qo_span_length(word = take_word(&name)) > 0;)
        last = qo_word_index(word, endings) >= 0 ? last : word;
    return last;
}

bool qo_name_is_identity(qo_span name) {
    return qo_word_index(last_word_but(name, "name id"),
                         "task thread tid pid tgid comm command cmd program process proc exe "
                         "executable name element stream "
                         "benchmark function func callback topic node camera container pod service "
                         "app application worker "
                         "channel pipeline taskname taskid threadname threadid procname "
                         "processname component stage") >= 0 ||
           qo_same_name(name, "job name") || qo_same_name(name, "metric name") ||
           qo_word_index(name, "_field") == 0;
}

bool qo_name_may_be_identity(qo_span name) {
    return qo_word_index(name, "metric series _measurement") >= 0;
}

bool qo_name_is_unit(qo_span name) {
    return qo_word_index(last_word_but(name, ""), "unit units") >= 0;
}

bool qo_name_goes_with_unit(qo_span name, qo_span unit_name) {
    qo_span word = take_word(&unit_name);
    for (qo_span next; qo_span_length(next = take_word(&unit_name)) > 0; word = next)
        if (!qo_same_name(take_word(&name), qo_quote(word).text))
            return false;
    return true;
}

bool qo_name_is_instant(qo_span name) {
    return qo_name_rank(name, "timestamp stamp ts start begin started end finish finished stop") >=
               0 &&
           qo_name_rank(name, "to duration delay latency") < 0;
}

bool qo_name_is_statistic(qo_span name) {
    return qo_name_rank(name, "mean avg average median stddev stdev std min minimum max maximum "
                              "p25 p50 p75 p90 p95 p99 p999 percentile percentiles quantile") >= 0;
}

bool qo_name_is_count(qo_span name) {
    return qo_word_index(name, "count counts frequency freq occurrences probability prob") >= 0;
}

double qo_sentence_unit(qo_span text) {
    qo_span before = take_word(&text);
    qo_span link = take_word(&text);
    for (qo_span word; qo_span_length(word = take_word(&text)) > 0; before = link, link = word)
        if (qo_unit_power(word) >= 0 && qo_word_index(link, "in is are") >= 0 &&
            qo_word_index(before, "time times values durations duration latency latencies are is "
                                  "all measured given unit units") >= 0)
            return qo_unit_length(word);
    return 0;
}

bool qo_name_is_percent(qo_span name) {
    return memchr(name.start, '%', qo_span_length(name)) ||
           qo_name_rank(name, "percent percentage pct") >= 0;
}

bool qo_name_is_index(qo_span name) {
    return qo_word_index(name, "# index idx id i no no. nr nr. row line") >= 0 ||
           qo_has_prefix(name, "unnamed");
}

bool qo_name_is_summary(qo_span name) {
    /* "NaN" and "N/A" hold the word "n". */
    return !qo_cell_is_missing(name) &&
           qo_name_rank(name, "total totals subtotal sum summary mean average avg median min "
                              "minimum max maximum std stdev stddev count n rows records samples "
                              "summe gesamt somme totale somma suma totaal") >= 0;
}

bool qo_unit_statement(qo_span text, qo_span *value) {
    qo_span word = take_word(&text);
    if (qo_word_index(word, "time") == 0)
        word = take_word(&text);
    text = qo_trim(text);
    if (qo_word_index(word, "unit units") < 0 || text.start == text.end)
        return false;
    const bool marked = *text.start == ':' || *text.start == '=';
    while (text.start < text.end && strchr(":=,;\t\" ", *text.start))
        text.start++;
    while (text.start < text.end && strchr(",;.\t\" ", text.end[-1]))
        text.end--;
    *value = text;
    return marked || qo_unit_length(text) != 0;
}
