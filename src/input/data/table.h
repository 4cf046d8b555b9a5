/* Columns of numbers from a text file, as people and programs save them. The layout is worked out
 * from the first rows; the rest is streamed in constant memory. */
#ifndef QO_INPUT_DATA_TABLE_H
#define QO_INPUT_DATA_TABLE_H

#include "input/data/labels.h"
#include "input/data/pattern.h"

/* A file and how far it has been read. A tool's format uses only its lines and its selection. */
typedef struct qo_data_table {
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

    qo_pattern pattern;    /* of a recent row */
    bool parses_every_row; /* switches the pattern off */
} qo_data_table;

static inline qo_place qo_data_table_place_of(const qo_data_table *table, const char *at) {
    return qo_line_place(table->request.file.path, &table->line, at);
}

/* A file with no row of numbers is an error. */
qosopt_status qo_data_table_open(const qo_request *request, qo_data_table **table, qo_error *error);
void qo_data_table_close(qo_data_table *table);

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

/* Any number of the present row, for a request of whole rows. */
qosopt_status qo_data_table_read_column(qo_data_table *table, size_t column, qo_cell *cell,
                                        qo_error *error);

/* Takes the unit that `text` may state. It may be stated again, as in joined files, but not
 * changed. */
qosopt_status qo_data_table_note_unit(qo_data_table *table, qo_span text, qo_error *error);

/* Fills one cell for each role, or sets `*more` to false. */
qosopt_status qo_data_table_next(qo_data_table *table, qo_cell *cells, bool *more, qo_error *error);

/* For a request of one time, takes as many more rows as are in memory and are written like the
 * last, up to `room`. Gives their times in nanoseconds and returns how many there are. */
size_t qo_data_table_more_times(qo_data_table *table, double *times, size_t room);

/* Of a cell of the row just delivered. */
qo_place qo_data_table_place(const qo_data_table *table, size_t role);

/* The unit that the file itself gives a time, or 0. */
double qo_data_table_unit(const qo_data_table *table, size_t role);

/* Warns when the unit that was given is not the file's own. */
qosopt_status qo_data_table_check_unit(const qo_data_table *table, qo_notes *warnings,
                                       qo_error *error);

/* After the last row. */
qo_data_account qo_data_table_account(const qo_data_table *table);

#endif
