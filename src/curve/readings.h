/* What a curve's answers say of a task. A trace has two readings, as recorded and as independent
 * jobs, and may have a confidence limit. */
#ifndef QO_CURVE_READINGS_H
#define QO_CURVE_READINGS_H

#include "curve/curve.h"

/* Whether a shortcut that rests on the exact solver's bounds is taken on this curve. */
bool qo_curve_takes(const qo_worker *worker, const qo_curve *curve, qo_shortcut shortcut);

/* A question for a bound on the grid that the policy gives for this use. */
qo_question qo_bound_question(const qo_worker *worker, const qo_curve *curve, qo_question_kind kind,
                              int64_t budget, qo_grid_use use);

/* The answer to a question of the first five kinds, with a trace read as its order and its
 * confidence ask. */
qosopt_status qo_curve_read(const qo_worker *worker, qo_curve *curve, qo_question question,
                            qo_answer *answer);

/* The proved miss probability of a budget. When the optimiser `chose` it, a solver that is not
 * monotone is credited with its best answer at any smaller one. That is as safe as the solver,
 * because the truth never worsens as the budget grows. */
qosopt_status qo_curve_miss(const qo_worker *worker, qo_curve *curve, int64_t budget, bool chose,
                            qo_answer *answer);

/* Whether an answer breaks the promise of 1e-9, and of 0.1% down to 1e-12; and whether that can
 * change a decision about the task. */
bool qo_answer_imprecise(const qosopt_solver *solver, qo_answer answer);
bool qo_answer_misleads(const qosopt_solver *solver, const qo_task *task, qo_answer answer);

/* The miss probability of a budget in nanoseconds, on a curve that is not kept. Unless
 * `meets_floors` is NULL, it says whether the budget does, that on freezes included. */
qosopt_status qo_evaluate_once(const qo_worker *worker, const qo_task *task,
                               const qosopt_solver *solver, qosopt_time resolution,
                               qosopt_time budget, qo_answer *answer, bool *meets_floors);

/* Whether this budget is shown to keep the task's freezes within `max_freeze`. */
qosopt_status qo_meets_freeze_floor(const qo_worker *worker, qo_curve *curve, const qo_task *task,
                                    int64_t budget, bool *met);

#endif
