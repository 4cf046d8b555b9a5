/* From a scenario with `machines` to the result of a fleet. */
#ifndef QO_FLEET_FLEET_H
#define QO_FLEET_FLEET_H

#include "optimiser/plan.h"

/* As qosopt_fleet, on a running worker. */
qosopt_status qo_find_fleet(const qo_worker *worker, const qosopt_scenario *scenario,
                            qo_wanted wanted, qosopt_result **result);

#endif
