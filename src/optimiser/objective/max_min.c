/* On several CPUs: balance the budgets that some level needs, let each CPU rise as far as it can,
 * and repeat from just above the level reached. That runs on guesses first. The CPUs pooled give a
 * bound, and a level whose budgets cannot be placed gives a proof. */
#include "optimiser/objective/level_bounds.h"
#include "optimiser/objective/objective.h"
#include "optimiser/objective/relaxation.h"

#include <math.h>
#include <stdlib.h>

/* The level that the allocations reach on a layer, and what is known of higher ones. */
typedef struct ascent {
    qo_layer layer;
    double level, ceiling;
    double undecided; /* the placing of this level found neither a placement nor a proof */
} ascent;

static qosopt_status share_cpu(const qo_worker *worker, const qo_plan *plan,
                               qo_allocation *allocations, size_t count, double *level) {
    bool fits = false;
    QO_TRY(qo_leximin(worker, allocations, count, plan->scale.cap, &fits));
    *level = fits ? INFINITY : -INFINITY;
    for (size_t i = 0; i < count; i++)
        if (allocations[i].capped_quality < qo_menu_top(allocations[i].menu, QO_PROVED))
            *level = fmin(*level, allocations[i].capped_quality);
    return QOSOPT_OK;
}

static qosopt_status guess_cpu(const qo_worker *worker, const qo_plan *plan,
                               qo_allocation *allocations, size_t count, double *level) {
    qo_groups groups = {malloc(count * sizeof(qo_group)), 0};
    if (!groups.at)
        return qo_no_memory(worker->error);
    qo_group_allocations(allocations, count, &groups);
    const qosopt_status status = qo_best_level(worker, groups, QO_GUESSED, plan->scale.cap, level);
    free(groups.at);
    for (size_t i = 0; i < count; i++)
        allocations[i].capped_quality = *level;
    return status;
}

static bool is_near(const qo_plan *plan, double level, double ceiling, double gap) {
    double range = INFINITY;
    for (const qo_menu *at = plan->menus; at < plan->menus + plan->groups.count; at++)
        if (qo_menu_top(at, QO_PROVED) > level)
            range = fmin(range, qo_menu_quality(at, true) - qo_menu_quality(at, false));
    return level >= ceiling || ceiling - level <= gap * range;
}

static double lowest_top(const qo_plan *plan) {
    double lowest = INFINITY;
    for (size_t i = 0; i < plan->groups.count; i++)
        lowest = fmin(lowest, qo_menu_top(&plan->menus[i], QO_PROVED));
    return lowest;
}

static bool has_few_tasks(const qo_worker *worker, const qo_plan *plan) {
    return plan->groups.count <= worker->tuning->few_tasks;
}

/* With the shortcut, the rounds are spent on guesses, and those on proofs only finish the work. */
static int rounds_for(const qo_worker *worker, const qo_plan *plan, qo_layer layer) {
    const bool few = has_few_tasks(worker, plan);
    const bool guesses = qo_plan_takes(worker, plan, QO_GUESSED_PLACEMENTS);
    if (layer == QO_GUESSED)
        return few && guesses ? worker->tuning->rounds : worker->tuning->brief_rounds;
    if (guesses && (!few || plan->wanted == QO_ONLY_FIGURES))
        return 0;
    return few ? worker->tuning->rounds : worker->tuning->brief_rounds;
}

/* Raises the level by new placements, until it is within `gap` of its ceiling. */
static qosopt_status ascend(const qo_worker *worker, qo_plan *plan, ascent *state, double gap) {
    const bool proves = state->layer == QO_PROVED;
    const bool guesses = qo_plan_takes(worker, plan, QO_GUESSED_PLACEMENTS);
    for (int left = rounds_for(worker, plan, state->layer);
         left > 0 && !is_near(plan, state->level, state->ceiling, gap); left--) {
        /* Past the lowest top the objective gains nothing, and only the other tasks do. */
        const bool gains = state->level < lowest_top(plan);
        /* The same search would fail again next to the level that it left undecided. */
        if (guesses && proves &&
            (!gains ||
             is_near(plan, state->level, state->undecided, worker->tuning->small_gap / 4)))
            break;
        const bool searches = proves || (guesses && gains && has_few_tasks(worker, plan));
        const double target = qo_level_above(state->level);
        qo_fit fit = QO_UNDECIDED;
        double reached = -INFINITY;
        qo_plan_keep(plan);
        QO_TRY(qo_place_level(worker, plan, state->layer, target,
                              searches ? QO_EVEN_OR_PROOF : QO_EVEN_LOADS, &fit));
        if (fit == QO_FITS)
            QO_TRY(qo_for_each_cpu(worker, plan, proves ? share_cpu : guess_cpu, &reached));
        if (reached <= state->level)
            qo_plan_restore(plan);
        state->level = fmax(state->level, reached);
        if (fit == QO_CANNOT_FIT)
            state->ceiling = state->level;
        if (fit == QO_UNDECIDED && searches)
            state->undecided = target;
        if (fit != QO_FITS)
            break;
    }
    return QOSOPT_OK;
}

/* The first placement is for the level of the CPUs pooled, which seldom fits. */
static qosopt_status place_by_guesses(const qo_worker *worker, qo_plan *plan, double pooled,
                                      double *undecided) {
    const bool is_thorough = rounds_for(worker, plan, QO_GUESSED) == worker->tuning->rounds;
    ascent state = {QO_GUESSED, 0, pooled, INFINITY};
    qo_fit fit = QO_UNDECIDED;
    QO_TRY(qo_place_level(worker, plan, QO_GUESSED, fmax(pooled, QO_FLOOR_LEVEL), QO_EVEN_LOADS,
                          &fit));
    QO_TRY(qo_for_each_cpu(worker, plan, guess_cpu, &state.level));
    QO_TRY(ascend(worker, plan, &state, is_thorough ? 0 : worker->tuning->small_gap / 4));
    *undecided = state.undecided;
    return QOSOPT_OK;
}

static qosopt_status lower_ceiling(const qo_worker *worker, qo_plan *plan, ascent *state,
                                   double gap) {
    double pooled = INFINITY;
    if (!is_near(plan, state->level, fmin(state->ceiling, lowest_top(plan)), gap) &&
        plan->wanted != QO_ONLY_FIGURES)
        QO_TRY(qo_pooled_ceiling(worker, plan, &pooled));
    state->ceiling = fmin(state->ceiling, pooled);
    return QOSOPT_OK;
}

/* Many tasks may leave a small gap, so they need the ceiling first. A few try to close it, and need
 * the ceiling only if they fail. */
static qosopt_status close_gap(const qo_worker *worker, qo_plan *plan, ascent *state) {
    const bool few = has_few_tasks(worker, plan);
    const double gap = few ? 0 : worker->tuning->small_gap;
    state->ceiling = qo_level_ceiling(plan->groups, qo_plan_room(plan));
    if (!few)
        QO_TRY(lower_ceiling(worker, plan, state, gap));
    QO_TRY(ascend(worker, plan, state, gap));
    return few ? lower_ceiling(worker, plan, state, gap) : QOSOPT_OK;
}

/* A top lies far out in the tail, where guesses are too poor to place a task by. `*level` is the
 * best for the CPUs pooled, and is guessed again where that may have moved it. */
static qosopt_status correct_tops(const qo_worker *worker, qo_plan *plan, double *level) {
    qo_groups below = {malloc(plan->groups.count * sizeof(qo_group)), 0};
    if (!below.at)
        return qo_no_memory(worker->error);
    for (const qo_group *at = plan->groups.at; at < plan->groups.at + plan->groups.count; at++)
        if (!qo_menu_has_bound_top(at->menu) && qo_menu_top(at->menu, QO_PROVED) <= *level)
            below.at[below.count++] = *at;
    qosopt_status status = qo_settle_level(worker, below, QO_PROVED, INFINITY);
    for (size_t i = 0; status == QOSOPT_OK && i < below.count; i++) {
        const qo_menu *const menu = below.at[i].menu;
        status = qo_search_correct_top(&menu->at[qo_menu_offer(menu, QO_PROVED, INFINITY).choice],
                                       worker->error);
    }
    free(below.at);
    return status == QOSOPT_OK && below.count > 0
               ? qo_best_level(worker, plan->groups, QO_GUESSED, qo_plan_room(plan), level)
               : status;
}

static bool has_bound_top(const qo_plan *plan) {
    for (size_t i = 0; i < plan->groups.count; i++)
        if (qo_menu_has_bound_top(&plan->menus[i]))
            return true;
    return false;
}

/* Tops that are only bounds are made exact where the likely level comes near them. */
static qosopt_status start(const qo_worker *worker, qo_plan *plan, double *undecided) {
    const qo_share room = qo_plan_room(plan);
    double pooled = 0;
    bool changed = false;
    if (has_bound_top(plan)) {
        QO_TRY(qo_best_level(worker, plan->groups, QO_GUESSED, room + room / 16, &pooled));
        QO_TRY(qo_plan_settle_tops(worker, plan, pooled, &changed));
    }
    if (plan->scenario->cpus == 1)
        return QOSOPT_OK;
    QO_TRY(qo_best_level(worker, plan->groups, QO_GUESSED, room, &pooled));
    QO_TRY(correct_tops(worker, plan, &pooled));
    QO_TRY(place_by_guesses(worker, plan, pooled, undecided));
    /* A CPU with room to spare rises far above the pooled level. */
    return qo_plan_settle_tops(worker, plan, -INFINITY, &changed);
}

qosopt_status qo_plan_max_min(const qo_worker *worker, qo_plan *plan) {
    ascent state = {QO_PROVED, 0, 0, INFINITY};
    QO_TRY(start(worker, plan, &state.undecided));
    QO_TRY(qo_for_each_cpu(worker, plan, share_cpu, &state.level));
    if (state.level == -INFINITY) {
        qo_fit fit = QO_UNDECIDED;
        QO_TRY(qo_place_floors(worker, plan, &fit));
        if (fit != QO_FITS)
            return QOSOPT_OK;
        QO_TRY(qo_for_each_cpu(worker, plan, share_cpu, &state.level));
    }
    state.ceiling = state.level;
    if (plan->scenario->cpus > 1)
        QO_TRY(close_gap(worker, plan, &state));
    const double bound = fmin(state.ceiling, lowest_top(plan));

    /* A task that has reached a top which is only a bound might go further. */
    bool changed = false;
    QO_TRY(qo_plan_settle_tops(worker, plan, bound, &changed));
    if (changed)
        return qo_plan_max_min(worker, plan);

    qosopt_result *const result = plan->result;
    const double value = qo_plan_value(plan);
    result->bound = fmax(bound, value);
    result->verdict = value >= bound ? QOSOPT_OPTIMAL : QOSOPT_FEASIBLE;
    if (plan->wanted != QO_WHOLE_RESULT)
        return QOSOPT_OK;
    QO_TRY(qo_relax_max_min(worker, plan, value));
    if (result->relaxation < result->bound)
        result->relaxation = result->bound;
    return QOSOPT_OK;
}
