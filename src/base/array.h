/* Growing, sorting and measuring arrays. */
#ifndef QO_BASE_ARRAY_H
#define QO_BASE_ARRAY_H

#include <stdbool.h>
#include <stddef.h>

#define QO_COUNT_OF(array) (sizeof(array) / sizeof *(array))

/* Makes room for `count` items. `array` is the address of the array's pointer, which starts as
 * NULL. False when out of memory, and the array is then as it was. */
bool qo_reserve(void *array, size_t *capacity, size_t count, size_t item_size);

/* Into rising order; none may be NaN. */
void qo_sort_doubles(double *values, size_t count);

static inline size_t qo_fewer(size_t a, size_t b) {
    return a < b ? a : b;
}

static inline size_t qo_more(size_t a, size_t b) {
    return a > b ? a : b;
}

#endif
