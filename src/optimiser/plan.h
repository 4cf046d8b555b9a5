/* A scenario being worked on: a demand for each task and a claim for each copy. */
#ifndef QO_OPTIMISER_PLAN_H
#define QO_OPTIMISER_PLAN_H

#include "model/result.h"
#include "optimiser/leximin.h"

typedef struct qo_plan {
    const qosopt_scenario *scenario;
    qo_scale scale;
    qo_demand *demands;
    qo_groups groups; /* every task with all of its copies */
    qo_claim *claims; /* in the result's order */
    qo_claim *kept;
    size_t count;
    bool brief; /* the relaxation is not wanted */
    qosopt_result *result;
} qo_plan;

/* Sets each claim's budget and CPU, and may fill in the bound, the verdict and the reasons. */
typedef qosopt_status (*qo_planner)(const qo_lane *lane, qo_plan *plan);

/* Seeds the demands, lets the planner choose, and writes up the claims as a result. */
qosopt_status qo_plan_run(const qo_lane *lane, const qosopt_scenario *scenario, qo_planner planner,
                          qosopt_result **result);

/* The same, with an engine of its own. */
qosopt_status qo_plan_once(qosopt_context *context, const qosopt_scenario *scenario,
                           qo_planner planner, qosopt_result **result);

/* False when a solver only estimates, or missed its accuracy where that mattered. */
bool qo_plan_has_proof(const qo_plan *plan);

/* The bandwidth of all CPUs together. */
qo_share qo_plan_room(const qo_plan *plan);

/* Saves the claims, and brings the saved ones back. */
void qo_plan_keep(qo_plan *plan);
void qo_plan_restore(qo_plan *plan);

/* The objective's value at the claims. */
double qo_plan_value(const qo_plan *plan);

#endif
