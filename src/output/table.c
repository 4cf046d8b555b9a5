#include "output/table.h"

#include "base/unicode.h"

#include <locale.h>
#include <stdlib.h>
#include <string.h>
#include <wchar.h>

enum {
    GAP = 2
};

qo_table qo_table_new(const qo_column *columns, size_t count) {
    qo_table table = {.columns = columns, .column_count = count};
    for (size_t i = 0; i < count; i++)
        qo_table_cell(&table, columns[i].heading);
    return table;
}

void qo_table_cell(qo_table *table, const char *cell) {
    qo_text_printable(&table->cells, cell, false);
    qo_text_append(&table->cells, "", 1);
}

void qo_table_printf(qo_table *table, const char *format, ...) {
    qo_text cell = {0};
    QO_WITH_ARGUMENTS(format, qo_text_vprintf(&cell, format, arguments));
    qo_table_cell(table, qo_text_string(&cell));
    qo_text_clear_part(&cell, &table->cells);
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
    const char *const end = table->cells.data + table->cells.length;
    size_t index = 0;
    for (const char *cell = table->cells.data; cell < end; cell = next_cell(cell), index++) {
        const size_t column = index % table->column_count;
        if (index < table->column_count || !*cell)
            continue;
        if (widths[column] == 0)
            widths[column] = width_of(table->columns[column].heading);
        const size_t width = width_of(cell);
        if (width > widths[column])
            widths[column] = width;
    }
}

/* Returns the first cell of the next row. Spaces wait for a cell, so that no line ends in one. */
static const char *write_row(const qo_table *table, const size_t *widths, const char *cell,
                             qo_text *text) {
    const char *const end = table->cells.data + table->cells.length;
    const size_t start = text->length;
    size_t spaces = 0;
    for (size_t i = 0; i < table->column_count && cell < end; i++, cell = next_cell(cell)) {
        if (widths[i] == 0)
            continue;
        const size_t width = width_of(cell);
        const size_t padding = widths[i] > width ? widths[i] - width : 0;
        const size_t before = table->columns[i].alignment == QO_RIGHT ? padding : 0;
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

/* Loading a locale opens files, which a table in plain ASCII is spared. */
static locale_t locale_for(const qo_text *cells) {
    for (size_t i = 0; i < cells->length; i++)
        if ((unsigned char)cells->data[i] >= 0x80)
            return newlocale(LC_CTYPE_MASK, "C.UTF-8", (locale_t)0);
    return (locale_t)0;
}

void qo_table_finish(qo_table *table, qo_text *text) {
    size_t *const widths = calloc(table->column_count, sizeof *widths);
    if (widths && !table->cells.failed) {
        const locale_t unicode = locale_for(&table->cells);
        const locale_t previous = uselocale(unicode);
        measure(table, widths);
        for (const char *row = table->cells.data; row < table->cells.data + table->cells.length;)
            row = write_row(table, widths, row, text);
        uselocale(previous);
        if (unicode)
            freelocale(unicode);
    } else {
        text->failed = true;
    }
    free(widths);
    qo_text_clear(&table->cells);
}
