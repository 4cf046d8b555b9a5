/* From the checked loads to the fleet that a result shows. */
#ifndef QO_FLEET_BILL_H
#define QO_FLEET_BILL_H

#include "fleet/loads.h"

/* With so many machines of each type; those without a load stand by. It takes the loads' results.
 */
qosopt_status qo_write_bill(qo_machine_loads *loads, const size_t *machines, qosopt_result *result,
                            qo_error *error);

/* "6 large, 1 small" */
void qo_list_machines(qo_text *text, const qosopt_scenario *scenario, const size_t *machines);

#endif
