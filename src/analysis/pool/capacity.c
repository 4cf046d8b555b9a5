/* Guesses find the count roughly. It is then settled by optimising as the user would, so that the
 * count is feasible there and one more is not. */
#include "analysis/pool/capacity.h"

#include "analysis/pool/largest.h"
#include "analysis/solve.h"
#include "base/array.h"
#include "base/number.h"
#include "pool/weights.h"

#include <math.h>

enum {
    COST_PARTS = 400 /* of a count, to within one of which a margin's cost is found */
};

typedef struct counting {
    const qo_worker *worker;
    const qosopt_scenario *scenario;
    const qosopt_result *floors;
    size_t task, most;
    size_t member;     /* the task, in that pool */
    size_t base, unit; /* a guess at k is of base + k * unit copies */
    qo_cpu_pool pool;
    qosopt_result *fitting, *failing; /* the last of each */
} counting;

static qosopt_status guess_count(void *data, size_t steps, bool *holds) {
    counting *const state = data;
    state->pool.members[state->member].count = state->base + steps * state->unit;
    return qo_choose_weights(state->worker, &state->pool, state->floors, QO_SAFEST, holds);
}

static qosopt_status check_count(void *data, size_t steps, bool *holds) {
    counting *const state = data;
    const size_t copies = qo_fewer(steps * state->unit, state->most > 0 ? state->most : 1);
    qosopt_result *tried = NULL;
    QO_TRY(qo_solve_with_count(state->worker, state->scenario, state->task, copies, qo_optimise,
                               &tried));
    *holds = tried->verdict != QOSOPT_INFEASIBLE;
    qosopt_result **const kept = *holds ? &state->fitting : &state->failing;
    qosopt_result_free(*kept);
    *kept = tried;
    return QOSOPT_OK;
}

/* The most copies whose mean load fits. */
static size_t count_by_load(const counting *state) {
    const qo_cpu_pool *const pool = &state->pool;
    double left = pool->cpus;
    for (size_t i = 0; i < pool->count; i++)
        if (i != state->member && qo_task_has_floor(pool->members[i].task))
            left -= (double)pool->members[i].count * qo_member_load(pool, &pool->members[i]);
    const qo_member *const own = &pool->members[state->member];
    const double copies =
        qo_task_has_floor(own->task) ? left / qo_member_load(pool, own) : INFINITY;
    return (size_t)fmin(fmax(copies * (1 + 1e-9), 0), (double)state->most);
}

/* Whether leaving the margin out changes anything. */
static bool has_margin(const counting *state, qo_margin margin) {
    qo_cpu_pool without = state->pool;
    without.without = 1U << margin;
    for (const qo_member *at = without.members; at < without.members + without.count; at++) {
        const qo_job_margin a = qo_margin_of(&state->pool, at);
        const qo_job_margin b = qo_margin_of(&without, at);
        if (a.factor != b.factor || a.deadline != b.deadline || a.confidence != b.confidence)
            return true;
    }
    return margin == QO_MARGIN_CAP && state->scenario->cap < QO_WHOLE_CPU;
}

/* Each cost is the difference between two guesses on the same random numbers. */
static qosopt_status find_costs(counting *state, size_t guessed, qo_capacity *capacity) {
    const double room = qo_scenario_room(state->scenario);
    const double load = qo_member_load(&state->pool, &state->pool.members[state->member]);
    for (qo_margin margin = 0; margin < QO_MARGIN_ISOLATION; margin++) {
        if (!has_margin(state, margin))
            continue;
        state->pool.without = 1U << margin;
        state->pool.cpus = margin == QO_MARGIN_CAP ? state->scenario->width : room;
        const double growth = state->pool.cpus / room * load /
                              qo_member_load(&state->pool, &state->pool.members[state->member]);
        const size_t most = count_by_load(state);
        const double likely = fmin((double)guessed * growth, (double)most);
        state->base = guessed;
        state->unit = 1 + (size_t)likely / COST_PARTS;
        size_t steps = 1 + (size_t)fmax(likely - (double)guessed, 0) / state->unit;
        QO_TRY(qo_find_largest(guess_count, state, 0,
                               most > guessed ? (most - guessed) / state->unit : 0, 1, &steps));
        capacity->costs[margin] = steps * state->unit;
        state->pool.without = 0;
    }
    return QOSOPT_OK;
}

/* Further copies are taken to have the choice that most of the task's copies have there. */
static qosopt_status take_choices(counting *state, const qosopt_result *result) {
    const qo_task *const first = result->scenario->tasks;
    const qo_task *usual = qo_first_part(result, state->task);
    for (const qo_task *at = usual; at < first + result->scenario->task_count; at++)
        usual = qo_whole_task(at) == qo_whole_task(usual) && at->count > usual->count ? at : usual;
    state->member = (size_t)(usual - first);
    qo_cpu_pool_clear(&state->pool);
    return qo_pool_of_tasks(state->worker, result->scenario, &state->pool);
}

/* The guesses start from the isolated floors, so those must be of the same choices. */
static qosopt_status find_costs_of_picks(counting *state, qo_capacity *capacity) {
    const qosopt_result *const picks = state->fitting ? state->fitting : state->failing;
    QO_TRY(take_choices(state, picks));
    qosopt_scenario *const apart = qo_scenario_isolate(picks->scenario);
    if (!apart)
        return qo_no_memory(state->worker->error);
    qosopt_result *floors = NULL;
    qosopt_status status = qo_solve(state->worker, apart, qo_meet_floors, QO_ONLY_FIGURES, &floors);
    state->floors = floors;
    if (status == QOSOPT_OK)
        status =
            find_costs(state, state->pool.members[state->member].count - !state->fitting, capacity);
    qosopt_result_free(floors);
    qosopt_scenario_free(apart);
    return status;
}

static qosopt_status count(counting *state, size_t isolated, qo_capacity *capacity) {
    size_t guessed = isolated;
    const bool is_open = qo_has_open_task(state->scenario);
    const bool pooled = state->scenario->pooled;
    if (pooled && !(is_open && state->scenario->has.count > 0)) {
        QO_TRY(take_choices(state, state->floors));
        const size_t by_load = count_by_load(state);
        guessed = by_load - by_load / 16;
        QO_TRY(qo_find_largest(guess_count, state, isolated < by_load ? isolated : by_load, by_load,
                               by_load / 32 + 1, &guessed));
    }
    const size_t parts = state->worker->tuning->count_parts;
    const size_t unit = state->unit = 1 + (parts ? guessed / parts : 0);
    size_t steps = guessed / unit;
    QO_TRY(qo_find_largest(check_count, state, 0, (state->most + unit - 1) / unit, 1, &steps));
    capacity->copies = qo_fewer(steps * unit, state->most);
    bool holds = false;
    if (state->most == 0)
        QO_TRY(check_count(state, 1, &holds));
    if (!pooled)
        return QOSOPT_OK;
    capacity->isolated = isolated < capacity->copies ? isolated : capacity->copies;
    capacity->costs[QO_MARGIN_ISOLATION] = capacity->copies - capacity->isolated;
    if (is_open)
        return find_costs_of_picks(state, capacity);
    return find_costs(state, guessed > capacity->copies ? guessed : capacity->copies, capacity);
}

qosopt_status qo_count_by_trial(const qo_worker *worker, const qosopt_scenario *scenario,
                                size_t task, const qosopt_result *floors, size_t isolated,
                                size_t most, qosopt_result **result) {
    counting state = {worker, scenario, floors, task, most, .unit = 1};
    qo_capacity capacity = {0};
    qosopt_status status = count(&state, isolated, &capacity);
    qo_cpu_pool_clear(&state.pool);
    *result = state.fitting ? state.fitting : state.failing;
    if (status == QOSOPT_OK && state.failing) {
        capacity.proved = qo_is_proved_infeasible(state.failing);
        qo_text limit = {0};
        qo_text_printf(&limit, "%s%s", state.fitting ? "One more does not fit. " : "",
                       state.failing->reasons.items[0]);
        capacity.limit =
            limit.failed ? NULL : qo_arena_copy(&(*result)->arena, qo_text_string(&limit));
        status = capacity.limit ? QOSOPT_OK : qo_no_memory(worker->error);
        qo_text_clear(&limit);
    }
    if (status == QOSOPT_OK && *result)
        (*result)->capacity = capacity;
    qosopt_result_free(state.fitting ? state.failing : NULL);
    return status;
}
