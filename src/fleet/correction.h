/* Raising the sizes until the loads that they allow pass their check. */
#ifndef QO_FLEET_CORRECTION_H
#define QO_FLEET_CORRECTION_H

#include "fleet/loads.h"

/* Start from {0}. */
typedef struct qo_correction {
    bool *is_measured; /* by type, and then by way */
    int rounds;
} qo_correction;

/* Checks the loads that were last divided. Unless all hold, it changes the catalogue's sizes. */
qosopt_status qo_correct_sizes(const qo_worker *worker, qo_machine_loads *loads, qo_wanted wanted,
                               qo_correction *correction, bool *all_hold);

#endif
