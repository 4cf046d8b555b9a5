/* Any other JSON: a list of numbers or of objects, or an object of such lists. Lists that lie
 * deeper are reached by a path. */
#include "input/data/json_lists.h"

#include <string.h>

static bool matches(const qo_json_reader *json) {
    return json->root != NULL;
}

/* The lists are the columns of a table. A text beside them, such as a unit, holds for every row.
 * With `prefixed`, an object's fields are named "list.field". */
static void add_row(const qo_json_reader *json, size_t row, bool prefixed, qo_json_fields *fields) {
    for (void *at = json->first(json->root); at; at = json->next(json->root, at)) {
        json_t *const value = json->value(at);
        json_t *const cell = json_is_string(value) ? value : json->item(value, row);
        qo_json_flatten(json, json_is_object(cell) && !prefixed ? "" : json->key(at), cell, fields);
    }
}

/* As in {"audio": [{"cpu_us": 5}], "video": [{"cpu_us": 900}]}. */
static bool lists_share_a_number(const qo_json_reader *json) {
    qo_json_fields fields;
    fields.count = 0;
    add_row(json, 0, false, &fields);
    for (size_t i = 0; i < fields.count; i++)
        if (qo_cell_is_number(fields.at[i].value) && qo_find_field(fields.at, i, fields.names[i]))
            return true;
    return false;
}

/* The list that `column` names, or starts with, decides; else the longest. */
static size_t count_rows(const qo_json_reader *json, const char *column, bool prefixed) {
    size_t rows = json->length(json->root);
    for (void *at = json->first(json->root); at; at = json->next(json->root, at)) {
        const size_t length = json->length(json->value(at));
        if (column && length > 0 &&
            (qo_same_name(qo_span_of(column), json->key(at)) ||
             (prefixed && qo_same_name((qo_span){column, strchrnul(column, '.')}, json->key(at)))))
            return length;
        rows = length > rows ? length : rows;
    }
    return rows;
}

static void flatten_row(const qo_json_reader *json, size_t row, bool prefixed,
                        qo_json_fields *fields) {
    json_t *const item = json->item(json->root, row);
    fields->count = 0;
    if (item)
        qo_json_flatten(json, json_is_object(item) ? "" : "value", item, fields);
    else
        add_row(json, row, prefixed, fields);
}

static const char *field_given(const qo_reading *in) {
    return in->file->start ? in->file->start : in->file->columns[0];
}

static qosopt_status read_rows(qo_reading *in, bool prefixed) {
    const qo_json_reader *const json = in->json;
    const size_t rows = count_rows(json, field_given(in), prefixed);
    qo_records records = {0};
    qo_json_fields fields;
    for (size_t row = 0; row < rows; row++) {
        flatten_row(json, row, prefixed, &fields);
        QO_TRY(qo_read_record(in, &records, fields.at, fields.count));
    }
    return rows > 0 ? QOSOPT_OK
                    : qo_refuse_line(
                          in,
                          "this JSON has no list of jobs at its top level, so it may be a summary\n"
                          "  Give a list of times, or of objects that each have a job's time.%s",
                          qo_load_hint(in->file));
}

static qosopt_status read_json(qo_reading *in) {
    const bool prefixed = lists_share_a_number(in->json);
    const char *const given = field_given(in);
    qo_json_fields first;
    flatten_row(in->json, 0, prefixed, &first);
    const bool is_at_top = given && qo_find_field(first.at, first.count, given);
    const bool is_one_load =
        in->loads && json_is_object(in->json->root) && count_rows(in->json, NULL, false) == 0;
    if (is_one_load || (!is_at_top && qo_json_has_list(in)))
        return qo_json_read_lists(in, &(qo_records){0});
    const qosopt_status status = read_rows(in, prefixed);
    if (status == QOSOPT_BAD_INPUT && in->account.rows == 0)
        qo_json_suggest_paths(in);
    return status;
}

const qo_data_format qo_json_format = {
    .name = "JSON file", .matches_json = matches, .read = read_json};

/* JSON Lines has one object on each line. */
static qosopt_status read_line(qo_reading *in, qo_span line, void *records) {
    qo_json_fields fields;
    fields.count = 0;
    line = qo_trim(qo_without_escapes(line));
    if (line.start == line.end || qo_is_json_note(line))
        return QOSOPT_OK;
    QO_TRY(qo_json_parse(in, line));
    qo_json_flatten(in->json, "", in->json->root, &fields);
    if (field_given(in) && !qo_find_field(fields.at, fields.count, field_given(in)) &&
        qo_json_has_list(in))
        return qo_json_read_lists(in, records);
    return qo_read_record(in, records, fields.at, fields.count);
}

static qosopt_status read_lines(qo_reading *in) {
    return qo_read_each_line(in, read_line, &(qo_records){0});
}

const qo_data_format qo_json_lines_format = {
    .name = "JSON Lines file", .matches = qo_is_json_lines, .read = read_lines};
