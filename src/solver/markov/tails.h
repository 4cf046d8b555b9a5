/* F[j](x) = P(backlog > x and the mode is j), on a circle of a given size or on a lattice. */
#ifndef QO_SOLVER_MARKOV_TAILS_H
#define QO_SOLVER_MARKOV_TAILS_H

#include "solver/markov/walks.h"

/* F[j](x) = P(backlog > x and the mode is j), on a circle of a given size. */

typedef struct qo_tails {
    const qo_walks *walks;
    size_t size;      /* of the circle */
    size_t length;    /* values from here on are the geometric tail alone */
    double *tilted;   /* `size` values of F(x) e^(tilt x) for each mode, less what wraps round */
    double geometric; /* the weight of the geometric tail at `length` */
    bool cut;         /* nothing is known from `length` on, after all */
    double turn;      /* after how many values they wrap round, or infinity */
    size_t stride;    /* they are in order of x modulo this, and then of x */

    /* In units of scale[j] e^(-tilt x): how far the equations are from holding, and what is left
     * of the faster terms where they should have died out. */
    double residual, leftover;
    double growth;  /* a further error, which grows by this much with each x */
    double largest; /* of the values, in those units; for the caller to set */
    size_t solves;  /* of the whole circle */
} qo_tails;

/* `sources` holds `fall` values for each mode: zeros at first, and afterwards a start for a larger
 * circle. `tolerance` is the residual to aim for, within about `most_solves`. False when out of
 * memory. */
bool qo_tails_solve(qo_tails *tails, const qo_walks *walks, size_t size, double tolerance,
                    size_t most_solves, double *sources, qo_scratch *scratch, qo_arena *arena);

/* F[mode](x), for x >= 0, times e^(tilt x). */
double qo_tails_at(const qo_tails *tails, size_t mode, int64_t x);

/* The tails when the times lie on a lattice, such as whole milliseconds, and the supply does not.
 */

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
