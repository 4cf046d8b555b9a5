/* The inside of a table, for the files that open it and stream its rows. */
#ifndef QO_INPUT_DATA_READER_H
#define QO_INPUT_DATA_READER_H

#include "base/arena.h"
#include "input/data/layout.h"
#include "input/data/selection.h"
#include "input/data/table.h"

struct qo_data_table {
    qo_request request;
    qo_lines *lines;
    qo_arena arena;
    qo_first_lines sample;
    size_t replayed;
    qo_layout layout;

    double stated_unit;    /* by a comment */
    double sentence_unit;  /* by a comment's prose, which anything else overrules */
    double first_own_unit; /* after the first time itself */
    double units[QO_MAX_ROLES];
    bool percent[QO_MAX_ROLES];
    double sums[QO_MAX_ROLES];
    double largest[QO_MAX_ROLES], second_largest[QO_MAX_ROLES];

    qo_selection selection;
    qo_named_value labels[QO_MOST_WATCHED + QO_MAX_CONDITIONS]; /* the columns that choose rows */
    size_t label_columns[QO_MOST_WATCHED + QO_MAX_CONDITIONS];
    size_t label_count;
    size_t unit_column; /* from 1; 0 without one */

    qo_line line;
    qo_row row;
    size_t rows, notes; /* so far; notes are the other lines that are not blank */

    /* A line that is no row of numbers is a summary if no such row follows, and else a fault. */
    bool past_data;
    bool in_summary; /* below a line that says just `Summary` */
    qo_error fault;
};

static inline qo_span qo_data_table_cell(const qo_data_table *table, size_t role) {
    return qo_row_cell(&table->row, table->layout.columns[role]);
}

static inline qo_place qo_data_table_place_of(const qo_data_table *table, const char *at) {
    return qo_line_place(table->request.file.path, &table->line, at);
}

/* The two halves of qo_data_table_open: reading the sample, and working out the layout. Close the
 * table whether or not they succeed. */
qosopt_status qo_data_table_begin(const qo_request *request, qo_data_table **table,
                                  qo_error *error);
qosopt_status qo_data_table_lay_out(qo_data_table *table, qo_error *error);

/* Sets `line`, from the sample while that lasts. */
static inline qosopt_status qo_data_table_next_line(qo_data_table *table, qo_error *error) {
    if (table->replayed == table->sample.count)
        return qo_lines_next(table->lines, &table->line, error);
    table->line = table->sample.lines[table->replayed++];
    return QOSOPT_OK;
}

/* After the layout, finds the columns of units and of labels. */
qosopt_status qo_data_table_find_labels(qo_data_table *table, qo_error *error);

/* Whether `where` keeps the present row. */
bool qo_data_table_keeps_row(qo_data_table *table);

/* Gives the cell the unit that the present row states, if there is a column for that. */
qosopt_status qo_data_table_row_unit(const qo_data_table *table, qo_cell *cell, qo_error *error);

/* Any number of the present row, for a request of whole rows. */
qosopt_status qo_data_table_read_column(qo_data_table *table, size_t column, qo_cell *cell,
                                        qo_error *error);

/* Takes the unit that `text` may state. It may be stated again, as in joined files, but not
 * changed. */
qosopt_status qo_data_table_note_unit(qo_data_table *table, qo_span text, qo_error *error);

/* Reads the present line in one pass if it has nothing but bare numbers in the wanted columns and
 * no quote, comment or gap in the others. Nearly all rows are like that. */
bool qo_data_table_read_plain(qo_data_table *table, qo_cell *cells);

/* Takes as many of the next lines as have already been read in and are plain, up to `room`, for a
 * request of one time. Gives their times in nanoseconds and returns how many there are. */
size_t qo_data_table_read_times(qo_data_table *table, double *times, size_t room);

#endif
