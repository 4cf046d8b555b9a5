#include "pool/pool.h"

#include "base/index.h"
#include "model/platform.h"
#include "pool/spell.h"
#include "solver/confidence.h"

typedef struct preparation {
    qo_source *sources;
    const qo_task **tasks;
} preparation;

static qosopt_status prepare_source(const qo_worker *worker, void *data, size_t item) {
    const preparation *const work = data;
    qo_source *const source = &work->sources[item];
    QO_TRY(qo_source_init(source, work->tasks[item], worker->error));
    source->longest_spell = qo_longest_spell(source, &work->tasks[item]->execution->modes);
    return QOSOPT_OK;
}

/* Tasks with the same jobs share a source. */
static qosopt_status find_sources(const qo_worker *worker, qo_cpu_pool *pool, qo_index *seen) {
    preparation work = {pool->sources =
                            qo_arena_alloc(&pool->arena, pool->count, sizeof(qo_source)),
                        qo_arena_alloc(&pool->arena, pool->count, sizeof(qo_task *))};
    if (!work.sources || !work.tasks)
        return qo_no_memory(worker->error);
    for (qo_member *at = pool->members; at < pool->members + pool->count; at++) {
        const uintptr_t key[] = {(uintptr_t)at->task->execution, (uintptr_t)at->task->arrivals,
                                 (uintptr_t)at->task->period, at->task->shared_spells > 0};
        const void **const slot = qo_index_slot(seen, key, sizeof key);
        if (!slot)
            return qo_no_memory(worker->error);
        if (!*slot) {
            work.tasks[pool->source_count] = at->task;
            *slot = &work.sources[pool->source_count++];
        }
        at->source = *slot;
    }
    return qo_worker_run_brief(worker, pool->source_count, prepare_source, &work);
}

static qosopt_status prepare(const qo_worker *worker, qo_cpu_pool *pool) {
    qo_index seen = {0};
    const qosopt_status status = find_sources(worker, pool, &seen);
    qo_index_clear(&seen);
    return status;
}

qosopt_status qo_pool_of_tasks(const qo_worker *worker, const qosopt_scenario *scenario,
                               qo_cpu_pool *pool) {
    *pool = (qo_cpu_pool){.count = scenario->task_count, .cpus = qo_scenario_room(scenario)};
    if (!(pool->members = qo_arena_alloc(&pool->arena, pool->count, sizeof(qo_member))))
        return qo_no_memory(worker->error);
    for (size_t i = 0; i < pool->count; i++)
        pool->members[i] =
            (qo_member){.task = &scenario->tasks[i], .count = scenario->tasks[i].count};
    return prepare(worker, pool);
}

qosopt_status qo_pool_of_result(const qo_worker *worker, const qosopt_result *result,
                                qo_cpu_pool *pool) {
    *pool = (qo_cpu_pool){.cpus = result->pool.cpus};
    if (!(pool->members = qo_arena_alloc(&pool->arena, result->count, sizeof(qo_member))))
        return qo_no_memory(worker->error);
    size_t copy = 0;
    for (const qo_reservation *at = result->reservations; at < result->reservations + result->count;
         at++) {
        copy = pool->count > 0 && at->task == at[-1].task ? copy + 1 : 0;
        if (copy == 0 || at->budget != at[-1].budget)
            pool->members[pool->count++] =
                (qo_member){.task = at->task,
                            .first = copy,
                            .weight = (double)qo_budget_in_units(at->task, at->budget)};
        pool->members[pool->count - 1].count++;
    }
    return prepare(worker, pool);
}

void qo_cpu_pool_clear(qo_cpu_pool *pool) {
    for (size_t i = 0; i < pool->source_count; i++)
        qo_source_clear(&pool->sources[i]);
    qo_arena_clear(&pool->arena);
    *pool = (qo_cpu_pool){0};
}

/* The source's mean may be above the trace's, so with a confidence every job takes z standard
 * errors longer. The pool has no use for the isolated model's loss of rate: a stream that the
 * scheduler keeps waiting is making way for another. */
qo_job_margin qo_margin_of(const qo_cpu_pool *pool, const qo_member *member) {
    const qo_task *const task = member->task;
    const double scale = qo_workload_scale(task->execution);
    qo_job_margin margin = {
        .factor =
            (1 + pool->slowdown) / (pool->without >> QO_MARGIN_SCALE & 1 && scale > 1 ? scale : 1),
        .deadline =
            (double)(task->deadline - (pool->without >> QO_MARGIN_LAG & 1 ? 0 : task->lag))};
    if (member->source->trace && task->confidence > 0 &&
        !(pool->without >> QO_MARGIN_CONFIDENCE & 1)) {
        margin.confidence = task->confidence;
        margin.extra =
            qo_normal_quantile(task->confidence) * member->source->mean_error * margin.factor;
    }
    return margin;
}

double qo_member_load(const qo_cpu_pool *pool, const qo_member *member) {
    const qo_job_margin margin = qo_margin_of(pool, member);
    return (member->source->mean_work * margin.factor + margin.extra) / member->source->mean_gap;
}
