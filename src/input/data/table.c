/* Opening a data file, with its sample, layout, units and labels, and saying how it was read. */
#include "input/data/table.h"

#include "input/data/meaning.h"
#include "input/data/names.h"

#include <stdlib.h>

/* The sample ends after so many lines that begin like a number, lines of any kind, or bytes. */
enum {
    SAMPLE_ROWS = 40,
    SAMPLE_LINES = 2000,
    SAMPLE_BYTES = 1 << 20
};

static qosopt_status read_sample(qo_data_table *table, qo_error *error) {
    qo_first_lines *const sample = &table->sample;
    size_t capacity = 0;
    for (size_t rows = 0, bytes = 0;
         rows < SAMPLE_ROWS && sample->count < SAMPLE_LINES && bytes < SAMPLE_BYTES;) {
        qo_line line;
        QO_TRY(qo_lines_next(table->lines, &line, error));
        if (!line.text.start)
            break;
        if (qo_span_length(qo_trim(line.text)) == 0)
            continue;
        const size_t length = qo_span_length(line.text);
        const char *const copy = qo_span_copy(&table->arena, line.text);
        if (!copy || !qo_reserve(&sample->lines, &capacity, sample->count + 1, sizeof line))
            return qo_no_memory(error);
        sample->lines[sample->count++] =
            (qo_line){.text = {copy, copy + length}, .number = line.number};
        rows += qo_begins_like_number(line.text);
        bytes += length;
    }
    return QOSOPT_OK;
}

static void add_label(qo_data_table *table, size_t column, qo_span name, bool identifies) {
    table->layout.is_label[column] = true;
    table->label_columns[table->label_count] = column;
    table->labels[table->label_count++] = (qo_named_value){.name = name, .identifies = identifies};
}

/* With no header to go by, a word longer than a frame's type, such as "IDR", may name a task. */
static bool holds_names(const qo_layout *layout, size_t column) {
    qo_row row;
    size_t line = layout->first;
    if (layout->numeric[column] || !qo_next_typical(layout, &line, &row) || line > layout->first)
        return false;
    const qo_span cell = qo_row_cell(&row, column);
    return qo_span_length(cell) > 3 && !qo_begins_like_number(cell) &&
           qo_name_rank(cell, "slice frame true false") < 0 &&
           !(qo_has_prefix(cell, "frame") || qo_has_prefix(cell, "job") ||
             qo_has_prefix(cell, "run"));
}

/* Finds the columns that say whose a row is, and in which unit. */
static qosopt_status find_labels(qo_data_table *table, qo_error *error) {
    const qo_data_file *const file = &table->request.file;
    const qo_layout *const layout = &table->layout;
    for (size_t i = 0; i < file->conditions; i++) {
        const size_t column = qo_layout_column(layout, file->where[i].column);
        if (column == QO_NO_COLUMN)
            return qo_refuse_condition(file, i, error);
        add_label(table, column, qo_span_of(file->where[i].column), false);
    }
    qo_named_value fields[QO_MAX_COLUMNS];
    for (size_t i = 0; i < layout->width; i++)
        fields[i] = (qo_named_value){qo_layout_name(layout, i), layout->typical.cells[i], false};
    const qo_span time = qo_layout_name(layout, layout->columns[0]);
    for (size_t i = 0; table->request.roles[0].is_time && i < layout->width &&
                       table->label_count < QO_COUNT_OF(table->labels);
         i++) {
        const qo_span name = qo_layout_name(layout, i);
        if (!table->unit_column && !layout->numeric[i] &&
            qo_is_unit_of(time, name, fields, layout->width))
            table->unit_column = i + 1;
        else if (layout->is_label[i] || i == layout->columns[0] ||
                 i == layout->columns[table->request.count - 1])
            continue;
        else if (qo_name_is_identity(name) && qo_name_unit(name) == 0)
            add_label(table, i, name, true);
        else if (qo_name_may_be_identity(name) && !layout->numeric[i])
            add_label(table, i, name, false);
        else if (!layout->header && i < 9 && holds_names(layout, i))
            add_label(table, i, (qo_span){&"123456789"[i], &"123456789"[i] + 1}, true);
    }
    return QOSOPT_OK;
}

qosopt_status qo_data_table_lay_out(qo_data_table *table, qo_error *error) {
    const qo_request *const request = &table->request;
    qo_layout *const layout = &table->layout;
    QO_TRY(qo_layout_find(layout, error));
    QO_TRY(qo_check_table_meaning(layout, error));
    QO_TRY(qo_layout_choose(layout, error));
    for (size_t role = 0; role < request->count; role++) {
        const qo_span name = qo_layout_name(layout, layout->columns[role]);
        const qo_span unit = qo_row_cell(&layout->units, layout->columns[role]);
        if (request->roles[role].is_time)
            table->units[role] = qo_name_unit(qo_name_unit(unit) != 0 ? unit : name);
        if (request->roles[role].is_share)
            table->percent[role] = qo_name_is_percent(name) || qo_name_is_percent(unit);
    }
    for (; table->replayed < layout->first; table->replayed++) {
        table->line = table->sample.lines[table->replayed];
        QO_TRY(qo_data_table_note_unit(table, table->line.text, error));
        if (table->sentence_unit == 0)
            table->sentence_unit = qo_sentence_unit(table->line.text);
    }
    QO_TRY(find_labels(table, error));
    /* A pattern yields only the roles' numbers, and these need other cells too. */
    table->parses_every_row = request->whole_rows || table->unit_column;
    return QOSOPT_OK;
}

qosopt_status qo_data_table_begin(const qo_request *request, qo_data_table **table,
                                  qo_error *error) {
    *table = calloc(1, sizeof **table);
    if (!*table)
        return qo_no_memory(error);
    (*table)->request = *request;
    (*table)->layout.request = &(*table)->request;
    (*table)->layout.sample = &(*table)->sample;
    QO_TRY(qo_lines_open(request->file.path, request->file.named_at, &(*table)->lines, error));
    return read_sample(*table, error);
}

qosopt_status qo_data_table_open(const qo_request *request, qo_data_table **table,
                                 qo_error *error) {
    qosopt_status status = qo_data_table_begin(request, table, error);
    if (status == QOSOPT_OK)
        status = qo_data_table_lay_out(*table, error);
    if (status != QOSOPT_OK) {
        qo_data_table_close(*table);
        *table = NULL;
    }
    return status;
}

void qo_data_table_close(qo_data_table *table) {
    if (!table)
        return;
    qo_lines_close(table->lines);
    qo_arena_clear(&table->arena);
    free(table->sample.lines);
    free(table);
}

static void account_for_unit(const qo_data_table *table, qo_data_account *account) {
    const double units[] = {[QO_UNIT_GIVEN] = table->request.file.unit,
                            [QO_UNIT_OF_HEADER] = table->units[0],
                            [QO_UNIT_OF_COMMENT] = qo_data_table_unit(table, 0)};
    account->unit = table->first_own_unit;
    account->unit_origin = table->unit_column ? QO_UNIT_OF_COLUMN : QO_UNIT_OF_NUMBERS;
    for (size_t i = 0; i < QO_COUNT_OF(units) && account->unit == 0; i++) {
        account->unit = units[i];
        account->unit_origin = (qo_unit_origin)i;
    }
}

qo_data_account qo_data_table_account(const qo_data_table *table) {
    static const char *const separators[] = {[','] = "comma",
                                             [';'] = "semicolon",
                                             ['\t'] = "tab",
                                             ['|'] = "bar",
                                             [QO_BLANKS] = "spaces"};
    const qo_layout *const layout = &table->layout;
    qo_data_account account = {.format = "plain table",
                               .encoding = qo_lines_encoding(table->lines),
                               .separator =
                                   layout->width > 1 ? separators[(int)layout->separator] : NULL,
                               .mark = layout->mark,
                               .header_line = layout->header ? layout->header->number : 0,
                               .width = layout->width,
                               .rows = table->rows,
                               .ignored = table->line.number - table->rows};
    for (size_t role = 0; role < table->request.count; role++) {
        account.columns[role] = layout->columns[role] + 1;
        account.names[role] = qo_quote(qo_layout_name(layout, layout->columns[role]));
    }
    account_for_unit(table, &account);
    return account;
}

qosopt_status qo_data_table_check_unit(const qo_data_table *table, qo_notes *warnings,
                                       qo_error *error) {
    return qo_warn_of_other_unit(&table->request.file, qo_data_table_unit(table, 0), warnings,
                                 error);
}
