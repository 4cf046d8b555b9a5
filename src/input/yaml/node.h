/* A YAML tree with positions. Nodes never change, so aliases and edited copies share them. */
#ifndef QO_INPUT_YAML_NODE_H
#define QO_INPUT_YAML_NODE_H

#include "input/text/words.h"

typedef enum qo_node_kind {
    QO_EMPTY, /* nothing was written */
    QO_NULL,  /* `null` or `~` */
    QO_SCALAR,
    QO_LIST,
    QO_MAP
} qo_node_kind;

typedef struct qo_node qo_node;

typedef struct qo_entry {
    const qo_node *key; /* a scalar; NULL in a list */
    const qo_node *value;
    size_t distance; /* 0 for a map's own keys, and more for those that `<<` ranks lower */
} qo_entry;

struct qo_node {
    qo_node_kind kind;
    qo_place place;
    const char *text; /* trimmed; empty in lists and maps */
    const qo_entry *entries;
    size_t count;

    /* A long trace from a program's own array is not spelt out. It is a scalar, whose text is the
     * array's checksum, so that equal traces are still recognised. */
    const qosopt_time *times;
    size_t time_count;
};

/* A map's value for the key, or NULL. `map` may be NULL or of any kind. */
const qo_node *qo_node_find(const qo_node *map, const char *key);

/* False for NULL and for nodes that hold no value. */
bool qo_node_given(const qo_node *node);

/* For messages: "`text`", "a list", "nothing". */
typedef struct qo_description {
    char text[sizeof(qo_excerpt) + 2];
} qo_description;

qo_description qo_node_describe(const qo_node *node);

/* Where to report that `node` does not go with `other`: a command-line option is the likelier
 * cause. `other` may be NULL. */
qo_place qo_node_blame(const qo_node *node, const qo_node *other);

/* Reads one document of UTF-8 text into `arena`. Places point to `name`; with `is_option` they
 * have no line. */
qosopt_status qo_node_parse(qo_span text, const char *name, bool is_option, qo_arena *arena,
                            const qo_node **root, qo_error *error);

#endif
