#include "optimiser/placement/cpus.h"

#include <math.h>
#include <stdlib.h>

qo_item qo_item_of(const qo_allocation *allocation) {
    return (qo_item){qo_allocation_cost(allocation), allocation->menu->task->cpu, 0};
}

qosopt_status qo_place_allocations(const qo_worker *worker, qo_plan *plan, const qo_share *sizes,
                                   qo_packing_aim aim, qo_fit *fit) {
    // NOLINTNEXTLINE(clang-analyzer-optin.portability.UnixAPI): a scenario has at least one task
    const qo_packing packing = {malloc(plan->count * sizeof(qo_item)), plan->count,
                                plan->scenario->cpus, plan->scale.cap};
    if (!packing.items)
        return qo_no_memory(worker->error);
    for (size_t i = 0; i < plan->count; i++) {
        packing.items[i] = qo_item_of(&plan->allocations[i]);
        if (sizes)
            packing.items[i].size = sizes[plan->allocations[i].menu - plan->menus];
    }
    const qosopt_status status = qo_pack(worker, &packing, aim, fit);
    for (size_t i = 0; i < plan->count; i++)
        plan->allocations[i].cpu = packing.items[i].cpu;
    free(packing.items);
    return status;
}

/* The largest budget, under the choice that falls least short in quality and in jobs on time. */
static void come_closest(qo_allocation *allocation) {
    double least = INFINITY;
    for (const qo_task_search *at = allocation->menu->at; at < allocation->menu->end; at++) {
        const qo_curve_samples *const samples = &at->samples[QO_PROVED];
        const double miss = exp(-samples->at[samples->count - 1].score);
        const double gap = miss + fmax(at->task->min_quality - qo_task_quality(at->task, miss), 0);
        if (gap < least) {
            least = gap;
            allocation->choice = (size_t)(at - allocation->menu->at);
            allocation->budget = at->most;
        }
    }
}

qosopt_status qo_place_floors(const qo_worker *worker, qo_plan *plan, qo_fit *fit) {
    bool reachable = true;
    for (size_t i = 0; i < plan->groups.count; i++) {
        const qo_menu *const menu = &plan->menus[i];
        if (qo_menu_top(menu, QO_PROVED) > -INFINITY)
            continue;
        reachable = false;
        for (qo_task_search *at = menu->at; at < menu->end; at++)
            QO_TRY(qo_search_lift(worker, at));
    }
    QO_TRY(qo_settle_level(worker, plan->groups, QO_PROVED, QO_FLOOR_LEVEL));
    for (size_t i = 0; i < plan->count; i++) {
        qo_allocation *const allocation = &plan->allocations[i];
        qo_allocate_level(allocation, QO_PROVED, QO_FLOOR_LEVEL);
        if (allocation->capped_quality == -INFINITY)
            come_closest(allocation);
    }
    QO_TRY(qo_place_allocations(worker, plan, NULL, QO_ANY_FIT, fit));
    if (!reachable)
        *fit = QO_CANNOT_FIT;
    plan->result->placement_open = *fit == QO_UNDECIDED;
    return QOSOPT_OK;
}

/* The allocations in order of CPU, each with a menu that only its CPU uses. */
typedef struct division {
    const qo_plan *plan;
    qo_cpu_job job;
    size_t *starts;  /* of each CPU's allocations, and the end of the last */
    size_t *origins; /* each allocation's index in the plan */
    qo_allocation *allocations;
    qo_menu *menus; /* a run of copies uses the one at its first allocation */
    double *figures;
} division;

static qosopt_status run_cpu(const qo_worker *worker, void *data, size_t cpu) {
    const division *const parts = data;
    const size_t start = parts->starts[cpu];
    const size_t end = parts->starts[cpu + 1];
    const qo_menu *shared = NULL;
    for (size_t i = start; i < end; i++) {
        qo_allocation *const allocation = &parts->allocations[i];
        const bool same = allocation->menu == shared;
        shared = allocation->menu;
        if (!same)
            QO_TRY(qo_menu_copy(shared, &parts->menus[i], worker->error));
        allocation->menu = same ? allocation[-1].menu : &parts->menus[i];
    }
    parts->figures[cpu] = INFINITY;
    return start == end ? QOSOPT_OK
                        : parts->job(worker, parts->plan, parts->allocations + start, end - start,
                                     &parts->figures[cpu]);
}

static void divide(const division *parts) {
    const qo_plan *const plan = parts->plan;
    for (size_t i = 0; i < plan->count; i++)
        parts->starts[plan->allocations[i].cpu]++;
    for (int cpu = 1; cpu <= plan->scenario->cpus; cpu++)
        parts->starts[cpu] += parts->starts[cpu - 1];
    for (size_t i = plan->count; i-- > 0;) {
        const size_t at = --parts->starts[plan->allocations[i].cpu];
        parts->origins[at] = i;
        parts->allocations[at] = plan->allocations[i];
    }
}

static qosopt_status gather(const division *parts, qo_plan *plan, double *least, qo_error *error) {
    for (size_t i = 0; i < plan->count; i++) {
        qo_allocation *const allocation = &plan->allocations[parts->origins[i]];
        allocation->choice = parts->allocations[i].choice;
        allocation->budget = parts->allocations[i].budget;
        allocation->capped_quality = parts->allocations[i].capped_quality;
        if (parts->menus[i].task)
            QO_TRY(qo_menu_merge(allocation->menu, &parts->menus[i], error));
    }
    *least = INFINITY;
    for (int cpu = 0; cpu < plan->scenario->cpus; cpu++)
        *least = fmin(*least, parts->figures[cpu]);
    return QOSOPT_OK;
}

qosopt_status qo_for_each_cpu(const qo_worker *worker, qo_plan *plan, qo_cpu_job job,
                              double *least) {
    const size_t cpus = (size_t)plan->scenario->cpus;
    if (cpus == 1)
        return job(worker, plan, plan->allocations, plan->count, least);
    qo_arena arena = {0};
    division parts = {plan,
                      job,
                      qo_arena_alloc(&arena, cpus + 1, sizeof(size_t)),
                      qo_arena_alloc(&arena, plan->count, sizeof(size_t)),
                      qo_arena_alloc(&arena, plan->count, sizeof(qo_allocation)),
                      qo_arena_alloc(&arena, plan->count, sizeof(qo_menu)),
                      qo_arena_alloc(&arena, cpus, sizeof(double))};
    if (!parts.starts || !parts.origins || !parts.allocations || !parts.menus || !parts.figures) {
        qo_arena_clear(&arena);
        return qo_no_memory(worker->error);
    }
    divide(&parts);
    qosopt_status status = qo_worker_run(worker, cpus, run_cpu, &parts);
    if (status == QOSOPT_OK)
        status = gather(&parts, plan, least, worker->error);
    for (size_t i = 0; i < plan->count; i++)
        qo_menu_clear(&parts.menus[i]);
    qo_arena_clear(&arena);
    return status;
}
