/* What one search has learnt about one task: the budgets tried, and so the brackets on the least
 * budget for any level of quality. It starts empty whatever the curve has cached, so the search
 * takes the same path every time. */
#ifndef QO_OPTIMISER_TASK_SEARCH_H
#define QO_OPTIMISER_TASK_SEARCH_H

#include "curve/readings.h"
#include "model/bandwidth.h"

#include <float.h>

/* The level that asks for the floors and nothing more. */
#define QO_FLOOR_LEVEL (-DBL_MAX)

typedef struct qo_curve_sample {
    int64_t budget;
    double capped_quality; /* the quality up to its ceiling, or -INFINITY under a floor */
    double score;          /* -log(miss), which is close to linear in the budget */
} qo_curve_sample;

/* Budgets rise and capped qualities never fall. The last is the task's largest budget. */
typedef struct qo_curve_samples {
    qo_curve_sample *at;
    size_t count, capacity;
    int streak; /* probes in a row that fell short (negative) or reached the level (positive) */
} qo_curve_samples;

typedef struct qo_task_search {
    const qo_task *task;
    qo_curve *curve;
    qo_share rate;         /* of one nanosecond of budget */
    int64_t least, most;   /* budgets, in steps of the curve's budget_step */
    int64_t freeze_budget; /* from which the floor on freezes is known to hold, or 0 */
    qo_curve_samples samples[QO_LAYERS];
    bool defers_freeze; /* the samples ignore the floor on freezes */
    bool guesses;       /* it has a layer of them */
    bool top_is_bound;  /* the last proved sample is only a lower bound on its quality */
    bool imprecise;     /* the solver missed its accuracy where that may have misled the search */
} qo_task_search;

/* Given the task and `defers_freeze`, finds the curve, the range of budgets and the least that
 * meets the floor on freezes. */
qosopt_status qo_search_init(const qo_worker *worker, qo_task_search *search,
                             const qo_scale *scale);

/* Before seeding, leaves out the budgets that cost more than `room`; lifting brings them back. */
void qo_search_limit(qo_task_search *search, qo_share room);
qosopt_status qo_search_lift(const qo_worker *worker, qo_task_search *search);

/* The copy is to be cleared even if this fails. Merging adds what a copy has learnt. */
qosopt_status qo_search_copy(const qo_task_search *search, qo_task_search *copy, qo_error *error);
qosopt_status qo_search_merge(qo_task_search *search, const qo_task_search *copy, qo_error *error);
void qo_search_clear(qo_task_search *search);

/* Takes the samples that every search starts from. Few tasks end at their largest budget, so with
 * `bound_top` a costly one gets only a bound there. The search then sees a curve that is cut off at
 * that bound, which changes nothing below it. */
qosopt_status qo_search_seed(const qo_worker *worker, qo_task_search *search, bool bound_top);

/* Replaces that bound by the true value. */
qosopt_status qo_search_settle_top(const qo_worker *worker, qo_task_search *search);

/* Once the least budget for the top is known, makes the guesses agree with it. */
qosopt_status qo_search_correct_top(qo_task_search *search, qo_error *error);

/* A task without a coarse estimate, or with only one budget, guesses with its proved samples. */
qo_layer qo_search_layer(const qo_task_search *search, qo_layer wanted);

/* Evaluates a budget without changing the search, and adds the outcome to it. */
qosopt_status qo_search_try(const qo_worker *worker, const qo_task_search *search, qo_layer layer,
                            int64_t budget, qo_answer *answer);
qosopt_status qo_search_learn(qo_task_search *search, qo_layer layer, qo_answer answer,
                              qo_error *error);

/* Whether lower bounds on the misses are worth taking: a trace's replay is cheap enough itself. A
 * bound falls short by about half of its grid step, and the margin, in steps of budget, covers
 * that. */
bool qo_search_has_bound(const qo_worker *worker, const qo_task_search *search);
int64_t qo_search_margin(const qo_worker *worker, const qo_task_search *search);

/* Most choices only need ruling out. Up to this budget, which may be 0 or less, a bound is likely
 * to show a floor broken. A probe takes such a bound for its answer, and otherwise tries the
 * budget. */
int64_t qo_search_short_budget(const qo_worker *worker, const qo_task_search *search);
qosopt_status qo_search_probe(const qo_worker *worker, const qo_task_search *search, qo_layer layer,
                              int64_t budget, qo_answer *answer);

double qo_search_capped_quality(const qo_task_search *search, qo_answer answer);
qosopt_time qo_search_time(const qo_task_search *search, int64_t budget);
qo_share qo_search_cost(const qo_task_search *search, int64_t budget);

/* The best proved capped quality of the samples up to this budget, which is `least` or more. */
double qo_search_known_quality(const qo_task_search *search, int64_t budget);

/* The best capped quality that any budget gives. */
double qo_search_top(const qo_task_search *search, qo_layer layer);

/* The least budget that reaches a level, or the top if that is lower, is from `from` to
 * `reached->budget`. */
typedef struct qo_bracket {
    int64_t from;
    const qo_curve_sample *short_of; /* NULL when the least budget of all reaches it */
    const qo_curve_sample *reached;
} qo_bracket;

qo_bracket qo_search_bracket(const qo_task_search *search, qo_layer layer, double level);

/* Where in its bracket that budget is likely to be. */
int64_t qo_search_guess(const qo_task_search *search, qo_layer layer, double level);

#endif
