/* On several CPUs: balance the budgets that some level needs, let each CPU rise as far as it can,
 * and repeat from just above the level reached. That runs on guesses first. The CPUs pooled give a
 * bound, and a level whose budgets cannot be placed gives a proof. */
#include "optimiser/objective/level_bounds.h"
#include "optimiser/objective/objective.h"
#include "optimiser/objective/relaxation.h"

#include <math.h>
#include <stdlib.h>

/* With more kinds of task than this, a small gap is left open to save evaluations. */
enum {
    FEW_TASKS = 64,
    GUESSED_ROUNDS = 4,
    PROVED_ROUNDS = 48,
    PROVED_ROUNDS_FOR_MANY = 3
};

/* As a share of the range of quality. */
static const double SMALL_GAP = 1e-3;

static qosopt_status share_cpu(const qo_worker *worker, const qo_plan *plan,
                               qo_allocation *allocations, size_t count, double *level) {
    bool fits = false;
    QO_TRY(qo_leximin(worker, allocations, count, plan->scale.cap, &fits));
    *level = fits ? INFINITY : -INFINITY;
    for (size_t i = 0; i < count; i++)
        if (allocations[i].capped_quality < qo_search_top(allocations[i].search, QO_PROVED))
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
    return status;
}

static bool is_near(const qo_plan *plan, double level, double ceiling, double gap) {
    double range = INFINITY;
    for (size_t i = 0; i < plan->groups.count; i++) {
        const qo_quality *const quality = &plan->searches[i].task->quality;
        if (qo_search_top(&plan->searches[i], QO_PROVED) > level)
            range = fmin(range, qo_quality_at(quality, 1) - qo_quality_at(quality, 0));
    }
    return level >= ceiling || ceiling - level <= gap * range;
}

static qosopt_status place_level(const qo_worker *worker, qo_plan *plan, qo_layer layer,
                                 double level, qo_packing_aim aim, qo_fit *fit) {
    QO_TRY(qo_settle_level(worker, plan->groups, layer, level));
    for (size_t i = 0; i < plan->count; i++)
        qo_allocate_level(&plan->allocations[i], layer, level);
    return qo_place_allocations(worker, plan, aim, fit);
}

static double lowest_top(const qo_plan *plan) {
    double lowest = INFINITY;
    for (size_t i = 0; i < plan->groups.count; i++)
        lowest = fmin(lowest, qo_search_top(&plan->searches[i], QO_PROVED));
    return lowest;
}

/* When evaluations are costly, all the rounds of placing are made on guesses. `*undecided` is then
 * the level for which the last one found neither a placement nor a proof. */
static qosopt_status place_by_guesses(const qo_worker *worker, qo_plan *plan, double pooled,
                                      double *undecided) {
    const bool thorough = plan->groups.count <= FEW_TASKS && qo_plan_is_costly(plan);
    double best = -INFINITY;
    double target = fmax(pooled, QO_FLOOR_LEVEL);
    for (int round = 0; round < (thorough ? PROVED_ROUNDS : GUESSED_ROUNDS); round++) {
        qo_fit fit = QO_UNDECIDED;
        double level = 0;
        /* Past the lowest top the objective gains nothing, so the quick rules will do. */
        const bool searches = thorough && round > 0 && best < lowest_top(plan);
        QO_TRY(place_level(worker, plan, QO_GUESSED, target,
                           searches ? QO_EVEN_OR_PROOF : QO_EVEN_LOADS, &fit));
        QO_TRY(qo_for_each_cpu(worker, plan, guess_cpu, &level));
        if (round > 0 && level <= best) {
            *undecided = searches && fit == QO_UNDECIDED ? target : INFINITY;
            break;
        }
        qo_plan_keep(plan);
        best = level;
        if (is_near(plan, level, pooled, thorough ? 0 : SMALL_GAP / 4))
            break;
        target = qo_level_above(level);
    }
    qo_plan_restore(plan);
    return QOSOPT_OK;
}

/* As close_gap, for costly evaluations. The same search would fail again next to `undecided`. */
static qosopt_status close_gap_by_bounds(const qo_worker *worker, qo_plan *plan, double undecided,
                                         double *level, double *ceiling) {
    const bool few = plan->groups.count <= FEW_TASKS;
    *ceiling = qo_level_ceiling(plan->groups, qo_plan_room(plan));
    for (int left = few ? PROVED_ROUNDS : 0;
         left > 0 && *level < fmin(*ceiling, lowest_top(plan)) &&
         !is_near(plan, *level, undecided, SMALL_GAP / 4);
         left--) {
        qo_fit fit = QO_UNDECIDED;
        double reached = -INFINITY;
        qo_plan_keep(plan);
        QO_TRY(qo_place_level_by_bounds(worker, plan, qo_level_above(*level), &fit));
        if (fit == QO_FITS)
            QO_TRY(qo_for_each_cpu(worker, plan, share_cpu, &reached));
        if (reached <= *level)
            qo_plan_restore(plan);
        *level = fmax(*level, reached);
        *ceiling = fit == QO_CANNOT_FIT ? *level : *ceiling;
        if (fit != QO_FITS)
            break;
    }
    if (*level >= lowest_top(plan) || is_near(plan, *level, *ceiling, few ? 0 : SMALL_GAP))
        return QOSOPT_OK;
    double pooled = INFINITY;
    QO_TRY(qo_pooled_ceiling(worker, plan, &pooled));
    *ceiling = fmin(*ceiling, pooled);
    return QOSOPT_OK;
}

/* Raises `*level` by new placements, and gives the least proved limit on it. */
static qosopt_status close_gap(const qo_worker *worker, qo_plan *plan, double *level,
                               double *ceiling) {
    const bool few = plan->groups.count <= FEW_TASKS;
    const double gap = few ? 0 : SMALL_GAP;
    *ceiling = qo_level_ceiling(plan->groups, qo_plan_room(plan));
    if (!is_near(plan, *level, *ceiling, gap))
        QO_TRY(qo_best_level(worker, plan->groups, QO_PROVED, qo_plan_room(plan), ceiling));
    for (int left = few ? PROVED_ROUNDS : PROVED_ROUNDS_FOR_MANY;
         left > 0 && !is_near(plan, *level, *ceiling, gap); left--) {
        qo_fit fit = QO_UNDECIDED;
        qo_plan_keep(plan);
        QO_TRY(
            place_level(worker, plan, QO_PROVED, qo_level_above(*level), QO_EVEN_OR_PROOF, &fit));
        if (fit != QO_FITS) {
            qo_plan_restore(plan);
            *ceiling = fit == QO_CANNOT_FIT ? *level : *ceiling;
            break;
        }
        QO_TRY(qo_for_each_cpu(worker, plan, share_cpu, level));
    }
    return QOSOPT_OK;
}

/* A top lies far out in the tail, where guesses are too poor to place a task by. `*level` is the
 * best for the CPUs pooled, and is guessed again where that may have moved it. */
static qosopt_status correct_tops(const qo_worker *worker, qo_plan *plan, double *level) {
    qo_groups below = {malloc(plan->groups.count * sizeof(qo_group)), 0};
    if (!below.at)
        return qo_no_memory(worker->error);
    for (const qo_group *at = plan->groups.at; at < plan->groups.at + plan->groups.count; at++)
        if (at->search->curve->is_costly && !at->search->top_is_bound &&
            qo_search_top(at->search, QO_PROVED) <= *level)
            below.at[below.count++] = *at;
    qosopt_status status = qo_settle_level(worker, below, QO_PROVED, INFINITY);
    for (size_t i = 0; status == QOSOPT_OK && i < below.count; i++)
        status = qo_search_correct_top(below.at[i].search, worker->error);
    free(below.at);
    return status == QOSOPT_OK && below.count > 0
               ? qo_best_level(worker, plan->groups, QO_GUESSED, qo_plan_room(plan), level)
               : status;
}

static bool has_bound_top(const qo_plan *plan) {
    for (size_t i = 0; i < plan->groups.count; i++)
        if (plan->searches[i].top_is_bound)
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
    return place_by_guesses(worker, plan, pooled, undecided);
}

qosopt_status qo_plan_max_min(const qo_worker *worker, qo_plan *plan) {
    const bool several = plan->scenario->cpus > 1;
    double level = 0;
    double undecided = INFINITY;
    QO_TRY(start(worker, plan, &undecided));
    QO_TRY(qo_for_each_cpu(worker, plan, share_cpu, &level));
    if (level == -INFINITY) {
        qo_fit fit = QO_UNDECIDED;
        QO_TRY(qo_place_floors(worker, plan, &fit));
        if (fit != QO_FITS)
            return QOSOPT_OK;
        QO_TRY(qo_for_each_cpu(worker, plan, share_cpu, &level));
    }
    double bound = level;
    if (several && !qo_plan_is_costly(plan))
        QO_TRY(close_gap(worker, plan, &level, &bound));
    else if (several && !plan->only_figures)
        QO_TRY(close_gap_by_bounds(worker, plan, undecided, &level, &bound));
    bound = fmin(bound, lowest_top(plan));

    /* A task that has reached a top which is only a bound might go further. */
    double highest = bound;
    bool changed = false;
    for (const qo_allocation *at = plan->allocations; at < plan->allocations + plan->count; at++)
        if (at->search->top_is_bound && at->capped_quality >= qo_search_top(at->search, QO_PROVED))
            highest = fmax(highest, at->capped_quality);
    QO_TRY(qo_plan_settle_tops(worker, plan, highest, &changed));
    if (changed)
        return qo_plan_max_min(worker, plan);

    qosopt_result *const result = plan->result;
    const double value = qo_plan_value(plan);
    result->bound = fmax(bound, value);
    result->verdict = value >= bound ? QOSOPT_OPTIMAL : QOSOPT_FEASIBLE;
    if (plan->brief)
        return QOSOPT_OK;
    QO_TRY(qo_relax_max_min(worker, plan, value));
    if (result->relaxation < result->bound)
        result->relaxation = result->bound;
    return QOSOPT_OK;
}
