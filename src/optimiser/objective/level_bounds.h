/* Reaching a level of quality on several CPUs, or ruling it out. Where evaluations are costly,
 * lower bounds on the budgets stand in for them. */
#ifndef QO_OPTIMISER_OBJECTIVE_LEVEL_BOUNDS_H
#define QO_OPTIMISER_OBJECTIVE_LEVEL_BOUNDS_H

#include "optimiser/placement/cpus.h"

/* Looks for a placement in which every task reaches `level` on the layer, or for a proof that there
 * is none. One that it finds may rest on guesses, and yet fall short. */
qosopt_status qo_place_level(const qo_worker *worker, qo_plan *plan, qo_layer layer, double level,
                             qo_packing_aim aim, qo_fit *fit);

/* A proved limit on the level that the pooled CPUs allow. */
qosopt_status qo_pooled_ceiling(const qo_worker *worker, qo_plan *plan, double *ceiling);

#endif
