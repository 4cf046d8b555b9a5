#include "base/array.h"

#include <stdlib.h>
#include <string.h>

bool qo_reserve(void *array, size_t *capacity, size_t count, size_t item_size) {
    if (count <= *capacity)
        return true;
    const size_t room = count + count / 2 + 15;
    void *items = NULL;
    memcpy(&items, array, sizeof items);
    items = reallocarray(items, room, item_size);
    if (!items)
        return false;
    memcpy(array, &items, sizeof items);
    *capacity = room;
    return true;
}

static int ascending(const void *left, const void *right) {
    const double a = *(const double *)left;
    const double b = *(const double *)right;
    return (a > b) - (a < b);
}

void qo_sort_doubles(double *values, size_t count) {
    qsort(values, count, sizeof *values, ascending);
}
