#include "input/data/labels.h"

#include "base/index.h"
#include "input/data/cell.h"
#include "input/data/names.h"
#include "input/text/unit.h"

#include <string.h>

const qo_named_value *qo_find_field(const qo_named_value *fields, size_t count, const char *name) {
    for (size_t i = 0; i < count; i++)
        if (qo_same_name(fields[i].name, name))
            return &fields[i];
    return NULL;
}

bool qo_path_ends_with(qo_span path, const char *name) {
    while (!qo_same_name(path, name))
        if (!(path.start = qo_span_after(path, ".")))
            return false;
    return true;
}

const qo_named_value *qo_find_path(const qo_named_value *fields, size_t count, const char *name) {
    const qo_named_value *found = qo_find_field(fields, count, name);
    if (found)
        return found;
    for (size_t i = 0; i < count; i++) {
        if (!qo_path_ends_with(fields[i].name, name))
            continue;
        if (found)
            return NULL;
        found = &fields[i];
    }
    return found;
}

/* A `*` at the end stands for any text. */
static bool matches(qo_span value, const char *pattern) {
    const size_t length = strlen(pattern);
    const bool open = length > 0 && pattern[length - 1] == '*';
    return (open ? qo_span_length(value) >= length - 1 : qo_span_length(value) == length) &&
           memcmp(value.start, pattern, length - open) == 0;
}

static void note(qo_seen_values *seen, qo_span value, size_t line) {
    if (seen->count == QO_MOST_LISTED_VALUES)
        return;
    const uint64_t hash = qo_hash(value.start, qo_span_length(value));
    for (size_t i = 0; i < seen->count; i++)
        if (seen->hashes[i] == hash)
            return;
    seen->second_line = seen->count == 1 ? line : seen->second_line;
    seen->hashes[seen->count] = hash;
    seen->texts[seen->count++] = qo_quote(value);
}

static bool is_asked_for(const qo_data_file *file, qo_span name) {
    for (size_t i = 0; i < file->conditions; i++)
        if (qo_path_ends_with(name, file->where[i].column))
            return true;
    return false;
}

static void watch(qo_selection *selection, const qo_named_value *field, size_t line) {
    const qo_excerpt name = qo_quote(field->name);
    size_t i = 0;
    while (i < selection->watched_count && strcmp(selection->watched[i].name.text, name.text) != 0)
        i++;
    if (i == QO_MOST_WATCHED)
        return;
    if (i == selection->watched_count)
        selection->watched[selection->watched_count++].name = name;
    selection->watched[i].identifies |= field->identifies;
    note(&selection->watched[i], field->value, line);
}

static bool may_identify(const qo_named_value *field) {
    return field->identifies ||
           (qo_name_may_be_identity(field->name) && !qo_cell_is_number(field->value));
}

bool qo_selection_keeps(qo_selection *selection, const qo_data_file *file,
                        const qo_named_value *values, size_t count, size_t line) {
    bool keeps = true;
    for (size_t c = 0; c < file->conditions; c++) {
        const qo_named_value *const field = qo_find_path(values, count, file->where[c].column);
        if (field)
            note(&selection->asked[c], field->value, line);
        keeps &= field && matches(field->value, file->where[c].value);
    }
    for (size_t i = 0; keeps && i < count; i++)
        if (may_identify(&values[i]) && !is_asked_for(file, values[i].name))
            watch(selection, &values[i], line);
    selection->kept += keeps;
    return keeps;
}

typedef struct listing {
    char text[QO_MOST_LISTED_VALUES * (sizeof(qo_excerpt) + 4) + 8];
} listing;

static listing list_values(const qo_seen_values *seen) {
    listing list = {""};
    size_t used = 0;
    for (size_t i = 0; i < seen->count; i++)
        used += qo_format(list.text + used, sizeof list.text - used, "%s`%s`%s", i ? ", " : "",
                          seen->texts[i].text, i + 1 == QO_MOST_LISTED_VALUES ? ", ..." : "");
    return list;
}

static qosopt_status ask_which(const qo_seen_values *seen, const qo_data_file *file,
                               qo_error *error) {
    const char *value = seen->texts[seen->texts[0].text[0] ? 0 : 1].text;
    /* Of several metrics, the first may be a count. */
    for (size_t i = seen->count; i-- > 0;)
        if (qo_name_rank(qo_span_of(seen->texts[i].text), "cpu duration time") >= 0)
            value = seen->texts[i].text;
    const bool are_metrics =
        qo_name_rank(qo_span_of(seen->name.text), "metric measurement") >= 0 && !file->is_load;
    const char *const quote = strpbrk(value, " ,:{}[]#&*!|<>;()$") ? "'" : "";
    const char *const name_quote = strpbrk(seen->name.text, " #()") ? "'" : "";
    return qo_bad_input(error, ((qo_place){file->path, seen->second_line, 1}),
                        "the %s are of several %s, as %s`%s` has the values %s\n  Add "
                        "`%s%s%s%s%s%s%s%s%s` to %s, with the one that you want.",
                        file->is_load ? "loads"
                        : are_metrics ? "values"
                                      : "times",
                        are_metrics ? "metrics" : "tasks",
                        qo_is_digit(*seen->name.text) ? "column " : "", seen->name.text,
                        list_values(seen).text, file->by_options ? "--where " : "where: {",
                        name_quote, seen->name.text, name_quote, file->by_options ? "=" : ": ",
                        quote, value, quote, file->by_options ? "" : "}", qo_file_settler(file));
}

qosopt_status qo_refuse_condition(const qo_data_file *file, size_t index, qo_error *error) {
    return qo_bad_input(
        error, qo_file_place(file, file->where_at),
        "the file has no column `%s` to choose rows by\n  Correct the name, or remove %s.",
        qo_quote(qo_span_of(file->where[index].column)).text, qo_key(file, "where"));
}

static qosopt_status refuse_conditions(const qo_selection *selection, const qo_data_file *file,
                                       qo_error *error) {
    size_t c = 0;
    while (c + 1 < file->conditions && selection->asked[c].count > 0)
        c++;
    if (selection->asked[c].count == 0)
        return qo_refuse_condition(file, c, error);
    return qo_bad_input(error, qo_file_place(file, file->where_at),
                        "no row matches %s\n  The column `%s` has the values %s.",
                        qo_key(file, "where"), qo_quote(qo_span_of(file->where[c].column)).text,
                        list_values(&selection->asked[c]).text);
}

qosopt_status qo_selection_check(const qo_selection *selection, const qo_data_file *file,
                                 qo_error *error) {
    if (file->conditions > 0 && selection->kept == 0)
        return refuse_conditions(selection, file, error);
    for (size_t i = 0; i < selection->watched_count; i++)
        if (selection->watched[i].count > 1 && selection->watched[i].identifies)
            return ask_which(&selection->watched[i], file, error);
    return QOSOPT_OK;
}

qosopt_status qo_selection_warn(const qo_selection *selection, const qo_data_file *file,
                                qo_notes *warnings, qo_error *error) {
    for (size_t i = 0; i < selection->watched_count; i++)
        if (selection->watched[i].count > 1)
            return qo_warn_at(warnings, error, (qo_place){.file = file->path},
                              "`%s` has the values %s, and all were read as one task's times. If "
                              "they are different things, choose one with %s.",
                              selection->watched[i].name.text,
                              list_values(&selection->watched[i]).text, qo_key(file, "where"));
    return QOSOPT_OK;
}

/* `wait_unit` beside `wait` says nothing of the time in `cpu`. */
bool qo_is_unit_of(qo_span time, qo_span name, const qo_named_value *fields, size_t count) {
    if (!qo_name_is_unit(name))
        return false;
    bool is_anothers = false;
    for (size_t i = 0; i < count; i++)
        is_anothers |=
            qo_name_goes_with_unit(fields[i].name, name) && qo_cell_is_number(fields[i].value);
    return !is_anothers || qo_name_goes_with_unit(time, name);
}

qosopt_status qo_read_row_unit(const qo_data_file *file, qo_span text, qo_span name, qo_place place,
                               double *unit, qo_error *error) {
    *unit = qo_unit_length(text);
    if (*unit == 0)
        return qo_bad_input(
            error, place,
            "`%s` is not a unit of time\n  Keep only the rows that are times, with %s.",
            qo_quote(text).text, qo_key(file, "where"));
    const double named = qo_name_unit(name);
    if (named == 0 || named == *unit)
        return QOSOPT_OK;
    return qo_bad_input(
        error, place,
        "this row gives the unit `%s`, and the name `%s` gives another\n"
        "  Take the unit out of that name or, if the name is right, remove the rows' units.",
        qo_quote(text).text, qo_quote(name).text);
}
