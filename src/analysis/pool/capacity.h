/* How many copies of a task fit in a pool, and how many each margin costs. The same trials serve
 * for choices that share something which runs out. */
#ifndef QO_ANALYSIS_POOL_CAPACITY_H
#define QO_ANALYSIS_POOL_CAPACITY_H

#include "optimiser/plan.h"

/* `floors` has the isolated floors with one copy. `isolated` copies fit apart, and `most` is the
 * limit that the CPU has no part in. The result is that of one copy when none fits. When `most` do,
 * the caller is to name the limit. */
qosopt_status qo_count_by_trial(const qo_worker *worker, const qosopt_scenario *scenario,
                                size_t task, const qosopt_result *floors, size_t isolated,
                                size_t most, qosopt_result **result);

#endif
