#include "optimiser/objective/level_bounds.h"

#include <math.h>
#include <stdlib.h>

enum {
    TRIES = 3 /* at a bound, each aiming twice as far off as the last */
};

typedef struct bounds {
    qo_plan *plan;
    qo_layer layer;
    double level;
    qo_share *least; /* for each task, a cost below which the level is out of reach */
    qo_share *sizes; /* likewise, to place it by */
    qo_share *loads; /* for each CPU */
    qo_groups open;
} bounds;

static qosopt_status start(bounds *state, qo_arena *arena, qo_error *error) {
    const qo_plan *const plan = state->plan;
    state->least = qo_arena_alloc(arena, plan->groups.count, sizeof(qo_share));
    state->sizes = qo_arena_alloc(arena, plan->groups.count, sizeof(qo_share));
    state->loads = qo_arena_alloc(arena, (size_t)plan->scenario->cpus, sizeof(qo_share));
    state->open.at = qo_arena_alloc(arena, plan->groups.count, sizeof(qo_group));
    if (!state->least || !state->sizes || !state->loads || !state->open.at)
        return qo_no_memory(error);
    return QOSOPT_OK;
}

/* Tries a budget a little under the likely one. Below `*least` the level is out of reach. */
static qosopt_status bound_choice(const qo_worker *worker, qo_task_search *search, double level,
                                  int64_t *least) {
    *least = 0;
    for (int tries = 0; tries < TRIES && *least == 0; tries++) {
        const int64_t budget =
            qo_search_guess(search, QO_PROVED, level) - (qo_search_margin(worker, search) << tries);
        if (budget < qo_search_bracket(search, QO_PROVED, level).from)
            break;
        qo_answer answer;
        if (qo_search_has_bound(worker, search)) {
            const qo_question bound =
                qo_bound_question(worker, search->curve, QO_ASK_LOWER_BOUND, budget, QO_FOR_LEVELS);
            QO_TRY(qo_curve_read(worker, search->curve, bound, &answer));
        } else {
            QO_TRY(qo_search_try(worker, search, QO_PROVED, budget, &answer));
            QO_TRY(qo_search_learn(search, QO_PROVED, answer, worker->error));
        }
        if (qo_search_capped_quality(search, answer) < level)
            *least = budget + 1;
    }
    *least =
        (int64_t)fmax((double)*least, (double)qo_search_bracket(search, QO_PROVED, level).from);
    return QOSOPT_OK;
}

static qosopt_status bound_task(const qo_worker *worker, void *data, size_t item) {
    const bounds *const state = data;
    const qo_menu *const menu = &state->plan->menus[item];
    const qo_offer offer = qo_menu_offer(menu, QO_PROVED, state->level);
    qo_share *const least = &state->least[item];
    *least = offer.at_most;
    for (qo_task_search *at = menu->at; at < menu->end; at++) {
        int64_t budget = 0;
        if (!qo_may_undercut(at, QO_PROVED, &(qo_offer){.level = offer.level, .at_most = *least}))
            continue;
        QO_TRY(bound_choice(worker, at, offer.level, &budget));
        *least = qo_least_share(*least, qo_search_cost(at, budget));
    }
    return QOSOPT_OK;
}

static qo_share least_cost(const bounds *state, const qo_menu *menu) {
    const qo_share bound = state->least[menu - state->plan->menus];
    const qo_share known = qo_menu_offer(menu, state->layer, state->level).at_least;
    return bound > known ? bound : known;
}

static qo_share likely_cost(const bounds *state, const qo_menu *menu) {
    const qo_offer offer = qo_menu_offer(menu, state->layer, state->level);
    const qo_share guess = qo_menu_guess(menu, state->layer, &offer).cost;
    const qo_share least = least_cost(state, menu);
    return guess > least ? guess : least;
}

static qosopt_status place(const qo_worker *worker, const bounds *state,
                           qo_share (*cost_of)(const bounds *, const qo_menu *), qo_packing_aim aim,
                           qo_fit *fit) {
    qo_plan *const plan = state->plan;
    for (size_t i = 0; i < plan->groups.count; i++)
        state->sizes[i] = cost_of(state, &plan->menus[i]);
    return qo_place_allocations(worker, plan, state->sizes, aim, fit);
}

/* The tasks whose least budget is not yet known, on CPUs that their likely budgets overfill. */
static void find_open_tasks(bounds *state) {
    const qo_plan *const plan = state->plan;
    for (int cpu = 0; cpu < plan->scenario->cpus; cpu++)
        state->loads[cpu] = 0;
    for (const qo_allocation *at = plan->allocations; at < plan->allocations + plan->count; at++)
        state->loads[at->cpu] += likely_cost(state, at->menu);
    state->open.count = 0;
    for (const qo_allocation *at = plan->allocations; at < plan->allocations + plan->count; at++) {
        const qo_offer offer = qo_menu_offer(at->menu, state->layer, state->level);
        const bool listed =
            state->open.count > 0 && state->open.at[state->open.count - 1].menu == at->menu;
        if (state->loads[at->cpu] > plan->scale.cap && offer.at_least < offer.at_most && !listed)
            state->open.at[state->open.count++] = (qo_group){at->menu, 1};
    }
}

/* Places lower bounds on the budgets, and makes them exact wherever they fit and the budgets
 * themselves may not. Without the shortcut they are all made exact first. With it, the likely
 * budgets show whether a proof is to be had at all. */
static qosopt_status place_level(const qo_worker *worker, bounds *state, qo_packing_aim aim,
                                 qo_fit *fit) {
    qo_plan *const plan = state->plan;
    qo_groups exact = plan->groups;
    if (state->layer == QO_PROVED && qo_plan_takes(worker, plan, QO_BOUNDED_LEVELS)) {
        QO_TRY(qo_settle_level(worker, plan->groups, QO_GUESSED, state->level));
        QO_TRY(place(worker, state, likely_cost, aim, fit));
        if (*fit != QO_CANNOT_FIT)
            return QOSOPT_OK;
        QO_TRY(qo_worker_run(worker, plan->groups.count, bound_task, state));
        exact.count = 0;
    }
    do {
        QO_TRY(qo_settle_level(worker, exact, state->layer, state->level));
        QO_TRY(place(worker, state, least_cost, aim, fit));
        find_open_tasks(state);
        exact = state->open;
    } while (*fit == QO_FITS && exact.count > 0);
    return QOSOPT_OK;
}

qosopt_status qo_place_level(const qo_worker *worker, qo_plan *plan, qo_layer layer, double level,
                             qo_packing_aim aim, qo_fit *fit) {
    qo_arena arena = {0};
    bounds state = {.plan = plan, .layer = layer, .level = level};
    qosopt_status status = start(&state, &arena, worker->error);
    if (status == QOSOPT_OK)
        status = place_level(worker, &state, aim, fit);
    qo_arena_clear(&arena);
    return status;
}

/* The bounds aim at the level of a little more room, to make up for what they fall short by. */
static qosopt_status find_ceiling(const qo_worker *worker, bounds *state, double *ceiling) {
    qo_plan *const plan = state->plan;
    const qo_share room = qo_plan_room(plan);
    const int most = qo_plan_takes(worker, plan, QO_BOUNDED_LEVELS) ? TRIES : 0;
    qo_share extra = 0;
    for (const qo_group *at = plan->groups.at; at < plan->groups.at + plan->groups.count; at++)
        if (!at->menu->task->budget)
            extra +=
                qo_search_cost(at->menu->at, qo_search_margin(worker, at->menu->at)) * at->copies;
    for (int tries = 0; tries < most; tries++, extra *= 2) {
        QO_TRY(qo_best_level(worker, plan->groups, QO_GUESSED, room + extra, ceiling));
        if (!isfinite(*ceiling))
            break;
        *ceiling = state->level = qo_level_above(*ceiling);
        QO_TRY(qo_settle_level(worker, plan->groups, QO_GUESSED, state->level));
        QO_TRY(qo_worker_run(worker, plan->groups.count, bound_task, state));
        qo_share needed = 0;
        for (const qo_group *at = plan->groups.at; at < plan->groups.at + plan->groups.count; at++)
            needed += least_cost(state, at->menu) * at->copies;
        if (needed > room)
            return QOSOPT_OK;
    }
    return qo_best_level(worker, plan->groups, QO_PROVED, room, ceiling);
}

qosopt_status qo_pooled_ceiling(const qo_worker *worker, qo_plan *plan, double *ceiling) {
    qo_arena arena = {0};
    bounds state = {.plan = plan, .layer = QO_PROVED};
    qosopt_status status = start(&state, &arena, worker->error);
    if (status == QOSOPT_OK)
        status = find_ceiling(worker, &state, ceiling);
    qo_arena_clear(&arena);
    return status;
}
