#include "optimiser/freezes.h"

#include "base/units.h"
#include "model/result.h"
#include "solver/runs.h"

/* No run of a model is sought beyond this, unless a floor allows it. */
enum {
    LONGEST_RUN = 1 << 14
};

static bool is_replayed(const qo_curve *curve) {
    return curve->problem.trace && curve->key.execution->order != QO_INDEPENDENT;
}

static qosopt_status find_run(const qo_worker *worker, const qo_curve *curve, qo_run_query query,
                              int64_t *run) {
    const double confidence = curve->key.confidence;
    *run = query.budget > 0 ? 0 : QO_UNBOUNDED;
    if (*run == 0 && confidence > 0)
        *run = qo_established_run(&curve->sample, query, confidence);
    if (*run == QO_UNBOUNDED || (confidence > 0 && is_replayed(curve)))
        return QOSOPT_OK;
    if (is_replayed(curve))
        return qo_recorded_run(&curve->problem, query, run, worker->error);
    int64_t modelled = 0;
    QO_TRY(qo_model_run(&curve->problem, query, qo_scratch_of(worker->workspace), &modelled,
                        worker->error));
    *run = modelled > *run ? modelled : *run;
    return QOSOPT_OK;
}

qosopt_status qo_meets_freeze_floor(const qo_worker *worker, qo_curve *curve, const qo_task *task,
                                    int64_t budget, bool *met) {
    int64_t run = 0;
    if (task->max_freeze != QO_UNBOUNDED)
        QO_TRY(find_run(worker, curve,
                        (qo_run_query){budget, task->freeze_tail, qo_task_allowed_run(task), true},
                        &run));
    *met = run != QO_UNBOUNDED;
    return QOSOPT_OK;
}

/* Runs only shorten as the budget grows. The result is past `high` when that does not do. */
static qosopt_status bisect(const qo_worker *worker, const qo_task_search *search, int64_t low,
                            int64_t high, int64_t *least) {
    for (*least = high + 1; low < *least;) {
        const int64_t middle = low + (*least - low) / 2;
        bool met = false;
        QO_TRY(qo_meets_freeze_floor(worker, search->curve, search->task, middle, &met));
        if (met)
            *least = middle;
        else
            low = middle + 1;
    }
    return QOSOPT_OK;
}

qosopt_status qo_find_freeze_budget(const qo_worker *worker, qo_task_search *search) {
    const qo_task *const task = search->task;
    qo_curve *const curve = search->curve;
    if (task->max_freeze == QO_UNBOUNDED)
        return QOSOPT_OK;
    if (task->budget)
        return bisect(worker, search, search->most, search->most, &search->freeze_budget);
    const int64_t run = qo_task_allowed_run(task);
    pthread_mutex_lock(&curve->lock);
    if (curve->freeze_floor.run == run && curve->freeze_floor.tail == task->freeze_tail)
        search->freeze_budget = curve->freeze_floor.budget;
    pthread_mutex_unlock(&curve->lock);
    if (search->freeze_budget > 0)
        return QOSOPT_OK;
    QO_TRY(bisect(worker, search, qo_problem_overloaded_budget(&curve->problem) + 1, search->most,
                  &search->freeze_budget));
    pthread_mutex_lock(&curve->lock);
    curve->freeze_floor.run = run;
    curve->freeze_floor.tail = task->freeze_tail;
    curve->freeze_floor.budget = search->freeze_budget;
    pthread_mutex_unlock(&curve->lock);
    return QOSOPT_OK;
}

qosopt_status qo_find_freeze(const qo_worker *worker, const qo_task_search *search, int64_t budget,
                             qo_reservation *reservation) {
    const qo_task *const task = reservation->task;
    const bool rare = reservation->miss <= task->freeze_tail;
    reservation->freeze = rare ? 0 : QO_FREEZE_UNKNOWN;
    if (rare || !(task->wants_freeze || is_replayed(search->curve)))
        return QOSOPT_OK;
    const bool has_floor = task->max_freeze != QO_UNBOUNDED;
    const bool allowed = has_floor && budget >= search->freeze_budget;
    qo_run_query query = {budget, task->freeze_tail, LONGEST_RUN, false};
    if (allowed || is_replayed(search->curve))
        query.most = allowed ? qo_task_allowed_run(task) : QO_UNBOUNDED - 1;
    int64_t run = 0;
    QO_TRY(find_run(worker, search->curve, query, &run));
    /* A smaller budget was shown to do, even if a coarse grid cannot show it of this one. */
    if (allowed && run == QO_UNBOUNDED)
        run = query.most;
    const qosopt_time frame = qo_task_frame_time(task);
    reservation->freeze = run < QO_UNBOUNDED / frame ? run * frame : QO_UNBOUNDED;
    return QOSOPT_OK;
}
