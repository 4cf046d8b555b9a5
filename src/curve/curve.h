/* A task's miss probability against its budget, under one solver. A curve is made from its key and
 * never sees the task, and it keeps each answer under the whole question. So what it gives depends
 * on nothing else, and any thread may ask in any order. */
#ifndef QO_CURVE_CURVE_H
#define QO_CURVE_CURVE_H

#include "base/index.h"
#include "curve/worker.h"
#include "solver/confidence.h"
#include "solver/resolution.h"

#include <pthread.h>

typedef enum qo_layer {
    QO_GUESSED,
    QO_PROVED,
    QO_LAYERS
} qo_layer;

/* Compared as bytes, so it has no padding. */
typedef struct qo_curve_key {
    qo_problem_key problem;
    const qosopt_solver *solver;
    int64_t is_costly; /* so that bounds are worth trying first */
} qo_curve_key;

typedef struct qo_curve {
    qo_curve_key key; /* holds its workloads, so that no other can take their addresses */
    qosopt_problem problem;
    struct qo_curve *lender; /* of the problem's execution times, or NULL */
    atomic_size_t borrowers;
    qo_trace_sample sample; /* only with a confidence */
    bool gridded;
    struct {
        void *state;
        bool prepared;
    } solvers[QO_LAYERS]; /* the solver's guide, and itself */
    pthread_mutex_t lock;
    qo_index answers;
} qo_curve;

typedef enum qo_question_kind {
    QO_ASK_GUESS = QO_GUESSED,
    QO_ASK_SOLVER = QO_PROVED, /* which reads a trace as independent jobs */
    QO_ASK_BEST_WITHIN,        /* the solver's best answer at any budget up to this one */
    QO_ASK_UPPER_BOUND,        /* on the exact solver's, at a small part of its cost */
    QO_ASK_LOWER_BOUND,
    QO_ASK_REPLAY,
    QO_ASK_CONFIDENCE, /* the limit on the miss probability of a trace's source */
    QO_ASK_RUN,        /* the least run of late jobs that all but `tail` of the jobs stay within */
    QO_ASK_ANY_RUN     /* any such run */
} qo_question_kind;

/* Likewise compared as bytes. Budgets are in steps of the key's budget_step. */
typedef struct qo_question {
    int64_t kind;
    int64_t budget;
    int64_t size; /* a bound's grid step, in steps of the curve's own; the longest run sought */
    double tail;
} qo_question;

typedef struct qo_answer {
    int64_t budget;
    double miss;           /* rounded up */
    double error;          /* by at most this much */
    size_t transform_size; /* a sign of what it cost */
    int64_t run;           /* QO_UNBOUNDED when none was found */
} qo_answer;

qo_curve_key qo_curve_key_of(const qo_task *task, const qosopt_solver *solver,
                             qosopt_time resolution);

/* NULL when out of memory. Prepare it before asking; `task` is a name for errors. */
qo_curve *qo_curve_new(const qo_curve_key *key);
qosopt_status qo_curve_prepare(qo_curve *curve, const char *task, qo_error *error);
void qo_curve_free(qo_curve *curve);

/* For a new curve. The lender has the same qo_times_key_of and borrows nothing itself. It then
 * lives at least as long as the curve. */
void qo_curve_borrow(qo_curve *curve, qo_curve *lender);

/* About how much memory it holds. */
size_t qo_curve_bytes(const qo_curve *curve);

/* A budget of 0 misses every deadline. */
qosopt_status qo_curve_ask(const qo_worker *worker, qo_curve *curve, qo_question question,
                           qo_answer *answer);

/* How the curve's times are read: QO_INDEPENDENT unless they are a periodic task's trace. */
qo_order qo_curve_order(const qo_curve *curve);

#endif
