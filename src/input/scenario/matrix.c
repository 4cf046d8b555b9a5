/* The shape of a transition matrix. */
#include "input/data/table.h"
#include "input/scenario/transitions.h"

#include <string.h>

static const qo_role ROLE = {.name = "probability or count"};

static qosopt_status too_large(qo_place place, qo_error *error) {
    return qo_bad_input(error, place,
                        "a chain may have at most %d modes\n  Merge modes that are alike.",
                        QO_MAX_MODES);
}

static qosopt_status begin_row(qo_matrix *matrix, size_t columns, qo_place place, qo_error *error) {
    if (matrix->rows == QO_MATRIX_ROOM || columns > QO_MATRIX_ROOM)
        return too_large(place, error);
    if (matrix->rows > 0 && columns != matrix->columns)
        return qo_bad_input(error, place,
                            "this row has %zu values where the first has %zu\n"
                            "  Give each row one value for each mode, with 0 for no transition.",
                            columns, matrix->columns);
    matrix->columns = columns;
    matrix->places[matrix->rows++] = place;
    return QOSOPT_OK;
}

static qosopt_status check_cell(const qo_cell *cell, qo_place place, qo_error *error) {
    if (cell->unit == 0 && cell->number.value >= 0 && cell->number.value <= 1e18)
        return QOSOPT_OK;
    return qo_bad_input(error, place,
                        "a transition must be a probability or a count from 0 to 1e18, and this "
                        "is %g%s\n  Correct it.",
                        cell->number.value, cell->unit != 0 ? " with a unit of time" : "");
}

static qosopt_status read_list(const qo_node *list, qo_matrix *matrix, qo_error *error) {
    for (size_t i = 0; i < list->count; i++) {
        const qo_node *const row = list->entries[i].value;
        if (row->kind != QO_LIST)
            return qo_bad_input(error, row->place,
                                "each row of `transitions` must be a list of numbers\n"
                                "  Write the rows as `[[0.9, 0.1], [0.5, 0.5]]`.");
        QO_TRY(begin_row(matrix, row->count, row->place, error));
        for (size_t j = 0; j < row->count; j++) {
            QO_TRY(qo_read_listed_number(row->entries[j].value, &matrix->cells[i][j], error));
            QO_TRY(check_cell(&matrix->cells[i][j], row->entries[j].value->place, error));
        }
    }
    return QOSOPT_OK;
}

/* A row that is labelled as another column is would be paired with the wrong mode. */
static qosopt_status check_label(const qo_data_table *table, size_t row, qo_error *error) {
    const qo_layout *const layout = &table->layout;
    const size_t first = layout->columns[0];
    const qo_span label = qo_row_cell(&table->row, first > 0 ? 0 : layout->width - 1);
    if ((first == 0 && layout->numeric[layout->width - 1]) || label.start == label.end)
        return QOSOPT_OK;
    const qo_excerpt name = qo_quote(label);
    if (qo_same_name(qo_row_cell(&layout->names, first + row), name.text))
        return QOSOPT_OK;
    for (size_t column = first; column < layout->names.count; column++)
        if (layout->numeric[column] && qo_same_name(layout->names.cells[column], name.text))
            return qo_bad_input(error, qo_data_table_place_of(table, label.start),
                                "`%s` is row %zu but column %zu\n"
                                "  Put the rows and the columns in the order of `modes`.",
                                name.text, row + 1, column - first + 1);
    return QOSOPT_OK;
}

static qosopt_status read_table(qo_data_table *table, qo_matrix *matrix, qo_error *error) {
    const qo_layout *const layout = &table->layout;
    const size_t first = layout->columns[0];
    size_t end = layout->width;
    while (!layout->numeric[end - 1])
        end--;
    for (bool more = true;;) {
        qo_cell leading;
        QO_TRY(qo_data_table_next(table, &leading, &more, error));
        if (!more)
            return QOSOPT_OK;
        QO_TRY(begin_row(matrix, end - first, qo_data_table_place(table, 0), error));
        QO_TRY(check_label(table, matrix->rows - 1, error));
        for (size_t column = first; column < end; column++) {
            qo_cell *const cell = &matrix->cells[matrix->rows - 1][column - first];
            QO_TRY(qo_data_table_read_column(table, column, cell, error));
            QO_TRY(check_cell(cell,
                              qo_data_table_place_of(table, qo_row_cell(&table->row, column).start),
                              error));
        }
    }
}

/* Whether the first row, or else the first column, numbers the modes from 0 or 1. */
static bool are_labels(const qo_matrix *matrix, bool across) {
    const size_t count = across ? matrix->columns : matrix->rows;
    const double first = matrix->cells[0][0].number.value;
    for (size_t i = 0; i < count; i++)
        if (matrix->cells[across ? 0 : i][across ? i : 0].number.value != first + (double)i)
            return false;
    return count > 1 && (first == 0 || first == 1);
}

static void drop_labels(qo_matrix *matrix) {
    if (matrix->rows == matrix->columns + 1 && are_labels(matrix, true)) {
        matrix->rows--;
        memmove(matrix->cells, matrix->cells + 1, matrix->rows * sizeof *matrix->cells);
        memmove(matrix->places, matrix->places + 1, matrix->rows * sizeof *matrix->places);
    } else if (matrix->columns == matrix->rows + 1 && are_labels(matrix, false)) {
        matrix->columns--;
        for (size_t i = 0; i < matrix->rows; i++)
            memmove(matrix->cells[i], matrix->cells[i] + 1, matrix->columns * sizeof(qo_cell));
    }
}

static qosopt_status read_file(const qo_data_file *file, qo_matrix *matrix, qo_error *error) {
    const qo_request request = {.file = *file, .roles = &ROLE, .count = 1, .whole_rows = true};
    qo_data_table *table = NULL;
    QO_TRY(qo_data_table_open(&request, &table, error));
    const qosopt_status status = read_table(table, matrix, error);
    qo_data_table_close(table);
    if (status == QOSOPT_OK)
        drop_labels(matrix);
    return status;
}

qosopt_status qo_read_matrix(const qo_source *source, qo_text *path, qo_matrix *matrix) {
    qo_data_file file;
    matrix->rows = 0;
    QO_TRY(qo_source_settle(source, "[[0.9, 0.1], [0.5, 0.5]]", path, &file));
    QO_TRY(file.path ? read_file(&file, matrix, source->error)
                     : read_list(source->value.node, matrix, source->error));
    if (matrix->rows != matrix->columns)
        return qo_bad_input(source->error, matrix->places[0],
                            "the matrix has %zu row%s of %zu value%s, and must be square\n"
                            "  Give one row and one column for each mode.",
                            matrix->rows, matrix->rows == 1 ? "" : "s", matrix->columns,
                            matrix->columns == 1 ? "" : "s");
    return matrix->rows > QO_MAX_MODES ? too_large(matrix->places[0], source->error) : QOSOPT_OK;
}
