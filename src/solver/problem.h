/* The inside of a problem and a query, which the built-in solvers read directly. */
#ifndef QO_SOLVER_PROBLEM_H
#define QO_SOLVER_PROBLEM_H

#include "model/grid.h"
#include "model/scenario.h"
#include "solver/workspace.h"

#include <qosopt/solver.h>

struct qosopt_problem {
    qosopt_time resolution;
    int64_t release_periods;
    int64_t deadline_periods;
    qo_grid execution;
};

struct qosopt_query {
    int64_t budget;
    int64_t deadline_periods;
    qo_workspace *workspace;
    qo_error *failure;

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

/* All that a problem depends on. */
typedef struct qo_problem_key {
    qo_workload *execution;
    qosopt_time resolution;
    int64_t release_periods;
    int64_t deadline_periods;
} qo_problem_key;

qo_problem_key qo_problem_key_of(const qo_task *task, qosopt_time resolution);
bool qo_problem_key_equal(const qo_problem_key *a, const qo_problem_key *b);

qosopt_status qo_problem_init(qosopt_problem *problem, const qo_task *task, qosopt_time resolution,
                              qo_error *error);
void qo_problem_clear(qosopt_problem *problem);

/* How many grid points the task's problem would have, before it is built. */
double qo_problem_points(const qo_task *task, qosopt_time resolution);

/* The QOSOPT_COVERS flags that a solver must have for the task. */
unsigned qo_problem_needs(const qo_task *task);

/* Up to the first budget the backlog grows without end; from the second no job is ever late. */
int64_t qo_problem_overloaded_budget(const qosopt_problem *problem);
int64_t qo_problem_sure_budget(const qosopt_problem *problem);

/* Answers the query if no backlog ever forms or it never drains, which needs no solver. */
bool qo_query_answer_if_plain(const qosopt_problem *problem, qosopt_query *query);

#endif
