#include "input/data/json_reader.h"

#include "base/symbol.h"
#include "input/data/names.h"

/* The whole of it is held in memory, at about ten times its size. */
enum {
    LONGEST_DOCUMENT = 64 << 20,
    DEEPEST_NAME = 4
};

static qosopt_status open_library(qo_json_reader *json, qo_error *error) {
    void *const library = json->library =
        dlopen("libjansson.so.4", RTLD_LAZY | RTLD_LOCAL | RTLD_NODELETE);
    if (library && qo_find_function(library, "json_loadb", &json->load) &&
        qo_find_function(library, "json_delete", &json->destroy) &&
        qo_find_function(library, "json_object_get", &json->member) &&
        qo_find_function(library, "json_object_iter", &json->first) &&
        qo_find_function(library, "json_object_iter_next", &json->next) &&
        qo_find_function(library, "json_object_iter_key", &json->key) &&
        qo_find_function(library, "json_object_iter_value", &json->value) &&
        qo_find_function(library, "json_array_size", &json->length) &&
        qo_find_function(library, "json_array_get", &json->item) &&
        qo_find_function(library, "json_string_value", &json->string) &&
        qo_find_function(library, "json_integer_value", &json->integer) &&
        qo_find_function(library, "json_number_value", &json->number))
        return QOSOPT_OK;
    return qo_failed(error,
                     "reading JSON needs Jansson, which did not load (%.300s)\n  Install the "
                     "package libjansson4.",
                     dlerror());
}

void qo_json_reader_clear(qo_json_reader *json) {
    if (json->root)
        json->destroy(json->root);
    if (json->library)
        dlclose(json->library);
}

bool qo_is_json_note(qo_span line) {
    line = qo_trim(line);
    return qo_has_prefix(line, "#") || qo_has_prefix(line, "//") || qo_has_prefix(line, "```");
}

/* The sample's line of that index, counting none that is a note; empty past the last. */
static qo_span line_at(const qo_first_lines *sample, size_t index) {
    for (size_t i = 0; i < sample->count; i++)
        if (!qo_is_json_note(sample->lines[i].text) && index-- == 0)
            return qo_trim(qo_without_escapes(sample->lines[i].text));
    return qo_span_of("");
}

bool qo_is_json_lines(const qo_first_lines *sample) {
    const qo_span first = line_at(sample, 0);
    return qo_has_prefix(first, "{") && first.end[-1] == '}' &&
           qo_has_prefix(line_at(sample, 1), "{");
}

/* A bracket may also start a bucket, or a line of a log. */
bool qo_is_json_document(const qo_first_lines *sample) {
    if (sample->count == 0 || qo_is_json_lines(sample))
        return false;
    qo_span first = line_at(sample, 0);
    const qo_span second = line_at(sample, 1);
    double number = 0;
    if (qo_take(&first, "{"))
        return true;
    if (!qo_take(&first, "["))
        return false;
    if (first.start == first.end || *first.start == '{' || *first.start == '[')
        return true;
    size_t numbers = 0;
    while (qo_take_number(&first, &number) && ++numbers && qo_take(&first, ",")) {
    }
    if (numbers == 0 || first.end[-1] == ',')
        return numbers > 0;
    /* A bucket has two edges, and then a count. */
    const bool is_closed = qo_take(&first, "]");
    const bool may_be_bucket = numbers <= 2 && qo_has_digit(first);
    return !qo_has_prefix(second, "[") && !may_be_bucket && (is_closed || numbers > 2);
}

qosopt_status qo_json_parse(qo_reading *in, qo_span text) {
    qo_json_reader *const json = in->json;
    if (!json->library)
        QO_TRY(open_library(json, in->error));
    if (json->root)
        json->destroy(json->root);
    json_error_t fault;
    json->root = json->load(text.start, qo_span_length(text), JSON_REJECT_DUPLICATES, &fault);
    if (json->root)
        return QOSOPT_OK;
    if (!fault.text[0] || json_error_code(&fault) == json_error_out_of_memory)
        return qo_no_memory(in->error);
    const qo_place place = {
        in->file->path, qo_reading_place(in).line + (size_t)(fault.line > 1 ? fault.line - 1 : 0),
        (size_t)(fault.column > 1 ? fault.column : 1)};
    return qo_bad_input(in->error, place,
                        "this is not valid JSON: %s\n  Correct it, or remove other text and any "
                        "record that was cut short.",
                        qo_quote(qo_span_of(fault.text)).text);
}

typedef struct document {
    qo_text text;
    size_t line;
} document;

/* Blank lines and indents are put back, so that an error has the right place. */
static qosopt_status gather(qo_reading *in, qo_span trimmed, void *state) {
    document *const whole = state;
    const size_t number = in->table->line.number;
    const qo_span line = in->table->line.text;
    if (qo_is_json_note(trimmed))
        return QOSOPT_OK;
    if (whole->text.length + qo_span_length(line) + (number - whole->line) > LONGEST_DOCUMENT)
        return qo_refuse_line(in,
                              "this JSON document is larger than %d MB\n  Write one record on each "
                              "line, or save it as CSV.",
                              LONGEST_DOCUMENT >> 20);
    for (; whole->line < number; whole->line++)
        qo_text_puts(&whole->text, "\n");
    qo_text_append(&whole->text, line.start, qo_span_length(line));
    return whole->text.failed ? qo_no_memory(in->error) : QOSOPT_OK;
}

qosopt_status qo_json_read_document(qo_reading *in) {
    document whole = {.line = 1};
    qosopt_status status = qo_read_each_line(in, gather, &whole);
    if (status == QOSOPT_OK)
        status = qo_json_parse(in, qo_span_of(qo_text_string(&whole.text)));
    qo_text_clear(&whole.text);
    return status;
}

static void flatten(const qo_json_reader *json, const char *name, json_t *value, int depth,
                    qo_json_fields *fields) {
    if (!value || fields->count == QO_MOST_JSON_FIELDS || json_is_array(value))
        return;
    if (json_is_object(value)) {
        for (void *at = json->first(value); at && depth < DEEPEST_NAME;
             at = json->next(value, at)) {
            char inner[sizeof *fields->names];
            if (*name)
                qo_format(inner, sizeof inner, "%s.%s", name, json->key(at));
            flatten(json, *name ? inner : json->key(at), json->value(at), depth + 1, fields);
        }
        return;
    }
    char *const number = fields->numbers[fields->count];
    char *const kept = fields->names[fields->count];
    *(char *)mempcpy(kept, name, strnlen(name, sizeof *fields->names - 1)) = '\0';
    const char *text = json_is_string(value)  ? json->string(value)
                       : json_is_true(value)  ? "true"
                       : json_is_false(value) ? "false"
                                              : "null";
    if (json_is_integer(value))
        qo_format(number, sizeof *fields->numbers, "%lld", (long long)json->integer(value));
    else if (json_is_real(value))
        qo_format(number, sizeof *fields->numbers, "%.17g", json->number(value));
    const qo_span label = qo_span_of(kept);
    fields->at[fields->count++] =
        (qo_named_value){label, qo_span_of(json_is_number(value) ? number : text),
                         !json_is_real(value) && qo_name_is_identity(label)};
}

void qo_json_flatten(const qo_json_reader *json, const char *name, json_t *value,
                     qo_json_fields *fields) {
    flatten(json, name, value, 0, fields);
}
