/* Jobs from records whose fields have names. */
#include "input/data/loads/load.h"
#include "input/data/loads/series.h"
#include "input/data/meaning.h"
#include "input/data/names.h"
#include "input/data/reading.h"

static bool may_be_time(const qo_named_value *field) {
    const qo_span name = field->name;
    return qo_cell_is_number(field->value) && !field->identifies && !qo_name_is_index(name) &&
           !qo_name_is_instant(name) && qo_word_index(name, "frame job seq n") < 0;
}

static qosopt_status ask_for_field(const qo_reading *in, const char *fault,
                                   const qo_named_value *fields, size_t count) {
    char names[400] = "none";
    size_t used = 0;
    for (size_t i = 0; i < count && used + sizeof(qo_excerpt) + 4 < sizeof names; i++)
        if (qo_cell_is_number(fields[i].value))
            used += qo_format(names + used, sizeof names - used, "%s`%s`", used ? ", " : "",
                              qo_quote(fields[i].name).text);
    return qo_refuse_line(in,
                          "%s\n  Name the field of each job's duration with %s, or two instants "
                          "with %s and %s; %s leaves out other records. The numbers here are: %s.",
                          fault, qo_key(in->file, "column"), qo_key(in->file, "start"),
                          qo_key(in->file, "end"), qo_key(in->file, "where"), names);
}

static qosopt_status choose(qo_reading *in, qo_records *records, const qo_named_value *fields,
                            size_t count) {
    const qo_data_file *const file = in->file;
    const char *const given = file->start        ? file->start
                              : file->columns[0] ? file->columns[0]
                                                 : records->column;
    if (file->columns[1])
        return qo_refuse_columns(in);
    qo_span name = qo_span_of(given ? given : "");
    size_t candidates = 0;
    size_t statistics = 0;
    qo_row_signs signs = {0};
    for (size_t i = 0; i < count; i++) {
        qo_note_column(&signs, fields[i].name);
        in->account.has_counts |= qo_name_is_count(fields[i].name);
        statistics += qo_name_is_statistic(fields[i].name);
        if (!given && may_be_time(&fields[i]) && candidates++ == 0)
            name = fields[i].name;
    }
    for (size_t i = 0; !given && i < count; i++)
        if (qo_name_is_surely_load(fields[i].name) && qo_is_load(fields[i].value) &&
            (candidates == 0 || qo_name_unit(name) == 0))
            return qo_refuse_as_load(file, fields[i].name, qo_reading_place(in), in->error);
    if (!given && statistics >= 2)
        return qo_refuse_line(
            in,
            "this looks like a summary, with figures such as means or percentiles\n  Save each "
            "job's time. If a field here has it, name that with %s.",
            qo_key(file, "column"));
    if (!given && candidates != 1)
        return ask_for_field(in, "it is not clear which field is the time", fields, count);
    qo_format(records->chosen, sizeof records->chosen, "%.*s", (int)qo_span_length(name),
              name.start);
    in->account.names[0] = qo_quote(name);
    in->account.names[1] = qo_quote(qo_span_of(file->end ? file->end : ""));
    in->account.is_difference = file->start != NULL;
    for (size_t i = 0; !records->column && !file->start && i < count; i++)
        QO_TRY(qo_check_time_beside(file, name, fields[i].name, fields[i].value, signs,
                                    qo_reading_place(in), in->warnings, in->error));
    return file->start
               ? QOSOPT_OK
               : qo_check_time_name(file, name, qo_reading_place(in), in->warnings, in->error);
}

static qosopt_status find_unit(qo_reading *in, const qo_records *records,
                               const qo_named_value *fields, size_t count,
                               const qo_named_value *time, double *unit) {
    for (size_t i = 0; i < count; i++) {
        if (!qo_is_unit_of(time->name, fields[i].name, fields, count))
            continue;
        QO_TRY(qo_read_row_unit(in->file, fields[i].value, time->name, qo_reading_place(in), unit,
                                in->error));
        in->account.unit = *unit;
        in->account.unit_origin = QO_UNIT_OF_COLUMN;
        return QOSOPT_OK;
    }
    if (in->account.rows == 0 || in->account.unit_origin == QO_UNIT_OF_COLUMN ||
        in->account.unit_origin == QO_UNIT_OF_NUMBERS || in->account.is_difference)
        QO_TRY(records->unit != 0
                   ? qo_settle_unit(in, records->unit, QO_UNIT_OF_TOOL, "")
                   : qo_settle_unit(in, qo_name_unit(time->name), QO_UNIT_OF_HEADER, ""));
    *unit = in->account.unit;
    return QOSOPT_OK;
}

static qosopt_status read_field(qo_reading *in, const qo_records *records,
                                const qo_named_value *fields, size_t count, const char *name,
                                qo_cell *cell) {
    const qo_named_value *const field = qo_find_path(fields, count, name);
    if (!field || !qo_cell_read(field->value, '.', cell) || cell->percent) {
        /* The record may be another task's, which is then the thing to say. */
        QO_TRY(qo_selection_check(&in->table->selection, in->file, in->error));
        char fault[160];
        qo_format(fault, sizeof fault, "record %zu has no number in `%s`",
                  in->table->selection.kept, qo_quote(qo_span_of(name)).text);
        return ask_for_field(in, fault, fields, count);
    }
    if (cell->unit == 0)
        return find_unit(in, records, fields, count, field, &cell->unit);
    in->account.unit = cell->unit;
    in->account.unit_origin = QO_UNIT_OF_NUMBERS;
    return QOSOPT_OK;
}

qosopt_status qo_read_record(qo_reading *in, qo_records *records, qo_named_value *fields,
                             size_t count) {
    if (in->loads)
        return qo_read_load(in, fields, count);
    if (!qo_reading_keeps(in, fields, count))
        return QOSOPT_OK;
    if (in->account.rows == 0)
        QO_TRY(choose(in, records, fields, count));
    qo_cell cell;
    QO_TRY(read_field(in, records, fields, count, records->chosen, &cell));
    if (in->file->end) {
        qo_cell end;
        QO_TRY(read_field(in, records, fields, count, in->file->end, &end));
        qo_cell_subtract(&cell, &end);
    }
    return qo_add_job(in, cell.number.value * cell.unit);
}
