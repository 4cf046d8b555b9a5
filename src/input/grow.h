/* Arrays that grow one item at a time. */
#ifndef QO_INPUT_GROW_H
#define QO_INPUT_GROW_H

#include <stdlib.h>

/* The array with room for an item after its first `count`, or NULL with `items` left as it was. */
static inline void *qo_grow(void *items, size_t count, size_t *capacity, size_t size) {
    if (count < *capacity)
        return items;
    const size_t larger = count ? 2 * count : 64;
    void *const moved = realloc(items, larger * size);
    if (moved)
        *capacity = larger;
    return moved;
}

#endif
