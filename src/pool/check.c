#include "pool/check.h"

#include "pool/replay.h"

#include <math.h>

/* The scheduler gives a busy task at least its share, so the isolated figures hold in the pool too
 * as long as the shares fit in it. */
static void take_figures(const qo_member *member, bool shares_fit, qo_reservation *copy) {
    const qo_task *const task = copy->task;
    const qosopt_time frame = qo_task_frame_time(task);
    const qosopt_time freeze =
        member->run < QO_UNBOUNDED / frame ? member->run * frame : QO_UNBOUNDED;
    copy->isolated_miss = copy->miss;
    if (!shares_fit || member->miss < copy->miss) {
        copy->miss = member->miss;
        copy->miss_error = copy->exact_probability = NAN;
    }
    copy->probability = qo_probability_from_miss(copy->miss);
    copy->quality = qo_task_quality(task, copy->miss);
    if (copy->miss <= task->freeze_tail)
        copy->freeze = 0;
    else if (!task->wants_freeze)
        copy->freeze = QO_FREEZE_UNKNOWN;
    else if (!shares_fit || freeze < copy->freeze)
        copy->freeze = freeze;
    copy->meets_floor = qo_task_meets_floor(task, copy->miss) && copy->freeze <= task->max_freeze;
}

static qosopt_status check(const qo_worker *worker, qo_cpu_pool *pool, qosopt_result *result) {
    QO_TRY(qo_replay_pool(worker, pool, QO_REPLAY_BOUND));
    double load = 0;
    double needed = 0;
    for (const qo_member *at = pool->members; at < pool->members + pool->count; at++) {
        const double each = qo_member_load(pool, at);
        const bool must_keep_up = qo_must_keep_up(at->task);
        load += (double)at->count * fmin(each, qo_task_threads(at->task));
        needed += must_keep_up ? (double)at->count * each : 0;
        result->pool.is_overloaded |=
            must_keep_up && each * QO_GRID_LOSS > qo_task_threads(at->task);
    }
    result->pool.load = load;
    result->pool.least_load = needed * QO_GRID_LOSS;
    result->pool.is_overloaded |= needed * QO_GRID_LOSS > qo_scenario_room(result->scenario);
    qo_reservation *copy = result->reservations;
    for (const qo_member *at = pool->members; at < pool->members + pool->count; at++) {
        const bool is_rare = qo_is_too_rare(worker, pool, at);
        const double each = qo_member_load(pool, at);
        for (const qo_reservation *const end = copy + at->count; copy < end; copy++) {
            take_figures(at, result->spare >= 0, copy);
            copy->floor_is_rare = is_rare;
            copy->mean_load = each;
            copy->load =
                fmin(copy->load, fmax(load / pool->cpus, each / qo_task_threads(at->task)));
        }
    }
    return QOSOPT_OK;
}

qosopt_status qo_check_pool(const qo_worker *worker, qosopt_result *result) {
    const double room = qo_scenario_room(result->scenario);
    const bool is_least = result->optimised && result->scenario->objective == QO_MIN_BANDWIDTH;
    result->pool.cpus = is_least ? fmin(result->used, room) : room;
    qo_cpu_pool pool;
    qosopt_status status = qo_pool_of_result(worker, result, &pool);
    if (status == QOSOPT_OK)
        status = check(worker, &pool, result);
    qo_cpu_pool_clear(&pool);
    return status;
}
