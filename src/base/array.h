/* Arrays that grow. */
#ifndef QO_BASE_ARRAY_H
#define QO_BASE_ARRAY_H

#include <stdbool.h>
#include <stddef.h>

/* Makes room for `count` items. `array` is the address of the array's pointer, which starts as
 * NULL. False when out of memory, and the array is then as it was. */
bool qo_reserve(void *array, size_t *capacity, size_t count, size_t item_size);

#endif
