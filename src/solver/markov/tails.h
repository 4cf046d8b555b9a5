/* F[j](x) = P(backlog > x and the mode is j), on a circle of a given size. */
#ifndef QO_SOLVER_MARKOV_TAILS_H
#define QO_SOLVER_MARKOV_TAILS_H

#include "solver/markov/walks.h"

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

#endif
