/* The keys that a mapping may have, with their types. Reading, editing, the errors for unknown keys
 * and the test of the JSON Schema all follow the same tables. */
#ifndef QO_INPUT_SCENARIO_KEYS_H
#define QO_INPUT_SCENARIO_KEYS_H

#include "input/yaml/node.h"

#include <stddef.h>

enum {
    QO_MAX_KEYS = 64 /* in one mapping: the bits of `only_with` */
};

typedef struct qo_keys qo_keys;

/* A key as one mapping gives it. */
typedef struct qo_field {
    const char *name;
    const qo_node *node; /* NULL when the key is absent or null */
    bool written;        /* even if as null */
} qo_field;

typedef enum qo_key_type {
    QO_KEY_OTHER, /* left to `read`, or without that to the code that reads the mapping */
    QO_KEY_TEXT,
    QO_KEY_FLAG,
    QO_KEY_CHOICE,
    QO_KEY_WHOLE,
    QO_KEY_NUMBER,
    QO_KEY_PROBABILITY,
    QO_KEY_TIME,
    QO_KEY_DURATION
} qo_key_type;

typedef struct qo_key {
    const char *name;

    /* Set by the macros below. The value goes to a member of the mapping's target. */
    size_t offset, size;
    double least, most;
    const char *const *names; /* of the choices */
    size_t name_count;
    qo_key_type type;

    unsigned group; /* unless 0, the keys of one group exclude each other */

    /* Stores a value that needs converting, in place of its type. It is given the whole target. */
    qosopt_status (*read)(qo_field field, void *target, qo_error *error);

    const qo_keys *inner; /* the keys of its value, when that is a mapping */
    uint64_t only_with;   /* unless 0, bit i is set when it may stand beside key i */
    bool required;
    bool is_list;       /* of mappings with the `inner` keys */
    bool has_any_keys;  /* its value is a mapping whose keys the user names */
    bool names_file;    /* of data, when its value is a text */
    bool takes_auto;    /* which leaves the default */
    bool least_is_idle; /* a whole number's `least` asks for nothing, as a flag's `false` does */
} qo_key;

/* A key's type and place, as in {"weight", QO_NUMBER_IN(qo_task, weight, 1e-9, 1e9)}. One whose
 * member has the wrong C type does not compile. */
// clang-format off
// NOLINTBEGIN(bugprone-macro-parentheses)
#define QO_STORED(kind, T, member, ...) .type = (kind), .offset = offsetof(T, member), \
    .size = sizeof ((T *)0)->member * _Generic(((T *)0)->member, __VA_ARGS__)
#define QO_TEXT_IN(T, member) QO_STORED(QO_KEY_TEXT, T, member, const char *: 1)
#define QO_FLAG_IN(T, member) QO_STORED(QO_KEY_FLAG, T, member, bool: 1)
#define QO_TIME_IN(T, member) QO_STORED(QO_KEY_TIME, T, member, qosopt_time: 1)
#define QO_PROBABILITY_IN(T, member) QO_STORED(QO_KEY_PROBABILITY, T, member, double: 1)
#define QO_DURATION_IN(T, member, low) QO_STORED(QO_KEY_DURATION, T, member, double: 1), \
    .least = (low)
#define QO_NUMBER_IN(T, member, low, high) QO_STORED(QO_KEY_NUMBER, T, member, double: 1), \
    .least = (low), .most = (high)
#define QO_WHOLE_IN(T, member, low, high) \
    QO_STORED(QO_KEY_WHOLE, T, member, int: 1, int64_t: 1, size_t: 1), .least = (low), .most = (high)
#define QO_CHOICE_IN(T, member, list) QO_STORED(QO_KEY_CHOICE, T, member, unsigned: 1), \
    .names = (list), .name_count = QO_COUNT_OF(list)
// NOLINTEND(bugprone-macro-parentheses)
// clang-format on

struct qo_keys {
    const char *owner;   /* "a task" */
    const char *example; /* of the whole mapping */
    const qo_key *keys;
    size_t count;
    bool holds_anchors; /* keys that begin with `x-` or `.` are passed over */
};

#define QO_KEYS(table) .keys = (table), .count = QO_COUNT_OF(table)

/* Whether the map has the key or another of its group, and so hides what it would inherit. */
bool qo_keys_gives(const qo_keys *keys, const qo_node *map, const qo_key *key);

/* NULL when there is no such key. */
const qo_key *qo_keys_find(const qo_keys *keys, qo_span name);
qosopt_status qo_keys_unknown(const qo_keys *keys, qo_span name, qo_place place, qo_error *error);

/* It is an error that `map` holds something other than keys and values. */
qosopt_status qo_keys_check_map(const qo_keys *keys, const qo_node *map, qo_error *error);

/* Fills one field for each key of the table. A `map` that is NULL or holds nothing has no keys. */
qosopt_status qo_keys_read(const qo_keys *keys, const qo_node *map, qo_field *fields,
                           qo_error *error);

/* The value of the key with this name, or NULL. `fields` ends with one that has no name. */
const qo_node *qo_given(const qo_field *fields, const char *name);

/* Takes from `defaults` what neither a field nor one of its group has written. */
void qo_keys_inherit(const qo_keys *keys, const qo_field *defaults, qo_field *fields);

/* As qo_keys_read for a mapping that must have one key of `group`, whose index is `*chosen`. */
qosopt_status qo_keys_choose(const qo_keys *keys, const qo_node *map, unsigned group,
                             qo_field *fields, size_t *chosen, qo_error *error);

#endif
