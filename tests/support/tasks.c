#include "support/tasks.h"

#include "base/units.h"

#include <criterion/criterion.h>
#include <stdlib.h>

qo_distribution distribution_of(const pmf *execution) {
    qo_point *const points = calloc(execution->last + 1, sizeof *points);
    cr_assert(points);
    for (int t = 0; t <= execution->last; t++)
        points[t] = (qo_point){(double)(t * QO_US), execution->mass[t]};
    qo_distribution times = qo_distribution_new(QO_POINTS);
    qo_distribution_set_points(&times, points, execution->last + 1);
    return times;
}

qo_task task_from_pmf(const pmf *execution, int server_period, int release_periods,
                      int deadline_periods) {
    qo_distribution times = distribution_of(execution);
    qo_task task = qo_task_default();
    task.name = "task";
    task.execution = qo_workload_new(&times);
    task.server_period = server_period * QO_US;
    task.period = release_periods * task.server_period;
    task.deadline = deadline_periods * task.server_period;
    return task;
}

qosopt_query solve_task(const qosopt_solver *solver, const qo_task *task, qosopt_time resolution,
                        int64_t budget) {
    qo_error error = {""};
    qosopt_problem problem;
    qo_workspace workspace = {0};
    void *state = NULL;
    cr_assert_eq(qo_problem_init(&problem, task, resolution, &error), QOSOPT_OK);
    if (solver->prepare)
        cr_assert_eq(solver->prepare(&problem, &state), QOSOPT_OK);
    qosopt_query query = {.budget = budget,
                          .deadline_periods = problem.deadline_periods,
                          .scratch = qo_scratch_of(&workspace),
                          .failure = &error};
    const qosopt_status status = solver->solve(&problem, state, &query);
    cr_assert(status == QOSOPT_OK && query.answered, "%s: %s", solver->name, error.message);
    if (solver->release)
        solver->release(state);
    qo_workspace_clear(&workspace);
    qo_problem_clear(&problem);
    query.scratch = (qo_scratch){0};
    query.failure = NULL;
    return query;
}

qosopt_query solve_pmf(const qosopt_solver *solver, const pmf *execution, int budget,
                       int release_periods, int deadline_periods) {
    const qo_task task = task_from_pmf(execution, budget, release_periods, deadline_periods);
    const qosopt_query query = solve_task(solver, &task, QO_US, budget);
    qo_workload_release(task.execution);
    return query;
}
