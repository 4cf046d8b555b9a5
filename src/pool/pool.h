/* Tasks that share CPUs by weight, each getting what the others leave idle. docs/internals/model.md
 * has the model. */
#ifndef QO_POOL_POOL_H
#define QO_POOL_POOL_H

#include "curve/worker.h"
#include "model/result.h"
#include "pool/source.h"

/* Copies of one task that have the same weight. */
typedef struct qo_member {
    const qo_task *task;
    const qo_source *source;
    size_t first, count; /* among the task's copies */
    double weight;       /* in the platform's units of budget */

    /* From the last replay. */
    double miss;
    bool was_never_late; /* so that no weights give it a lower miss */
    double long_runs;    /* the share of jobs that end a longer run than `max_freeze` allows */
    int64_t run;         /* of late jobs, at the task's percentile; or QO_UNBOUNDED */
} qo_member;

typedef struct qo_cpu_pool {
    qo_member *members;
    size_t count;
    double cpus;              /* that they share */
    bool is_sized_by_weights; /* choosing those makes `cpus` their sum */
    double slowdown;          /* every job takes this part longer */
    unsigned without;         /* a bit for each qo_margin that is left out */

    qo_arena arena;
    qo_source *sources;
    size_t source_count;
} qo_cpu_pool;

/* With a member for each task, or for each run of like reservations of a result. The first has no
 * weights yet. Either is to be cleared even if this fails. */
qosopt_status qo_pool_of_tasks(const qo_worker *worker, const qosopt_scenario *scenario,
                               qo_cpu_pool *pool);
qosopt_status qo_pool_of_result(const qo_worker *worker, const qosopt_result *result,
                                qo_cpu_pool *pool);
void qo_cpu_pool_clear(qo_cpu_pool *pool);

/* How the margins change a member's jobs: each takes factor * time + extra. */
typedef struct qo_job_margin {
    double factor, extra;
    double deadline;
    double confidence; /* in its trace; 0 when that is taken as the truth */
} qo_job_margin;

qo_job_margin qo_margin_of(const qo_cpu_pool *pool, const qo_member *member);

/* The CPUs that one copy uses on average, with those margins. */
double qo_member_load(const qo_cpu_pool *pool, const qo_member *member);

/* Times that are drawn are rounded up to a grid, so the true load may be as little as this part. */
#define QO_GRID_LOSS 0.98

#endif
