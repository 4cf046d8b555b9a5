#include "curve/curve.h"

#include "base/units.h"
#include "solver/coarsen.h"
#include "solver/runs.h"

#include <math.h>
#include <stdlib.h>

qo_curve_key qo_curve_key_of(const qo_task *task, const qosopt_solver *solver,
                             qosopt_time resolution) {
    qo_curve_key key = {qo_problem_key_of(task, resolution), solver,
                        qo_has_bounds(solver) && qo_is_costly(task, resolution)};
    key.problem.budget_step = qo_budget_step(task, solver, resolution);
    return key;
}

qo_curve *qo_curve_new(const qo_curve_key *key) {
    qo_curve *const curve = calloc(1, sizeof *curve);
    if (!curve)
        return NULL;
    pthread_mutex_init(&curve->lock, NULL);
    curve->key = *key;
    qo_workload_share(key->problem.execution);
    qo_workload_share(key->problem.arrivals);
    return curve;
}

void qo_curve_borrow(qo_curve *curve, qo_curve *lender) {
    curve->lender = lender;
    lender->borrowers++;
}

static const qosopt_solver *solver_of(const qo_curve *curve, qo_layer layer) {
    return layer == QO_PROVED ? curve->key.solver : curve->key.solver->guide;
}

static qosopt_status make_grids(qo_curve *curve, qo_error *error) {
    const qo_problem_key *const key = &curve->key.problem;
    if (curve->gridded)
        return QOSOPT_OK;
    qo_problem_clear(&curve->problem);
    qo_curve *const lender = curve->lender;
    if (lender) {
        pthread_mutex_lock(&lender->lock);
        const qosopt_status status = make_grids(lender, error);
        pthread_mutex_unlock(&lender->lock);
        QO_TRY(status);
    }
    QO_TRY(lender ? qo_problem_borrowing(&curve->problem, key, &lender->problem, error)
                  : qo_problem_from_key(&curve->problem, key, error));
    if (key->confidence > 0)
        QO_TRY(qo_trace_sample_init(&curve->sample, &curve->problem,
                                    key->execution->order == QO_INDEPENDENT, error));
    curve->gridded = true;
    return QOSOPT_OK;
}

static qosopt_status prepare_layer(qo_curve *curve, qo_layer layer, const char *task,
                                   qo_error *error) {
    const qosopt_solver *const solver = solver_of(curve, layer);
    pthread_mutex_lock(&curve->lock);
    qosopt_status status = make_grids(curve, error);
    if (status == QOSOPT_OK && solver->prepare && !curve->solvers[layer].prepared) {
        status = solver->prepare(&curve->problem, &curve->solvers[layer].state);
        curve->solvers[layer].prepared = status == QOSOPT_OK;
        if (status == QOSOPT_NO_MEMORY)
            status = qo_no_memory(error);
        else if (status != QOSOPT_OK)
            status = qo_failed(error, "the solver '%s' could not prepare %s%s%s", solver->name,
                               task ? "task '" : "its guesses", task ? task : "", task ? "'" : "");
    }
    pthread_mutex_unlock(&curve->lock);
    return status;
}

qosopt_status qo_curve_prepare(qo_curve *curve, const char *task, qo_error *error) {
    return prepare_layer(curve, QO_PROVED, task, error);
}

void qo_curve_free(qo_curve *curve) {
    /* Its owner and each borrower call this once, and the last of them finds 0. */
    if (curve->borrowers-- > 0)
        return;
    for (qo_layer layer = 0; layer < QO_LAYERS; layer++)
        if (curve->solvers[layer].prepared && solver_of(curve, layer)->release)
            solver_of(curve, layer)->release(curve->solvers[layer].state);
    qo_index_clear(&curve->answers);
    qo_trace_sample_clear(&curve->sample);
    qo_problem_clear(&curve->problem);
    qo_workload_release(curve->key.problem.execution);
    qo_workload_release(curve->key.problem.arrivals);
    pthread_mutex_destroy(&curve->lock);
    if (curve->lender)
        qo_curve_free(curve->lender);
    free(curve);
}

/* A solver's own state is taken to be twice the size of the grids. */
size_t qo_curve_bytes(const qo_curve *curve) {
    enum {
        LEAST_BYTES = 16 << 10,
        ANSWER_BYTES = 128
    };
    const qo_workload *const execution = curve->key.problem.execution;
    const size_t points = curve->problem.execution.count * (1 + execution->modes.count);
    return LEAST_BYTES + (3 * points + execution->times.count * 3 / 2) * sizeof(double) +
           curve->answers.count * ANSWER_BYTES;
}

qo_order qo_curve_order(const qo_curve *curve) {
    return curve->problem.trace ? curve->key.problem.execution->order : QO_INDEPENDENT;
}

static qosopt_status solve(const qo_worker *worker, qo_curve *curve, qo_layer layer,
                           qo_answer *answer) {
    const qosopt_solver *const solver = solver_of(curve, layer);
    qo_error failure;
    failure.message[0] = 0;
    qosopt_query query = {.budget = answer->budget,
                          .deadline_periods = curve->problem.deadline_periods,
                          .scratch = qo_scratch_of(worker->workspace),
                          .failure = &failure};
    worker->context
        ->counters[layer == QO_PROVED ? QOSOPT_COUNT_EVALUATIONS : QOSOPT_COUNT_ESTIMATES]++;
    const qosopt_status status =
        solver->solve(&curve->problem, curve->solvers[layer].state, &query);
    if (status == QOSOPT_NO_MEMORY)
        return qo_no_memory(worker->error);
    if (status != QOSOPT_OK || !query.answered)
        return qo_failed(worker->error, "the solver '%s' failed at a budget of %s: %s",
                         solver->name,
                         qo_show_time(answer->budget * curve->key.problem.budget_step).text,
                         failure.message[0] ? failure.message : "it gave no answer");
    *answer = (qo_answer){answer->budget, query.miss, query.error, query.transform_size, 0};
    return QOSOPT_OK;
}

/* Starts from the best within a round budget a little below, which others will ask for too. */
static qosopt_status find_best(const qo_worker *worker, qo_curve *curve, qo_answer *best) {
    const int64_t budget = best->budget;
    const int64_t overloaded = qo_problem_overloaded_budget(&curve->problem);
    const int64_t block = (int64_t)1 << (budget < 1024 ? 4 : ilogb((double)budget) - 6);
    int64_t from = (budget - 1) / block * block;
    if (from > overloaded)
        QO_TRY(qo_curve_ask(worker, curve,
                            (qo_question){.kind = QO_ASK_BEST_WITHIN, .budget = from}, best));
    for (from = from > overloaded ? from : overloaded; from < budget && best->miss > 0; from++) {
        qo_answer next = {.budget = from + 1};
        QO_TRY(solve(worker, curve, QO_PROVED, &next));
        *best = next.miss < best->miss ? next : *best;
    }
    best->budget = budget;
    return QOSOPT_OK;
}

static qosopt_status find_bound(const qo_worker *worker, const qo_curve *curve,
                                qo_question question, qo_answer *answer) {
    qosopt_query plain = {.budget = question.budget,
                          .deadline_periods = curve->problem.deadline_periods};
    if (qo_query_answer_if_plain(&curve->problem, &plain)) {
        answer->miss = plain.miss;
        return QOSOPT_OK;
    }
    worker->context->counters[QOSOPT_COUNT_ESTIMATES]++;
    return qo_coarse_miss(&curve->problem, question.budget, question.size,
                          question.kind == QO_ASK_UPPER_BOUND ? QO_TOWARD_LATE : QO_TOWARD_ON_TIME,
                          qo_scratch_of(worker->workspace), &answer->miss, worker->error);
}

static qosopt_status find_run(const qo_worker *worker, const qo_curve *curve, qo_question question,
                              int64_t *run) {
    const qo_run_query query = {question.budget, question.tail, question.size,
                                question.kind == QO_ASK_ANY_RUN};
    const double confidence = curve->key.problem.confidence;
    const bool is_replayed = qo_curve_order(curve) != QO_INDEPENDENT;
    *run = confidence > 0 ? qo_established_run(&curve->sample, query, confidence) : 0;
    if (*run == QO_UNBOUNDED || (confidence > 0 && is_replayed))
        return QOSOPT_OK;
    if (is_replayed)
        return qo_recorded_run(&curve->problem, query, run, worker->error);
    int64_t modelled = 0;
    QO_TRY(qo_model_run(&curve->problem, query, qo_scratch_of(worker->workspace), &modelled,
                        worker->error));
    *run = modelled > *run ? modelled : *run;
    return QOSOPT_OK;
}

static qosopt_status work_out(const qo_worker *worker, qo_curve *curve, qo_question question,
                              qo_answer *answer) {
    switch (question.kind) {
    case QO_ASK_GUESS:
        QO_TRY(prepare_layer(curve, QO_GUESSED, NULL, worker->error));
        return solve(worker, curve, QO_GUESSED, answer);
    case QO_ASK_SOLVER:
        return solve(worker, curve, QO_PROVED, answer);
    case QO_ASK_BEST_WITHIN:
        return find_best(worker, curve, answer);
    case QO_ASK_UPPER_BOUND:
    case QO_ASK_LOWER_BOUND:
        return find_bound(worker, curve, question, answer);
    case QO_ASK_REPLAY:
        answer->miss = qo_replay_miss(&curve->problem, question.budget);
        return QOSOPT_OK;
    case QO_ASK_CONFIDENCE:
        answer->miss =
            qo_upper_confidence(&curve->sample, question.budget, 0, curve->key.problem.confidence);
        return QOSOPT_OK;
    default:
        return find_run(worker, curve, question, &answer->run);
    }
}

qosopt_status qo_curve_ask(const qo_worker *worker, qo_curve *curve, qo_question question,
                           qo_answer *answer) {
    *answer = (qo_answer){.budget = question.budget, .miss = 1, .run = QO_UNBOUNDED};
    if (question.budget <= 0)
        return QOSOPT_OK;
    pthread_mutex_lock(&curve->lock);
    const qo_answer *const kept = qo_index_find(&curve->answers, &question, sizeof question);
    pthread_mutex_unlock(&curve->lock);
    if (kept) {
        worker->context->counters[QOSOPT_COUNT_CACHE_HITS]++;
        *answer = *kept;
        return QOSOPT_OK;
    }
    QO_TRY(work_out(worker, curve, question, answer));
    pthread_mutex_lock(&curve->lock);
    qo_index_keep(&curve->answers, &question, sizeof question, answer, sizeof *answer);
    pthread_mutex_unlock(&curve->lock);
    return QOSOPT_OK;
}
