/* The inside of a problem and a query, which the built-in solvers read directly. */
#ifndef QO_SOLVER_PROBLEM_H
#define QO_SOLVER_PROBLEM_H

#include "model/grid.h"
#include "model/scenario.h"
#include "solver/blocks.h"
#include "solver/workspace.h"

#include <qosopt/solver.h>

/* All that a problem depends on. It is compared as bytes, so it has no padding. */
typedef struct qo_problem_key {
    qo_workload *execution;
    qo_workload *arrivals;
    qosopt_time resolution, budget_step; /* the second divides the first */
    qosopt_time period, deadline, server_period;
    qo_solver_options options;
    double confidence; /* 0 unless the times are a trace */
} qo_problem_key;

struct qosopt_problem {
    qo_problem_key key; /* holds a reference to each workload */
    int64_t split;      /* steps of budget in a step of the grid; 0 is 1 */
    int64_t deadline_periods;
    qo_grid releases;  /* whole server periods until the next release; one point when periodic */
    qo_grid execution; /* of a job picked at random, whatever its mode */
    qo_grid *modes;    /* one for each of key.execution->modes, or NULL */

    /* A periodic task's trace, which is its workload's, or NULL. Solvers see only its histogram. */
    const double *trace;
    qo_blocks trace_blocks;

    bool borrows; /* `execution` and all after it are another problem's */
};

struct qosopt_query {
    int64_t budget;
    int64_t deadline_periods;
    qo_scratch scratch;
    qo_error *failure;

    /* For the exact solver only, and usually NULL: a job of mode i is then late when the backlog
     * and a time drawn from tested[i], in place of its own, pass the limit. */
    const qo_grid *tested;
    /* Likewise usually 0: an error, relative to the answer, that is small enough. */
    double tolerance;

    bool answered;
    double miss; /* rounded up */
    double error;
    size_t transform_size; /* points on the circle, where a solver used one */
};

/* A miss probability and how far it may be from the truth, either way. */
typedef struct qo_estimate {
    double miss;
    double error;
} qo_estimate;

/* With budgets in whole steps of the grid. */
qo_problem_key qo_problem_key_of(const qo_task *task, qosopt_time resolution);

/* The problem is to be cleared even if this fails. */
qosopt_status qo_problem_init(qosopt_problem *problem, const qo_task *task, qosopt_time resolution,
                              qo_error *error);
qosopt_status qo_problem_from_key(qosopt_problem *problem, const qo_problem_key *key,
                                  qo_error *error);
void qo_problem_clear(qosopt_problem *problem);

/* The part of a key that the grids of the execution times depend on. The rest is zero. */
qo_problem_key qo_times_key_of(const qo_problem_key *key);

/* As qo_problem_from_key, with the times of `lender`, which has the same such part and must
 * outlive the problem. */
qosopt_status qo_problem_borrowing(qosopt_problem *problem, const qo_problem_key *key,
                                   const qosopt_problem *lender, qo_error *error);

static inline int64_t qo_split(int64_t split) {
    return split > 1 ? split : 1;
}

/* The whole steps of the grid that so many budgets supply. */
static inline int64_t qo_supply(int64_t split, int64_t periods, int64_t budget) {
    return split > 1 ? periods * budget / split : periods * budget;
}

/* Independent jobs have one mode. */
static inline const qo_grid *qo_problem_mode(const qosopt_problem *problem, size_t mode) {
    return problem->modes ? &problem->modes[mode] : &problem->execution;
}

/* How many grid points the task's problem would have, before it is built: the range of a job's
 * time less the supply until the next release, times the number of modes. */
double qo_problem_points(const qo_task *task, qosopt_time resolution);

/* The QOSOPT_COVERS flags that a solver must have for the task. */
unsigned qo_problem_needs(const qo_task *task);

/* Up to the first budget the backlog grows without end; from the second no job is ever late. */
int64_t qo_problem_overloaded_budget(const qosopt_problem *problem);
int64_t qo_problem_sure_budget(const qosopt_problem *problem);

/* Answers the query if no backlog ever forms or it never drains, which needs no solver. */
bool qo_query_answer_if_plain(const qosopt_problem *problem, qosopt_query *query);

#endif
