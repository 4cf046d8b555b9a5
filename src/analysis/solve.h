/* From a scenario to a finished result: the search, the final check, and what to say about it. */
#ifndef QO_ANALYSIS_SOLVE_H
#define QO_ANALYSIS_SOLVE_H

#include "curve/cache.h"
#include "optimiser/optimise.h"

/* On a running worker, so that many scenarios can share its curves. */
qosopt_status qo_solve(const qo_worker *worker, const qosopt_scenario *scenario, qo_chooser choose,
                       qo_wanted wanted, qosopt_result **result);

/* The whole result, with that many copies of one task. */
qosopt_status qo_solve_with_count(const qo_worker *worker, const qosopt_scenario *scenario,
                                  size_t task, size_t count, qo_chooser choose,
                                  qosopt_result **result);

/* Whether anything stops copies that miss every deadline. */
bool qo_has_capacity(const qo_task *task);

/* Bad input where nothing does, but a load is then given the usual floor. */
qosopt_status qo_require_floor(qo_task *task, qo_error *error);

/* The copies of a task that fit beside all those of a feasible result from qo_meet_floors. */
qosopt_status qo_count_further_copies(const qo_worker *worker, const qosopt_result *floors,
                                      size_t task, size_t *further);

/* As qosopt_capacity, on a running worker. The result is to be freed even if this fails. */
qosopt_status qo_find_capacity(const qo_worker *worker, const qosopt_scenario *scenario,
                               size_t task, qosopt_result **result);

/* The same for a report of `known`. In a large pool it is quicker, and may be a little lower. */
qosopt_status qo_find_capacity_beside(const qo_worker *worker, const qosopt_result *known,
                                      size_t task, qosopt_result **result);

#endif
