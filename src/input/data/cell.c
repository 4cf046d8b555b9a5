#include "input/data/cell.h"

#include "input/text/unit.h"

#include <string.h>

enum {
    LONGEST_GROUPED = 64
};

static size_t digits_at(const char *at, const char *end) {
    size_t count = 0;
    while (at + count < end && qo_is_digit(at[count]))
        count++;
    return count;
}

static size_t grouping_at(qo_span text, char mark) {
    if (text.start == text.end || *text.start == '\t')
        return 0;
    if (*text.start == (mark == '.' ? ',' : '.') || *text.start == '\'')
        return 1;
    return qo_has_prefix(text, "\u2019") ? strlen("\u2019") : qo_space_at(text);
}

/* Copies a number whose thousands are separated, without the separators. Returns its length, or 0
 * for any other text. */
static size_t ungroup(qo_span text, char mark, char plain[LONGEST_GROUPED]) {
    const size_t sign = qo_has_prefix(text, "-") || qo_has_prefix(text, "+");
    const size_t leading = digits_at(text.start + sign, text.end);
    if (qo_span_length(text) > LONGEST_GROUPED || leading < 1 || leading > 3 ||
        text.start[sign] == '0')
        return 0;
    size_t length = sign + leading;
    memcpy(plain, text.start, length);
    text.start += length;
    const char *const first_gap = text.start;
    for (size_t gap; (gap = grouping_at(text, mark)) > 0 && *text.start == *first_gap &&
                     digits_at(text.start + gap, text.end) == 3;) {
        memcpy(plain + length, text.start + gap, 3);
        length += 3;
        text.start += gap + 3;
    }
    /* Scientific notation has no thousands. */
    const bool scientific = qo_has_prefix(text, "e");
    memcpy(plain + length, text.start, qo_span_length(text));
    return text.start == first_gap || scientific ? 0 : length + qo_span_length(text);
}

static bool read_with_suffix(qo_span text, char mark, qo_cell *cell) {
    const char *const end = qo_decimal_scan(text, mark, &cell->number);
    cell->unit = 0;
    cell->percent = false;
    if (!end || end[-1] == ',')
        return false;
    if (end == text.end)
        return true;
    if (*end == '.' || *end == ',')
        return false;
    const qo_span suffix = qo_trim((qo_span){end, text.end});
    cell->percent = qo_word_index(suffix, "%") == 0;
    if (cell->percent)
        qo_decimal_shift(&cell->number, -2);
    else if (qo_unit_power(suffix) >= 0)
        cell->unit = qo_unit_length(suffix);
    return cell->percent || cell->unit != 0 || qo_word_index(suffix, "db") == 0;
}

bool qo_cell_read(qo_span text, char mark, qo_cell *cell) {
    if (read_with_suffix(text, mark, cell))
        return true;
    char plain[LONGEST_GROUPED];
    const size_t length = ungroup(text, mark, plain);
    return length > 0 && read_with_suffix((qo_span){plain, plain + length}, mark, cell);
}

qo_cell_kind qo_cell_classify(qo_span text, qo_cell *cell) {
    if (!qo_cell_read(text, '.', cell))
        return qo_cell_read(text, ',', cell) ? QO_CELL_COMMA : QO_CELL_TEXT;
    if (qo_span_length(text) == (size_t)cell->number.significant)
        return QO_CELL_PLAIN;
    qo_cell other;
    if (!qo_cell_read(text, ',', &other))
        return QO_CELL_POINT;
    return other.number.value == cell->number.value ? QO_CELL_PLAIN : QO_CELL_AMBIGUOUS;
}

bool qo_cell_is_number(qo_span text) {
    qo_cell cell;
    return qo_cell_read(text, '.', &cell) || qo_cell_read(text, ',', &cell);
}

bool qo_cell_is_missing(qo_span text) {
    static const char *const errors[] = {"#N/A",  "#DIV/0!", "#VALUE!", "#REF!",
                                         "#NUM!", "#NAME?",  "#NULL!"};
    for (size_t i = 0; i < QO_COUNT_OF(errors); i++)
        if (qo_has_prefix(text, errors[i]))
            return true;
    static const char *const bounds[] = {">", "<", "~", "≥", "≤", "≈"};
    for (size_t i = 0; i < QO_COUNT_OF(bounds); i++)
        if (qo_take(&text, bounds[i]))
            return qo_begins_like_number(text);
    return qo_word_index(text, "nan -nan na n/a inf +inf -inf infinity null none nil ? -") >= 0;
}

bool qo_begins_like_number(qo_span text) {
    while (text.start < text.end && strchr("\"'=+-.,;| \t", *text.start))
        text.start++;
    return text.start < text.end && qo_is_digit(*text.start);
}
