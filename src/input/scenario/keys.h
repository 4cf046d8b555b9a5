/* The keys that a mapping may have. Reading and editing a document follow the same tables. */
#ifndef QO_INPUT_SCENARIO_KEYS_H
#define QO_INPUT_SCENARIO_KEYS_H

#include "input/yaml/node.h"

typedef struct qo_keys qo_keys;

typedef struct qo_key {
    const char *name;
    const qo_keys *inner; /* the keys of its value, when that is a mapping */
    unsigned group;       /* unless 0, the keys of one group exclude each other */
    unsigned only_with;   /* unless 0, bit i is set when it may stand beside key i */
    bool required;
    bool is_list; /* of mappings with the `inner` keys */
} qo_key;

struct qo_keys {
    const char *owner;   /* "a task" */
    const char *example; /* of the whole mapping */
    const qo_key *keys;
    size_t count;
    bool holds_anchors; /* keys that begin with `x-` or `.` are passed over */
};

#define QO_KEYS(table) .keys = (table), .count = QO_COUNT_OF(table)

/* A key as one mapping gives it. */
typedef struct qo_field {
    const char *name;
    const qo_node *node; /* NULL when the key is absent or null */
    bool written;        /* even if as null */
} qo_field;

/* NULL when there is no such key. */
const qo_key *qo_keys_find(const qo_keys *keys, qo_span name);
qosopt_status qo_keys_unknown(const qo_keys *keys, qo_span name, qo_place place, qo_error *error);

/* It is an error that `map` holds something other than keys and values. */
qosopt_status qo_keys_check_map(const qo_keys *keys, const qo_node *map, qo_error *error);

/* Fills one field for each key of the table. A `map` that is NULL or holds nothing has no keys. */
qosopt_status qo_keys_read(const qo_keys *keys, const qo_node *map, qo_field *fields,
                           qo_error *error);

/* Takes from `defaults` what neither a field nor one of its group has written. */
void qo_keys_inherit(const qo_keys *keys, const qo_field *defaults, qo_field *fields);

/* As qo_keys_read for a mapping that must have one key of `group`, whose index is `*chosen`. */
qosopt_status qo_keys_choose(const qo_keys *keys, const qo_node *map, unsigned group,
                             qo_field *fields, size_t *chosen, qo_error *error);

#endif
