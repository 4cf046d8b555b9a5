/* Optimising on an engine that outlives the call, so that many scenarios share its curves. */
#ifndef QO_OPTIMISER_OPTIMISE_H
#define QO_OPTIMISER_OPTIMISE_H

#include "optimiser/plan.h"

/* Planners for qo_plan_run. The brief one leaves out max-min's relaxation and price, and gives the
 * same result otherwise. */
qosopt_status qo_optimise(const qo_lane *lane, qo_plan *plan);
qosopt_status qo_optimise_briefly(const qo_lane *lane, qo_plan *plan);
qosopt_status qo_analyse(const qo_lane *lane, qo_plan *plan);

#endif
