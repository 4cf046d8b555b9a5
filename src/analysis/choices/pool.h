/* Choices for the tasks of a pool. */
#ifndef QO_ANALYSIS_CHOICES_POOL_H
#define QO_ANALYSIS_CHOICES_POOL_H

#include "optimiser/plan.h"

/* The result is checked, and never worse than the best in isolation. */
qosopt_status qo_choose_for_pool(const qo_worker *worker, const qosopt_scenario *scenario,
                                 qo_wanted wanted, qosopt_result **result);

#endif
