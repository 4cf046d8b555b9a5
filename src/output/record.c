#include "output/record.h"

static bool is_absent(const qo_record_field *field) {
    return (field->kind == QO_STRING && !field->string) ||
           (field->kind == QO_OPTIONAL_TIME && field->time == 0);
}

void qo_write_members(qo_json *json, const qo_record_field *fields, size_t count) {
    for (const qo_record_field *field = fields; field < fields + count; field++) {
        if (is_absent(field))
            continue;
        if (field->kind == QO_STRING)
            qo_json_string(json, field->name, field->string);
        else if (field->kind == QO_NUMBER)
            qo_json_number(json, field->name, field->number);
        else if (field->kind == QO_FLAG)
            qo_json_bool(json, field->name, field->flag);
        else
            qo_json_microseconds(json, field->name, field->time);
    }
}

void qo_write_headings(qo_csv *csv, const qo_record_field *fields, size_t count) {
    for (size_t i = 0; i < count; i++)
        qo_csv_string(csv, fields[i].name);
}

void qo_write_cells(qo_csv *csv, const qo_record_field *fields, size_t count) {
    for (const qo_record_field *field = fields; field < fields + count; field++) {
        if (is_absent(field))
            qo_csv_string(csv, "");
        else if (field->kind == QO_STRING)
            qo_csv_string(csv, field->string);
        else if (field->kind == QO_NUMBER)
            qo_csv_number(csv, field->number);
        else if (field->kind == QO_FLAG)
            qo_csv_string(csv, field->flag ? "true" : "false");
        else
            qo_csv_microseconds(csv, field->time);
    }
}
