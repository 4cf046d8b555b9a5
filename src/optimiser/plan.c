#include "optimiser/plan.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

static qosopt_status start_search(const qo_worker *worker, void *data, size_t item) {
    const qo_plan *const plan = data;
    qo_task_search *const search = &plan->searches[item];
    QO_TRY(qo_search_init(worker, search, search->task, &plan->scale));
    /* Pooling the CPUs would hide that one task can use only one of them. */
    if (plan->scenario->cpus > 1)
        qo_search_limit(search, plan->scale.cap);
    /* A weighted sum's bound rests on each top. */
    return qo_search_seed(worker, search, plan->scenario->objective != QO_WEIGHTED_SUM);
}

static int by_name(const void *left, const void *right) {
    return strverscmp(((const qo_task_search *)left)->task->name,
                      ((const qo_task_search *)right)->task->name);
}

qosopt_status qo_plan_start(const qo_worker *worker, qosopt_result *result, qo_wanted wanted,
                            qo_plan *plan) {
    const qosopt_scenario *const scenario = result->scenario;
    const size_t tasks = scenario->task_count;
    *plan = (qo_plan){.scenario = scenario,
                      .scale = qo_scale_for(scenario),
                      .searches = calloc(tasks, sizeof *plan->searches),
                      .groups = {calloc(tasks, sizeof(qo_group)), 0},
                      .allocations = calloc(2 * result->count, sizeof *plan->allocations),
                      .wanted = wanted,
                      .result = result};
    if (!plan->searches || !plan->groups.at || !plan->allocations)
        return qo_no_memory(worker->error);
    plan->groups.count = tasks;
    for (size_t i = 0; i < tasks; i++)
        plan->searches[i].task = &scenario->tasks[i];
    qsort(plan->searches, tasks, sizeof *plan->searches, by_name);
    QO_TRY(qo_worker_run_brief(worker, tasks, start_search, plan));
    for (size_t i = 0; i < tasks; i++) {
        qo_task_search *const search = &plan->searches[i];
        plan->groups.at[i] = (qo_group){search, search->task->count};
        for (size_t copy = 0; copy < search->task->count; copy++) {
            plan->allocations[plan->count] = (qo_allocation){.search = search};
            qo_allocate_level(&plan->allocations[plan->count++], QO_PROVED, -INFINITY);
        }
    }
    plan->kept = plan->allocations + plan->count;
    return QOSOPT_OK;
}

void qo_plan_clear(qo_plan *plan) {
    for (size_t i = 0; i < plan->groups.count; i++)
        qo_search_clear(&plan->searches[i]);
    free(plan->searches);
    free(plan->groups.at);
    free(plan->allocations);
}

/* Copies are alike, so number them by CPU, and the better served first. */
static int in_reading_order(const void *left, const void *right) {
    const qo_allocation *const a = left;
    const qo_allocation *const b = right;
    if (a->search != b->search)
        return (a->search->task > b->search->task) - (a->search->task < b->search->task);
    return a->cpu != b->cpu ? a->cpu - b->cpu : (a->budget < b->budget) - (a->budget > b->budget);
}

void qo_plan_write(qo_plan *plan) {
    qsort(plan->allocations, plan->count, sizeof *plan->allocations, in_reading_order);
    for (size_t i = 0; i < plan->count; i++) {
        const qo_allocation *const allocation = &plan->allocations[i];
        const qo_task_search *const search = allocation->search;
        qo_reservation *const reservation = &plan->result->reservations[i];
        reservation->cpu = allocation->cpu;
        reservation->budget = qo_search_time(search, allocation->budget);
        reservation->claim = (qo_claim){
            allocation->capped_quality,
            search->freeze_budget * search->curve->key.problem.budget_step, search->imprecise};
    }
}

typedef struct top_settling {
    const qo_plan *plan;
    double level;
} top_settling;

static qosopt_status settle_top(const qo_worker *worker, void *data, size_t item) {
    const top_settling *const job = data;
    qo_task_search *const search = &job->plan->searches[item];
    return qo_search_top(search, QO_PROVED) <= job->level ? qo_search_settle_top(worker, search)
                                                          : QOSOPT_OK;
}

qosopt_status qo_plan_settle_tops(const qo_worker *worker, qo_plan *plan, double level,
                                  bool *changed) {
    *changed = false;
    for (size_t i = 0; i < plan->groups.count; i++)
        *changed |=
            plan->searches[i].top_is_bound && qo_search_top(&plan->searches[i], QO_PROVED) <= level;
    return *changed
               ? qo_worker_run(worker, plan->groups.count, settle_top, &(top_settling){plan, level})
               : QOSOPT_OK;
}

bool qo_plan_takes(const qo_worker *worker, const qo_plan *plan, qo_shortcut shortcut) {
    bool pays = false;
    for (size_t i = 0; i < plan->groups.count; i++)
        pays |= plan->searches[i].curve->key.is_costly != 0;
    return qo_takes(worker->tuning, shortcut, pays);
}

bool qo_plan_has_proof(const qo_plan *plan) {
    for (size_t i = 0; i < plan->groups.count; i++)
        if (plan->searches[i].imprecise ||
            plan->searches[i].curve->key.solver->kind == QOSOPT_SOLVER_ESTIMATE)
            return false;
    return true;
}

qo_share qo_plan_room(const qo_plan *plan) {
    return plan->scale.cap * plan->scenario->cpus;
}

void qo_plan_keep(qo_plan *plan) {
    memcpy(plan->kept, plan->allocations, plan->count * sizeof *plan->kept);
}

void qo_plan_restore(qo_plan *plan) {
    memcpy(plan->allocations, plan->kept, plan->count * sizeof *plan->kept);
}

double qo_plan_value(const qo_plan *plan) {
    if (plan->scenario->objective == QO_WEIGHTED_SUM)
        return qo_allocations_value(plan->allocations, plan->count);
    if (plan->scenario->objective == QO_MIN_BANDWIDTH)
        return qo_scale_fraction(&plan->scale, qo_allocations_cost(plan->allocations, plan->count));
    double worst = INFINITY;
    for (size_t i = 0; i < plan->count; i++)
        worst = fmin(worst, plan->allocations[i].capped_quality);
    return worst;
}
