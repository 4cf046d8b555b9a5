/* Why there is no fleet. */
#ifndef QO_FLEET_REFUSAL_H
#define QO_FLEET_REFUSAL_H

#include "fleet/catalogue.h"

/* Gives the result a reason for each task that no type of machine can hold one copy of. */
qosopt_status qo_explain_misfits(const qo_catalogue *catalogue, qosopt_result *result,
                                 qo_error *error);

/* `machines` are those of the fleet that an unlimited stock would give. */
qosopt_status qo_explain_stock(const qo_catalogue *catalogue, const size_t *machines,
                               qosopt_result *result, qo_error *error);

#endif
