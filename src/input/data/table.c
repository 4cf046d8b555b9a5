/* Opening a data file: its sample, its layout and its units. */
#include "base/array.h"
#include "input/data/meaning.h"
#include "input/data/names.h"
#include "input/data/reader.h"
#include "input/text/unit.h"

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

qosopt_status qo_data_table_note_unit(qo_data_table *table, qo_span text, qo_error *error) {
    const qo_data_file *const file = &table->request.file;
    qo_span value;
    if (!table->request.roles[0].is_time || !qo_unit_statement(text, &value))
        return QOSOPT_OK;
    const double unit = qo_unit_length(value);
    if (unit == 0 && file->unit == 0)
        return qo_bad_input(error, qo_data_table_place_of(table, value.start),
                            "`%s` is not a unit of time\n"
                            "  Use ns, us, ms, s or a multiple such as `10us`, or add %s to %s.",
                            qo_quote(value).text, qo_file_setting(file, "unit", NULL).text,
                            qo_file_settler(file));
    const double before = table->stated_unit != 0 ? table->stated_unit : table->units[0];
    const bool overruled = table->stated_unit == 0 && file->unit != 0;
    if (unit != 0 && before != 0 && unit != before && !overruled)
        return qo_bad_input(error, qo_data_table_place_of(table, value.start),
                            "the file gives two different units\n  Keep one of them%s.",
                            table->stated_unit != 0 ? ""
                            : file->by_options      ? ", or add `--unit` to the command"
                                                    : ", or add `unit` to the scenario");
    table->stated_unit = unit != 0 ? unit : table->stated_unit;
    return QOSOPT_OK;
}

qosopt_status qo_data_table_lay_out(qo_data_table *table, qo_error *error) {
    const qo_request *const request = &table->request;
    qo_layout *const layout = &table->layout;
    QO_TRY(qo_layout_find(request, &table->sample, layout, error));
    QO_TRY(qo_check_table_meaning(request, &table->sample, layout, error));
    QO_TRY(qo_layout_choose(request, &table->sample, layout, error));
    for (size_t role = 0; role < request->count; role++) {
        const qo_span name = qo_row_cell(&layout->names, layout->columns[role]);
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
    return qo_data_table_find_labels(table, error);
}

qosopt_status qo_data_table_begin(const qo_request *request, qo_data_table **table,
                                  qo_error *error) {
    *table = calloc(1, sizeof **table);
    if (!*table)
        return qo_no_memory(error);
    (*table)->request = *request;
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

qo_place qo_data_table_place(const qo_data_table *table, size_t role) {
    return qo_data_table_place_of(table, qo_data_table_cell(table, role).start);
}

double qo_data_table_unit(const qo_data_table *table, size_t role) {
    if (!table->request.roles[role].is_time)
        return 0;
    if (table->units[role] != 0)
        return table->units[role];
    return table->stated_unit != 0 ? table->stated_unit : table->sentence_unit;
}
