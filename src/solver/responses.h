/* One backlog distribution for a problem and a budget, which then answers for any deadline. */
#ifndef QO_SOLVER_RESPONSES_H
#define QO_SOLVER_RESPONSES_H

#include "solver/problem.h"

typedef struct qo_responses qo_responses;

/* The problem must outlive it. With `plans`, it need not make its own. NULL when out of memory. */
qo_responses *qo_responses_new(const qosopt_problem *problem, int64_t budget, qo_plans *plans);
void qo_responses_free(qo_responses *responses);

/* As the exact solver, for a query with that budget. It turns to that solver when its own answer
 * would be less accurate than the solver promises. Any number of threads may ask at once. */
qosopt_status qo_responses_answer(const qo_responses *responses, qosopt_query *query);

#endif
