/* How many machines of each type a fleet should have. */
#ifndef QO_FLEET_COUNTS_H
#define QO_FLEET_COUNTS_H

#include "fleet/cover.h"

/* All of it lives as long as the cover. */
typedef struct qo_fleet_counts {
    const size_t *machines; /* of each type; NULL when no fleet was found */
    double cost;
    double bound; /* INFINITY when it is proved that there is none */

    /* Whichever `spare` machines fail, one of these fits on the rest. The first is the cheapest. */
    const qo_fleet_plan **plans;
    size_t plan_count;
} qo_fleet_counts;

qosopt_status qo_count_machines(qo_cover *cover, qo_fleet_counts *counts);

#endif
