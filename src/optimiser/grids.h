/* The limit on the grids of all of a scenario's tasks together. */
#ifndef QO_OPTIMISER_GRIDS_H
#define QO_OPTIMISER_GRIDS_H

#include "model/scenario.h"

/* Refuses a scenario whose grids would not fit in memory, before any is made. */
qosopt_status qo_check_grids(const qosopt_context *context, const qosopt_scenario *scenario,
                             qo_error *error);

#endif
