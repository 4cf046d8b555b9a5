/* What each machine of a plan runs, checked as a single machine is. */
#ifndef QO_FLEET_LOADS_H
#define QO_FLEET_LOADS_H

#include "fleet/catalogue.h"
#include "optimiser/plan.h"

typedef struct qo_machine_load {
    size_t number, type;
    size_t *copies;        /* of each way */
    qosopt_result *result; /* NULL until it is checked */

    /* Of the plans that were last divided. */
    const qo_pattern *pattern; /* that has room for it; NULL when they do not have this load */
    size_t machines;           /* in the first of them */
} qo_machine_load;

/* Every load that has been tried; start from {catalogue}. */
typedef struct qo_machine_loads {
    const qo_catalogue *catalogue;
    qo_machine_load **at;
    size_t count, capacity;
    qo_index index;
    qo_arena arena;
} qo_machine_loads;

/* Leaves out the copies that each plan has room for beyond the demand. */
qosopt_status qo_divide_plans(qo_machine_loads *loads, const qo_fleet_plan *const *plans,
                              size_t count, qo_error *error);

/* Gives the loads of those plans their results. */
qosopt_status qo_check_loads(const qo_worker *worker, const qo_machine_loads *loads,
                             qo_wanted wanted);

/* Of all its copies, by the catalogue. */
qo_share qo_load_size(const qo_catalogue *catalogue, const qo_machine_load *load);

void qo_machine_loads_clear(qo_machine_loads *loads);

#endif
