#include "optimiser/engine.h"

#include "optimiser/curve.h"

#include <stdlib.h>

enum {
    BUCKETS = 251
};

struct qo_engine {
    pthread_mutex_t lock;
    qo_curve *buckets[BUCKETS];
    size_t workers;
    qo_workspace workspaces[];
};

qosopt_status qo_engine_start(qosopt_context *context, qo_lane *lane) {
    const size_t workers = qo_pool_workers(context->pool);
    qo_engine *const engine = calloc(1, sizeof *engine + workers * sizeof(qo_workspace));
    if (!engine)
        return qo_no_memory(&context->error);
    pthread_mutex_init(&engine->lock, NULL);
    engine->workers = workers;
    *lane = (qo_lane){engine, context, context->pool, engine->workspaces, &context->error};
    return QOSOPT_OK;
}

void qo_engine_stop(qo_lane *lane) {
    qo_engine *const engine = lane->engine;
    for (size_t i = 0; i < BUCKETS; i++) {
        while (engine->buckets[i]) {
            qo_curve *const curve = engine->buckets[i];
            engine->buckets[i] = curve->next;
            qo_curve_free(curve);
        }
    }
    for (size_t i = 0; i < engine->workers; i++)
        qo_workspace_clear(&engine->workspaces[i]);
    pthread_mutex_destroy(&engine->lock);
    free(engine);
    lane->engine = NULL;
}

typedef struct fan_out {
    const qo_lane *lane;
    qo_lane_job job;
    void *data;
} fan_out;

static qosopt_status run_item(void *data, size_t item, size_t worker, qo_error *error) {
    const fan_out *const from = data;
    qo_lane lane = *from->lane;
    lane.pool = NULL;
    lane.workspace += worker;
    lane.error = error;
    return from->job(&lane, from->data, item);
}

qosopt_status qo_lane_run(const qo_lane *lane, size_t items, qo_lane_job job, void *data) {
    /* A single item keeps the threads for its own use. */
    if (items == 1)
        return job(lane, data, 0);
    fan_out from = {lane, job, data};
    return qo_pool_run(lane->pool, items, run_item, &from, lane->error);
}

qosopt_status qo_engine_curve(const qo_lane *lane, const qo_task *task, const qosopt_solver *solver,
                              qosopt_time resolution, qo_curve **curve) {
    qo_engine *const engine = lane->engine;
    qo_curve **const bucket = &engine->buckets[(uintptr_t)task->execution % BUCKETS];
    pthread_mutex_lock(&engine->lock);
    qo_curve *found = *bucket;
    while (found && !qo_curve_serves(found, task, solver, resolution))
        found = found->next;
    if (!found && (found = qo_curve_new(task, solver, resolution))) {
        found->next = *bucket;
        *bucket = found;
    }
    pthread_mutex_unlock(&engine->lock);
    *curve = found;
    return found ? qo_curve_prepare(found, task, lane->error) : qo_no_memory(lane->error);
}
