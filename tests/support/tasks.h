/* Tasks built in memory on a grid of 1 us, and single calls to a solver. */
#ifndef TESTS_SUPPORT_TASKS_H
#define TESTS_SUPPORT_TASKS_H

#include "solver/problem.h"
#include "support/random.h"

qo_distribution distribution_of(const pmf *execution);

/* Release its execution afterwards, or put it in a scenario. */
qo_task task_from_pmf(const pmf *execution, int server_period, int release_periods,
                      int deadline_periods);

/* The answered query. */
qosopt_query solve_task(const qosopt_solver *solver, const qo_task *task, qosopt_time resolution,
                        int64_t budget);
qosopt_query solve_pmf(const qosopt_solver *solver, const pmf *execution, int budget,
                       int release_periods, int deadline_periods);

#endif
