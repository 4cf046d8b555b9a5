/* A task's miss probability against its budget, under one solver. A curve only remembers: what it
 * gives never depends on what was asked before, so any thread may ask in any order. */
#ifndef QO_OPTIMISER_CURVE_H
#define QO_OPTIMISER_CURVE_H

#include "optimiser/curve_cache.h"
#include "optimiser/memo.h"
#include "solver/coarsen.h"
#include "solver/confidence.h"
#include "solver/problem.h"

#include <pthread.h>

typedef enum qo_layer {
    QO_GUESSED,
    QO_PROVED,
    QO_LAYERS
} qo_layer;

typedef struct qo_curve_layer {
    const qosopt_solver *solver; /* NULL for guesses when there is no coarse estimate */
    void *state;
    bool prepared;
    qo_memo memo;
} qo_curve_layer;

struct qo_curve {
    qo_problem_key key; /* holds its workloads, so that no other can take their addresses */
    qosopt_problem problem;
    bool gridded;
    bool is_costly; /* the exact solver takes long enough that bounds are worth trying first */
    pthread_mutex_t lock;
    qo_curve_layer sources[QO_LAYERS];
    qo_memo replays;
    qo_memo answers;      /* of a costly curve: the worse of both readings, proved */
    qo_memo rough_bounds; /* from qo_curve_rough_bound */

    /* Only with a confidence. */
    qo_trace_sample sample;
    qo_memo limits;

    /* The least budget for the floor on freezes that was last asked for; 0 before that. */
    struct {
        int64_t run, budget;
        double tail;
    } freeze_floor;

    /* For a solver that is not monotone: each answer up to `scanned` that beats all before it. */
    qo_answer *records;
    size_t record_count, record_capacity;
    int64_t scanned;
};

/* Whether an evaluation by the exact solver takes about a millisecond or more. */
bool qo_is_costly(const qo_task *task, const qosopt_solver *solver, qosopt_time resolution);

/* For the curve cache. */
qo_curve *qo_curve_new(const qo_task *task, const qosopt_solver *solver, qosopt_time resolution);

qosopt_status qo_curve_prepare(qo_curve *curve, const qo_task *task, qo_error *error);
void qo_curve_free(qo_curve *curve);

/* The two readings of a trace: what the layer's solver gives, and a replay. */
qosopt_status qo_curve_solved(const qo_worker *worker, qo_curve *curve, qo_layer layer,
                              int64_t budget, qo_answer *answer);
double qo_curve_replayed(qo_curve *curve, int64_t budget);

/* The layer's answer at a budget in grid steps, with a trace read as its order asks. A budget of 0
 * misses every deadline. */
qosopt_status qo_curve_at(const qo_worker *worker, qo_curve *curve, qo_layer layer, int64_t budget,
                          qo_answer *answer);

/* For a costly curve: proved bounds on that answer, at a small part of its cost. The upper one is
 * what a budget up to `unit` steps smaller gives, and the lower one likewise. */
qosopt_status qo_curve_bound(const qo_worker *worker, qo_curve *curve, int64_t budget, int64_t unit,
                             qo_rounding rounding, qo_answer *answer);

/* An upper bound of that kind on the solver's answer alone, with no replay. It is kept. */
qosopt_status qo_curve_rough_bound(const qo_worker *worker, qo_curve *curve, int64_t budget,
                                   double *miss);

/* Takes a trace's replay, or its confidence limit, where that is asked for and is the worse. */
void qo_curve_include_replay(qo_curve *curve, qo_answer *answer);

/* The same at another deadline, in server periods, without keeping anything. */
void qo_curve_include_replay_at(const qo_curve *curve, int64_t deadline_periods, qo_answer *answer);

/* A unit for qo_curve_bound that is this many times smaller than the mean time, and at least 1. */
int64_t qo_curve_unit(const qo_curve *curve, double parts);

/* The proved answer for a budget in nanoseconds, on a curve that is not kept. */
qosopt_status qo_curve_once(const qo_worker *worker, const qo_task *task,
                            const qosopt_solver *solver, qosopt_time resolution, qosopt_time budget,
                            qo_answer *answer);

/* The solver's best answer at any budget up to this one. It never worsens as the budget grows, and
 * is as safe as the solver, because the truth does not either. */
qosopt_status qo_curve_best_within(const qo_worker *worker, qo_curve *curve, int64_t budget,
                                   qo_answer *answer);

#endif
