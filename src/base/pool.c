#include "base/pool.h"

#include <pthread.h>
#include <sched.h>
#include <signal.h>
#include <stdatomic.h>
#include <stdlib.h>

/* Batches follow each other within microseconds and waking a thread takes longer than that, so a
 * thread with nothing to do yields this many times before it sleeps. */
enum {
    MAX_WORKERS = 256,
    POLLS = 400
};

typedef struct batch {
    qo_job job;
    void *data;
    size_t items;
    atomic_size_t next;
    size_t failed_item;
    qosopt_status status;
    qo_error *error;
} batch;

struct qo_pool {
    pthread_mutex_t lock;
    pthread_cond_t posted;
    pthread_cond_t drained;
    size_t workers;
    size_t started;
    size_t numbered;
    batch *current;
    atomic_size_t generation;
    atomic_size_t busy;
    bool stopping;
    pthread_t threads[MAX_WORKERS];
};

static void drain(qo_pool *pool, batch *work, size_t worker) {
    qo_error error;
    for (size_t item; (item = atomic_fetch_add(&work->next, 1)) < work->items;) {
        const qosopt_status status = work->job(work->data, item, worker, &error);
        if (status == QOSOPT_OK)
            continue;
        /* Items are taken in order, so all lower ones are already running and will report. */
        atomic_store(&work->next, work->items);
        pthread_mutex_lock(&pool->lock);
        if (item < work->failed_item) {
            work->failed_item = item;
            work->status = status;
            *work->error = error;
        }
        pthread_mutex_unlock(&pool->lock);
    }
}

static void *serve(void *argument) {
    qo_pool *const pool = argument;
    pthread_mutex_lock(&pool->lock);
    const size_t worker = ++pool->numbered;
    while (!pool->stopping) {
        const size_t seen = pool->generation;
        batch *const work = pool->current;
        pool->busy += work != NULL;
        pthread_mutex_unlock(&pool->lock);
        if (work) {
            drain(pool, work, worker);
            pthread_mutex_lock(&pool->lock);
            if (--pool->busy == 0)
                pthread_cond_signal(&pool->drained);
            pthread_mutex_unlock(&pool->lock);
        }
        for (int poll = 0; poll < POLLS && pool->generation == seen; poll++)
            sched_yield();
        pthread_mutex_lock(&pool->lock);
        while (pool->generation == seen)
            pthread_cond_wait(&pool->posted, &pool->lock);
    }
    pthread_mutex_unlock(&pool->lock);
    return NULL;
}

/* A thread that cannot be started only costs speed. Signals stay with the host's own threads. */
static void start_threads(qo_pool *pool, size_t wanted) {
    if (pool->started >= wanted)
        return;
    sigset_t all;
    sigset_t previous;
    sigfillset(&all);
    pthread_sigmask(SIG_SETMASK, &all, &previous);
    while (pool->started < wanted &&
           pthread_create(&pool->threads[pool->started], NULL, serve, pool) == 0)
        pool->started++;
    pthread_sigmask(SIG_SETMASK, &previous, NULL);
}

static void post(qo_pool *pool, batch *work) {
    pthread_mutex_lock(&pool->lock);
    pool->current = work;
    pool->stopping = work == NULL;
    pool->generation++;
    pthread_mutex_unlock(&pool->lock);
    pthread_cond_broadcast(&pool->posted);
}

static void stop_threads(qo_pool *pool) {
    post(pool, NULL);
    for (size_t i = 0; i < pool->started; i++)
        pthread_join(pool->threads[i], NULL);
    pool->started = pool->numbered = 0;
    pool->stopping = false;
}

qo_pool *qo_pool_new(void) {
    qo_pool *const pool = calloc(1, sizeof *pool);
    if (!pool)
        return NULL;
    pthread_mutex_init(&pool->lock, NULL);
    pthread_cond_init(&pool->posted, NULL);
    pthread_cond_init(&pool->drained, NULL);
    qo_pool_resize(pool, 0);
    return pool;
}

void qo_pool_free(qo_pool *pool) {
    if (!pool)
        return;
    stop_threads(pool);
    pthread_cond_destroy(&pool->drained);
    pthread_cond_destroy(&pool->posted);
    pthread_mutex_destroy(&pool->lock);
    free(pool);
}

void qo_pool_resize(qo_pool *pool, size_t workers) {
    stop_threads(pool);
    cpu_set_t cpus;
    if (workers == 0)
        workers = sched_getaffinity(0, sizeof cpus, &cpus) == 0 ? (size_t)CPU_COUNT(&cpus) : 1;
    pool->workers = workers < MAX_WORKERS ? workers : MAX_WORKERS;
}

size_t qo_pool_workers(const qo_pool *pool) {
    return pool ? pool->workers : 1;
}

qosopt_status qo_pool_run(qo_pool *pool, size_t items, qo_job job, void *data, qo_error *error) {
    if (!pool || pool->workers == 1 || items <= 1) {
        for (size_t item = 0; item < items; item++)
            QO_TRY(job(data, item, 0, error));
        return QOSOPT_OK;
    }
    batch work = {.job = job, .data = data, .items = items, .failed_item = items, .error = error};
    post(pool, &work);
    start_threads(pool, (items < pool->workers ? items : pool->workers) - 1);
    drain(pool, &work, 0);

    for (int poll = 0; poll < POLLS && pool->busy > 0; poll++)
        sched_yield();
    pthread_mutex_lock(&pool->lock);
    pool->current = NULL;
    while (pool->busy > 0)
        pthread_cond_wait(&pool->drained, &pool->lock);
    pthread_mutex_unlock(&pool->lock);
    return work.status;
}
