/* Writes indented JSON as it goes. `key` is NULL for an array's element and for the outermost
 * value. */
#ifndef QO_OUTPUT_JSON_H
#define QO_OUTPUT_JSON_H

#include "base/text.h"

/* Start from {.text = ...}. */
typedef struct qo_json {
    qo_text *text;
    int depth;
    bool has_members; /* the innermost open object or array */
} qo_json;

void qo_json_begin_object(qo_json *json, const char *key);
void qo_json_end_object(qo_json *json);
void qo_json_begin_array(qo_json *json, const char *key);
void qo_json_end_array(qo_json *json);

/* Bytes that are not UTF-8 become U+FFFD. */
void qo_json_string(qo_json *json, const char *key, const char *value);
void qo_json_bool(qo_json *json, const char *key, bool value);
void qo_json_integer(qo_json *json, const char *key, int64_t value);
void qo_json_microseconds(qo_json *json, const char *key, qosopt_time value);

/* A value that is not finite is left out of an object, and is null in an array. */
void qo_json_number(qo_json *json, const char *key, double value);

/* An array of strings. */
void qo_json_notes(qo_json *json, const char *key, const qo_notes *notes);

#endif
