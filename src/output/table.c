#include "output/table.h"

#include "base/array.h"
#include "base/unicode.h"
#include "base/units.h"

#include <locale.h>
#include <stdlib.h>
#include <string.h>
#include <wchar.h>

enum {
    GAP = 2,
    WIDEST = 100
};

static void add_string(qo_text *list, const char *string) {
    qo_text_printable(list, string, false);
    qo_text_append(list, "", 1);
}

QO_PRINTF(4, 0)
static void add_cell(qo_table *table, const char *side, const char *heading, const char *format,
                     va_list arguments) {
    if (table->rows == 1) {
        qo_text_puts(&table->sides, side);
        add_string(&table->headings, heading);
    }
    qo_text cell = {0};
    qo_text_vprintf(&cell, format, arguments);
    add_string(&table->cells, qo_text_string(&cell));
    qo_text_clear_part(&cell, &table->cells);
}

void qo_table_row(qo_table *table) {
    table->rows++;
}

void qo_table_cell(qo_table *table, const char *heading, const char *cell) {
    qo_table_printf(table, heading, "%s", cell);
}

void qo_table_printf(qo_table *table, const char *heading, const char *format, ...) {
    QO_WITH_ARGUMENTS(format, add_cell(table, ">", heading, format, arguments));
}

void qo_table_words(qo_table *table, const char *heading, const char *format, ...) {
    QO_WITH_ARGUMENTS(format, add_cell(table, "<", heading, format, arguments));
}

void qo_write_labelled(qo_text *text, const char *label, const char *format, ...) {
    enum {
        LABEL_WIDTH = 11
    };
    qo_text words = {0};
    QO_WITH_ARGUMENTS(format, qo_text_vprintf(&words, format, arguments));
    qo_text_wrapped(text, qo_label_of("%-*s ", LABEL_WIDTH - 1, label).text, LABEL_WIDTH,
                    qo_text_string(&words));
    qo_text_clear_part(&words, text);
}

void qo_table_spare_column(qo_table *table) {
    table->spare = table->rows == 1 ? table->sides.length : table->spare;
}

/* In the thread's locale; a character that it does not know takes one column. */
static size_t width_of(const char *cell) {
    size_t width = 0;
    while (*cell) {
        const int columns = wcwidth((wchar_t)qo_next_character(&cell));
        width += columns < 0 ? 1 : (size_t)columns;
    }
    return width;
}

static const char *next_cell(const char *cell) {
    return cell + strlen(cell) + 1;
}

/* A column with nothing below its heading keeps a width of 0. */
static void measure(const qo_table *table, size_t *widths) {
    const size_t columns = table->sides.length;
    const char *cell = table->cells.data;
    for (size_t i = 0; i < table->rows * columns; i++, cell = next_cell(cell))
        widths[i % columns] = qo_more(widths[i % columns], width_of(cell));
    cell = table->headings.data;
    for (size_t i = 0; i < columns; i++, cell = next_cell(cell))
        widths[i] = widths[i] > 0 ? qo_more(widths[i], width_of(cell)) : 0;
}

/* Returns the first cell of the next row. Spaces wait for a cell, so that no line ends in one. */
static const char *write_row(const qo_table *table, const size_t *widths, const char *cell,
                             qo_text *text) {
    const size_t start = text->length;
    size_t spaces = 0;
    for (size_t i = 0; i < table->sides.length; i++, cell = next_cell(cell)) {
        if (widths[i] == 0)
            continue;
        const size_t padding = widths[i] - width_of(cell);
        const size_t before = table->sides.data[i] == '>' ? padding : 0;
        spaces += before;
        if (*cell) {
            qo_text_printf(text, "%*s%s", (int)spaces, "", cell);
            spaces = 0;
        }
        spaces += padding - before + GAP;
    }
    if (text->length > start)
        qo_text_puts(text, "\n");
    return cell;
}

static size_t line_width(const size_t *widths, size_t columns) {
    size_t width = 0;
    for (size_t i = 0; i < columns; i++)
        width += widths[i] > 0 ? widths[i] + (width > 0 ? GAP : 0) : 0;
    return width;
}

/* Columns that do not fit go in a further table below, which repeats the first. */
static void write_parts(const qo_table *table, size_t *widths, size_t *shown, qo_text *text) {
    const size_t columns = table->sides.length;
    if (table->spare > 0 && line_width(widths, columns) > WIDEST)
        widths[table->spare - 1] = 0;
    for (size_t next = 1; next == 1 || line_width(widths + next, columns - next) > 0;) {
        qo_text_puts(text, next > 1 ? "\n" : "");
        memset(shown, 0, columns * sizeof *shown);
        shown[0] = widths[0];
        for (bool is_first = true; next < columns; is_first &= widths[next++] == 0) {
            if (!is_first && !table->is_one_piece && widths[next] > 0 &&
                line_width(shown, next) + GAP + widths[next] > WIDEST)
                break;
            shown[next] = widths[next];
        }
        write_row(table, shown, table->headings.data, text);
        const char *row = table->cells.data;
        for (size_t i = 0; i < table->rows; i++)
            row = write_row(table, shown, row, text);
        if (next == columns)
            return;
    }
}

/* Loading a locale opens files, which a table in plain ASCII is spared. */
static bool is_ascii(const qo_text *cells) {
    for (size_t i = 0; i < cells->length; i++)
        if ((unsigned char)cells->data[i] >= 0x80)
            return false;
    return true;
}

void qo_table_finish(qo_table *table, qo_text *text) {
    size_t *const widths = calloc(2 * table->sides.length + 1, sizeof *widths);
    text->failed |= !widths || table->sides.failed || table->headings.failed || table->cells.failed;
    if (!text->failed && table->sides.length > 0) {
        const bool plain = is_ascii(&table->headings) && is_ascii(&table->cells);
        const locale_t unicode =
            plain ? (locale_t)0 : newlocale(LC_CTYPE_MASK, "C.UTF-8", (locale_t)0);
        const locale_t previous = uselocale(unicode);
        measure(table, widths);
        write_parts(table, widths, widths + table->sides.length, text);
        uselocale(previous);
        if (unicode)
            freelocale(unicode);
    }
    free(widths);
    qo_text_clear(&table->sides);
    qo_text_clear(&table->headings);
    qo_text_clear(&table->cells);
}
