#include "optimiser/curve_cache.h"

#include "base/array.h"
#include "base/clock.h"
#include "base/context.h"
#include "base/index.h"
#include "optimiser/curve.h"

#include <pthread.h>
#include <stdlib.h>
#include <sys/queue.h>

enum {
    IDLE_BYTES = 64 << 20, /* of curves that no worker holds, beyond those of two scenarios */
    LEAST_BYTES = 16 << 10,
    ANSWER_BYTES = 96 /* in a memo */
};

typedef struct entry {
    TAILQ_ENTRY(entry) link;
    qo_curve *curve;
    size_t holds;
    size_t bytes; /* 0 unless it is idle */
} entry;

TAILQ_HEAD(entry_list, entry);

/* The entries that one thread has asked for, with repeats. */
typedef struct holding {
    entry **at;
    size_t count, capacity;
} holding;

struct qo_curve_cache {
    pthread_mutex_t lock;
    qo_index entries;
    struct entry_list in_use, idle; /* the longest unused first */
    size_t idle_bytes;
    size_t largest_release;
    size_t threads;
    qosopt_time worked_alone; /* only the worker that has the pool touches it */
    holding *holdings;
    qo_workspace workspaces[];
};

qosopt_status qo_worker_start(qosopt_context *context, qo_worker *worker) {
    const size_t threads = qo_pool_workers(context->pool);
    qo_curve_cache *const curves = calloc(1, sizeof *curves + threads * sizeof(qo_workspace));
    holding *const holdings = calloc(threads, sizeof *holdings);
    if (!curves || !holdings) {
        free(curves);
        free(holdings);
        return qo_no_memory(&context->error);
    }
    pthread_mutex_init(&curves->lock, NULL);
    TAILQ_INIT(&curves->in_use);
    TAILQ_INIT(&curves->idle);
    curves->threads = threads;
    curves->holdings = holdings;
    *worker = (qo_worker){curves, context, context->pool, curves->workspaces, &context->error};
    return QOSOPT_OK;
}

static void free_entries(const struct entry_list *entries) {
    for (entry *each = TAILQ_FIRST(entries), *next = NULL; each; each = next) {
        next = TAILQ_NEXT(each, link);
        qo_curve_free(each->curve);
        free(each);
    }
}

void qo_worker_stop(qo_worker *worker) {
    qo_curve_cache *const curves = worker->curves;
    free_entries(&curves->in_use);
    free_entries(&curves->idle);
    for (size_t i = 0; i < curves->threads; i++) {
        qo_workspace_clear(&curves->workspaces[i]);
        free(curves->holdings[i].at);
    }
    pthread_mutex_destroy(&curves->lock);
    qo_index_clear(&curves->entries);
    free(curves->holdings);
    free(curves);
    worker->curves = NULL;
}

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
    for (; from.first < items && worker->curves->worked_alone < PATIENCE_NS; from.first++) {
        const qosopt_time start = qo_read_clock(CLOCK_MONOTONIC);
        QO_TRY(run_item(&from, 0, 0, worker->error));
        worker->curves->worked_alone += qo_read_clock(CLOCK_MONOTONIC) - start;
    }
    return qo_pool_run(worker->pool, items - from.first, run_item, &from, worker->error);
}

static holding *holding_of(const qo_worker *worker) {
    return &worker->curves->holdings[worker->workspace - worker->curves->workspaces];
}

static entry *find_or_add(qo_curve_cache *curves, const qo_task *task, const qosopt_solver *solver,
                          qosopt_time resolution) {
    const qo_problem_key key = qo_problem_key_of(task, resolution);
    const qo_packed_key packed = qo_pack_key(&key, solver);
    const void **const slot = qo_index_slot(&curves->entries, &packed, sizeof packed);
    if (!slot || *slot)
        return slot ? (entry *)*slot : NULL;
    entry *const added = calloc(1, sizeof *added);
    if (!added || !(added->curve = qo_curve_new(task, solver, resolution))) {
        free(added);
        return NULL;
    }
    TAILQ_INSERT_TAIL(&curves->in_use, added, link);
    *slot = added;
    return added;
}

static void leave_idle(qo_curve_cache *curves, entry *idle, struct entry_list *to) {
    TAILQ_REMOVE(&curves->idle, idle, link);
    TAILQ_INSERT_TAIL(to, idle, link);
    curves->idle_bytes -= idle->bytes;
    idle->bytes = 0;
}

qosopt_status qo_cached_curve(const qo_worker *worker, const qo_task *task,
                              const qosopt_solver *solver, qosopt_time resolution,
                              qo_curve **curve) {
    qo_curve_cache *const curves = worker->curves;
    holding *const own = holding_of(worker);
    *curve = NULL;
    if (!qo_reserve(&own->at, &own->capacity, own->count + 1, sizeof(entry *)))
        return qo_no_memory(worker->error);
    pthread_mutex_lock(&curves->lock);
    entry *const found = find_or_add(curves, task, solver, resolution);
    if (found) {
        if (found->bytes > 0)
            leave_idle(curves, found, &curves->in_use);
        found->holds++;
        own->at[own->count++] = found;
        *curve = found->curve;
    }
    pthread_mutex_unlock(&curves->lock);
    return *curve ? qo_curve_prepare(*curve, task, worker->error) : qo_no_memory(worker->error);
}

/* An estimate: a solver's own state is taken to be twice the size of the grids. */
static size_t bytes_of(const qo_curve *curve) {
    const qo_workload *const execution = curve->key.execution;
    const size_t points = curve->problem.execution.count * (1 + execution->modes.count);
    const size_t answers = curve->sources[QO_GUESSED].memo.by_budget.count +
                           curve->sources[QO_PROVED].memo.by_budget.count +
                           curve->replays.by_budget.count + curve->limits.by_budget.count +
                           curve->answers.by_budget.count + curve->rough_bounds.by_budget.count +
                           curve->record_capacity;
    return LEAST_BYTES +
           (3 * points + execution->times.count + execution->times.count / 2) * sizeof(double) +
           answers * ANSWER_BYTES;
}

/* Returns the bytes that fell idle. */
static size_t let_go(qo_curve_cache *curves, holding *own) {
    size_t bytes = 0;
    for (size_t i = 0; i < own->count; i++) {
        entry *const each = own->at[i];
        if (--each->holds > 0)
            continue;
        bytes += each->bytes = bytes_of(each->curve);
        TAILQ_REMOVE(&curves->in_use, each, link);
        TAILQ_INSERT_TAIL(&curves->idle, each, link);
    }
    own->count = 0;
    curves->idle_bytes += bytes;
    return bytes;
}

void qo_release_curves(const qo_worker *worker) {
    qo_curve_cache *const curves = worker->curves;
    struct entry_list dropped = TAILQ_HEAD_INITIALIZER(dropped);
    pthread_mutex_lock(&curves->lock);
    size_t bytes = let_go(curves, holding_of(worker));
    /* Only a worker that has the pool can have run jobs on other threads. */
    for (size_t i = 0; worker->pool && i < curves->threads; i++)
        bytes += let_go(curves, &curves->holdings[i]);
    if (curves->largest_release < bytes)
        curves->largest_release = bytes;
    while (curves->idle_bytes > IDLE_BYTES + 2 * curves->largest_release) {
        entry *const oldest = TAILQ_FIRST(&curves->idle);
        const qo_packed_key packed =
            qo_pack_key(&oldest->curve->key, oldest->curve->sources[QO_PROVED].solver);
        qo_index_remove(&curves->entries, &packed, sizeof packed);
        leave_idle(curves, oldest, &dropped);
    }
    pthread_mutex_unlock(&curves->lock);
    free_entries(&dropped);
}
