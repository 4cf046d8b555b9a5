#include "input/data/selection.h"

#include "base/index.h"

#include <string.h>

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
        if (qo_same_name(name, file->where[i].column))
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
    note(&selection->watched[i], field->value, line);
}

bool qo_selection_keeps(qo_selection *selection, const qo_data_file *file,
                        const qo_named_value *values, size_t count, size_t line) {
    bool keeps = true;
    for (size_t c = 0; c < file->conditions; c++) {
        size_t i = 0;
        while (i < count && !qo_same_name(values[i].name, file->where[c].column))
            i++;
        if (i < count)
            note(&selection->asked[c], values[i].value, line);
        keeps &= i < count && matches(values[i].value, file->where[c].value);
    }
    for (size_t i = 0; keeps && i < count; i++)
        if (values[i].identifies && !is_asked_for(file, values[i].name))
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
    const char *const value = seen->texts[seen->texts[0].text[0] ? 0 : 1].text;
    const char *const quote = strpbrk(value, " ,:{}[]#&*!|<>;()$") ? "'" : "";
    return qo_bad_input(error, ((qo_place){file->path, seen->second_line, 1}),
                        "the times are of several tasks, as %s`%s` has the values %s\n  Add "
                        "`%s%s%s%s%s%s%s` to %s, with the one that you want.",
                        qo_is_digit(*seen->name.text) ? "column " : "", seen->name.text,
                        list_values(seen).text, file->by_options ? "--where " : "where: {",
                        seen->name.text, file->by_options ? "=" : ": ", quote, value, quote,
                        file->by_options ? "" : "}", qo_file_settler(file));
}

static qosopt_status refuse_conditions(const qo_selection *selection, const qo_data_file *file,
                                       qo_error *error) {
    const qo_place place = qo_file_place(file, file->where_at);
    size_t c = 0;
    while (c + 1 < file->conditions && selection->asked[c].count > 0)
        c++;
    const qo_excerpt column = qo_quote(qo_span_of(file->where[c].column));
    if (selection->asked[c].count == 0)
        return qo_bad_input(
            error, place,
            "the file has no column `%s` to choose rows by\n  Correct the name, or remove %s.",
            column.text, qo_file_setting(file, "where", NULL).text);
    return qo_bad_input(error, place, "no row matches %s\n  The column `%s` has the values %s.",
                        qo_file_setting(file, "where", NULL).text, column.text,
                        list_values(&selection->asked[c]).text);
}

qosopt_status qo_selection_check(const qo_selection *selection, const qo_data_file *file,
                                 qo_error *error) {
    if (file->conditions > 0 && selection->kept == 0)
        return refuse_conditions(selection, file, error);
    for (size_t i = 0; i < selection->watched_count; i++)
        if (selection->watched[i].count > 1)
            return ask_which(&selection->watched[i], file, error);
    return QOSOPT_OK;
}
