#include "report/page/html.h"

#include "base/unicode.h"

#include <string.h>

QO_PRINTF(2, 0)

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

void qo_html_prose(qo_text *page, const char *words) {
    for (const char *open; (open = strchr(words, '`')) && strchr(open + 1, '`');) {
        const int length = (int)strcspn(open + 1, "`");
        qo_html_say(page, "%.*s", (int)(open - words), words);
        qo_text_puts(page, "<code>");
        qo_html_say(page, "%.*s", length, open + 1);
        qo_text_puts(page, "</code>");
        words = open + length + 2;
    }
    qo_html_say(page, "%s", words);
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
    for (size_t i = 0; i < count; i++) {
        qo_text_puts(page, "<li>");
        qo_html_prose(page, notes[i]);
        qo_text_puts(page, "</li>\n");
    }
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

/* The ends of cells and rows are implied. */
void qo_html_row(qo_html_table *table) {
    table->rows++;
    qo_text_puts(&table->body, "\n<tr>");
}

qo_text *qo_html_open_cell(qo_html_table *table, const char *heading) {
    const bool words = *heading == '<';
    if (table->rows == 1)
        qo_html_element(&table->head, words ? "th class=words" : "th", "%s", heading + words);
    qo_text_puts(&table->body, words ? "<td class=words" : "<td");
    if (table->stacked) {
        qo_text_puts(&table->body, " data-label=\"");
        qo_html_say(&table->body, "%s", heading + words);
    }
    qo_text_puts(&table->body, table->stacked ? "\">" : ">");
    return &table->body;
}

void qo_html_cell(qo_html_table *table, const char *heading, const char *cell) {
    if (heading)
        qo_html_say(qo_html_open_cell(table, heading), "%s", cell);
}

void qo_html_table_end(qo_html_table *table, qo_text *page) {
    qo_text_printf(page, "<div class=sheet><table%s>\n<thead><tr>%s<tbody>%s</table></div>\n",
                   table->stacked ? " class=stacked" : "", qo_text_string(&table->head),
                   qo_text_string(&table->body));
    qo_text_clear_part(&table->head, page);
    qo_text_clear_part(&table->body, page);
}
