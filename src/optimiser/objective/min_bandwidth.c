/* The floors fix the budgets, so what is left to choose is the fewest CPUs that hold them. */
#include "optimiser/objective/objective.h"

/* The CPUs that pins use come first, so that taking the first few never drops one of those. Returns
 * how many they are. */
static int order_cpus(const qo_plan *plan, int *order, int *position) {
    const int cpus = plan->scenario->cpus;
    for (size_t i = 0; i < plan->groups.count; i++)
        if (plan->menus[i].task->cpu != QO_ANY_CPU)
            position[plan->menus[i].task->cpu] = -1;
    int pinned = 0;
    for (int cpu = 0; cpu < cpus; cpu++)
        pinned += position[cpu] < 0;
    for (int cpu = 0, first = 0, rest = pinned; cpu < cpus; cpu++) {
        position[cpu] = position[cpu] < 0 ? first++ : rest++;
        order[position[cpu]] = cpu;
    }
    return pinned;
}

/* Bisects on the number of CPUs, starting from the least that the total allows. */
static qosopt_status squeeze(const qo_worker *worker, qo_plan *plan, qo_arena *arena,
                             bool *proved) {
    int enough = plan->scenario->cpus;
    int *const order = qo_arena_alloc(arena, (size_t)enough, sizeof *order);
    int *const position = qo_arena_alloc(arena, (size_t)enough, sizeof *position);
    qo_packing packing = {qo_arena_alloc(arena, plan->count, sizeof(qo_item)), plan->count, 0,
                          plan->scale.cap};
    if (!order || !position || !packing.items)
        return qo_no_memory(worker->error);
    const int pinned = order_cpus(plan, order, position);
    qo_share total = 0;
    for (size_t i = 0; i < plan->count; i++) {
        qo_item *const item = &packing.items[i];
        *item = qo_item_of(&plan->allocations[i]);
        item->pin = item->pin == QO_ANY_CPU ? item->pin : position[item->pin];
        total += item->size;
    }
    const int by_total = (int)((total + packing.cap - 1) / packing.cap);
    int too_few = (by_total > pinned ? by_total : pinned) - 1;
    *proved = true;
    for (int stride = 1; too_few + 1 < enough; stride *= 2) {
        const int half = (enough - too_few) / 2;
        qo_fit fit = QO_UNDECIDED;
        packing.cpus = too_few + (stride < half ? stride : half);
        QO_TRY(qo_pack(worker, &packing, QO_ANY_FIT, &fit));
        *(fit == QO_FITS ? &enough : &too_few) = packing.cpus;
        *proved = fit == QO_FITS ? *proved : fit == QO_CANNOT_FIT;
        for (size_t i = 0; fit == QO_FITS && i < plan->count; i++)
            plan->allocations[i].cpu = order[packing.items[i].cpu];
    }
    return QOSOPT_OK;
}

qosopt_status qo_plan_min_bandwidth(const qo_worker *worker, qo_plan *plan) {
    qo_fit fit = QO_UNDECIDED;
    QO_TRY(qo_place_floors(worker, plan, &fit));
    if (fit != QO_FITS)
        return QOSOPT_OK;
    qo_arena arena = {0};
    bool proved = false;
    const qosopt_status status = squeeze(worker, plan, &arena, &proved);
    qo_arena_clear(&arena);
    QO_TRY(status);
    plan->result->bound = plan->result->relaxation = qo_plan_value(plan);
    plan->result->verdict = proved ? QOSOPT_OPTIMAL : QOSOPT_FEASIBLE;
    plan->result->fewer_cpus_might_do = !proved;
    return QOSOPT_OK;
}
