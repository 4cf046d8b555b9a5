/* The least budget that meets a floor on freezes is costly to find, and seldom decides anything. So
 * a plan may leave such floors out. If its allocations meet them all the same, they are also the
 * best of those that do. */
#ifndef QO_OPTIMISER_FREEZES_H
#define QO_OPTIMISER_FREEZES_H

#include "optimiser/plan.h"

/* Tries the floors that were left out. Clears `deferred` for each menu that breaks one, and sets
 * `*broken` if any does. A plan that knew only some of the floors, and ends far from its bound,
 * counts as breaking them all. */
qosopt_status qo_try_deferred_freezes(const qo_worker *worker, qo_plan *plan, bool *deferred,
                                      bool *broken);

#endif
