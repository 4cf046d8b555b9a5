/* The inside of a table, for the files that open it and stream its rows. */
#ifndef QO_INPUT_DATA_READER_H
#define QO_INPUT_DATA_READER_H

#include "base/arena.h"
#include "input/data/layout.h"

struct qo_table {
    qo_request request;
    qo_lines *lines;
    qo_arena arena;
    qo_sample sample;
    size_t replayed;
    qo_layout layout;

    double stated_unit; /* by a comment */
    double units[QO_MAX_ROLES];
    bool percent[QO_MAX_ROLES];
    double sums[QO_MAX_ROLES];

    qo_line line;
    qo_row row;

    /* A line that is no row of numbers is a summary if no such row follows, and else a fault. */
    bool has_rows, past_data;
    qo_error fault;
};

static inline qo_span qo_table_cell(const qo_table *table, size_t role) {
    return qo_row_cell(&table->row, table->layout.columns[role]);
}

static inline qo_place qo_table_place_of(const qo_table *table, const char *at) {
    return qo_line_place(table->request.path, &table->line, at);
}

/* Takes the unit that `text` may state. It may be stated again, as in joined files, but not
 * changed. */
qosopt_status qo_table_note_unit(qo_table *table, qo_span text, qo_error *error);

/* Reads the present line in one pass if it has nothing but bare numbers in the wanted columns and
 * no quote, comment or gap in the others. Nearly all rows are like that. */
bool qo_table_read_plain(qo_table *table, qo_cell *cells);

#endif
