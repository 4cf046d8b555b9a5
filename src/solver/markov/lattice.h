/* The tails when the times lie on a lattice, such as whole milliseconds, and the supply does not.
 */
#ifndef QO_SOLVER_MARKOV_LATTICE_H
#define QO_SOLVER_MARKOV_LATTICE_H

#include "solver/markov/tails.h"

/* The distance that divides the difference of any two steps, or 0 unless that is wide enough to
 * make this method quicker than a circle. */
size_t qo_lattice_stride(const qo_walk *steps, size_t modes);

/* For a tilted walk of independent jobs: whether to treat them as one mode, and use this method. */
bool qo_is_near_overload_on_lattice(const qo_walk *walk);

/* For tilted walks with a positive theta: about how many values it takes for all but the geometric
 * term to fall by the factor `tolerance`. */
double qo_lattice_length(const qo_walks *walks, size_t stride, double tolerance);

/* As qo_tails_solve, on at least `size` values. The tails keep those up to x = `furthest`. */
bool qo_lattice_solve(qo_tails *tails, const qo_walks *walks, size_t stride, size_t size,
                      size_t furthest, double tolerance, qo_scratch *scratch, qo_arena *arena);

#endif
