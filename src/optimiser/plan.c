#include "optimiser/plan.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

static qosopt_status start_search(const qo_worker *worker, void *data, size_t item) {
    const qo_plan *const plan = data;
    qo_task_search *const search = plan->searches[item];
    QO_TRY(qo_search_init(worker, search, &plan->scale));
    /* Pooling the CPUs would hide that one task can use only one of them. */
    if (plan->scenario->cpus > 1)
        qo_search_limit(search, plan->scale.cap);
    /* A weighted sum's bound rests on each top, which a bound gives only for a constant quality. */
    const bool is_constant = qo_task_quality(search->task, 0) == qo_task_quality(search->task, 1);
    return qo_search_seed(worker, search,
                          is_constant || plan->scenario->objective != QO_WEIGHTED_SUM);
}

static int by_name(const void *left, const void *right) {
    return strverscmp(((const qo_menu *)left)->task->name, ((const qo_menu *)right)->task->name);
}

static qosopt_status make_menus(qo_plan *plan, const bool *deferred, qo_error *error) {
    const qosopt_scenario *const scenario = plan->scenario;
    size_t ways = 0;
    for (size_t i = 0; i < scenario->task_count; i++)
        ways += qo_way_count(plan->menus[i].task = &scenario->tasks[i]);
    qsort(plan->menus, scenario->task_count, sizeof *plan->menus, by_name);
    // NOLINTNEXTLINE(clang-analyzer-optin.portability.UnixAPI): a scenario has at least one task
    plan->searches = calloc(ways, sizeof(qo_task_search *));
    for (size_t i = 0; i < scenario->task_count; i++) {
        qo_menu *const menu = &plan->menus[i];
        plan->groups.at[plan->groups.count++] = (qo_group){menu, menu->task->count};
        menu->at = menu->end = calloc(qo_way_count(menu->task), sizeof *menu->at);
        if (!menu->at || !plan->searches)
            return qo_no_memory(error);
        for (size_t way = 0; way < qo_way_count(menu->task); way++) {
            menu->end->task = qo_way(menu->task, way);
            menu->end->defers_freeze = deferred && deferred[i];
            plan->searches[plan->search_count++] = menu->end++;
        }
    }
    return QOSOPT_OK;
}

qosopt_status qo_plan_start(const qo_worker *worker, qosopt_result *result, qo_wanted wanted,
                            const bool *deferred, qo_plan *plan) {
    const qosopt_scenario *const scenario = result->scenario;
    const size_t tasks = scenario->task_count;
    *plan = (qo_plan){.scenario = scenario,
                      .scale = qo_scale_for(scenario),
                      .menus = calloc(tasks, sizeof *plan->menus),
                      .groups = {calloc(tasks, sizeof(qo_group)), 0},
                      .allocations = calloc(2 * result->count, sizeof *plan->allocations),
                      .wanted = wanted,
                      .result = result};
    if (!plan->menus || !plan->groups.at || !plan->allocations)
        return qo_no_memory(worker->error);
    QO_TRY(make_menus(plan, deferred, worker->error));
    QO_TRY(qo_worker_run_brief(worker, plan->search_count, start_search, plan));
    for (size_t i = 0; i < tasks; i++) {
        for (size_t copy = 0; copy < plan->menus[i].task->count; copy++) {
            plan->allocations[plan->count] = (qo_allocation){.menu = &plan->menus[i]};
            qo_allocate_level(&plan->allocations[plan->count++], QO_PROVED, -INFINITY);
        }
    }
    plan->kept = plan->allocations + plan->count;
    return QOSOPT_OK;
}

void qo_plan_clear(qo_plan *plan) {
    for (size_t i = 0; i < plan->groups.count; i++)
        qo_menu_clear(&plan->menus[i]);
    free(plan->menus);
    free(plan->searches);
    free(plan->groups.at);
    free(plan->allocations);
}

/* Copies are alike, so number them by choice, then by CPU, and the better served first. */
static int in_reading_order(const void *left, const void *right) {
    const qo_allocation *const a = left;
    const qo_allocation *const b = right;
    if (a->menu != b->menu)
        return (a->menu->task > b->menu->task) - (a->menu->task < b->menu->task);
    if (a->choice != b->choice)
        return (a->choice > b->choice) - (a->choice < b->choice);
    return a->cpu != b->cpu ? a->cpu - b->cpu : (a->budget < b->budget) - (a->budget > b->budget);
}

static bool is_imprecise(const qo_menu *menu) {
    bool found = false;
    for (const qo_task_search *at = menu->at; at < menu->end; at++)
        found |= at->imprecise;
    return found;
}

qosopt_status qo_plan_write(qo_plan *plan, qo_error *error) {
    qsort(plan->allocations, plan->count, sizeof *plan->allocations, in_reading_order);
    for (size_t i = 0; i < plan->count; i++) {
        const qo_allocation *const allocation = &plan->allocations[i];
        const qo_task_search *const search = qo_search_of(allocation);
        qo_reservation *const reservation = &plan->result->reservations[i];
        reservation->task = search->task;
        reservation->cpu = allocation->cpu;
        reservation->budget = qo_search_time(search, allocation->budget);
        reservation->claim =
            (qo_claim){allocation->capped_quality,
                       search->freeze_budget * search->curve->key.problem.budget_step,
                       is_imprecise(allocation->menu)};
    }
    return qo_pin_choices(plan->result, error);
}

static qosopt_status settle_top(const qo_worker *worker, void *data, size_t item) {
    return qo_search_settle_top(worker, ((qo_task_search **)data)[item]);
}

qosopt_status qo_plan_settle_tops(const qo_worker *worker, qo_plan *plan, double level,
                                  bool *changed) {
    qo_task_search **const reached = calloc(plan->search_count, sizeof(qo_task_search *));
    if (!reached)
        return qo_no_memory(worker->error);
    size_t count = 0;
    const qo_allocation *copy = plan->allocations;
    for (const qo_group *group = plan->groups.at; group < plan->groups.at + plan->groups.count;
         group++) {
        double highest = level;
        for (size_t i = 0; i < group->copies; i++, copy++)
            highest = fmax(highest, copy->capped_quality);
        for (qo_task_search *at = group->menu->at; at < group->menu->end; at++)
            if (at->top_is_bound && qo_search_top(at, QO_PROVED) <= highest)
                reached[count++] = at;
    }
    *changed = count > 0;
    const qosopt_status status = qo_worker_run(worker, count, settle_top, (void *)reached);
    free((void *)reached);
    return status;
}

bool qo_plan_takes(const qo_worker *worker, const qo_plan *plan, qo_shortcut shortcut) {
    bool pays = false;
    for (size_t i = 0; i < plan->search_count; i++)
        pays |= plan->searches[i]->curve->key.is_costly != 0;
    return qo_takes(worker->tuning, shortcut, pays);
}

bool qo_plan_has_proof(const qo_plan *plan) {
    for (size_t i = 0; i < plan->search_count; i++)
        if (plan->searches[i]->imprecise ||
            plan->searches[i]->curve->key.solver->kind == QOSOPT_SOLVER_ESTIMATE)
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
