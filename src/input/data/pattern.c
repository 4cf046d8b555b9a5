#include "input/data/pattern.h"

#include "input/data/jobs.h"

#include <string.h>

/* Every wildcard also takes any spaces before it. */
enum {
    NO_WILDCARD,
    SPACES,
    TEXT,    /* ASCII with no separator, quote or comment; it may be empty */
    NUMERAL, /* such text that starts with a digit and has no space */
    NUMBER   /* the first role's; the second's is one more */
};

static bool is_in_word(const qo_pattern *pattern, char c) {
    return (signed char)c > '\'' && c != pattern->separator;
}

static inline const char *match_number(char mark, qo_span text, qo_cell *cell) {
    uint64_t digits = 0;
    const char *at = qo_scan_digits(text.start, text.end, &digits);
    const int length = (int)(at - text.start);
    *cell = (qo_cell){.number = {(double)(int64_t)digits, digits, .significant = length}};
    if (length <= DBL_DIG && *text.start != '0' && *at != mark && (*at | ' ') != 'e')
        return at;
    at = qo_decimal_scan(text, mark, &cell->number);
    return qo_is_digit(at[-1]) ? at : NULL;
}

/* Returns the end of the wildcard's text, or NULL. */
static inline const char *match_wildcard(const qo_pattern *pattern, int wildcard, qo_span text,
                                         qo_cell *cells) {
    const char *at = text.start;
    if (wildcard == TEXT) {
        while (is_in_word(pattern, *at) || *at == ' ')
            at++;
        return at;
    }
    if (wildcard < TEXT || !qo_is_digit(*at)) {
        while (wildcard != NO_WILDCARD && *at == ' ')
            at++;
        if (wildcard < TEXT)
            return at;
        if (!qo_is_digit(*at))
            return NULL;
    }
    if (wildcard >= NUMBER)
        return match_number(pattern->mark, (qo_span){at, text.end}, &cells[wildcard - NUMBER]);
    while (is_in_word(pattern, *++at)) {
    }
    return at;
}

/* Likewise. No step matches a line end or a NUL. */
static inline __attribute__((always_inline)) const char *match(const qo_pattern *pattern,
                                                               qo_span text, qo_cell *cells) {
    for (const qo_pattern_step *step = pattern->steps;; step++) {
        text.start = match_wildcard(pattern, step->wildcard, text, cells);
        if (!text.start || !step->then)
            return text.start;
        if (*text.start++ != step->then)
            return NULL;
    }
}

/* Text could be a summary's label in the first column, and a unit between blanks or past the last
 * column. */
static int wildcard_for(const qo_layout *layout, const qo_row *row, size_t column) {
    if (layout->is_label[column])
        return SPACES;
    for (size_t role = 0; role < layout->request->count; role++)
        if (column == layout->columns[role])
            return NUMBER + (int)role;
    if (column > 0 && column < layout->width && layout->separator != QO_BLANKS)
        return TEXT;
    return qo_is_digit(*row->cells[column].start) ? NUMERAL : SPACES;
}

/* Wildcards stand only where more or fewer spaces change nothing: before a cell, and after the
 * byte that parts it from the last. */
static int wildcard_at(const qo_layout *layout, const qo_row *row, size_t column, qo_span line,
                       const char *at) {
    const char *const cell = column < row->count ? row->cells[column].start : NULL;
    const bool parted = at == line.start || at[-1] == layout->separator || at[-1] == ' ' ||
                        at[-1] == '\t' || (at == cell && at[-1] == '"');
    if (!parted || (cell && at > cell))
        return NO_WILDCARD;
    return at + strspn(at, " ") == cell ? wildcard_for(layout, row, column) : SPACES;
}

/* A `#` may start a comment, and whether a stray quote encloses a cell depends on the text beside
 * it. A row that starts with an empty cell may be like the header. */
static bool can_have_pattern(qo_span line, const qo_row *row) {
    for (size_t i = 0; i < row->count; i++)
        if (qo_span_after(row->cells[i], "\""))
            return false;
    return qo_span_length(row->cells[0]) > 0 && !qo_span_after(line, "#") &&
           !qo_span_after(line, "'");
}

void qo_pattern_learn(qo_pattern *pattern, const qo_layout *layout, qo_span line,
                      const qo_row *row) {
    if (!can_have_pattern(line, row))
        return;
    qo_pattern made = {.separator = layout->separator, .mark = layout->mark};
    /* While the decimal mark is unknown or is the separator, only whole numbers are beyond doubt.
     * This mark cannot follow a run of digits. */
    if (!made.mark || made.mark == made.separator)
        made.mark = '0';
    qo_cell cells[QO_MAX_ROLES];
    size_t numbers = 0;
    const char *at = line.start;
    for (size_t step = 0, column = 0; step < QO_PATTERN_ROOM && at <= line.end; step++, at++) {
        while (column < row->count && at >= row->cells[column].end)
            column++;
        const int wildcard = wildcard_at(layout, row, column, line, at);
        at = match_wildcard(&made, wildcard, (qo_span){at, line.end}, cells);
        if (!at || (wildcard >= NUMBER && at != row->cells[column].end))
            return;
        numbers += wildcard >= NUMBER;
        made.steps[step] = (qo_pattern_step){(uint8_t)wildcard, (char)(at < line.end ? *at : 0)};
    }
    if (at > line.end && numbers == layout->request->count)
        *pattern = made;
}

bool qo_pattern_matches(const qo_pattern *pattern, qo_span line, qo_cell *cells) {
    return pattern->mark && match(pattern, line, cells) == line.end;
}

size_t qo_pattern_take_times(const qo_pattern *pattern, qo_span *text, double unit, double *times,
                             size_t room) {
    qo_span rest = *text;
    size_t count = 0;
    /* With the wildcard constant, the commonest file of all compiles to a tighter loop. */
    const bool is_lone_number = pattern->steps[0].wildcard == NUMBER && !pattern->steps[0].then;
    for (qo_cell cells[QO_MAX_ROLES] = {0}; pattern->mark && count < room; count++) {
        const char *end = is_lone_number ? match_wildcard(pattern, NUMBER, rest, cells)
                                         : match(pattern, rest, cells);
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
