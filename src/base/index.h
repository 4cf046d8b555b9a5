/* A hash table from bytes to pointers. */
#ifndef QO_BASE_INDEX_H
#define QO_BASE_INDEX_H

#include "base/arena.h"

#include <stdint.h>

/* Start from {0}. */
typedef struct qo_index {
    qo_arena arena;
    struct qo_index_entry **entries;
    size_t capacity;
    size_t count;
    struct qo_index_entry *removed; /* a list, whose room is used again for keys of the same size */
} qo_index;

/* Where the key's value is kept, holding NULL when the key is new. The key is copied and the slot
 * never moves. NULL when out of memory. */
const void **qo_index_slot(qo_index *index, const void *key, size_t size);

/* Keeps a copy of the value under a new key. It is for caches, so it does nothing when the key is
 * there already, or memory is out. */
void qo_index_keep(qo_index *index, const void *key, size_t size, const void *value,
                   size_t value_size);

/* NULL when the key is absent. */
const void *qo_index_find(const qo_index *index, const void *key, size_t size);
/* The key must be there. Its slot is no longer valid. */
void qo_index_remove(qo_index *index, const void *key, size_t size);

void qo_index_clear(qo_index *index);

uint64_t qo_hash(const void *bytes, size_t size);

#endif
