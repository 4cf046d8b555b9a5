/* Aligned columns for a terminal. Cells are added row by row, and may hold any bytes. */
#ifndef QO_OUTPUT_TABLE_H
#define QO_OUTPUT_TABLE_H

#include "base/text.h"

/* Start from {0}. */
typedef struct qo_table {
    size_t rows;
    size_t spare;            /* the column, from 1, that is left out to fit 100 characters; or 0 */
    bool is_one_piece;       /* however wide it is */
    qo_text sides;           /* '<' or '>' for each column */
    qo_text headings, cells; /* each printable, and ended by a NUL */
} qo_table;

/* Every row has the same columns, and the first row's cells give them their headings. When every
 * heading is empty there is no line of headings. */
void qo_table_row(qo_table *table);

/* Figures line up on the right, and words on the left. */
void qo_table_cell(qo_table *table, const char *heading, const char *cell);
void qo_table_printf(qo_table *table, const char *heading, const char *format, ...) QO_PRINTF(3, 4);
void qo_table_words(qo_table *table, const char *heading, const char *format, ...) QO_PRINTF(3, 4);

/* Marks the column of the last cell as the spare one. */
void qo_table_spare_column(qo_table *table);

/* A short label, and its text wrapped beside it. */
void qo_write_labelled(qo_text *text, const char *label, const char *format, ...) QO_PRINTF(3, 4);

/* Appends the lines to `text` and frees the table. A column of empty cells is left out, and
 * a table of over 100 characters is cut in parts. */
void qo_table_finish(qo_table *table, qo_text *text);

#endif
