/* JSON through Jansson, which is loaded when a file needs it so that no other job pays for it. */
#ifndef QO_INPUT_DATA_JSON_READER_H
#define QO_INPUT_DATA_JSON_READER_H

#include "input/data/reading.h"

#include <jansson.h>

/* Start from {0}. */
typedef struct qo_json_reader {
    void *library;
    __typeof__(json_loadb) *load;
    __typeof__(json_delete) *destroy;
    __typeof__(json_object_get) *member;
    __typeof__(json_object_iter) *first;
    __typeof__(json_object_iter_next) *next;
    __typeof__(json_object_iter_key) *key;
    __typeof__(json_object_iter_value) *value;
    __typeof__(json_array_size) *length;
    __typeof__(json_array_get) *item;
    __typeof__(json_string_value) *string;
    __typeof__(json_integer_value) *integer;
    __typeof__(json_number_value) *number;

    json_t *root;
} qo_json_reader;

void qo_json_reader_clear(qo_json_reader *json);

/* A comment or a code fence, which may stand round JSON that was pasted. */
bool qo_is_json_note(qo_span line);

bool qo_is_json_lines(const qo_first_lines *sample);
bool qo_is_json_document(const qo_first_lines *sample);

/* These replace in->json->root. The text starts at the present line. */
qosopt_status qo_json_parse(qo_reading *in, qo_span text);
qosopt_status qo_json_read_document(qo_reading *in);

enum {
    QO_MOST_JSON_FIELDS = 64
};

/* A value as named texts. The members of an inner object are named "outer.inner". */
typedef struct qo_json_fields {
    qo_named_value at[QO_MOST_JSON_FIELDS];
    size_t count;
    char names[QO_MOST_JSON_FIELDS][200];
    char numbers[QO_MOST_JSON_FIELDS][32];
} qo_json_fields;

/* Adds a scalar, or an object's scalars, to `fields`, whose count starts at 0. */
void qo_json_flatten(const qo_json_reader *json, const char *name, json_t *value,
                     qo_json_fields *fields);

#endif
