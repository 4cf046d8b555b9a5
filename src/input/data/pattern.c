#include "input/data/pattern.h"

#include "input/data/jobs.h"

#include <string.h>

enum {
    SPACES = -1,
    WORD = -2,
    NUMERAL = -3, /* a word that starts with a digit */
    NUMBER = -4   /* the first role's; the second's is one less */
};

static bool is_in_word(char c) {
    return (c >= '-' && c <= ':') || ((c | ' ') >= 'a' && (c | ' ') <= 'z') || c == '_';
}

/* Returns the end of the wildcard's text, which is its start when it does not match. */
static inline const char *match_wildcard(char mark, int wildcard, qo_span text, qo_cell *cells) {
    const char *at = text.start;
    if (wildcard > NUMBER) {
        if (wildcard == SPACES)
            while (*at == ' ')
                at++;
        else if (wildcard == WORD || qo_is_digit(*at))
            while (is_in_word(*at))
                at++;
        return at;
    }
    qo_cell *const cell = &cells[NUMBER - wildcard];
    uint64_t digits = 0;
    at = qo_scan_digits(at, text.end, &digits);
    const int length = (int)(at - text.start);
    *cell = (qo_cell){.number = {(double)(int64_t)digits, digits, .significant = length}};
    if (length == 0 ||
        (length <= DBL_DIG && *text.start != '0' && *at != mark && (*at | ' ') != 'e'))
        return at;
    at = qo_decimal_scan(text, mark, &cell->number);
    return qo_is_digit(at[-1]) ? at : text.start;
}

/* Returns the end of the match, or NULL. No part matches a line end or a NUL. */
static inline const char *match(const qo_pattern *pattern, qo_span text, qo_cell *cells) {
    for (const int16_t *part = pattern->parts; *part; part++) {
        const char *const next = *part > 0 ? text.start + ((unsigned char)*text.start == *part)
                                           : match_wildcard(pattern->mark, *part, text, cells);
        if (next == text.start)
            return NULL;
        text.start = next;
    }
    return *pattern->parts ? text.start : NULL;
}

/* The wildcard that may stand for the text at `at`, in or before the column's cell; or 0. A word
 * could be a label in the first column, and a unit between blanks or past the last column. */
static int wildcard_at(const qo_layout *layout, const qo_row *row, size_t column, const char *at) {
    if (column == row->count || at < row->cells[column].start)
        return *at == ' ' ? SPACES : 0;
    if (layout->is_label[column])
        return 0;
    for (size_t role = 0; role < layout->request->count; role++)
        if (column == layout->columns[role])
            return NUMBER - (int)role;
    if (column > 0 && column < layout->width && layout->separator != QO_BLANKS)
        return WORD;
    return qo_is_digit(*row->cells[column].start) ? NUMERAL : 0;
}

/* A row with a `#` may have a comment, and one that starts with an empty cell may be like the
 * header. While the decimal mark is unknown or is the separator, only whole numbers are beyond
 * doubt, so the mark is then a byte that cannot follow a run of digits. */
void qo_pattern_learn(qo_pattern *pattern, const qo_layout *layout, qo_span line,
                      const qo_row *row) {
    if (qo_span_length(row->cells[0]) == 0 || qo_span_after(line, "#"))
        return;
    const char mark =
        (char)(layout->mark && layout->mark != layout->separator ? layout->mark : '0');
    int16_t parts[QO_PATTERN_ROOM];
    qo_cell cells[QO_MAX_ROLES];
    size_t length = 0;
    size_t numbers = 0;
    for (size_t column = 0; line.start < line.end && length + 1 < QO_PATTERN_ROOM;) {
        while (column < row->count && line.start >= row->cells[column].end)
            column++;
        const int wildcard = wildcard_at(layout, row, column, line.start);
        const char *const end = wildcard ? match_wildcard(mark, wildcard, line, cells) : line.start;
        if (wildcard <= NUMBER && end != row->cells[column].end)
            return;
        numbers += wildcard <= NUMBER;
        parts[length++] = (int16_t)(end > line.start ? wildcard : (unsigned char)*line.start);
        line.start = end > line.start ? end : line.start + 1;
    }
    if (line.start < line.end || numbers != layout->request->count)
        return;
    parts[length++] = 0;
    memcpy(pattern->parts, parts, length * sizeof *parts);
    pattern->mark = mark;
}

bool qo_pattern_matches(const qo_pattern *pattern, qo_span line, qo_cell *cells) {
    return match(pattern, line, cells) == line.end;
}

size_t qo_pattern_take_times(const qo_pattern *pattern, qo_span *text, double unit, double *times,
                             size_t room) {
    qo_span rest = *text;
    size_t count = 0;
    for (qo_cell cells[QO_MAX_ROLES] = {0}; count < room; count++) {
        const char *end = match(pattern, rest, cells);
        const double time = cells[0].number.value * unit;
        if (!end || (*end != '\n' && (*end++ != '\r' || *end != '\n')) ||
            time > (double)QO_MAX_TIME)
            break;
        times[count] = qo_snap_time(time);
        rest.start = end + 1;
    }
    *text = rest;
    return count;
}
