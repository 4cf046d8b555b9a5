#include "optimiser/optimise.h"

#include "optimiser/objective/objective.h"
#include "optimiser/placement/cpus.h"

#include <math.h>

/* What holds whatever the solver says: the objective if no job were late and budgets were free. */
static double plain_bound(qo_plan *plan) {
    if (plan->scenario->objective == QO_MIN_BANDWIDTH)
        return 0;
    qo_plan_keep(plan);
    for (size_t i = 0; i < plan->count; i++)
        plan->allocations[i].capped_quality =
            qo_search_capped_quality(plan->allocations[i].search, (qo_answer){.budget = INT64_MAX});
    const double bound = qo_plan_value(plan);
    qo_plan_restore(plan);
    return bound;
}

qosopt_status qo_optimise(const qo_worker *worker, qo_plan *plan) {
    static const qo_planner planners[] = {[QO_MAX_MIN] = qo_plan_max_min,
                                          [QO_WEIGHTED_SUM] = qo_plan_weighted_sum,
                                          [QO_MIN_BANDWIDTH] = qo_plan_min_bandwidth};
    plan->result->optimised = true;
    QO_TRY(planners[plan->scenario->objective](worker, plan));
    if (!qo_plan_has_proof(plan)) {
        plan->result->verdict = QOSOPT_FEASIBLE;
        plan->result->bound = plain_bound(plan);
    }
    return QOSOPT_OK;
}

qosopt_status qo_optimise_briefly(const qo_worker *worker, qo_plan *plan) {
    plan->brief = true;
    return qo_optimise(worker, plan);
}

qosopt_status qo_analyse(const qo_worker *worker, qo_plan *plan) {
    qo_fit fit = QO_UNDECIDED;
    QO_TRY(qo_place_allocations(worker, plan, QO_ANY_FIT, &fit));
    plan->result->placement_open = fit == QO_UNDECIDED;
    return QOSOPT_OK;
}

qosopt_status qo_optimise_for_figures(const qo_worker *worker, qo_plan *plan) {
    plan->only_figures = true;
    return qo_optimise_briefly(worker, plan);
}

qosopt_status qo_analyse_for_figures(const qo_worker *worker, qo_plan *plan) {
    plan->only_figures = true;
    return qo_analyse(worker, plan);
}

qosopt_status qo_optimise_for_row(const qo_worker *worker, qo_plan *plan) {
    plan->for_row = true;
    return qo_optimise_briefly(worker, plan);
}
