/* How much slower every job of a pool could be, with the same weights. */
#include "analysis/pool/largest.h"
#include "analysis/sensitivity/sensitivity.h"
#include "pool/replay.h"

#include <math.h>

static const double STEP = 1.005;

typedef struct slowing {
    const qo_worker *worker;
    qo_cpu_pool pool;
    qo_replay_kind kind;
} slowing;

/* A task with no floor need only keep up. */
static qosopt_status holds_when_slower(void *data, size_t steps, bool *holds) {
    slowing *const state = data;
    qo_cpu_pool *const pool = &state->pool;
    pool->slowdown = pow(STEP, (double)steps) - 1;
    QO_TRY(qo_replay_pool(state->worker, pool, state->kind));
    *holds = true;
    for (const qo_member *at = pool->members; at < pool->members + pool->count; at++)
        *holds &= qo_is_too_rare(state->worker, pool, at) ||
                  (at->miss < 1 && qo_task_meets_floor(at->task, at->miss) &&
                   (at->task->max_freeze == QO_UNBOUNDED ||
                    at->long_runs <= qo_allowed_long_runs(pool, at)));
    return QOSOPT_OK;
}

qosopt_status qo_add_pool_headroom(const qo_worker *worker, const qosopt_result *result,
                                   double *headroom) {
    const qo_tuning tuning = qo_tuning_for_questions(worker->tuning, result);
    qo_worker asker = *worker;
    asker.tuning = &tuning;
    slowing state = {.worker = &asker, .kind = QO_REPLAY_GUESS};
    const double most = fmin(result->pool.cpus / result->pool.load, QO_MOST_HEADROOM);
    const size_t most_steps = (size_t)(log(fmax(most, 1)) / log(STEP));
    size_t steps = most_steps / 2;
    qosopt_status status = qo_pool_of_result(worker, result, &state.pool);
    if (status == QOSOPT_OK)
        status = qo_find_largest(holds_when_slower, &state, 0, most_steps, most_steps, &steps);
    state.kind = QO_REPLAY_BOUND;
    if (status == QOSOPT_OK)
        status = qo_find_largest(holds_when_slower, &state, 0, most_steps, 1, &steps);
    qo_cpu_pool_clear(&state.pool);
    for (size_t i = 0; i < result->count; i++)
        if (!result->reservations[i].floor_is_rare && !isnan(headroom[i]))
            headroom[i] = fmax(headroom[i], pow(STEP, (double)steps));
    return status;
}
