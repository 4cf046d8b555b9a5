/* The exact solver for jobs whose times depend on a Markov chain. */
#ifndef QO_SOLVER_MARKOV_MISS_H
#define QO_SOLVER_MARKOV_MISS_H

#include "solver/markov/tails.h"

/* For a query that qo_query_answer_if_plain did not settle. */
qosopt_status qo_solve_with_modes(const qosopt_problem *problem, qosopt_query *query);

/* What that works out on the way, from which other deadlines follow. Start from {0}. */
typedef struct qo_mode_backlog {
    qo_arena arena;
    bool for_any_deadline; /* for the caller to set */
    qo_walks walks;
    int64_t *worst; /* NULL when the backlog has no limit */
    qo_tails tails; /* its size is 0 if it was not needed */
} qo_mode_backlog;

/* As qo_solve_with_modes. The tails are taken from `scratch`. The caller clears the arena. */
qosopt_status qo_find_mode_backlog(const qosopt_problem *problem, qosopt_query *query,
                                   qo_scratch *scratch, qo_mode_backlog *backlog);

/* For another query with the same budget, when there are tails. */
qo_estimate qo_mode_backlog_miss(const qosopt_problem *problem, const qo_mode_backlog *backlog,
                                 qosopt_query *query);

#endif
