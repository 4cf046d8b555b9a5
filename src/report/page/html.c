#include "report/page/html.h"

#include "base/unicode.h"

#include <string.h>

static void escape(qo_text *page, const char *format, va_list arguments) QO_PRINTF(2, 0);

static void escape(qo_text *page, const char *format, va_list arguments) {
    static const char special[] = "&<>\"'";
    static const char *const entities[] = {"&amp;", "&lt;", "&gt;", "&quot;", "&#39;"};
    qo_text raw = {0};
    qo_text printable = {0};
    qo_text_vprintf(&raw, format, arguments);
    qo_text_printable(&printable, qo_text_string(&raw), false);
    for (const char *at = qo_text_string(&printable); *at;) {
        const size_t plain = strcspn(at, special);
        qo_text_append(page, at, plain);
        at += plain;
        if (*at)
            qo_text_puts(page, entities[strchr(special, *at++) - special]);
    }
    qo_text_clear_part(&raw, page);
    qo_text_clear_part(&printable, page);
}

void qo_html_say(qo_text *page, const char *format, ...) {
    QO_WITH_ARGUMENTS(format, escape(page, format, arguments));
}

void qo_html_element(qo_text *page, const char *tag, const char *format, ...) {
    qo_text_printf(page, "<%s>", tag);
    QO_WITH_ARGUMENTS(format, escape(page, format, arguments));
    qo_text_printf(page, "</%.*s>\n", (int)strcspn(tag, " "), tag);
}

void qo_html_list(qo_text *page, const char *const *notes, size_t count) {
    if (count == 0)
        return;
    qo_text_puts(page, "<ul>\n");
    for (size_t i = 0; i < count; i++)
        qo_html_element(page, "li", "%s", notes[i]);
    qo_text_puts(page, "</ul>\n");
}

void qo_html_notes(qo_text *page, const qo_notes *notes) {
    qo_html_list(page, (const char *const *)notes->items, notes->count);
}

void qo_html_box(qo_text *page, const char *style, const char *heading, const qo_notes *notes) {
    if (notes->count == 0)
        return;
    qo_text_printf(page, "<div class=\"%s\">\n<h3>%s</h3>\n", style, heading);
    qo_html_notes(page, notes);
    qo_text_puts(page, "</div>\n");
}

void qo_html_section(qo_text *page, const char *id, const char *heading) {
    qo_text_printf(page, "</section>\n<section id=\"%s\">\n<h2>%s</h2>\n", id, heading);
}

void qo_html_tile(qo_text *page, const char *label, const char *figure, const char *format, ...) {
    qo_text_puts(page, "<div>");
    qo_html_element(page, "span", "%s", label);
    qo_html_element(page, "b", "%s", figure);
    qo_text_puts(page, "<small>");
    QO_WITH_ARGUMENTS(format, escape(page, format, arguments));
    qo_text_puts(page, "</small></div>\n");
}

qo_html_table qo_html_table_begin(qo_text *page, const char *const *headings, size_t columns,
                                  bool stacked) {
    qo_text_printf(page, "<div class=sheet><table%s>\n<thead><tr>",
                   stacked ? " class=stacked" : "");
    for (size_t i = 0; i < columns; i++)
        if (headings[i])
            qo_html_element(page, *headings[i] == '<' ? "th class=words" : "th", "%s",
                            headings[i] + (*headings[i] == '<'));
    qo_text_puts(page, "<tbody>");
    return (qo_html_table){page, headings, columns, 0, stacked};
}

/* The ends of cells and rows are implied. */
bool qo_html_table_open(qo_html_table *table) {
    const char *const heading = table->headings[table->column];
    if (table->column == 0)
        qo_text_puts(table->page, "\n<tr>");
    table->column = (table->column + 1) % table->columns;
    if (!heading)
        return false;
    qo_text_puts(table->page, *heading == '<' ? "<td class=words" : "<td");
    if (table->stacked) {
        qo_text_puts(table->page, " data-label=\"");
        qo_html_say(table->page, "%s", heading + (*heading == '<'));
        qo_text_puts(table->page, "\"");
    }
    qo_text_puts(table->page, ">");
    return true;
}

void qo_html_table_cell(qo_html_table *table, const char *format, ...) {
    if (qo_html_table_open(table))
        QO_WITH_ARGUMENTS(format, escape(table->page, format, arguments));
}

void qo_html_table_end(const qo_html_table *table) {
    qo_text_puts(table->page, "</table></div>\n");
}
