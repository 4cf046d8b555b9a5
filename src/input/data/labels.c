/* The columns of a table that say whose a row is, and in which unit. */
#include "input/data/names.h"
#include "input/data/reader.h"
#include "input/data/time.h"

static void add_label(qo_data_table *table, size_t column, qo_span name, bool identifies) {
    table->label_columns[table->label_count] = column;
    table->labels[table->label_count++] = (qo_named_value){.name = name, .identifies = identifies};
}

static bool is_taken(const qo_data_table *table, size_t column) {
    for (size_t i = 0; i < table->label_count; i++)
        if (table->label_columns[i] == column)
            return true;
    for (size_t role = 0; role < table->request.count; role++)
        if (table->layout.columns[role] == column)
            return true;
    return false;
}

/* With no header to go by, a word longer than a frame's type, such as "IDR", may be a task's name.
 */
static bool holds_names(const qo_data_table *table, size_t column) {
    qo_row row;
    const qo_layout *const layout = &table->layout;
    if (layout->numeric[column] ||
        !qo_layout_is_typical(layout, &table->sample.lines[layout->first], &row))
        return false;
    const qo_span cell = qo_row_cell(&row, column);
    return qo_span_length(cell) > 3 && !qo_begins_like_number(cell) &&
           qo_name_rank(cell, "slice frame true false") < 0 &&
           !(qo_has_prefix(cell, "frame") || qo_has_prefix(cell, "job") ||
             qo_has_prefix(cell, "run"));
}

/* `wait_unit` beside `wait` says nothing of the times in `cpu`. */
static bool holds_units_of_times(const qo_layout *layout, size_t column) {
    const qo_span name = qo_row_cell(&layout->names, column);
    if (layout->numeric[column] || !qo_name_is_unit(name))
        return false;
    bool is_anothers = false;
    for (size_t i = 0; i < layout->names.count; i++)
        is_anothers |= layout->numeric[i] && qo_name_goes_with_unit(layout->names.cells[i], name);
    return !is_anothers ||
           qo_name_goes_with_unit(qo_row_cell(&layout->names, layout->columns[0]), name);
}

qosopt_status qo_data_table_find_labels(qo_data_table *table, qo_error *error) {
    const qo_data_file *const file = &table->request.file;
    const qo_layout *const layout = &table->layout;
    for (size_t i = 0; i < file->conditions; i++) {
        const size_t column = qo_layout_column(layout, file->where[i].column);
        if (column == QO_MAX_COLUMNS)
            return qo_selection_check(&table->selection,
                                      &(qo_data_file){.path = file->path,
                                                      .where = {file->where[i]},
                                                      .conditions = 1,
                                                      .by_options = file->by_options,
                                                      .where_at = file->where_at},
                                      error);
        add_label(table, column, qo_span_of(file->where[i].column), false);
    }
    for (size_t i = 0; table->request.roles[0].is_time && i < layout->width &&
                       table->label_count < QO_COUNT_OF(table->labels);
         i++) {
        const qo_span name = qo_row_cell(&layout->names, i);
        if (!table->unit_column && holds_units_of_times(layout, i))
            table->unit_column = i + 1;
        else if (is_taken(table, i))
            continue;
        else if (qo_name_is_identity(name) && qo_name_unit(name) == 0)
            add_label(table, i, name, true);
        else if (!layout->header && i < 9 && holds_names(table, i))
            add_label(table, i, (qo_span){&"123456789"[i], &"123456789"[i] + 1}, true);
    }
    return QOSOPT_OK;
}

bool qo_data_table_keeps_row(qo_data_table *table) {
    for (size_t i = 0; i < table->label_count; i++)
        table->labels[i].value = qo_trim(qo_row_cell(&table->row, table->label_columns[i]));
    return qo_selection_keeps(&table->selection, &table->request.file, table->labels,
                              table->label_count, table->line.number);
}

qosopt_status qo_data_table_row_unit(const qo_data_table *table, qo_cell *cell, qo_error *error) {
    const qo_span text = qo_row_cell(&table->row, table->unit_column - 1);
    return qo_read_row_unit(&table->request.file, text,
                            qo_row_cell(&table->layout.names, table->layout.columns[0]),
                            qo_data_table_place_of(table, text.start), &cell->unit, error);
}
