/* Small Markov chains. Matrices are row by row. */
#ifndef QO_MODEL_CHAIN_H
#define QO_MODEL_CHAIN_H

#include <stdbool.h>
#include <stddef.h>

/* The long-run share of each state, when every state reaches every other. False when out of
 * memory. */
bool qo_stationary(const double *transitions, size_t count, double *shares);

/* Whether every state reaches every other, of at most 64. If not, `*from` never reaches `*to`. */
bool qo_is_irreducible(const double *transitions, size_t count, size_t *from, size_t *to);

#endif
