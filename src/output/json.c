#include "output/json.h"

#include "base/number.h"
#include "base/unicode.h"

#include <inttypes.h>
#include <math.h>

static void write_quoted(qo_text *text, const char *string) {
    qo_text_puts(text, "\"");
    while (*string) {
        const char *const start = string;
        const int32_t character = qo_next_character(&string);
        if (character == QO_NOT_UTF8)
            qo_text_puts(text, "\\ufffd");
        else if (character == '"' || character == '\\')
            qo_text_printf(text, "\\%c", *start);
        else if (qo_is_control(character))
            qo_text_printf(text, "\\u%04x", (unsigned)character);
        else
            qo_text_append(text, start, (size_t)(string - start));
    }
    qo_text_puts(text, "\"");
}

static void new_line(qo_json *json) {
    qo_text_printf(json->text, "\n%*s", 2 * json->depth, "");
}

static void begin_value(qo_json *json, const char *key) {
    if (json->depth > 0) {
        qo_text_puts(json->text, json->has_members ? "," : "");
        new_line(json);
    }
    if (key) {
        write_quoted(json->text, key);
        qo_text_puts(json->text, ": ");
    }
    json->has_members = true;
}

static void write_token(qo_json *json, const char *key, const char *token) {
    begin_value(json, key);
    qo_text_puts(json->text, token);
}

static void open_container(qo_json *json, const char *key, const char *bracket) {
    write_token(json, key, bracket);
    json->depth++;
    json->has_members = false;
}

static void close_container(qo_json *json, const char *bracket) {
    json->depth--;
    if (json->has_members)
        new_line(json);
    qo_text_puts(json->text, bracket);
    json->has_members = true;
    if (json->depth == 0)
        qo_text_puts(json->text, "\n");
}

void qo_json_begin_object(qo_json *json, const char *key) {
    open_container(json, key, "{");
}

void qo_json_end_object(qo_json *json) {
    close_container(json, "}");
}

void qo_json_begin_array(qo_json *json, const char *key) {
    open_container(json, key, "[");
}

void qo_json_end_array(qo_json *json) {
    close_container(json, "]");
}

void qo_json_string(qo_json *json, const char *key, const char *value) {
    begin_value(json, key);
    write_quoted(json->text, value);
}

void qo_json_bool(qo_json *json, const char *key, bool value) {
    write_token(json, key, value ? "true" : "false");
}

void qo_json_integer(qo_json *json, const char *key, int64_t value) {
    begin_value(json, key);
    qo_text_printf(json->text, "%" PRId64, value);
}

void qo_json_microseconds(qo_json *json, const char *key, qosopt_time value) {
    write_token(json, key, qo_show_microseconds(value).text);
}

void qo_json_number(qo_json *json, const char *key, double value) {
    if (isfinite(value))
        write_token(json, key, qo_show_exact(value).text);
    else if (!key)
        write_token(json, key, "null");
}

void qo_json_notes(qo_json *json, const char *key, const qo_notes *notes) {
    qo_json_begin_array(json, key);
    for (size_t i = 0; i < notes->count; i++)
        qo_json_string(json, NULL, notes->items[i]);
    qo_json_end_array(json);
}
