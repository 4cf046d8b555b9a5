/* Aligned columns for a terminal. Cells are added row by row, and may hold any bytes. */
#ifndef QO_OUTPUT_TABLE_H
#define QO_OUTPUT_TABLE_H

#include "base/text.h"

/* Start from {0}. */
typedef struct qo_table {
    size_t rows;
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

/* A whole row, of a label and its text. */
void qo_table_line(qo_table *table, const char *label, const char *format, ...) QO_PRINTF(3, 4);

/* Appends the lines to `text` and frees the table. A column of empty cells is left out. */
void qo_table_finish(qo_table *table, qo_text *text);

#endif
