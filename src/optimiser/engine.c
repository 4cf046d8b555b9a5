#include "optimiser/engine.h"

#include "base/array.h"
#include "base/clock.h"
#include "optimiser/curve.h"

#include <stdlib.h>
#include <sys/queue.h>

enum {
    FIRST_BUCKETS = 255,
    IDLE_BYTES = 64 << 20, /* of curves that no lane holds, beyond those of two scenarios */
    LEAST_BYTES = 16 << 10
};

typedef struct entry {
    LIST_ENTRY(entry) in_bucket;
    TAILQ_ENTRY(entry) in_idle;
    qo_curve *curve;
    size_t holds;
    size_t bytes; /* 0 unless it is idle */
} entry;

LIST_HEAD(bucket, entry);

/* The entries that one thread has asked for, with repeats. */
typedef struct holding {
    entry **at;
    size_t count, capacity;
} holding;

struct qo_engine {
    pthread_mutex_t lock;
    struct bucket *buckets;
    size_t bucket_count, entry_count;
    TAILQ_HEAD(, entry) idle; /* the longest unused first */
    size_t idle_bytes;
    size_t largest_release;
    size_t workers;
    qosopt_time worked_alone; /* only the lane that has the pool touches it */
    holding *holdings;
    qo_workspace workspaces[];
};

qosopt_status qo_engine_start(qosopt_context *context, qo_lane *lane) {
    const size_t workers = qo_pool_workers(context->pool);
    qo_engine *const engine = calloc(1, sizeof *engine + workers * sizeof(qo_workspace));
    holding *const holdings = calloc(workers, sizeof *holdings);
    struct bucket *const buckets = calloc(FIRST_BUCKETS, sizeof *buckets);
    if (!engine || !holdings || !buckets) {
        free(engine);
        free(buckets);
        free(holdings);
        return qo_no_memory(&context->error);
    }
    pthread_mutex_init(&engine->lock, NULL);
    TAILQ_INIT(&engine->idle);
    engine->workers = workers;
    engine->holdings = holdings;
    engine->buckets = buckets;
    engine->bucket_count = FIRST_BUCKETS;
    *lane = (qo_lane){engine, context, context->pool, engine->workspaces, &context->error};
    return QOSOPT_OK;
}

static void free_entries(const struct bucket *entries) {
    for (entry *each = LIST_FIRST(entries), *next = NULL; each; each = next) {
        next = LIST_NEXT(each, in_bucket);
        qo_curve_free(each->curve);
        free(each);
    }
}

void qo_engine_stop(qo_lane *lane) {
    qo_engine *const engine = lane->engine;
    for (size_t i = 0; i < engine->bucket_count; i++)
        free_entries(&engine->buckets[i]);
    for (size_t i = 0; i < engine->workers; i++) {
        qo_workspace_clear(&engine->workspaces[i]);
        free(engine->holdings[i].at);
    }
    pthread_mutex_destroy(&engine->lock);
    free(engine->holdings);
    free(engine->buckets);
    free(engine);
    lane->engine = NULL;
}

typedef struct fan_out {
    const qo_lane *lane;
    qo_lane_job job;
    void *data;
    size_t first;
} fan_out;

static qosopt_status run_item(void *data, size_t item, size_t worker, qo_error *error) {
    const fan_out *const from = data;
    qo_lane lane = *from->lane;
    lane.pool = NULL;
    lane.workspace += worker;
    lane.error = error;
    return from->job(&lane, from->data, from->first + item);
}

qosopt_status qo_lane_run(const qo_lane *lane, size_t items, qo_lane_job job, void *data) {
    /* A single item keeps the threads for its own use. */
    if (items == 1)
        return job(lane, data, 0);
    fan_out from = {lane, job, data, 0};
    return qo_pool_run(lane->pool, items, run_item, &from, lane->error);
}

qosopt_status qo_lane_run_brief(const qo_lane *lane, size_t items, qo_lane_job job, void *data) {
    enum {
        SMALL_BATCH = 4,
        PATIENCE_NS = 5000000
    };
    if (!lane->pool || items == 1 || items > SMALL_BATCH)
        return qo_lane_run(lane, items, job, data);
    fan_out from = {lane, job, data, 0};
    for (; from.first < items && lane->engine->worked_alone < PATIENCE_NS; from.first++) {
        const qosopt_time start = qo_read_clock(CLOCK_MONOTONIC);
        QO_TRY(run_item(&from, 0, 0, lane->error));
        lane->engine->worked_alone += qo_read_clock(CLOCK_MONOTONIC) - start;
    }
    return qo_pool_run(lane->pool, items - from.first, run_item, &from, lane->error);
}

static holding *holding_of(const qo_lane *lane) {
    return &lane->engine->holdings[lane->workspace - lane->engine->workspaces];
}

static struct bucket *bucket_of(const qo_engine *engine, const qo_problem_key *key) {
    return &engine->buckets[qo_problem_key_hash(key) % engine->bucket_count];
}

/* Without the memory for more buckets, the lists just grow longer. */
static void add_buckets(qo_engine *engine) {
    struct bucket *const old = engine->buckets;
    const size_t old_count = engine->bucket_count;
    struct bucket *const more = calloc(8 * old_count, sizeof *more);
    if (!more)
        return;
    engine->buckets = more;
    engine->bucket_count = 8 * old_count;
    for (size_t i = 0; i < old_count; i++) {
        for (entry *each = LIST_FIRST(&old[i]), *next = NULL; each; each = next) {
            next = LIST_NEXT(each, in_bucket);
            struct bucket *const bucket = bucket_of(engine, &each->curve->key);
            LIST_INSERT_HEAD(bucket, each, in_bucket);
        }
    }
    free(old);
}

static entry *find_or_add(qo_engine *engine, const qo_task *task, const qosopt_solver *solver,
                          qosopt_time resolution) {
    const qo_problem_key key = qo_problem_key_of(task, resolution);
    if (engine->entry_count > 2 * engine->bucket_count)
        add_buckets(engine);
    struct bucket *const bucket = bucket_of(engine, &key);
    entry *found = LIST_FIRST(bucket);
    while (found && !qo_curve_serves(found->curve, task, solver, resolution))
        found = LIST_NEXT(found, in_bucket);
    if (found)
        return found;
    found = calloc(1, sizeof *found);
    if (!found || !(found->curve = qo_curve_new(task, solver, resolution))) {
        free(found);
        return NULL;
    }
    LIST_INSERT_HEAD(bucket, found, in_bucket);
    engine->entry_count++;
    return found;
}

static void leave_idle(qo_engine *engine, entry *idle) {
    TAILQ_REMOVE(&engine->idle, idle, in_idle);
    engine->idle_bytes -= idle->bytes;
    idle->bytes = 0;
}

qosopt_status qo_engine_curve(const qo_lane *lane, const qo_task *task, const qosopt_solver *solver,
                              qosopt_time resolution, qo_curve **curve) {
    qo_engine *const engine = lane->engine;
    holding *const held = holding_of(lane);
    *curve = NULL;
    if (!qo_reserve(&held->at, &held->capacity, held->count + 1, sizeof(entry *)))
        return qo_no_memory(lane->error);
    pthread_mutex_lock(&engine->lock);
    entry *const found = find_or_add(engine, task, solver, resolution);
    if (found) {
        if (found->bytes > 0)
            leave_idle(engine, found);
        found->holds++;
        held->at[held->count++] = found;
        *curve = found->curve;
    }
    pthread_mutex_unlock(&engine->lock);
    return *curve ? qo_curve_prepare(*curve, task, lane->error) : qo_no_memory(lane->error);
}

/* An estimate: a solver's own state is taken to be twice the size of the grids. */
static size_t bytes_of(const qo_curve *curve) {
    const qo_workload *const execution = curve->key.execution;
    const size_t points = curve->problem.execution.count * (1 + execution->modes.count);
    const size_t answers = curve->sources[QO_GUESSED].memo.capacity +
                           curve->sources[QO_PROVED].memo.capacity + curve->replays.capacity +
                           curve->record_capacity;
    return LEAST_BYTES + (3 * points + execution->times.count) * sizeof(double) +
           answers * sizeof(qo_answer);
}

/* Returns the bytes that fell idle. */
static size_t let_go(qo_engine *engine, holding *held) {
    size_t bytes = 0;
    for (size_t i = 0; i < held->count; i++) {
        entry *const each = held->at[i];
        if (--each->holds > 0)
            continue;
        bytes += each->bytes = bytes_of(each->curve);
        TAILQ_INSERT_TAIL(&engine->idle, each, in_idle);
    }
    held->count = 0;
    engine->idle_bytes += bytes;
    return bytes;
}

void qo_engine_release(const qo_lane *lane) {
    qo_engine *const engine = lane->engine;
    struct bucket dropped = LIST_HEAD_INITIALIZER(dropped);
    pthread_mutex_lock(&engine->lock);
    size_t bytes = let_go(engine, holding_of(lane));
    /* Only a lane that has the pool can have run jobs on other threads. */
    for (size_t i = 0; lane->pool && i < engine->workers; i++)
        bytes += let_go(engine, &engine->holdings[i]);
    if (engine->largest_release < bytes)
        engine->largest_release = bytes;
    while (engine->idle_bytes > IDLE_BYTES + 2 * engine->largest_release) {
        entry *const oldest = TAILQ_FIRST(&engine->idle);
        leave_idle(engine, oldest);
        LIST_REMOVE(oldest, in_bucket);
        engine->entry_count--;
        LIST_INSERT_HEAD(&dropped, oldest, in_bucket);
    }
    pthread_mutex_unlock(&engine->lock);
    free_entries(&dropped);
}
