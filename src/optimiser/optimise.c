#include "optimiser/relaxation.h"

#include <math.h>

/* The least budgets that meet the floors, or the largest where none does. */
static qosopt_status claim_floors(const qo_lane *lane, qo_plan *plan) {
    QO_TRY(qo_settle_level(lane, plan->groups, QO_PROVED, QO_FLOOR_LEVEL));
    for (size_t i = 0; i < plan->count; i++) {
        qo_claim *const claim = &plan->claims[i];
        qo_claim_level(claim, QO_PROVED, QO_FLOOR_LEVEL);
        if (claim->rank == -INFINITY)
            claim->budget = claim->demand->most;
    }
    return QOSOPT_OK;
}

static bool is_proof(const qo_plan *plan) {
    for (size_t i = 0; i < plan->groups.count; i++)
        if (plan->demands[i].imprecise || plan->demands[i].solver->kind == QOSOPT_SOLVER_ESTIMATE)
            return false;
    return true;
}

/* No quality can pass its value at a probability of 1. */
static double plain_bound(const qo_plan *plan) {
    double bound = INFINITY;
    for (size_t i = 0; i < plan->groups.count; i++)
        bound = fmin(bound, qo_demand_rank(&plan->demands[i], 0));
    return bound;
}

static qosopt_status optimise(const qo_lane *lane, qo_plan *plan) {
    bool fits = false;
    plan->result->optimised = true;
    QO_TRY(qo_leximin(lane, plan->claims, plan->count, plan->scale.cap, &fits));
    if (!fits)
        return claim_floors(lane, plan);
    plan->result->verdict = is_proof(plan) ? QOSOPT_OPTIMAL : QOSOPT_FEASIBLE;
    plan->result->bound = plain_bound(plan);
    return qo_relax_max_min(lane, plan, qo_plan_value(plan));
}

qosopt_status qosopt_optimise(qosopt_context *context, const qosopt_scenario *scenario,
                              qosopt_result **result) {
    *result = NULL;
    if (scenario->cpus > 1)
        return qo_bad_input(&context->error, scenario->cpus_place,
                            "optimise works on one CPU\n  Write a scenario for each CPU.");
    if (scenario->objective != QO_MAX_MIN)
        return qo_bad_input(&context->error, scenario->objective_place,
                            "optimise does not have this objective\n  Use max-min.");
    return qo_plan_once(context, scenario, optimise, result);
}
