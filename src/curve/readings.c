#include "curve/readings.h"

#include "base/units.h"

#include <math.h>

bool qo_curve_takes(const qo_worker *worker, const qo_curve *curve, qo_shortcut shortcut) {
    return qo_has_bounds(curve->key.solver) &&
           qo_takes(worker->tuning, shortcut, curve->key.is_costly);
}

qo_question qo_bound_question(const qo_worker *worker, const qo_curve *curve, qo_question_kind kind,
                              int64_t budget, qo_grid_use use) {
    const int64_t unit = qo_coarse_unit(&curve->problem, use);
    return (qo_question){kind, budget, unit * worker->tuning->coarseness, 0};
}

/* A slightly smaller budget, which is the same for many of them. */
static int64_t round_budget(const qo_curve *curve, int64_t budget) {
    const int64_t spare = budget - qo_problem_overloaded_budget(&curve->problem);
    return spare < 4 ? budget : budget - spare % ((int64_t)1 << (ilogb((double)spare) - 1));
}

/* Bursts often make a replay plainly the worse reading. A guess at a smaller budget can suggest
 * that, and a bound can show it. */
static qosopt_status replay_prevails(const qo_worker *worker, qo_curve *curve, bool needs_proof,
                                     qo_answer replayed, bool *prevails) {
    const int64_t budgets[] = {round_budget(curve, replayed.budget), replayed.budget};
    qo_answer guess = {.miss = 1};
    *prevails = replayed.miss == 1;
    if (*prevails || replayed.miss == 0)
        return QOSOPT_OK;
    for (size_t i = 0; i < 2 && guess.miss >= replayed.miss; i++)
        QO_TRY(qo_curve_ask(worker, curve, (qo_question){QO_ASK_GUESS, budgets[i], 0, 0}, &guess));
    *prevails = guess.miss < replayed.miss;
    if (!*prevails || !needs_proof)
        return QOSOPT_OK;
    const qo_question rough =
        qo_bound_question(worker, curve, QO_ASK_UPPER_BOUND, replayed.budget, QO_FOR_READINGS);
    const qo_question close = qo_bound_question(worker, curve, QO_ASK_UPPER_BOUND, replayed.budget,
                                                QO_FOR_CLOSE_READINGS);
    qo_answer bound;
    QO_TRY(qo_curve_ask(worker, curve, rough, &bound));
    /* What a bound adds to the truth is about in proportion to its unit. */
    const double likely =
        guess.miss + (bound.miss - guess.miss) * (double)close.size / (double)rough.size;
    if (bound.miss > replayed.miss && likely <= replayed.miss)
        QO_TRY(qo_curve_ask(worker, curve, close, &bound));
    *prevails = bound.miss <= replayed.miss;
    return QOSOPT_OK;
}

qosopt_status qo_curve_read(const qo_worker *worker, qo_curve *curve, qo_question question,
                            qo_answer *answer) {
    const bool is_limited = curve->key.problem.confidence > 0;
    if (!is_limited && qo_curve_order(curve) == QO_INDEPENDENT)
        return qo_curve_ask(worker, curve, question, answer);
    const qo_question replay = {is_limited ? QO_ASK_CONFIDENCE : QO_ASK_REPLAY, question.budget, 0,
                                0};
    QO_TRY(qo_curve_ask(worker, curve, replay, answer));
    bool prevails = qo_curve_order(curve) == QO_RECORDED;
    if (!prevails && question.kind <= QO_ASK_SOLVER &&
        qo_curve_takes(worker, curve, QO_BOUNDED_READINGS))
        QO_TRY(replay_prevails(worker, curve, question.kind == QO_ASK_SOLVER, *answer, &prevails));
    qo_answer independent = {0};
    if (!prevails)
        QO_TRY(qo_curve_ask(worker, curve, question, &independent));
    *answer = independent.miss > answer->miss ? independent : *answer;
    return QOSOPT_OK;
}

qosopt_status qo_curve_miss(const qo_worker *worker, qo_curve *curve, int64_t budget, bool chose,
                            qo_answer *answer) {
    const bool takes_best = chose && !curve->key.solver->monotone;
    const qo_question question = {takes_best ? QO_ASK_BEST_WITHIN : QO_ASK_SOLVER, budget, 0, 0};
    return qo_curve_read(worker, curve, question, answer);
}

bool qo_answer_imprecise(const qosopt_solver *solver, qo_answer answer) {
    return solver->kind == QOSOPT_SOLVER_EXACT &&
           answer.error > qo_least(1e-9, 1e-3 * qo_most(answer.miss, 1e-12));
}

/* The digits of a tiny miss probability matter only beside a floor. */
bool qo_answer_misleads(const qosopt_solver *solver, const qo_task *task, qo_answer answer) {
    return qo_answer_imprecise(solver, answer) &&
           (answer.error > 1e-9 || qo_task_meets_floor(task, answer.miss) !=
                                       qo_task_meets_floor(task, answer.miss - answer.error));
}

qosopt_status qo_meets_freeze_floor(const qo_worker *worker, qo_curve *curve, const qo_task *task,
                                    int64_t budget, bool *met) {
    const qo_question question = {QO_ASK_ANY_RUN, budget, qo_task_allowed_run(task),
                                  task->freeze_tail};
    qo_answer answer = {.run = 0};
    if (task->max_freeze != QO_UNBOUNDED)
        QO_TRY(qo_curve_ask(worker, curve, question, &answer));
    *met = answer.run != QO_UNBOUNDED;
    return QOSOPT_OK;
}

qosopt_status qo_evaluate_once(const qo_worker *worker, const qo_task *task,
                               const qosopt_solver *solver, qosopt_time resolution,
                               qosopt_time budget, qo_answer *answer, bool *meets_floors) {
    const qo_curve_key key = qo_curve_key_of(task, solver, resolution);
    const int64_t steps = budget / key.problem.budget_step;
    qo_curve *const curve = qo_curve_new(&key);
    if (!curve)
        return qo_no_memory(worker->error);
    qosopt_status status = qo_curve_prepare(curve, task->name, worker->error);
    if (status == QOSOPT_OK)
        status = qo_curve_miss(worker, curve, steps, false, answer);
    if (status == QOSOPT_OK && meets_floors &&
        (*meets_floors = qo_task_meets_floor(task, answer->miss)))
        status = qo_meets_freeze_floor(worker, curve, task, steps, meets_floors);
    qo_curve_free(curve);
    return status;
}
