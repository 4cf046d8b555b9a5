/* Writing HTML and SVG. Users' text gets into a page only through these, which escape all that
 * they format. Tags, and the headings of sections, are the caller's own literals. */
#ifndef QO_REPORT_PAGE_HTML_H
#define QO_REPORT_PAGE_HTML_H

#include "base/array.h"
#include "base/text.h"

/* Safe between tags and in a quoted attribute. */
void qo_html_say(qo_text *page, const char *format, ...) QO_PRINTF(2, 3);

/* Like qo_html_say, with what stands between backquotes as code. */
void qo_html_prose(qo_text *page, const char *words);

/* `tag` may go on with attributes: "p class=note". */
void qo_html_element(qo_text *page, const char *tag, const char *format, ...) QO_PRINTF(3, 4);

/* A paragraph that introduces what follows, and one in small print. */
#define qo_html_lead(page, ...) qo_html_element(page, "p class=lead", __VA_ARGS__)
#define qo_html_note(page, ...) qo_html_element(page, "p class=note", __VA_ARGS__)

/* Nothing when there are no notes. */
void qo_html_list(qo_text *page, const char *const *notes, size_t count);
void qo_html_notes(qo_text *page, const qo_notes *notes);
void qo_html_box(qo_text *page, const char *style, const char *heading, const qo_notes *notes);

/* Ends the section before it. */
void qo_html_section(qo_text *page, const char *id, const char *heading);

/* A headline figure. */
void qo_html_tile(qo_text *page, const char *label, const char *figure, const char *format, ...)
    QO_PRINTF(4, 5);

/* A table, filled cell by cell; start from {0}. The first row's cells give the headings. A NULL
 * heading leaves its column out. A heading that starts with '<' is over words, and the others are
 * over numbers. */
typedef struct qo_html_table {
    bool stacked; /* each row becomes a block on a narrow screen */
    size_t rows;
    qo_text head, body;
} qo_html_table;

void qo_html_row(qo_html_table *table);
void qo_html_cell(qo_html_table *table, const char *heading, const char *cell);
/* Gives the text to which the caller writes the cell, with any markup. */
qo_text *qo_html_open_cell(qo_html_table *table, const char *heading);
/* Appends it to the page, and frees it. */
void qo_html_table_end(qo_html_table *table, qo_text *page);

#endif
