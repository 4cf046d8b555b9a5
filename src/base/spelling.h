/* Finding what a mistyped name was meant to be. */
#ifndef QO_BASE_SPELLING_H
#define QO_BASE_SPELLING_H

#include <stddef.h>

/* Insertions, deletions, changes and swaps of neighbours that turn one word into the other,
 * ignoring case. Only the first 63 bytes of each count. */
size_t qo_edit_distance(const char *a, const char *b);

/* The first of the closest names, or NULL when there are none. */
const char *qo_nearest_name(const char *word, const char *const *names, size_t count);

#endif
