/* Columns of numbers from a text file, as people and programs save them. The layout is worked out
 * from the first rows; the rest is streamed in constant memory. */
#ifndef QO_INPUT_DATA_TABLE_H
#define QO_INPUT_DATA_TABLE_H

#include "input/data/cell.h"
#include "input/data/file.h"
#include "input/data/request.h"

typedef struct qo_data_table qo_data_table;

/* A file with no row of numbers is an error. */
qosopt_status qo_data_table_open(const qo_request *request, qo_data_table **table, qo_error *error);

/* Fills one cell for each role, or sets `*more` to false. */
qosopt_status qo_data_table_next(qo_data_table *table, qo_cell *cells, bool *more, qo_error *error);

/* Of a cell of the row just delivered. */
qo_place qo_data_table_place(const qo_data_table *table, size_t role);

/* The unit that the file itself gives a time, or 0. */
double qo_data_table_unit(const qo_data_table *table, size_t role);

/* Warns when the unit that was given is not the file's own. */
qosopt_status qo_data_table_check_unit(const qo_data_table *table, qo_notes *warnings,
                                       qo_error *error);

qosopt_status qo_warn_of_other_unit(const qo_data_file *file, double stated, qo_notes *warnings,
                                    qo_error *error);

/* After the last row. */
qo_data_account qo_data_table_account(const qo_data_table *table);
void qo_data_table_close(qo_data_table *table);

#endif
