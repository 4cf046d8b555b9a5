#include "optimiser/objective/level_bounds.h"

#include <math.h>
#include <stdlib.h>

typedef struct bounds {
    qo_plan *plan;
    double level;
    int64_t *least;  /* for each task */
    qo_share *loads; /* for each CPU */
    qo_groups open;
} bounds;

static bool start(bounds *state, qo_plan *plan, double level, qo_arena *arena) {
    *state = (bounds){plan,
                      level,
                      qo_arena_alloc(arena, plan->groups.count, sizeof(int64_t)),
                      qo_arena_alloc(arena, (size_t)plan->scenario->cpus, sizeof(qo_share)),
                      {qo_arena_alloc(arena, plan->groups.count, sizeof(qo_group)), 0}};
    return state->least && state->loads && state->open.at;
}

static qosopt_status bound_task(const qo_worker *worker, void *data, size_t item) {
    const bounds *const state = data;
    return qo_search_least_bound(worker, &state->plan->searches[item], state->level,
                                 &state->least[item]);
}

static qosopt_status find_bounds(const qo_worker *worker, bounds *state) {
    QO_TRY(qo_settle_level(worker, state->plan->groups, QO_GUESSED, state->level));
    return qo_worker_run(worker, state->plan->groups.count, bound_task, state);
}

static int64_t least_budget(const bounds *state, const qo_task_search *search) {
    const int64_t bound = state->least[search - state->plan->searches];
    const int64_t from = qo_search_bracket(search, QO_PROVED, state->level).from;
    return bound > from ? bound : from;
}

static int64_t likely_budget(const bounds *state, const qo_task_search *search) {
    const int64_t guess = qo_search_guess(search, QO_PROVED, state->level);
    const int64_t least = least_budget(state, search);
    return guess > least ? guess : least;
}

/* The tasks whose least budget is not yet known, on CPUs that their likely budgets overfill. */
static void find_open_tasks(bounds *state) {
    const qo_plan *const plan = state->plan;
    for (int cpu = 0; cpu < plan->scenario->cpus; cpu++)
        state->loads[cpu] = 0;
    for (const qo_allocation *at = plan->allocations; at < plan->allocations + plan->count; at++)
        state->loads[at->cpu] += qo_search_cost(at->search, likely_budget(state, at->search));
    state->open.count = 0;
    for (const qo_allocation *at = plan->allocations; at < plan->allocations + plan->count; at++) {
        const qo_bracket bracket = qo_search_bracket(at->search, QO_PROVED, state->level);
        const bool listed =
            state->open.count > 0 && state->open.at[state->open.count - 1].search == at->search;
        if (state->loads[at->cpu] > plan->scale.cap && bracket.from < bracket.reached->budget &&
            !listed)
            state->open.at[state->open.count++] = (qo_group){at->search, 1};
    }
}

/* The likely budgets show whether a proof is to be had. The lower bounds then give it, and where
 * they still fit, they are made exact. */
static qosopt_status place(const qo_worker *worker, bounds *state, qo_fit *fit) {
    qo_plan *const plan = state->plan;
    QO_TRY(qo_settle_level(worker, plan->groups, QO_GUESSED, state->level));
    for (size_t i = 0; i < plan->count; i++)
        plan->allocations[i].budget = likely_budget(state, plan->allocations[i].search);
    QO_TRY(qo_place_allocations(worker, plan, QO_EVEN_OR_PROOF, fit));
    if (*fit != QO_CANNOT_FIT)
        return QOSOPT_OK;
    QO_TRY(find_bounds(worker, state));
    do {
        QO_TRY(qo_settle_level(worker, state->open, QO_PROVED, state->level));
        for (size_t i = 0; i < plan->count; i++)
            plan->allocations[i].budget = least_budget(state, plan->allocations[i].search);
        QO_TRY(qo_place_allocations(worker, plan, QO_EVEN_OR_PROOF, fit));
        find_open_tasks(state);
    } while (*fit == QO_FITS && state->open.count > 0);
    return QOSOPT_OK;
}

qosopt_status qo_place_level_by_bounds(const qo_worker *worker, qo_plan *plan, double level,
                                       qo_fit *fit) {
    qo_arena arena = {0};
    bounds state;
    const qosopt_status status = start(&state, plan, level, &arena) ? place(worker, &state, fit)
                                                                    : qo_no_memory(worker->error);
    qo_arena_clear(&arena);
    return status;
}

/* Aims at the level of a little more room, to make up for what the bounds fall short by. */
static qosopt_status find_ceiling(const qo_worker *worker, bounds *state, double *ceiling) {
    qo_plan *const plan = state->plan;
    const qo_share room = qo_plan_room(plan);
    qo_share extra = 0;
    for (const qo_group *at = plan->groups.at; at < plan->groups.at + plan->groups.count; at++)
        if (!at->search->task->budget)
            extra += qo_search_cost(at->search, qo_search_bound_margin(at->search)) * at->copies;
    for (int tries = 0; tries < 3; tries++, extra *= 2) {
        QO_TRY(qo_best_level(worker, plan->groups, QO_GUESSED, room + extra, &state->level));
        if (!isfinite(state->level))
            break;
        state->level = qo_level_above(state->level);
        QO_TRY(find_bounds(worker, state));
        qo_share needed = 0;
        for (size_t i = 0; i < plan->groups.count; i++)
            needed += qo_search_cost(&plan->searches[i], least_budget(state, &plan->searches[i])) *
                      plan->groups.at[i].copies;
        *ceiling = state->level;
        if (needed > room)
            return QOSOPT_OK;
    }
    return qo_best_level(worker, plan->groups, QO_PROVED, room, ceiling);
}

qosopt_status qo_pooled_ceiling(const qo_worker *worker, qo_plan *plan, double *ceiling) {
    qo_arena arena = {0};
    bounds state;
    const qosopt_status status = start(&state, plan, 0, &arena)
                                     ? find_ceiling(worker, &state, ceiling)
                                     : qo_no_memory(worker->error);
    qo_arena_clear(&arena);
    return status;
}
