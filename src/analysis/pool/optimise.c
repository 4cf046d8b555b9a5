#include "analysis/pool/optimise.h"

#include "analysis/final_check.h"
#include "analysis/pool/largest.h"
#include "model/platform.h"
#include "model/resources.h"
#include "optimiser/optimise.h"
#include "pool/weights.h"

#include <math.h>

/* The least pool is sought among sizes that are each this much of the one before. */
static const double SHRINK = 0.995;

typedef struct choosing {
    const qo_worker *worker;
    const qosopt_scenario *scenario;
    qo_wanted wanted;
    qosopt_result *isolated;
    qo_cpu_pool pool;
    double largest;      /* pool, for min-bandwidth */
    qosopt_result *best; /* that is feasible, or else the last that was tried */
} choosing;

static qosopt_status optimise_isolated(choosing *state) {
    qosopt_scenario *const apart = qo_scenario_isolate(state->scenario);
    if (!apart)
        return qo_no_memory(state->worker->error);
    const qosopt_status status = qo_result_new(apart, &state->isolated, state->worker->error);
    qosopt_scenario_free(apart);
    QO_TRY(status);
    QO_TRY(qo_optimise(state->worker, state->isolated, QO_ONLY_FIGURES));
    return qo_check_result(state->worker, state->isolated, QO_ONLY_FIGURES);
}

static bool is_feasible(const qosopt_result *result) {
    return result && result->verdict != QOSOPT_INFEASIBLE;
}

/* Checks the pool's weights, or else the isolated budgets, and keeps them if they are better. */
static qosopt_status try_weights(choosing *state, bool isolated, bool *holds) {
    qosopt_result *tried = NULL;
    QO_TRY(qo_result_new(state->scenario, &tried, state->worker->error));
    tried->optimised = true;
    bool is_new = !state->best;
    for (size_t i = 0; i < tried->count; i++) {
        qo_reservation *const copy = &tried->reservations[i];
        const double weight = state->pool.members[copy->task - state->scenario->tasks].weight;
        copy->budget = isolated ? state->isolated->reservations[i].budget
                                : (qosopt_time)weight * qo_budget_unit(copy->task);
        copy->claim.quality = -INFINITY;
        is_new = is_new || copy->budget != state->best->reservations[i].budget;
    }
    const qosopt_status status =
        is_new ? qo_check_result(state->worker, tried, state->wanted) : QOSOPT_OK;
    *holds = is_feasible(is_new ? tried : state->best);
    const bool keeps = status == QOSOPT_OK && is_new && qo_result_beats(tried, state->best);
    qosopt_result_free(keeps ? state->best : tried);
    state->best = keeps ? tried : state->best;
    return status;
}

static qosopt_status guess_size(void *data, size_t steps, bool *holds) {
    choosing *const state = data;
    state->pool.cpus = state->largest * pow(SHRINK, (double)steps - 1);
    return qo_choose_weights(state->worker, &state->pool, state->isolated, QO_SAFEST, holds);
}

static qosopt_status check_size(void *data, size_t steps, bool *holds) {
    QO_TRY(guess_size(data, steps, holds));
    return try_weights(data, false, holds);
}

static qosopt_status shrink_pool(choosing *state) {
    qo_cpu_pool *const pool = &state->pool;
    state->largest = fmin(pool->cpus, state->isolated->used);
    pool->is_sized_by_weights = true;
    double load = 0;
    for (const qo_member *at = pool->members; at < pool->members + pool->count; at++)
        load += qo_task_has_floor(at->task) ? (double)at->count * qo_member_load(pool, at) : 0;
    if (load == 0 && is_feasible(state->isolated))
        return QOSOPT_OK;
    const size_t most = 1 + (size_t)fmax(log(fmax(load, 1e-3) / state->largest) / log(SHRINK), 0);
    size_t steps = most / 2;
    QO_TRY(qo_find_largest(guess_size, state, 0, most, most, &steps));
    return qo_find_largest(check_size, state, 0, most, 1, &steps);
}

static qosopt_status choose(choosing *state) {
    bool holds = false;
    QO_TRY(optimise_isolated(state));
    QO_TRY(qo_pool_of_tasks(state->worker, state->scenario, &state->pool));
    if (state->scenario->objective == QO_MIN_BANDWIDTH) {
        QO_TRY(shrink_pool(state));
    } else {
        for (qo_pool_aim aim = QO_BEST; aim <= QO_SAFEST && !holds; aim++) {
            QO_TRY(qo_choose_weights(state->worker, &state->pool, state->isolated, aim, NULL));
            QO_TRY(try_weights(state, false, &holds));
        }
    }
    if (!state->best ||
        (is_feasible(state->isolated) && qo_result_beats(state->isolated, state->best)))
        QO_TRY(try_weights(state, true, &holds));
    return QOSOPT_OK;
}

/* All that is proved is that no job can do better than be on time, and that a pool must at least
 * keep up. */
static void give_bound(qosopt_result *result) {
    const qo_objective objective = result->scenario->objective;
    long double bound = objective == QO_MAX_MIN ? INFINITY : 0;
    for (size_t i = 0; i < result->count; i++) {
        const qo_task *const task = result->reservations[i].task;
        const double top = qo_task_capped_quality(task, 0);
        bound =
            objective == QO_MAX_MIN ? fminl(bound, top) : bound + (long double)task->weight * top;
    }
    result->bound = objective == QO_MIN_BANDWIDTH ? result->pool.least_load : (double)bound;
    result->verdict = result->value == result->bound ? QOSOPT_OPTIMAL : QOSOPT_FEASIBLE;
}

qosopt_status qo_optimise_pool(const qo_worker *worker, const qosopt_scenario *scenario,
                               qo_wanted wanted, qosopt_result **result) {
    choosing state = {.worker = worker, .scenario = scenario, .wanted = wanted};
    const qosopt_status status = choose(&state);
    if (status == QOSOPT_OK && is_feasible(state.best))
        give_bound(state.best);
    qo_cpu_pool_clear(&state.pool);
    qosopt_result_free(state.isolated);
    *result = state.best;
    return status;
}
