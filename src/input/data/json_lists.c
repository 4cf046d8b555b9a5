#include "input/data/json_lists.h"

#include "input/data/loads/load.h"
#include "input/data/names.h"

enum {
    DEEPEST = 12,
    ITEMS_SEARCHED = 8 /* of each list, for a field */
};

typedef struct path {
    char text[200];
} path;

static path path_to(const char *name, const char *member) {
    path inner;
    qo_format(inner.text, sizeof inner.text, "%s%s%s", name, *name ? "." : "", member);
    return inner;
}

/* A list in a list is a row, as in [instant, value], whose fields count from 1. */
static path path_in_row(const char *name, size_t index) {
    return path_to(name, qo_label_of("%zu", index + 1).text);
}

typedef struct search {
    const qo_reading *in;
    qo_text *paths; /* unless NULL, it takes those of all numbers and nothing is found */
    int lists;      /* that must be passed on the way to a field */
} search;

static bool is_wanted(const search *how, const char *name, const json_t *value) {
    const qo_data_file *const file = how->in->file;
    const char *const given = file->start ? file->start : file->columns[0];
    const qo_span span = qo_span_of(name);
    if (how->paths) {
        char item[sizeof(qo_excerpt) + 2];
        qo_format(item, sizeof item, "`%s`", qo_quote(span).text);
        /* One cell of each row is seldom all the jobs, and may be an instant. */
        const bool is_cell =
            span.end - span.start > 2 && span.end[-2] == '.' && qo_is_digit(span.end[-1]);
        if (json_is_number(value) && !is_cell && how->paths->length < 300 &&
            !strstr(qo_text_string(how->paths), item))
            qo_text_printf(how->paths, "%s%s", how->paths->length ? ", " : "", item);
        return false;
    }
    if (given)
        return qo_path_ends_with(span, given);
    return file->is_load &&
           (qo_name_is_load(span) || qo_name_is_idle(span) || qo_path_ends_with(span, "2"));
}

/* Whether the value has the wanted field. */
static bool leads(search how, const char *name, json_t *value, int depth) {
    const qo_json_reader *const json = how.in->json;
    if (depth > DEEPEST)
        return false;
    if (!json_is_array(value) && !json_is_object(value))
        return how.lists <= 0 && is_wanted(&how, name, value);
    for (void *at = json->first(value); at; at = json->next(value, at))
        if (leads(how, path_to(name, json->key(at)).text, json->value(at), depth + 1))
            return true;
    how.lists--;
    /* The whole of the outermost list is searched, as its records may differ. */
    for (size_t i = 0; i < json->length(value) && (i < ITEMS_SEARCHED || how.lists > 0); i++) {
        json_t *const item = json->item(value, i);
        for (size_t cell = 0; cell < json->length(item) && cell < ITEMS_SEARCHED; cell++)
            if (leads(how, path_in_row(name, cell).text, json->item(item, cell), depth + 1))
                return true;
        if (!json_is_array(item) && leads(how, name, item, depth + 1))
            return true;
    }
    return false;
}

bool qo_json_has_list(const qo_reading *in) {
    return leads((search){in, .lists = 1}, "", in->json->root, 0);
}

void qo_json_suggest_paths(const qo_reading *in) {
    qo_text paths = {0};
    (void)leads((search){in, &paths, 2}, "", in->json->root, 0);
    char *const message = in->error->message;
    const size_t used = strlen(message);
    if (paths.length > 0 && !paths.failed)
        qo_format(message + used, sizeof in->error->message - used,
                  " %s also reaches into lists, which here have %s.", qo_key(in->file, "column"),
                  qo_text_string(&paths));
    qo_text_clear(&paths);
}

typedef struct walk {
    qo_reading *in;
    qo_records *records;
    qo_json_fields fields;
} walk;

/* The list that an object has, itself or in inner objects, on the way to the wanted field. */
typedef struct way {
    json_t *list;
    path name;
    bool has_other; /* list beside it */
} way;

static qosopt_status find_way(const walk *state, const char *name, json_t *object, int depth,
                              way *found) {
    const qo_reading *const in = state->in;
    for (void *at = in->json->first(object); at && depth < DEEPEST;
         at = in->json->next(object, at)) {
        json_t *const value = in->json->value(at);
        const path inner = path_to(name, in->json->key(at));
        QO_TRY(find_way(state, inner.text, value, depth + 1, found));
        if (!json_is_array(value))
            continue;
        found->has_other = true;
        if (!leads((search){.in = in}, inner.text, value, depth))
            continue;
        if (found->list)
            return qo_refuse_line(in,
                                  "the lists `%s` and `%s` both have that field\n  Start the name "
                                  "in %s with one of them, and a dot.",
                                  qo_quote(qo_span_of(found->name.text)).text,
                                  qo_quote(qo_span_of(inner.text)).text,
                                  qo_key(in->file, "column"));
        found->list = value;
        found->name = inner;
    }
    return QOSOPT_OK;
}

/* Records that each have a list of jobs may be of different tasks, though none has a name. */
static void number_record(walk *state, size_t index) {
    qo_json_fields *const fields = &state->fields;
    for (size_t i = 0; i < fields->count; i++)
        if (fields->at[i].identifies)
            return;
    if (fields->count == QO_MOST_JSON_FIELDS || state->in->file->is_load)
        return;
    char *const number = fields->numbers[fields->count];
    qo_format(number, sizeof *fields->numbers, "%zu", index);
    fields->at[fields->count++] = (qo_named_value){qo_span_of("record"), qo_span_of(number), true};
}

/* `index` is the value's place in its list, from 1; or 0. */
static qosopt_status read_value(walk *state, const char *name, json_t *value, size_t index,
                                int depth) {
    const qo_json_reader *const json = state->in->json;
    qo_json_fields *const fields = &state->fields;
    way found = {.list = index == 0 && json_is_array(value) ? value : NULL};
    const size_t outer = fields->count;
    qo_json_flatten(json, *name || json_is_object(value) ? name : "value", value, fields);
    for (size_t cell = 0; index > 0 && cell < json->length(value); cell++)
        qo_json_flatten(json, path_in_row(name, cell).text, json->item(value, cell), fields);
    QO_TRY(find_way(state, name, value, depth, &found));
    if (found.list && index > 0)
        number_record(state, index);
    for (size_t i = 0; i < json->length(found.list); i++)
        QO_TRY(read_value(state, found.name.text, json->item(found.list, i), i + 1, depth + 1));
    /* A record whose list is empty has no jobs. */
    const qo_data_file *const file = state->in->file;
    const char *const given = file->start ? file->start : file->columns[0];
    const bool is_job = !found.list && (!found.has_other || !given ||
                                        qo_find_path(fields->at, fields->count, given));
    if (is_job)
        QO_TRY(qo_read_record(state->in, state->records, fields->at, fields->count));
    fields->count = outer;
    return QOSOPT_OK;
}

qosopt_status qo_json_read_lists(qo_reading *in, qo_records *records) {
    walk state;
    state.in = in;
    state.records = records;
    state.fields.count = 0;
    return read_value(&state, "", in->json->root, 0, 0);
}
