/* Many small allocations with one lifetime. */
#ifndef QO_BASE_ARENA_H
#define QO_BASE_ARENA_H

#include <stddef.h>

/* Start from {0}. */
typedef struct qo_arena {
    struct qo_arena_block *newest;
} qo_arena;

/* Zeroed room for `count` items, or NULL when out of memory. */
void *qo_arena_alloc(qo_arena *arena, size_t count, size_t size);
char *qo_arena_copy(qo_arena *arena, const char *string);
void qo_arena_clear(qo_arena *arena);

#endif
