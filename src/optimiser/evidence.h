/* How far a trace supports a reservation's figures. */
#ifndef QO_OPTIMISER_EVIDENCE_H
#define QO_OPTIMISER_EVIDENCE_H

#include "model/result.h"
#include "optimiser/demand.h"

/* Fills in held->trace, if the task has one, for a budget in grid steps. */
qosopt_status qo_weigh_trace(const qo_lane *lane, const qo_demand *demand, int64_t budget,
                             qo_reservation *held);

/* Warns when the order of the jobs matters much, and when a floor asks more than they can show. */
qosopt_status qo_doubt_trace(qosopt_result *result, const qo_reservation *held, qo_error *error);

#endif
