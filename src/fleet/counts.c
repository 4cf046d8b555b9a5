/* A first fleet is a cheap plan, with spares that can each stand in for its machines. Then the
 * cheapest counts that the cuts allow are tried, under every way of losing `spare` machines. A
 * trial that fails gives a new cut, or at least rules out those counts, as in Benders'
 * decomposition (Numerische Mathematik 4, 1962). The first that holds is the best, if the failures
 * were proved. If that search ends short, the best fleet sheds one machine at a time. */
#include "fleet/counts.h"

#include "base/array.h"
#include "base/cleanup.h"
#include "base/units.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

static const double CLOSE = 1.01; /* a fleet over its bound */

typedef struct list {
    const void **at;
    size_t count, capacity;
} list;

typedef struct counting {
    qo_cover *cover;
    const qo_fleet_problem *problem;
    qo_fleet_counts *best;
    double work_limit;

    list plans;    /* all that were found */
    list too_few;  /* counts that had no plan */
    list needed;   /* the plans that the counts on trial rest on */
    size_t *trial; /* counts */
    size_t *rest;  /* of those, after a failure */

    size_t *cheapest; /* that the cuts allow */
    double cheapest_cost;
} counting;

static void counting_clear(counting *state) {
    free((void *)state->plans.at);
    free((void *)state->too_few.at);
    free((void *)state->needed.at);
}

/* NULL stands for memory that has run out. */
static qosopt_status add(const counting *state, list *to, const void *item) {
    for (size_t i = 0; i < to->count; i++)
        if (to->at[i] == item)
            return QOSOPT_OK;
    if (!item || !qo_reserve((void *)&to->at, &to->capacity, to->count + 1, sizeof item))
        return qo_no_memory(state->cover->worker->error);
    to->at[to->count++] = item;
    return QOSOPT_OK;
}

static size_t *copy_of(const counting *state, const size_t *counts) {
    const size_t types = state->problem->type_count;
    size_t *const copy = qo_arena_alloc(&state->cover->arena, types, sizeof *copy);
    return copy ? memcpy(copy, counts, types * sizeof *copy) : NULL;
}

/* The machines that `counts` has beyond `within`. */
static size_t excess(const counting *state, const size_t *counts, const size_t *within) {
    size_t sum = 0;
    for (size_t type = 0; type < state->problem->type_count; type++)
        sum += counts[type] - qo_fewer(counts[type], within[type]);
    state->cover->pricer.work += (double)state->problem->type_count / 8;
    return sum;
}

static bool has_time(const counting *state) {
    return state->cover->pricer.work < state->work_limit;
}

/* Takes the counts on trial and the plans that they need, unless those before were as cheap. */
static qosopt_status accept(counting *state) {
    const qo_fleet_problem *const problem = state->problem;
    const size_t count = state->needed.count;
    size_t *const machines = copy_of(state, state->trial);
    const qo_fleet_plan **const plans =
        qo_arena_alloc(&state->cover->arena, count, sizeof(qo_fleet_plan *));
    if (!machines || !plans)
        return qo_no_memory(state->cover->worker->error);
    for (size_t i = 0; i < count; i++) {
        const qo_fleet_plan *const next = state->needed.at[i];
        const bool leads = i == 0 || qo_is_cheaper(next->cost, plans[0]->cost);
        plans[i] = leads ? plans[0] : next;
        plans[0] = leads ? next : plans[0];
    }
    double cost = 0;
    for (size_t type = 0; type < problem->type_count; type++) {
        size_t most = 0;
        for (size_t i = 0; i < count; i++)
            most = qo_more(most, plans[i]->machines[type]);
        /* Further machines of the type could not be needed even if all the failures were of it. */
        machines[type] = qo_fewer(machines[type], most + problem->spare);
        cost += problem->types[type].cost * (double)machines[type];
    }
    if (qo_is_cheaper(cost, state->best->cost))
        *state->best = (qo_fleet_counts){machines, cost, state->best->bound, plans, count};
    return QOSOPT_OK;
}

/* The first fleet. */

/* Sizes in a pool are estimates, but a load that holds there does so on more and faster CPUs. */
static bool can_replace(const qo_fleet_problem *problem, const qo_fleet_type *spare,
                        const qo_pattern *pattern) {
    const qo_fleet_type *const own = &problem->types[pattern->type];
    double uses[QO_MAX_AMOUNTS] = {0};
    for (const qo_lot *at = pattern->lots; at < pattern->lots + pattern->lot_count; at++) {
        if (spare->sizes[at->way] == QO_MOST_SHARE ||
            (!problem->is_pooled && spare->sizes[at->way] > own->sizes[at->way]))
            return false;
        for (size_t i = 0; i < problem->thing_count; i++)
            uses[i] += problem->ways[at->way].uses[i] * (double)at->copies * at->cpus;
    }
    for (size_t i = 0; i < problem->thing_count; i++)
        if (uses[i] > spare->has[i])
            return false;
    return spare->cpus >= own->cpus && spare->cap >= own->cap && spare->speed >= own->speed;
}

/* The cost of the plan's machines that the type can stand in for, and the spares so far cannot. */
static double gain_from(const counting *state, const qo_fleet_plan *plan, size_t type) {
    const qo_fleet_problem *const problem = state->problem;
    double gain = 0;
    for (const qo_pattern_use *at = plan->uses; at < plan->uses + plan->count; at++) {
        bool is_new =
            type == at->pattern->type || can_replace(problem, &problem->types[type], at->pattern);
        for (size_t other = 0; other < problem->type_count && is_new; other++)
            is_new = state->trial[other] == plan->machines[other] ||
                     (other != at->pattern->type &&
                      !can_replace(problem, &problem->types[other], at->pattern));
        gain +=
            is_new ? (problem->types[at->pattern->type].cost + 1e-100) * (double)at->machines : 0;
    }
    return gain;
}

/* False when the stock has too few. */
static bool add_spares(counting *state, const qo_fleet_plan *plan) {
    const qo_fleet_problem *const problem = state->problem;
    memcpy(state->trial, plan->machines, problem->type_count * sizeof *state->trial);
    while (problem->spare > 0) {
        size_t best = SIZE_MAX;
        double best_ratio = 0;
        bool is_covered = true;
        for (size_t type = 0; type < problem->type_count; type++) {
            const double ratio =
                gain_from(state, plan, type) / (problem->types[type].cost + 1e-100);
            is_covered &= ratio == 0;
            if (ratio > best_ratio && state->trial[type] + problem->spare <= problem->stock[type]) {
                best = type;
                best_ratio = ratio;
            }
        }
        if (best == SIZE_MAX)
            return is_covered;
        state->trial[best] += problem->spare;
    }
    return true;
}

static qosopt_status start_from(counting *state, const size_t *stock, qo_fit *fit) {
    const qo_fleet_plan *plan = NULL;
    QO_TRY(qo_cover_tasks(state->cover, stock, false, &plan, fit));
    if (!plan)
        return QOSOPT_OK;
    state->needed.count = 0;
    QO_TRY(add(state, &state->plans, plan));
    QO_TRY(add(state, &state->needed, plan));
    return add_spares(state, plan) ? accept(state) : QOSOPT_OK;
}

/* The cheapest counts that are not ruled out. */

static double least_to_add(const counting *state, size_t first) {
    qo_cover *const cover = state->cover;
    double least = 0;
    for (size_t i = 0; i < cover->cut_count; i++)
        least = qo_most(least, qo_cut_cost(&cover->cuts[i], state->problem, state->problem->stock,
                                           state->trial, first, state->problem->spare));
    cover->pricer.work += (double)(cover->cut_count * state->problem->type_count) / 4;
    return least;
}

static bool is_ruled_out(const counting *state) {
    for (size_t i = 0; i < state->too_few.count; i++)
        if (excess(state, state->trial, state->too_few.at[i]) <= state->problem->spare)
            return true;
    return false;
}

/* Past `spare` machines the bound is convex in the count, so it does not fall once it has risen.
 * There is no reason to leave out a machine that costs nothing. */
static void find_cheapest(counting *state, size_t type, double cost) {
    const qo_fleet_problem *const problem = state->problem;
    if (type == problem->type_count) {
        if (!is_ruled_out(state)) {
            memcpy(state->cheapest, state->trial, type * sizeof *state->trial);
            state->cheapest_cost = cost;
        }
        return;
    }
    const double each = problem->types[type].cost;
    double last = INFINITY;
    for (size_t n = each > 0 ? 0 : problem->stock[type];
         n <= problem->stock[type] && has_time(state); n++) {
        const double spent = cost + each * (double)n;
        state->trial[type] = n;
        const double least = spent + least_to_add(state, type + 1);
        if (qo_is_cheaper(least, state->cheapest_cost))
            find_cheapest(state, type + 1, spent);
        else if (!qo_is_cheaper(spent, state->cheapest_cost) ||
                 (n > problem->spare && least > last))
            return;
        last = least;
    }
}

/* The same among those that are the best fleet with one machine gone, or changed for another. */
static void find_neighbour(counting *state) {
    const qo_fleet_problem *const problem = state->problem;
    const size_t types = problem->type_count;
    for (size_t gone = 0; gone < types; gone++) {
        for (size_t added = 0; added <= types && state->best->machines[gone] > 0 && has_time(state);
             added++) {
            const double cost = state->best->cost - problem->types[gone].cost +
                                (added < types ? problem->types[added].cost : 0);
            memcpy(state->trial, state->best->machines, types * sizeof *state->trial);
            state->trial[gone]--;
            if (added < types && ++state->trial[added] > problem->stock[added])
                continue;
            if (qo_is_cheaper(cost, state->cheapest_cost) && least_to_add(state, types) == 0)
                find_cheapest(state, types, cost);
        }
    }
}

/* Trying them. */

static qosopt_status try_rest(counting *state, qo_fit *fit) {
    const qo_fleet_plan *plan = NULL;
    for (size_t i = 0; i < state->plans.count && !plan; i++) {
        const qo_fleet_plan *const known = state->plans.at[i];
        plan = excess(state, known->machines, state->rest) == 0 ? known : NULL;
    }
    *fit = plan ? QO_FITS : QO_UNDECIDED;
    if (!plan)
        QO_TRY(qo_cover_tasks(state->cover, state->rest, true, &plan, fit));
    if (!plan)
        return add(state, &state->too_few, copy_of(state, state->rest));
    QO_TRY(add(state, &state->plans, plan));
    return add(state, &state->needed, plan);
}

/* With `failures` more machines gone, of the types from this one on. */
static qosopt_status try_failures(counting *state, size_t type, size_t failures, qo_fit *fit) {
    if (failures == 0)
        return try_rest(state, fit);
    for (; type < state->problem->type_count && *fit == QO_FITS; type++) {
        if (state->rest[type] == 0)
            continue;
        state->cover->pricer.work++;
        *fit = has_time(state) ? QO_FITS : QO_UNDECIDED;
        state->rest[type]--;
        if (*fit == QO_FITS)
            QO_TRY(try_failures(state, type, failures - 1, fit));
        state->rest[type]++;
    }
    return QOSOPT_OK;
}

static qosopt_status try_cheapest(counting *state, qo_fit *fit) {
    const size_t bytes = state->problem->type_count * sizeof(size_t);
    memcpy(state->trial, state->cheapest, bytes);
    memcpy(state->rest, state->cheapest, bytes);
    *fit = QO_FITS;
    state->needed.count = 0;
    QO_TRY(try_failures(state, 0, state->problem->spare, fit));
    return *fit == QO_FITS ? accept(state) : QOSOPT_OK;
}

static qosopt_status improve(counting *state) {
    qo_fleet_counts *const best = state->best;
    state->work_limit = state->cover->pricer.work + state->cover->worker->tuning->counting_work;
    for (bool is_proved = true;;) {
        state->cheapest_cost = best->cost;
        find_cheapest(state, 0, 0);
        if (!has_time(state))
            return QOSOPT_OK;
        best->bound = qo_most(best->bound, is_proved ? state->cheapest_cost : 0);
        if (state->cheapest_cost == best->cost)
            return QOSOPT_OK;
        qo_fit fit = QO_UNDECIDED;
        QO_TRY(try_cheapest(state, &fit));
        if (fit == QO_FITS)
            return QOSOPT_OK;
        is_proved &= fit == QO_CANNOT_FIT;
    }
}

static qosopt_status shed_machines(counting *state) {
    state->work_limit = state->cover->pricer.work + state->cover->worker->tuning->shedding_work;
    while (state->best->machines && state->best->cost > CLOSE * state->best->bound) {
        state->cheapest_cost = state->best->cost;
        find_neighbour(state);
        if (!has_time(state) || state->cheapest_cost == state->best->cost)
            break;
        qo_fit fit = QO_UNDECIDED;
        QO_TRY(try_cheapest(state, &fit));
    }
    return QOSOPT_OK;
}

qosopt_status qo_count_machines(qo_cover *cover, qo_fleet_counts *counts) {
    const qo_fleet_problem *const problem = cover->problem;
    const size_t types = problem->type_count;
    *counts = (qo_fleet_counts){.cost = INFINITY, .bound = INFINITY};
    size_t *const room = qo_arena_alloc(&cover->arena, 3 * types, sizeof *room);
    if (!room)
        return qo_no_memory(cover->worker->error);
    QO_CLEARED_BY(counting_clear)
    counting state = {
        cover, problem, counts, .trial = room, .rest = room + types, .cheapest = room + 2 * types};
    qo_fit fit = QO_UNDECIDED;
    QO_TRY(start_from(&state, problem->stock, &fit));
    if (fit == QO_CANNOT_FIT)
        return QOSOPT_OK;
    double cheapest = INFINITY;
    for (size_t type = 0; type < types; type++) {
        state.rest[type] = problem->stock[type] - qo_fewer(problem->stock[type], problem->spare);
        cheapest = problem->stock[type] ? qo_least(cheapest, problem->types[type].cost) : cheapest;
    }
    /* The plan took machines that its spares needed. */
    if (fit == QO_FITS && !counts->machines)
        QO_TRY(start_from(&state, state.rest, &fit));
    counts->bound = qo_cover_bound(cover, problem->stock) + (double)problem->spare * cheapest;
    QO_TRY(improve(&state));
    QO_TRY(shed_machines(&state));
    if (!qo_is_cheaper(counts->bound, counts->cost))
        counts->bound = counts->cost;
    return QOSOPT_OK;
}
