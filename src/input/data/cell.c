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

static bool is_blank(char c) {
    return c == ' ' || c == '\t';
}

static bool is_visible_ascii(char c) {
    return (signed char)c > ' ';
}

static qo_span trim(qo_span span) {
    if (span.start < span.end && is_visible_ascii(*span.start) && is_visible_ascii(span.end[-1]))
        return span;
    return qo_trim(span);
}

/* Just past the quote that closes the one at `open`, or NULL. A doubled quote stands for itself. */
static const char *after_quote(const char *open, const char *end) {
    for (const char *at = open + 1; at < end; at++) {
        if (*at != *open)
            continue;
        if (++at == end || *at != *open)
            return at;
    }
    return NULL;
}

static const char *find_separator(const char *at, const char *end, char separator) {
    if (separator == QO_BLANKS || separator == QO_WORDS) {
        while (at < end && !is_blank(*at))
            at++;
    } else if (separator == QO_WIDE_GAPS) {
        while (at < end && *at != '\t' && !(*at == ' ' && at + 1 < end && is_blank(at[1])))
            at++;
    } else {
        while (at < end && *at != separator)
            at++;
    }
    return at;
}

/* Reads the cell at `at` and returns where it ends. Spreadsheets keep a number as text by writing
 * ="1" or '1. */
static const char *take_cell(const char *at, const char *end, char separator, qo_span *cell) {
    if (qo_is_digit(*at)) {
        const char *const stop = find_separator(at, end, separator);
        *cell = trim((qo_span){at, stop});
        return stop;
    }
    const char *const open = at + (*at == '=' && at + 1 < end && at[1] == '"');
    const char *closed = *open == '"' || *open == '\'' ? after_quote(open, end) : NULL;
    const char *stop = find_separator(closed ? closed : at, end, separator);
    if (closed && qo_span_length(trim((qo_span){closed, stop})) > 0) {
        closed = NULL;
        stop = find_separator(at, end, separator);
    }
    *cell = trim(closed ? (qo_span){open + 1, closed - 1} : (qo_span){at + (*at == '\''), stop});
    return stop;
}

/* Between blanks, a unit belongs to the number or the name before it. */
static bool is_suffix(qo_span cell, char separator) {
    if (separator != QO_BLANKS)
        return separator == QO_WORDS && qo_word_index(cell, "% am pm") >= 0;
    if (cell.start == cell.end || qo_is_digit(*cell.start))
        return false;
    return *cell.start == '(' || *cell.start == '[' || cell.end[-1] == ')' || cell.end[-1] == ']' ||
           qo_word_index(cell, "% db") >= 0 || qo_unit_power(cell) >= 0;
}

/* A `#` that ends a cell, as in "GPU #,", stands for "number". */
static qo_span without_comment(qo_span line, char separator) {
    const char *const first = memchr(line.start, '#', qo_span_length(line));
    if (!first)
        return line;
    bool quoted = false;
    for (const char *at = line.start; at < line.end; at++) {
        quoted ^= *at == '"';
        const bool ends_cell =
            at + 1 < line.end && at[1] == separator && strchr(",;|\t", separator);
        if (*at == '#' && !quoted && !ends_cell && at > line.start && is_blank(at[-1]) &&
            !qo_cell_is_missing((qo_span){at, line.end}))
            return (qo_span){line.start, at};
    }
    return line;
}

void qo_row_split(qo_span line, char separator, qo_row *row) {
    line = without_comment(line, separator);
    const bool by_runs =
        separator == QO_BLANKS || separator == QO_WORDS || separator == QO_WIDE_GAPS;
    size_t count = 0;
    for (const char *at = line.start; at < line.end;) {
        while (at < line.end && is_blank(*at) && (by_runs || *at != separator))
            at++;
        if (at == line.end)
            break;
        qo_span cell;
        at = take_cell(at, line.end, separator, &cell);
        at += at < line.end;
        if (count == QO_MAX_COLUMNS || (count > 0 && is_suffix(cell, separator)))
            row->cells[count - 1].end = cell.end;
        else
            row->cells[count++] = cell;
    }
    while (count > 0 && row->cells[count - 1].start == row->cells[count - 1].end)
        count--;
    row->count = count;
}

qo_span qo_row_cell(const qo_row *row, size_t column) {
    if (column < row->count)
        return row->cells[column];
    const char *const end = row->count ? row->cells[row->count - 1].end : "";
    return (qo_span){end, end};
}

bool qo_is_comment(qo_span line, qo_span *text) {
    if (line.start < line.end && qo_is_digit(*line.start))
        return false;
    while (line.start < line.end && (is_blank(*line.start) || *line.start == '"'))
        line.start++;
    const bool slashes = qo_has_prefix(line, "//");
    if (!slashes && (line.start == line.end || (*line.start != '#' && *line.start != '%') ||
                     qo_cell_is_missing(line)))
        return false;
    const char marker = *line.start;
    while (line.start < line.end && *line.start == marker)
        line.start++;
    *text = line;
    return true;
}
