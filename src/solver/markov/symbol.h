/* Solving (I - A(z)) y = f at every point of a circle at once. Only the entries that elimination
 * can fill are kept, so a cycle of modes costs no more than its length. */
#ifndef QO_SOLVER_MARKOV_SYMBOL_H
#define QO_SOLVER_MARKOV_SYMBOL_H

#include "solver/markov/walks.h"
#include "solver/wiener_hopf/circle.h"

typedef struct qo_symbol {
    const qo_circle *circle;
    size_t count;
    double **entries; /* the LU factors, with the pivots inverted; NULL where they are 0 */
} qo_symbol;

/* How many entries the factors have; 0 when out of memory. */
size_t qo_symbol_entries(const qo_modes *chain, qo_arena *arena);

/* These return false when out of memory. */
bool qo_symbol_init(qo_symbol *symbol, const qo_walks *walks, const qo_circle *circle,
                    qo_scratch *scratch, qo_arena *arena);

/* In place, on one run of circle->size tilted terms for each mode, from a scratch buffer. */
bool qo_symbol_solve(const qo_symbol *symbol, double *terms);

/* Multiplying by I - A within a window of `fall` points, which nearly undoes the solve there. */
typedef struct qo_window {
    const qo_walks *walks;
    qo_circle circle;
    double *steps; /* each mode's, on the circle */
    double *terms;
} qo_window;

bool qo_window_init(qo_window *window, const qo_walks *walks, qo_scratch *scratch);

/* `fall` values for each mode, in units of its scale. */
bool qo_window_apply(const qo_window *window, const double *in, double *out);

#endif
