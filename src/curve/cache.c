#include "curve/cache.h"

#include "base/array.h"

#include <stdlib.h>
#include <string.h>
#include <sys/queue.h>

enum {
    IDLE_BYTES = 32 << 20 /* of curves that no worker holds, beyond those of two scenarios */
};

typedef struct entry {
    TAILQ_ENTRY(entry) link;
    qo_curve *curve;
    size_t holds;
    size_t bytes; /* 0 unless it is idle */
    size_t key_size;
    char key[];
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
    qo_index lenders;               /* the first curve with each qo_times_key_of */
    struct entry_list in_use, idle; /* the longest unused first */
    size_t idle_bytes;
    size_t largest_release;
    size_t threads;
    holding *holdings;
};

/* All that a worker points to. */
typedef struct shared {
    qo_curve_cache caches[2];
    qosopt_time worked_alone;
    qo_workspace workspaces[];
} shared;

qosopt_status qo_worker_start(qosopt_context *context, qo_worker *worker) {
    const size_t threads = qo_pool_workers(context->pool);
    shared *const all = calloc(1, sizeof *all + threads * sizeof(qo_workspace));
    holding *const holdings = calloc(2 * threads, sizeof *holdings);
    if (!all || !holdings) {
        free(all);
        free(holdings);
        return qo_no_memory(&context->error);
    }
    for (size_t i = 0; i < 2; i++) {
        qo_curve_cache *const cache = &all->caches[i];
        pthread_mutex_init(&cache->lock, NULL);
        TAILQ_INIT(&cache->in_use);
        TAILQ_INIT(&cache->idle);
        cache->threads = threads;
        cache->holdings = holdings + i * threads;
    }
    *worker = (qo_worker){.context = context,
                          .tuning = &context->tuning,
                          .pool = context->pool,
                          .workspace = all->workspaces,
                          .error = &context->error,
                          .curves = &all->caches[0],
                          .checked = &all->caches[1],
                          .worked_alone = &all->worked_alone};
    return QOSOPT_OK;
}

static void free_entries(struct entry_list *entries) {
    for (entry *each = TAILQ_FIRST(entries), *next = NULL; each; each = next) {
        next = TAILQ_NEXT(each, link);
        qo_curve_free(each->curve);
        free(each);
    }
    TAILQ_INIT(entries);
}

static void empty(qo_curve_cache *cache) {
    free_entries(&cache->in_use);
    free_entries(&cache->idle);
    qo_index_clear(&cache->entries);
    qo_index_clear(&cache->lenders);
    cache->idle_bytes = 0;
    for (size_t i = 0; i < cache->threads; i++) {
        free(cache->holdings[i].at);
        cache->holdings[i] = (holding){0};
    }
}

void qo_forget_curves(const qo_worker *worker) {
    empty(worker->curves);
}

void qo_worker_stop(qo_worker *worker) {
    shared *const all = (shared *)worker->curves;
    for (size_t i = 0; i < 2; i++) {
        empty(&all->caches[i]);
        pthread_mutex_destroy(&all->caches[i].lock);
    }
    for (size_t i = 0; i < all->caches->threads; i++)
        qo_workspace_clear(&all->workspaces[i]);
    free(all->caches->holdings);
    free(all);
    *worker = (qo_worker){0};
}

static entry *find_or_add(qo_curve_cache *cache, const void *key, size_t size,
                          const qo_curve_key *problem) {
    const void **const slot = qo_index_slot(&cache->entries, key, size);
    if (!slot || *slot)
        return slot ? (entry *)*slot : NULL;
    const qo_problem_key times = qo_times_key_of(&problem->problem);
    const void **const lender = qo_index_slot(&cache->lenders, &times, sizeof times);
    entry *const added = lender ? calloc(1, sizeof *added + size) : NULL;
    if (!added || !(added->curve = qo_curve_new(problem))) {
        free(added);
        return NULL;
    }
    if (*lender)
        qo_curve_borrow(added->curve, (qo_curve *)*lender);
    else
        *lender = added->curve;
    added->key_size = size;
    memcpy(added->key, key, size);
    TAILQ_INSERT_TAIL(&cache->in_use, added, link);
    *slot = added;
    return added;
}

static void leave_idle(qo_curve_cache *cache, entry *idle, struct entry_list *to) {
    TAILQ_REMOVE(&cache->idle, idle, link);
    TAILQ_INSERT_TAIL(to, idle, link);
    cache->idle_bytes -= idle->bytes;
    idle->bytes = 0;
}

static qosopt_status hold(const qo_worker *worker, qo_curve_cache *cache, const void *key,
                          size_t size, const qo_curve_key *problem, const qo_task *task,
                          qo_curve **curve) {
    holding *const own = &cache->holdings[worker->thread];
    *curve = NULL;
    if (!qo_reserve(&own->at, &own->capacity, own->count + 1, sizeof(entry *)))
        return qo_no_memory(worker->error);
    pthread_mutex_lock(&cache->lock);
    entry *const found = find_or_add(cache, key, size, problem);
    if (found) {
        if (found->bytes > 0)
            leave_idle(cache, found, &cache->in_use);
        found->holds++;
        own->at[own->count++] = found;
        *curve = found->curve;
    }
    pthread_mutex_unlock(&cache->lock);
    return *curve ? qo_curve_prepare(*curve, task->name, worker->error)
                  : qo_no_memory(worker->error);
}

qosopt_status qo_cached_curve(const qo_worker *worker, const qo_task *task,
                              const qosopt_solver *solver, qosopt_time resolution,
                              qo_curve **curve) {
    const qo_curve_key key = qo_curve_key_of(task, solver, resolution);
    return hold(worker, worker->curves, &key, sizeof key, &key, task, curve);
}

/* Leaves out its names, its allocation and what is asked of it. */
static qo_task work_of(qo_task task) {
    task.name = task.solver = task.choice = task.title = NULL;
    task.place = task.solver_place = task.resolution_place = (qo_place){0};
    task.video = (qo_video){0};
    task.uses = (qo_amounts){0};
    task.choices = task.whole = NULL;
    task.count = task.choice_count = task.first_copy = 0;
    task.numbered = task.wants_freeze = false;
    task.budget = task.max_freeze = task.cpu = 0;
    task.quality = (qo_quality){0};
    task.min_quality = task.max_quality = task.max_miss = task.freeze_tail = task.weight = 0;
    return task;
}

qosopt_status qo_checked_curve(const qo_worker *worker, const qo_task *task,
                               const qosopt_solver *solver, qosopt_time resolution,
                               qo_curve **curve) {
    const qo_curve_key problem = qo_curve_key_of(task, solver, resolution);
    struct {
        qo_task task;
        const qosopt_solver *solver;
        qosopt_time resolution;
    } key = {work_of(*task), solver, resolution};
#if __has_builtin(__builtin_clear_padding)
    __builtin_clear_padding(&key); /* or else like tasks may each get a curve */
#endif
    return hold(worker, worker->checked, &key, sizeof key, &problem, task, curve);
}

/* Returns the bytes that fell idle. */
static size_t let_go(qo_curve_cache *cache, holding *own) {
    size_t bytes = 0;
    for (size_t i = 0; i < own->count; i++) {
        entry *const each = own->at[i];
        if (--each->holds > 0)
            continue;
        bytes += each->bytes = qo_curve_bytes(each->curve);
        TAILQ_REMOVE(&cache->in_use, each, link);
        TAILQ_INSERT_TAIL(&cache->idle, each, link);
    }
    own->count = 0;
    cache->idle_bytes += bytes;
    return bytes;
}

static void release(const qo_worker *worker, qo_curve_cache *cache) {
    struct entry_list dropped = TAILQ_HEAD_INITIALIZER(dropped);
    pthread_mutex_lock(&cache->lock);
    size_t bytes = let_go(cache, &cache->holdings[worker->thread]);
    /* Only a worker that has the pool can have run jobs on other threads. */
    for (size_t i = 0; worker->pool && i < cache->threads; i++)
        bytes += let_go(cache, &cache->holdings[i]);
    if (cache->largest_release < bytes)
        cache->largest_release = bytes;
    while (cache->idle_bytes > IDLE_BYTES + 2 * cache->largest_release) {
        entry *const oldest = TAILQ_FIRST(&cache->idle);
        qo_index_remove(&cache->entries, oldest->key, oldest->key_size);
        const qo_problem_key times = qo_times_key_of(&oldest->curve->key.problem);
        if (!oldest->curve->lender)
            qo_index_remove(&cache->lenders, &times, sizeof times);
        leave_idle(cache, oldest, &dropped);
    }
    pthread_mutex_unlock(&cache->lock);
    free_entries(&dropped);
}

void qo_release_curves(const qo_worker *worker) {
    release(worker, worker->curves);
    release(worker, worker->checked);
}
