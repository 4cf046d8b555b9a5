/* One cycle of GMRES. */
#ifndef QO_SOLVER_MARKOV_GMRES_H
#define QO_SOLVER_MARKOV_GMRES_H

#include "solver/workspace.h"

typedef struct qo_operator {
    size_t size;
    bool (*apply)(void *data, const double *in, double *out); /* false when out of memory */
    void *data;
} qo_operator;

/* Replaces b in `vector` by an x with A x near b: within `tolerance` in length, or as near as
 * `steps` steps get. False when out of memory. */
bool qo_gmres(const qo_operator *matrix, double *vector, double tolerance, size_t steps,
              qo_scratch scratch);

#endif
