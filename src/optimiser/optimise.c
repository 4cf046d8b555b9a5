#include "optimiser/optimise.h"

#include "optimiser/freezes.h"
#include "optimiser/objective/objective.h"
#include "optimiser/placement/cpus.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* What holds whatever the solver says: the objective if no job were late and budgets were free. */
static double plain_bound(qo_plan *plan) {
    if (plan->scenario->objective == QO_MIN_BANDWIDTH)
        return 0;
    qo_plan_keep(plan);
    for (qo_allocation *at = plan->allocations; at < plan->allocations + plan->count; at++)
        for (const qo_task_search *way = at->menu->at; way < at->menu->end; way++)
            at->capped_quality =
                fmax(at->capped_quality,
                     qo_search_capped_quality(way, (qo_answer){.budget = INT64_MAX}));
    const double bound = qo_plan_value(plan);
    qo_plan_restore(plan);
    return bound;
}

static qosopt_status plan_objective(const qo_worker *worker, qo_plan *plan) {
    static const qo_planner planners[] = {[QO_MAX_MIN] = qo_plan_max_min,
                                          [QO_WEIGHTED_SUM] = qo_plan_weighted_sum,
                                          [QO_MIN_BANDWIDTH] = qo_plan_min_bandwidth};
    QO_TRY(planners[plan->scenario->objective](worker, plan));
    /* With choices the objective moves in jumps, so a little more bandwidth has no price. */
    if (qo_has_open_task(plan->scenario))
        plan->result->price = NAN;
    if (!qo_plan_has_proof(plan)) {
        plan->result->verdict = QOSOPT_FEASIBLE;
        plan->result->bound = plain_bound(plan);
    }
    return QOSOPT_OK;
}

static qosopt_status plan_floors(const qo_worker *worker, qo_plan *plan) {
    qo_fit fit = QO_UNDECIDED;
    QO_TRY(qo_place_floors(worker, plan, &fit));
    plan->result->capacity.proved = fit != QO_UNDECIDED && qo_plan_has_proof(plan);
    return QOSOPT_OK;
}

/* Leaves the result as it was if the allocations break a floor that was deferred. */
static qosopt_status search_once(const qo_worker *worker, qosopt_result *result, qo_wanted wanted,
                                 qo_planner planner, bool *deferred, bool *broken) {
    const qosopt_result before = *result;
    qo_plan plan;
    qosopt_status status = qo_plan_start(worker, result, wanted, deferred, &plan);
    if (status == QOSOPT_OK)
        status = planner(worker, &plan);
    if (status == QOSOPT_OK)
        status = qo_try_deferred_freezes(worker, &plan, deferred, broken);
    if (*broken)
        *result = before;
    else if (status == QOSOPT_OK)
        status = qo_plan_write(&plan, worker->error);
    qo_plan_clear(&plan);
    return status;
}

/* Meeting one floor takes bandwidth from the other tasks, which may then break theirs. So after a
 * few searches, no floor is deferred. */
static qosopt_status search(const qo_worker *worker, qosopt_result *result, qo_wanted wanted,
                            qo_planner planner) {
    const size_t tasks = result->scenario->task_count;
    const bool pays = planner == plan_objective && result->scenario->objective != QO_MIN_BANDWIDTH;
    bool *const deferred = malloc(tasks * sizeof *deferred);
    if (!deferred)
        return qo_no_memory(worker->error);
    memset(deferred, qo_takes(worker->tuning, QO_DEFERRED_FREEZES, pays), tasks * sizeof *deferred);
    result->optimised = true;
    qosopt_status status = QOSOPT_OK;
    bool broken = true;
    for (int left = worker->tuning->deferrals; status == QOSOPT_OK && broken; left--) {
        broken = false;
        status = search_once(worker, result, wanted, planner, left > 0 ? deferred : NULL, &broken);
    }
    free(deferred);
    return status;
}

qosopt_status qo_optimise(const qo_worker *worker, qosopt_result *result, qo_wanted wanted) {
    return search(worker, result, wanted, plan_objective);
}

qosopt_status qo_meet_floors(const qo_worker *worker, qosopt_result *result, qo_wanted wanted) {
    return search(worker, result, wanted, plan_floors);
}

static int by_cpu(const void *left, const void *right) {
    return ((const qo_item *)left)->cpu - ((const qo_item *)right)->cpu;
}

qosopt_status qo_analyse(const qo_worker *worker, qosopt_result *result, qo_wanted wanted) {
    (void)wanted;
    const qo_scale scale = qo_scale_for(result->scenario);
    const qo_packing packing = {malloc(result->count * sizeof(qo_item)), result->count,
                                result->scenario->cpus, scale.cap};
    if (!packing.items)
        return qo_no_memory(worker->error);
    for (size_t i = 0; i < result->count; i++) {
        qo_reservation *const reservation = &result->reservations[i];
        reservation->budget = reservation->task->budget;
        reservation->claim.quality = -INFINITY;
        packing.items[i] =
            (qo_item){qo_reservation_share(&scale, reservation), reservation->task->cpu, 0};
    }
    qo_fit fit = QO_UNDECIDED;
    const qosopt_status status = qo_pack(worker, &packing, QO_ANY_FIT, &fit);
    /* Copies are numbered by CPU. */
    for (size_t i = 0; i < result->count; i += result->reservations[i].task->count)
        qsort(&packing.items[i], result->reservations[i].task->count, sizeof(qo_item), by_cpu);
    for (size_t i = 0; i < result->count; i++)
        result->reservations[i].cpu = packing.items[i].cpu;
    result->placement_open = fit == QO_UNDECIDED;
    free(packing.items);
    return status;
}
