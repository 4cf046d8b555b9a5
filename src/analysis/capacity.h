/* The most copies of a task that fit beside the others. */
#ifndef QO_ANALYSIS_CAPACITY_H
#define QO_ANALYSIS_CAPACITY_H

#include "optimiser/plan.h"

/* Whether anything stops copies that miss every deadline. */
bool qo_has_capacity(const qo_task *task);

/* As qosopt_capacity, on a running worker. The result is to be freed even if this fails. */
qosopt_status qo_find_capacity(const qo_worker *worker, const qosopt_scenario *scenario,
                               size_t task, qosopt_result **result);

#endif
