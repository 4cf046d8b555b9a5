/* Guesses find a good allocation, and on several CPUs the sizes to place. Each CPU's budgets are
 * then chosen on the solver's own answers, and the pooled knapsack bounds the whole. */
#include "optimiser/objective/branching.h"
#include "optimiser/objective/objective.h"
#include "optimiser/objective/refine.h"

#include <math.h>
#include <stdlib.h>

static bool has_many_tasks(const qo_worker *worker, const qo_plan *plan) {
    return plan->scenario->cpus > 1 && plan->groups.count > worker->tuning->few_tasks;
}

static qo_knapsack knapsack_of(const qo_worker *worker, const qo_plan *plan, qo_layer layer) {
    return (qo_knapsack){.scale = &plan->scale,
                         .layer = layer,
                         .allocations = plan->allocations,
                         .count = plan->count,
                         .groups = plan->groups,
                         .room = qo_plan_room(plan),
                         .is_one_of_many = has_many_tasks(worker, plan)};
}

/* False when the floors do not fit on this layer. */
static bool start_at_floors(const qo_knapsack *knapsack) {
    for (size_t i = 0; i < knapsack->count; i++)
        qo_allocate_level(&knapsack->allocations[i], knapsack->layer, QO_FLOOR_LEVEL);
    return qo_allocations_value(knapsack->allocations, knapsack->count) > -INFINITY &&
           qo_allocations_cost(knapsack->allocations, knapsack->count) <= knapsack->room;
}

static qosopt_status guess(const qo_worker *worker, qo_knapsack knapsack) {
    bool closed = false;
    knapsack.layer = QO_GUESSED;
    QO_TRY(qo_settle_level(worker, knapsack.groups, QO_GUESSED, QO_FLOOR_LEVEL));
    if (!start_at_floors(&knapsack))
        return QOSOPT_OK;
    return qo_refine(worker, &knapsack,
                     worker->tuning->guess_effort * (double)knapsack.groups.count, &closed);
}

/* Keeps the guessed budgets if the solver agrees that they meet the floors. */
static qosopt_status confirm(const qo_worker *worker, const qo_knapsack *knapsack) {
    qo_probe *const probes = malloc(knapsack->count * sizeof *probes);
    if (!probes)
        return qo_no_memory(worker->error);
    size_t count = 0;
    for (size_t i = 0; i < knapsack->count; i++) {
        const qo_allocation *const allocation = &knapsack->allocations[i];
        if (i == 0 || !qo_allocations_alike(allocation, allocation - 1))
            probes[count++] = (qo_probe){qo_search_of(allocation), {.budget = allocation->budget}};
    }
    const qosopt_status status = qo_run_probes(worker, probes, count, QO_PROVED);
    free(probes);
    QO_TRY(status);
    for (size_t i = 0; i < knapsack->count; i++) {
        qo_allocation *const allocation = &knapsack->allocations[i];
        qo_allocate_level(
            allocation, QO_PROVED,
            fmax(qo_search_known_quality(qo_search_of(allocation), allocation->budget),
                 QO_FLOOR_LEVEL));
    }
    if (qo_allocations_cost(knapsack->allocations, knapsack->count) > knapsack->room)
        start_at_floors(knapsack);
    return QOSOPT_OK;
}

static qosopt_status close_gap(const qo_worker *worker, qo_knapsack *knapsack, int cpus,
                               double effort, bool *proved) {
    bool closed = false;
    QO_TRY(qo_refine(worker, knapsack,
                     effort + worker->tuning->task_effort * (double)knapsack->groups.count,
                     &closed));
    /* Among many tasks, only a single CPU with a wide gap repays an exact choice. */
    const bool will_do =
        knapsack->is_one_of_many &&
        (cpus > 1 || qo_is_small_gap(worker->tuning, knapsack->value, knapsack->bound));
    /* Placing over samples that cannot prove anything costs much and gains little. */
    if (!will_do && (closed || cpus == 1))
        QO_TRY(qo_choose_exactly(
            worker, knapsack, cpus,
            closed ? worker->tuning->nodes_to_prove : worker->tuning->nodes_to_improve, proved));
    *proved &= closed;
    return QOSOPT_OK;
}

/* Where the search will stop at a small gap, these are the budgets that it chooses among: the least
 * that has the guessed quality, and those next to the guessed one. */
static qosopt_status try_neighbours(const qo_worker *worker, const qo_knapsack *knapsack) {
    for (size_t i = 0; i < knapsack->count; i++) {
        const qo_allocation *const allocation = &knapsack->allocations[i];
        qo_task_search *const search = qo_search_of(allocation);
        qo_group alone = {allocation->menu, 1};
        for (int64_t budget = allocation->budget - 1; budget <= allocation->budget + 1; budget++)
            if (budget >= search->least && budget <= search->most)
                QO_TRY(
                    qo_run_probes(worker, &(qo_probe){search, {.budget = budget}}, 1, QO_PROVED));
        QO_TRY(
            qo_settle_level(worker, (qo_groups){&alone, 1}, QO_PROVED, allocation->capped_quality));
    }
    return QOSOPT_OK;
}

static qosopt_status solve_one_cpu(const qo_worker *worker, qo_knapsack *knapsack, double effort,
                                   bool *proved) {
    QO_TRY(guess(worker, *knapsack));
    if (knapsack->is_one_of_many)
        QO_TRY(try_neighbours(worker, knapsack));
    QO_TRY(confirm(worker, knapsack));
    return close_gap(worker, knapsack, 1, effort, proved);
}

/* The figure is -INFINITY when the floors do not fit. */
static qosopt_status share_cpu(const qo_worker *worker, const qo_plan *plan,
                               qo_allocation *allocations, size_t count, double *figure) {
    qo_knapsack knapsack = {.scale = &plan->scale,
                            .layer = QO_PROVED,
                            .allocations = allocations,
                            .count = count,
                            .groups = {malloc(count * sizeof(qo_group)), 0},
                            .room = plan->scale.cap,
                            .is_one_of_many = has_many_tasks(worker, plan)};
    if (!knapsack.groups.at)
        return qo_no_memory(worker->error);
    qo_group_allocations(allocations, count, &knapsack.groups);
    bool proved = false;
    *figure = start_at_floors(&knapsack) ? 0 : -INFINITY;
    const qosopt_status status =
        *figure == 0 ? solve_one_cpu(worker, &knapsack,
                                     worker->tuning->effort / 2 / plan->scenario->cpus, &proved)
                     : QOSOPT_OK;
    free(knapsack.groups.at);
    return status;
}

/* The allocations are placed at their floors, which is the placement to fall back on. */
static qosopt_status solve_several_cpus(const qo_worker *worker, qo_plan *plan,
                                        qo_knapsack *knapsack, bool *proved) {
    qo_fit fit = QO_UNDECIDED;
    double figure = 0;
    qo_plan_keep(plan);
    QO_TRY(guess(worker, *knapsack));
    QO_TRY(qo_place_allocations(worker, plan, NULL, QO_EVEN_LOADS, &fit));
    QO_TRY(qo_for_each_cpu(worker, plan, share_cpu, &figure));
    if (figure == -INFINITY) {
        qo_plan_restore(plan);
        QO_TRY(qo_for_each_cpu(worker, plan, share_cpu, &figure));
    }
    knapsack->placed = true;
    QO_TRY(close_gap(worker, knapsack, plan->scenario->cpus, worker->tuning->effort / 2, proved));
    /* That may have found the same quality at a smaller budget. */
    for (qo_allocation *at = plan->allocations; at < plan->allocations + plan->count; at++)
        qo_allocate_level(at, QO_PROVED, at->capped_quality);
    return QOSOPT_OK;
}

/* Gives each allocation the least budget that has its quality. */
static qosopt_status tighten(const qo_worker *worker, qo_plan *plan) {
    for (qo_allocation *at = plan->allocations; at < plan->allocations + plan->count; at++) {
        qo_group alone = {at->menu, 1};
        QO_TRY(qo_settle_level(worker, (qo_groups){&alone, 1}, QO_PROVED, at->capped_quality));
        qo_allocate_level(at, QO_PROVED, at->capped_quality);
    }
    return QOSOPT_OK;
}

qosopt_status qo_plan_weighted_sum(const qo_worker *worker, qo_plan *plan) {
    qo_fit fit = QO_UNDECIDED;
    QO_TRY(qo_place_floors(worker, plan, &fit));
    if (fit != QO_FITS)
        return QOSOPT_OK;
    qo_knapsack knapsack = knapsack_of(worker, plan, QO_PROVED);
    bool proved = false;
    QO_TRY(plan->scenario->cpus == 1
               ? solve_one_cpu(worker, &knapsack, worker->tuning->effort, &proved)
               : solve_several_cpus(worker, plan, &knapsack, &proved));
    /* The bound covers the budgets not yet tried too, so reaching it is a proof in itself. */
    if (!proved && knapsack.bound - knapsack.value <= knapsack.slack) {
        QO_TRY(tighten(worker, plan));
        proved = true;
    }
    qosopt_result *const result = plan->result;
    result->verdict = proved ? QOSOPT_OPTIMAL : QOSOPT_FEASIBLE;
    result->bound = result->relaxation = knapsack.bound + knapsack.slack;
    /* A search that stops early leaves the bound's price far from that of the curves. */
    result->price = knapsack.is_one_of_many ? qo_price_of_samples(&knapsack) : knapsack.price;
    return QOSOPT_OK;
}
