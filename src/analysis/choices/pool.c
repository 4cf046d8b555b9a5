/* In a pool a choice costs something between its mean load m and its isolated share s. So the
 * search picks choices at their best quality and the cost m + t (s - m), and replays find the least
 * t whose picks hold. No pool can do with less than t = 0, which gives the bound. */
#include "analysis/choices/pool.h"

#include "analysis/choices/ration.h"
#include "analysis/final_check.h"
#include "analysis/pool/largest.h"
#include "analysis/pool/optimise.h"
#include "model/platform.h"
#include "pool/pool.h"

#include <math.h>

enum {
    STEPS = 256 /* of t, down from 1 */
};

/* s - m is taken as at least this part of m, since quality may go on rising above the floor. */
static const double LEAST_SPREAD = 0.25;

/* In place of t: the real choices in isolation, and those with the least mean load. */
static const double ISOLATED = -1;
static const double CHEAPEST = 1e-9;

typedef struct picking {
    const qo_worker *worker;
    const qosopt_scenario *scenario;
    qo_wanted wanted;
    qosopt_result *floors; /* with one copy of every choice, in isolation */
    qo_cpu_pool pool;      /* of the same */
    qo_workload *no_work;
    qosopt_result *best;
    qosopt_result *last[2]; /* picks that failed, and that held */
} picking;

static qosopt_status measure_choices(picking *state) {
    const qosopt_scenario *const scenario = state->scenario;
    qosopt_scenario *const all =
        qo_scenario_of_ways(scenario, scenario->tasks, scenario->task_count);
    const qosopt_status status = all ? qo_result_new(all, &state->floors, state->worker->error)
                                     : qo_no_memory(state->worker->error);
    qosopt_scenario_free(all);
    QO_TRY(status);
    QO_TRY(qo_meet_floors(state->worker, state->floors, QO_ONLY_FIGURES));
    return qo_pool_of_tasks(state->worker, state->floors->asked, &state->pool);
}

/* Makes a task of the same quality that only takes up its cost. */
static void stand_in(const picking *state, size_t index, double t, qo_task *task) {
    const qo_reservation *const isolated = &state->floors->reservations[index];
    const double load = qo_member_load(&state->pool, &state->pool.members[index]);
    const double share = (double)isolated->budget / (double)task->server_period;
    const double cost = t > 0                   ? load + t * fmax(share - load, LEAST_SPREAD * load)
                        : qo_must_keep_up(task) ? QO_GRID_LOSS * load
                                                : 0;
    const qosopt_time unit = qo_budget_unit(task);
    qo_task made = qo_task_default();
    made.name = task->name;
    made.count = task->count;
    made.choice = task->choice;
    made.uses = task->uses;
    made.weight = task->weight;
    made.platform = task->platform;
    made.period = made.deadline = made.server_period = task->server_period;
    made.threads = (int)cost + 1;
    made.budget = unit * (qosopt_time)fmax(cost * (double)task->server_period / (double)unit, 1);
    made.execution = state->no_work;
    made.quality = (qo_quality){.offset = qo_task_capped_quality(task, 0)};
    made.min_quality = t > 0 && isolated->claim.quality == -INFINITY ? INFINITY : -INFINITY;
    *task = made;
}

static bool make_stand_ins(const picking *state, double t, qosopt_scenario *simple) {
    const size_t count = simple->task_count;
    qo_task *const tasks = qo_arena_alloc(&simple->arena, count + state->pool.count, sizeof *tasks);
    if (!tasks)
        return false;
    for (size_t i = 0, at = 0; i < count; i++) {
        const qo_task *const real = &state->scenario->tasks[i];
        qo_task *const ways = tasks + count + at;
        for (size_t way = 0; way < qo_way_count(real); way++) {
            ways[way] = *qo_way(real, way);
            stand_in(state, at++, t, &ways[way]);
        }
        tasks[i] = *ways;
        tasks[i].count = real->count;
        tasks[i].is_open = real->is_open;
        tasks[i].choices = ways;
        tasks[i].choice_count = qo_way_count(real);
    }
    qo_scenario_set_tasks(simple, tasks, count);
    return true;
}

/* The result is checked. */
static qosopt_status pick(const picking *state, double t, qosopt_result **picks) {
    qosopt_scenario *const apart = qo_scenario_isolate(state->scenario);
    qosopt_status status = apart && (t == ISOLATED || make_stand_ins(state, t, apart))
                               ? QOSOPT_OK
                               : qo_no_memory(state->worker->error);
    if (status == QOSOPT_OK) {
        apart->objective = t == CHEAPEST ? QO_MIN_BANDWIDTH : apart->objective;
        status = qo_choose_within(state->worker, apart, qo_optimise, QO_ONLY_FIGURES, picks);
    }
    qosopt_scenario_free(apart);
    QO_TRY(status);
    return qo_check_result(state->worker, *picks, QO_ONLY_FIGURES);
}

static bool are_same(const qosopt_result *a, const qosopt_result *b) {
    for (size_t i = 0; b && i < a->count; i++)
        if (a->reservations[i].task->choice != b->reservations[i].task->choice)
            return false;
    return b;
}

/* Optimises the pool with those choices, and keeps the result unless it is worse. */
static qosopt_status replay(picking *state, const qosopt_result *picks, bool *holds) {
    qosopt_result *pinned = NULL;
    qosopt_result *tried = NULL;
    QO_TRY(qo_result_new(state->scenario, &pinned, state->worker->error));
    for (size_t i = 0; i < pinned->count; i++) {
        const qo_task **const task = &pinned->reservations[i].task;
        for (*task = qo_way(*task, 0); (*task)->choice != picks->reservations[i].task->choice;)
            ++*task;
    }
    qosopt_status status = qo_pin_choices(pinned, state->worker->error);
    if (status == QOSOPT_OK)
        status = qo_optimise_pool(state->worker, pinned->scenario, state->wanted, &tried);
    qosopt_result_free(pinned);
    const bool is_feasible = status == QOSOPT_OK && tried->verdict != QOSOPT_INFEASIBLE;
    *holds = is_feasible && !(state->best && state->best->verdict != QOSOPT_INFEASIBLE &&
                              qo_result_beats(state->best, tried));
    const bool keeps = status == QOSOPT_OK && (*holds || !state->best);
    qosopt_result_free(keeps ? state->best : tried);
    state->best = keeps ? tried : state->best;
    return status;
}

static qosopt_status try_picks(picking *state, double t, bool *holds) {
    qosopt_result *picks = NULL;
    qosopt_status status = pick(state, t, &picks);
    *holds = status == QOSOPT_OK && are_same(picks, state->last[true]);
    if (status == QOSOPT_OK && !*holds && !are_same(picks, state->last[false]))
        status = replay(state, picks, holds);
    qosopt_result_free(state->last[*holds]);
    state->last[*holds] = picks;
    return status;
}

static qosopt_status try_step(void *data, size_t steps, bool *holds) {
    return try_picks(data, 1 - (double)steps / STEPS, holds);
}

static qosopt_status give_bound(picking *state) {
    qosopt_result *const best = state->best;
    qosopt_result *ideal = NULL;
    const qosopt_status status = pick(state, 0, &ideal);
    best->asked = state->scenario;
    if (status == QOSOPT_OK && best->verdict == QOSOPT_INFEASIBLE) {
        best->choices_open = ideal->verdict != QOSOPT_INFEASIBLE || ideal->choices_open;
    } else if (status == QOSOPT_OK) {
        best->bound = ideal->bound;
        best->verdict = best->value == best->bound ? QOSOPT_OPTIMAL : QOSOPT_FEASIBLE;
    }
    qosopt_result_free(ideal);
    return status;
}

static qosopt_status choose(picking *state) {
    qo_distribution times = qo_distribution_new(QO_UNIFORM);
    times.max = 1;
    if (!(state->no_work = qo_workload_new(&times)))
        return qo_no_memory(state->worker->error);
    QO_TRY(measure_choices(state));
    bool holds = false;
    size_t steps = STEPS * 3 / 4;
    QO_TRY(try_picks(state, ISOLATED, &holds));
    /* The picks that are cheapest on average may hold where the cheapest in isolation do not. */
    if (!holds)
        QO_TRY(try_picks(state, CHEAPEST, &holds));
    QO_TRY(qo_find_largest(try_step, state, 0, STEPS - 1, STEPS / 8, &steps));
    return give_bound(state);
}

qosopt_status qo_choose_for_pool(const qo_worker *worker, const qosopt_scenario *scenario,
                                 qo_wanted wanted, qosopt_result **result) {
    picking state = {.worker = worker, .scenario = scenario, .wanted = wanted};
    const qosopt_status status = choose(&state);
    qo_cpu_pool_clear(&state.pool);
    qosopt_result_free(state.floors);
    qosopt_result_free(state.last[false]);
    qosopt_result_free(state.last[true]);
    qo_workload_release(state.no_work);
    *result = state.best;
    return status;
}
