/* One Wiener-Hopf factorisation on a circle of a given size. */
#ifndef QO_SOLVER_WIENER_HOPF_FACTOR_H
#define QO_SOLVER_WIENER_HOPF_FACTOR_H

#include "solver/wiener_hopf/error_limit.h"

typedef struct qo_backlog {
    double *mass; /* P(backlog = k) */
    size_t count;
    bool geometric; /* past the last mass each is e^-theta of the one before; otherwise 0 */

    /* Errors in the tilted masses, summed. Aliasing is measured only when deflating. */
    qo_error_parts error;
} qo_backlog;

/* `size` is a power of two, at least 16. Deflating divides out the roots at 1 and e^theta, which
 * keeps the size independent of the load but costs relative precision when backlog is rare. False
 * when out of memory. */
bool qo_factorise(const qo_walk *walk, size_t size, bool deflate, qo_scratch *scratch,
                  qo_backlog *backlog);

#endif
