/* The miss probability from the low frequencies of the circle alone. Smooth times have next to
 * nothing at the others, so the transforms need not grow with the grid. */
#ifndef QO_SOLVER_WIENER_HOPF_BAND_H
#define QO_SOLVER_WIENER_HOPF_BAND_H

#include "solver/wiener_hopf/walk.h"

/* P(w + X > slack) for a measured walk that drains, and a positive slack. Leaves `*miss` alone when
 * the steps are too rough, or too few, to gain from this. False when out of memory. */
bool qo_miss_from_band(const qo_walk *walk, int64_t slack, qo_scratch scratch, qo_estimate *miss,
                       size_t *size);

#endif
