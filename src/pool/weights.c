/* A local search with the same random numbers at every step. Each task's pressure says how much
 * more it needs a larger weight than the others do, and a step multiplies each weight by exp(size *
 * pressure). A step that helps is kept and the next is longer; otherwise it is halved. */
#include "pool/weights.h"

#include "model/platform.h"

#include <math.h>
#include <stdlib.h>

static const double FIRST_STEP = 0.25;
static const double LEAST_STEP = 0.02;
static const double MOST_PRESSURE = 3;

/* Logarithms of a miss probability over what its floor allows. The first leaves room for the bound
 * to come out worse than its guess, and past the second no more margin is sought. */
static const double HOLDS = -0.2;
static const double AMPLE = -1;

/* Weights are in units of budget, for one copy. */
typedef struct weighting {
    double least, most;
    double wanted, best;
    double pressure;
    bool is_rare; /* its floors rest on its isolated share, which is then its least */
    bool is_lost; /* and that share does not meet them */
} weighting;

typedef struct score {
    double excess; /* the largest of those logarithms */
    double value;
    bool is_final; /* what holds it back was never late, so no weights do better */
} score;

typedef struct tuner {
    qo_cpu_pool *pool;
    weighting *tasks;
    qo_objective objective;
    qo_pool_aim aim;
    double total;
} tuner;

static double units_in_a_cpu(const qo_task *task) {
    return (double)qo_budget_in_units(task, task->server_period);
}

static void start(const qo_worker *worker, const tuner *state, const qosopt_result *isolated) {
    const qo_reservation *given = isolated->reservations;
    for (size_t i = 0; i < state->pool->count; given += given->task->count, i++) {
        const qo_member *const member = &state->pool->members[i];
        const qo_task *const task = member->task;
        weighting *const own = &state->tasks[i];
        for (size_t copy = 0; copy < given->task->count; copy++)
            own->wanted += (double)qo_budget_in_units(task, given[copy].budget);
        own->wanted /= (double)given->task->count;
        own->is_rare = qo_is_too_rare(worker, state->pool, member);
        own->is_lost = own->is_rare && !given->meets_floor;
        /* An isolated share is in proportion to the jobs, when `scale` is left out. */
        if (own->is_rare && !task->budget)
            own->wanted *= qo_margin_of(state->pool, member).factor;
        own->least = task->budget || own->is_rare ? ceil(own->wanted) : 1;
        own->most = task->budget ? own->least : units_in_a_cpu(task) * qo_task_threads(task);
        /* Where the floors did not fit in isolation, a task that has none was given nothing. */
        if (state->aim == QO_BEST && qo_lacks_budgets(isolated))
            own->wanted =
                fmax(own->wanted, qo_member_load(state->pool, member) * units_in_a_cpu(task));
    }
}

static double spread(const tuner *state, double factor) {
    double used = 0;
    for (size_t i = 0; i < state->pool->count; i++) {
        const weighting *const own = &state->tasks[i];
        qo_member *const member = &state->pool->members[i];
        member->weight = fmax(fmin(floor(own->wanted * factor), own->most), own->least);
        used += member->weight * (double)member->count;
    }
    return used;
}

/* Gives the members the wanted weights, times the largest factor that fits. False if none does. */
static bool fit(const tuner *state) {
    double low = -20;
    for (double high = 20; high - low > 1e-9;)
        *(spread(state, exp((low + high) / 2)) <= state->total ? &low : &high) = (low + high) / 2;
    const double used = spread(state, exp(low));
    if (state->pool->is_sized_by_weights)
        state->pool->cpus = fmin(used, state->total) / units_in_a_cpu(state->pool->members->task);
    return used <= state->total;
}

/* How far the member is from its floors, or from missing at most `miss`. */
static double excess_of(const tuner *state, size_t index, double miss) {
    const qo_member *const member = &state->pool->members[index];
    const qo_task *const task = member->task;
    const double allowed =
        state->tasks[index].is_rare ? miss : fmin(miss, qo_task_allowed_miss(task));
    const double excess = allowed < 1 ? log(member->miss / fmax(allowed, 1e-12)) : -INFINITY;
    if (task->max_freeze == QO_UNBOUNDED || state->tasks[index].is_rare)
        return excess;
    return fmax(excess, log(member->long_runs / qo_allowed_long_runs(state->pool, member)));
}

static double quality_of(const qo_member *member, double miss) {
    return qo_task_capped_quality(member->task, miss);
}

static bool seeks_value(const tuner *state, score at) {
    return state->aim == QO_BEST && at.excess <= HOLDS;
}

static bool is_final(const tuner *state, score at) {
    bool all = true;
    for (size_t i = 0; i < state->pool->count; i++) {
        const qo_member *const member = &state->pool->members[i];
        const bool is_worst = !seeks_value(state, at)
                                  ? excess_of(state, i, 1) == at.excess
                                  : state->objective != QO_WEIGHTED_SUM &&
                                        quality_of(member, member->miss) == at.value;
        if (member->was_never_late && is_worst)
            return true;
        all &= member->was_never_late;
    }
    return all;
}

static score score_of(const tuner *state) {
    const bool sums = state->objective == QO_WEIGHTED_SUM;
    score found = {-INFINITY, sums ? 0 : INFINITY, false};
    for (size_t i = 0; i < state->pool->count; i++) {
        const qo_member *const member = &state->pool->members[i];
        const double quality = quality_of(member, member->miss);
        found.excess = fmax(found.excess, excess_of(state, i, 1));
        found.value = sums ? found.value + (double)member->count * member->task->weight * quality
                           : fmin(found.value, quality);
    }
    found.is_final = is_final(state, found);
    return found;
}

static bool is_better(const tuner *state, score a, score b) {
    return seeks_value(state, a) && seeks_value(state, b) ? a.value > b.value : a.excess < b.excess;
}

/* For a sum it is the quality that a task loses for each unit of its weight, since that loss falls
 * about exponentially with the weight. */
static double pressure_on(const tuner *state, size_t index, score at) {
    const qo_member *const member = &state->pool->members[index];
    if (!seeks_value(state, at))
        return excess_of(state, index, 1);
    if (state->objective != QO_WEIGHTED_SUM)
        return excess_of(state, index, 1 - qo_quality_inverse(&member->task->quality, at.value));
    return log(member->task->weight * (quality_of(member, 0) - quality_of(member, member->miss)) /
               member->weight);
}

/* Keeps the present weights as the best, and gives each pressure relative to the greatest. A floor
 * that is barely met is not pushed further. */
static void keep(const tuner *state, score at) {
    double greatest = -INFINITY;
    for (size_t i = 0; i < state->pool->count; i++) {
        state->tasks[i].best = state->pool->members[i].weight;
        greatest = fmax(greatest, state->tasks[i].pressure = pressure_on(state, i, at));
    }
    for (size_t i = 0; i < state->pool->count; i++) {
        weighting *const own = &state->tasks[i];
        own->pressure = isfinite(greatest) ? fmax(own->pressure - greatest, -MOST_PRESSURE) : 0;
        if (seeks_value(state, at))
            own->pressure = fmax(own->pressure, fmin(excess_of(state, i, 1) - 2 * HOLDS, 0));
    }
}

static qosopt_status improve(const qo_worker *worker, const tuner *state, bool *holds) {
    qo_cpu_pool *const pool = state->pool;
    QO_TRY(qo_replay_pool(worker, pool, QO_REPLAY_GUESS));
    score best = score_of(state);
    keep(state, best);
    double step = FIRST_STEP;
    for (int left = pool->count > 1 ? worker->tuning->weight_steps : 0;
         left > 0 && !best.is_final && step > LEAST_STEP &&
         (state->aim == QO_BEST || best.excess > (holds ? 0 : AMPLE));
         left--) {
        bool moved = false;
        for (weighting *own = state->tasks; own < state->tasks + pool->count; own++)
            own->wanted = own->best * exp(step * own->pressure);
        fit(state);
        for (size_t i = 0; i < pool->count; i++)
            moved |= pool->members[i].weight != state->tasks[i].best;
        if (!moved)
            break;
        QO_TRY(qo_replay_pool(worker, pool, QO_REPLAY_GUESS));
        const score tried = score_of(state);
        const bool helps = is_better(state, tried, best);
        step *= helps ? 1.25 : 0.5;
        if (helps)
            keep(state, best = tried);
    }
    for (size_t i = 0; i < pool->count; i++)
        pool->members[i].weight = state->tasks[i].best;
    if (holds)
        *holds = best.excess <= 0;
    return QOSOPT_OK;
}

qosopt_status qo_choose_weights(const qo_worker *worker, qo_cpu_pool *pool,
                                const qosopt_result *isolated, qo_pool_aim aim, bool *holds) {
    const tuner state = {pool, calloc(pool->count, sizeof(weighting)),
                         isolated->scenario->objective, aim,
                         floor(pool->cpus * units_in_a_cpu(pool->members->task) + 1e-9)};
    if (!state.tasks)
        return qo_no_memory(worker->error);
    start(worker, &state, isolated);
    const bool fits = fit(&state);
    if (holds)
        *holds = false;
    const qosopt_status status =
        fits && (holds || pool->count > 1) ? improve(worker, &state, holds) : QOSOPT_OK;
    for (size_t i = 0; holds && i < pool->count; i++)
        *holds &= !state.tasks[i].is_lost;
    free(state.tasks);
    return status;
}
