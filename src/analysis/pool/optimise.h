/* The weights of a pool: those that guesses choose, as far as the final check bears them out. */
#ifndef QO_ANALYSIS_POOL_OPTIMISE_H
#define QO_ANALYSIS_POOL_OPTIMISE_H

#include "optimiser/plan.h"

/* The result is checked, and never worse than the best in isolation. */
qosopt_status qo_optimise_pool(const qo_worker *worker, const qosopt_scenario *scenario,
                               qo_wanted wanted, qosopt_result **result);

#endif
