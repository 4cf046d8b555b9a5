#include "optimiser/freezes.h"

#include <string.h>

static qosopt_status try_floor(const qo_worker *worker, void *data, size_t item) {
    qo_task_search *const search = ((const qo_plan *)data)->searches[item];
    bool met = true;
    if (search->defers_freeze && search->freeze_budget > 0)
        QO_TRY(qo_meets_freeze_floor(worker, search->curve, search->task, search->freeze_budget,
                                     &met));
    search->defers_freeze &= !met;
    return QOSOPT_OK;
}

/* Placement is not exact, and where floors decide anything it does better when it knows them all.
 */
static bool is_placed_poorly(const qo_worker *worker, const qo_plan *plan) {
    bool some_out = false;
    bool some_in = false;
    for (size_t i = 0; i < plan->search_count; i++) {
        some_out |= plan->searches[i]->defers_freeze;
        some_in |= plan->searches[i]->freeze_budget > 0;
    }
    return !isnan(plan->result->bound) && plan->wanted != QO_ONLY_FIGURES && some_out && some_in &&
           !qo_is_small_gap(worker->tuning, qo_plan_value(plan), plan->result->bound);
}

qosopt_status qo_try_deferred_freezes(const qo_worker *worker, qo_plan *plan, bool *deferred,
                                      bool *broken) {
    const bool is_poor = is_placed_poorly(worker, plan);
    /* Runs only shorten as the budget grows, so the least budget of the copies speaks for all. */
    for (const qo_allocation *at = plan->allocations; at < plan->allocations + plan->count; at++) {
        qo_task_search *const search = qo_search_of(at);
        if (search->defers_freeze &&
            (search->freeze_budget == 0 || at->budget < search->freeze_budget))
            search->freeze_budget = at->budget;
    }
    QO_TRY(qo_worker_run_brief(worker, plan->search_count, try_floor, plan));
    *broken = false;
    for (const qo_allocation *at = plan->allocations; at < plan->allocations + plan->count; at++) {
        if (qo_search_of(at)->defers_freeze) {
            deferred[at->menu - plan->menus] = false;
            *broken = true;
        }
    }
    if (is_poor && !*broken) {
        memset(deferred, false, plan->groups.count * sizeof *deferred);
        *broken = true;
    }
    return QOSOPT_OK;
}
