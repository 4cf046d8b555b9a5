#include "curve/worker.h"

#include "base/clock.h"

typedef struct parallel_job {
    const qo_worker *worker;
    qo_worker_job job;
    void *data;
    size_t first;
} parallel_job;

static qosopt_status run_item(void *data, size_t item, size_t thread, qo_error *error) {
    const parallel_job *const from = data;
    qo_worker worker = *from->worker;
    worker.pool = NULL;
    worker.thread += thread;
    worker.workspace += thread;
    worker.error = error;
    return from->job(&worker, from->data, from->first + item);
}

qosopt_status qo_worker_run(const qo_worker *worker, size_t items, qo_worker_job job, void *data) {
    /* A single item keeps the threads for its own use. */
    if (items == 1)
        return job(worker, data, 0);
    parallel_job from = {worker, job, data, 0};
    return qo_pool_run(worker->pool, items, run_item, &from, worker->error);
}

qosopt_status qo_worker_run_brief(const qo_worker *worker, size_t items, qo_worker_job job,
                                  void *data) {
    enum {
        SMALL_BATCH = 4,
        PATIENCE_NS = 5000000
    };
    if (!worker->pool || items == 1 || items > SMALL_BATCH)
        return qo_worker_run(worker, items, job, data);
    parallel_job from = {worker, job, data, 0};
    for (; from.first < items && *worker->worked_alone < PATIENCE_NS; from.first++) {
        const qosopt_time start = qo_read_clock(CLOCK_MONOTONIC);
        QO_TRY(run_item(&from, 0, 0, worker->error));
        *worker->worked_alone += qo_read_clock(CLOCK_MONOTONIC) - start;
    }
    return qo_pool_run(worker->pool, items - from.first, run_item, &from, worker->error);
}
