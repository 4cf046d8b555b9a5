/* The shortest way through a long trace: straight over the bytes, with no line or cell set aside.
 * Whatever it accepts, the general way reads alike; at anything else it stops. */
#include "input/data/reader.h"
#include "input/data/time.h"

#include <endian.h>
#include <string.h>

/* What stays the same from row to row. */
typedef struct format {
    char separator;
    char mark;            /* 0 when only whole numbers are beyond doubt */
    size_t before, after; /* cells beside the time */
    double unit;
} format;

static const char *skip_spaces(const char *at) {
    while (*at == ' ')
        at++;
    return at;
}

/* A cell that is not empty, and holds nothing that quotes, comments or is not ASCII. Between blanks
 * a word could be a unit, and in the first column a label. */
static const char *skip_cell(const char *at, char separator, bool is_first) {
    if (!qo_is_digit(*at) && (is_first || separator == QO_BLANKS))
        return NULL;
    const char *const start = at;
    while ((signed char)*at > '\'' && *at != separator)
        at++;
    return at == start || (separator == QO_BLANKS && !qo_is_digit(at[-1])) ? NULL : at;
}

static const char *skip_separator(const char *at, char separator) {
    return at && *at == separator ? skip_spaces(at + 1) : NULL;
}

/* The digits among the next eight bytes, with no branch on how many they are. Adding 0x76 sets the
 * top bit of a byte over 9, and each multiplication joins neighbouring groups of digits. */
static const char *take_digits(const char *at, uint64_t *whole) {
    const uint64_t ones = 0x0101010101010101;
    uint64_t word = 0;
    memcpy(&word, at, sizeof word);
    word = le64toh(word) ^ ones * '0';
    const uint64_t others = ((word + ones * 0x76) | word) & ones << 7;
    const int count = others ? __builtin_ctzll(others) / 8 : 8;
    if (count == 0)
        return at;
    word <<= 64 - 8 * count;
    word = (word * (1 + (10 << 8)) >> 8) & 0x00FF00FF00FF00FF;
    word = (word * (1 + (100 << 16)) >> 16) & 0x0000FFFF0000FFFF;
    *whole = word * (1 + (10000ULL << 32)) >> 32;
    return at + count;
}

static const char *take_number(qo_span text, char mark, double *value) {
    uint64_t whole = 0;
    const char *at = text.end - text.start >= 8 ? take_digits(text.start, &whole) : text.start;
    for (; qo_is_digit(*at); at++)
        whole = whole * 10 + (uint64_t)(*at - '0');
    *value = (double)(int64_t)whole;
    if (at == text.start || at - text.start > DBL_DIG)
        return NULL;
    if (!mark || (*at != mark && *at != 'e' && *at != 'E'))
        return at;
    qo_decimal number;
    at = qo_decimal_scan(text, mark, &number);
    *value = number.value;
    return qo_is_digit(at[-1]) ? at : NULL;
}

/* Returns the start of the next line, or NULL. */
static const char *take_row(const format *form, qo_span text, double *time) {
    const char *at = skip_spaces(text.start);
    for (size_t i = 0; i < form->before && at; i++)
        at = skip_separator(skip_cell(at, form->separator, i == 0), form->separator);
    at = at ? take_number((qo_span){at, text.end}, form->mark, time) : NULL;
    for (size_t i = 0; i < form->after && at; i++) {
        at = skip_separator(at, form->separator);
        at = at ? skip_cell(at, form->separator, false) : NULL;
    }
    if (!at || *time * form->unit > (double)QO_MAX_TIME)
        return NULL;
    *time = qo_snap_time(*time * form->unit);
    if (*at == '\n')
        return at + 1;
    at = skip_spaces(at);
    at += *at == '\r';
    return *at == '\n' ? at + 1 : NULL;
}

size_t qo_data_table_read_times(qo_data_table *table, double *times, size_t room) {
    const qo_layout *const layout = &table->layout;
    const double given = table->request.file.unit;
    const format form = {.separator = layout->separator,
                         .mark = (char)(layout->mark == layout->separator ? 0 : layout->mark),
                         .before = layout->columns[0],
                         .after = layout->width - layout->columns[0] - 1,
                         .unit = given != 0 ? given : qo_data_table_unit(table, 0)};
    if (table->replayed < table->sample.count || form.before >= layout->width || form.unit == 0 ||
        table->label_count > 0 || table->unit_column || table->request.count > 1)
        return 0;
    qo_span rest = qo_lines_ahead(table->lines);
    size_t count = 0;
    for (; count < room; count++) {
        double time = 0;
        const char *const next = take_row(&form, rest, &time);
        if (!next)
            break;
        times[count] = time;
        rest.start = next;
    }
    qo_lines_pass(table->lines, rest.start, count);
    table->rows += count;
    return count;
}
