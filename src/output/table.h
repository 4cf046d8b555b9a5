/* Aligned columns for a terminal. Cells are added row by row, and may hold any bytes. */
#ifndef QO_OUTPUT_TABLE_H
#define QO_OUTPUT_TABLE_H

#include "base/text.h"

typedef enum qo_alignment {
    QO_LEFT,
    QO_RIGHT
} qo_alignment;

typedef struct qo_column {
    const char *heading;
    qo_alignment alignment;
} qo_column;

typedef struct qo_table {
    const qo_column *columns;
    size_t column_count;
    qo_text cells; /* the headings and then each cell, printable and ended by a NUL */
} qo_table;

/* `columns` must outlive the table. When every heading is empty there is no line of headings. */
qo_table qo_table_new(const qo_column *columns, size_t count);

void qo_table_cell(qo_table *table, const char *cell);
void qo_table_printf(qo_table *table, const char *format, ...) QO_PRINTF(2, 3);

/* Appends the lines to `text` and frees the table. A column of empty cells is left out. */
void qo_table_finish(qo_table *table, qo_text *text);

#endif
