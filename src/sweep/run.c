/* Each thread takes a run of neighbouring points, which need much the same budgets, and leaves the
 * results in a ring. Whoever finishes the point that is due hands over all that are ready, so
 * threads wait only when the ring is full. */
#include "analysis/solve.h"
#include "base/clock.h"
#include "fleet/fleet.h"
#include "sweep/sweep.h"

#include <stdlib.h>
#include <time.h>

enum {
    SHORTEST_RUN = 2,
    LONGEST_RUN = 128,
    RUNS_AHEAD = 4,                /* for each thread */
    RUN_TIME = 200 * QO_MS,        /* a killed sweep loses about this much of each thread's work */
    MOST_WAITING_COPIES = 1 << 18, /* in the ring, unless it would be too short for the threads */
};

typedef struct runner {
    qosopt_sweep *sweep;
    qo_wanted wanted;
    qosopt_sweep_visitor visit;
    void *data;
    size_t workers;

    pthread_mutex_t lock;
    pthread_cond_t advanced;
    qosopt_result **ring;
    size_t ring_size;
    size_t due;  /* the next point to visit */
    size_t next; /* the first that no thread has taken */
    size_t end;  /* lowered by a failure or a stop */
    bool visiting;
    qosopt_status status; /* of the point at `end` */
    qo_error error;
} runner;

static qosopt_status solve(const qo_worker *worker, const runner *run, size_t point,
                           qosopt_result **result) {
    qosopt_sweep *const sweep = run->sweep;
    qosopt_scenario *scenario = NULL;
    qosopt_status status = qo_sweep_build(sweep, point, NULL, &scenario, worker->error);
    if (status == QOSOPT_OK)
        status = sweep->is_fleet ? qo_find_fleet(worker, scenario, run->wanted, result)
                                 : qo_solve(worker, scenario, qo_optimise, run->wanted, result);
    qosopt_scenario_free(scenario);
    qo_release_curves(worker);
    if (status != QOSOPT_OK)
        qo_sweep_blame(sweep, point, worker->error);
    return status;
}

/* From here on, the lock is held unless a function lets go of it. */

static void end_at(runner *run, size_t point, qosopt_status status) {
    run->end = point;
    run->status = status;
    pthread_cond_broadcast(&run->advanced);
}

static void visit_ready(runner *run) {
    if (run->visiting)
        return;
    run->visiting = true;
    while (run->due < run->end && run->ring[run->due % run->ring_size]) {
        const size_t point = run->due;
        qosopt_result *const result = run->ring[point % run->ring_size];
        run->ring[point % run->ring_size] = NULL;
        pthread_mutex_unlock(&run->lock);
        const bool go_on = run->visit(run->data, point, result);
        qosopt_result_free(result);
        pthread_mutex_lock(&run->lock);
        run->due++;
        if (!go_on)
            end_at(run, run->due, QOSOPT_OK);
        pthread_cond_broadcast(&run->advanced);
    }
    run->visiting = false;
}

/* Runs shorten toward the end, so that the threads finish together. Returns 0 when all is taken. */
static size_t take_run(runner *run, size_t wanted, size_t *first) {
    while (run->next < run->end && run->next - run->due == run->ring_size)
        pthread_cond_wait(&run->advanced, &run->lock);
    if (run->next >= run->end)
        return 0;
    const size_t share = (run->end - run->next - 1) / (2 * run->workers) + 1;
    const size_t length = qo_fewer(qo_fewer(wanted, share), run->due + run->ring_size - run->next);
    *first = run->next;
    run->next += length;
    return length;
}

static void solve_run(const qo_worker *worker, runner *run, size_t first, size_t length) {
    for (size_t point = first; point < first + length && point < run->end; point++) {
        qosopt_result *result = NULL;
        pthread_mutex_unlock(&run->lock);
        const qosopt_status status = solve(worker, run, point, &result);
        pthread_mutex_lock(&run->lock);
        run->ring[point % run->ring_size] = result;
        if (status != QOSOPT_OK && point < run->end) {
            end_at(run, point, status);
            run->error = *worker->error;
        }
        visit_ready(run);
    }
}

static qosopt_status work(const qo_worker *worker, void *data, size_t item) {
    (void)item;
    runner *const run = data;
    const size_t longest = run->ring_size / (RUNS_AHEAD * run->workers);
    size_t wanted = SHORTEST_RUN;
    pthread_mutex_lock(&run->lock);
    for (size_t first = 0, length; (length = take_run(run, wanted, &first)) > 0;) {
        const qosopt_time start = qo_read_clock(CLOCK_MONOTONIC);
        solve_run(worker, run, first, length);
        const size_t in_time =
            (size_t)((qosopt_time)length * RUN_TIME / (qo_read_clock(CLOCK_MONOTONIC) - start + 1));
        wanted = qo_fewer(qo_fewer(4 * wanted, longest), SHORTEST_RUN + in_time);
    }
    pthread_mutex_unlock(&run->lock);
    return QOSOPT_OK;
}

static size_t ring_size_for(const qosopt_sweep *sweep, size_t workers) {
    size_t copies = sweep->is_fleet ? QO_MAX_TASKS / 10 : 1;
    for (size_t i = 0; i < sweep->task_count; i++)
        copies += sweep->tasks[i].copies;
    const size_t runs = RUNS_AHEAD * workers;
    return runs * qo_fewer(LONGEST_RUN, 1 + MOST_WAITING_COPIES / copies / runs);
}

static qosopt_status run_on_workers(qosopt_context *context, runner *run) {
    qo_worker worker;
    qo_error own; /* the visitor may be using the context's */
    QO_TRY(qo_worker_start(context, &worker));
    worker.error = &own;
    pthread_mutex_init(&run->lock, NULL);
    pthread_cond_init(&run->advanced, NULL);
    qo_worker_run(&worker, run->workers, work, run);
    pthread_cond_destroy(&run->advanced);
    pthread_mutex_destroy(&run->lock);
    qo_worker_stop(&worker);
    if (run->status != QOSOPT_OK)
        context->error = run->error;
    return run->status;
}

qosopt_status qo_sweep_run_for(qosopt_context *context, qosopt_sweep *sweep, qosopt_format format,
                               size_t first, size_t end, qosopt_sweep_visitor visit, void *data) {
    if (first > end || end > sweep->axes.points)
        return qo_bad_call(&context->error, "a sweep of %zu points has none from %zu up to %zu",
                           sweep->axes.points, first, end);
    if (first == end)
        return QOSOPT_OK;
    runner run = {.sweep = sweep,
                  .wanted = format == QOSOPT_FORMAT_JSON ? QO_BRIEF_RESULT : QO_TABLE_ROW,
                  .visit = visit,
                  .data = data,
                  .due = first,
                  .next = first,
                  .end = end};
    run.workers = qo_fewer(qo_pool_workers(context->pool), end - first);
    run.ring_size = ring_size_for(sweep, run.workers);
    run.ring = calloc(run.ring_size, sizeof(qosopt_result *));
    if (!run.ring)
        return qo_no_memory(&context->error);
    const qosopt_status status = run_on_workers(context, &run);
    for (size_t i = 0; i < run.ring_size; i++)
        qosopt_result_free(run.ring[i]);
    free(run.ring);
    return status;
}

qosopt_status qosopt_sweep_run(qosopt_context *context, qosopt_sweep *sweep, size_t first,
                               size_t end, qosopt_sweep_visitor visit, void *data) {
    return qo_sweep_run_for(context, sweep, QOSOPT_FORMAT_JSON, first, end, visit, data);
}
