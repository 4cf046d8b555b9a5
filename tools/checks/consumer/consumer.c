/* Optimises a scenario with a solver of its own, and prints each task's budget. */
#include <qosopt/qosopt.h>
#include <stdio.h>

static qosopt_status worst_case(const qosopt_problem *problem, const void *state,
                                qosopt_query *query) {
    (void)state;
    int64_t first = 0;
    size_t count = 0;
    qosopt_problem_execution(problem, &first, &count);
    const int64_t supply = qosopt_problem_release_periods(problem) * qosopt_query_budget(query);
    return qosopt_query_answer(query, first + (int64_t)count - 1 > supply ? 1 : 0, 0);
}

static const qosopt_solver SOLVER = {.size = sizeof SOLVER,
                                     .name = "worst-case",
                                     .kind = QOSOPT_SOLVER_BOUND,
                                     .monotone = true,
                                     .default_points = 100000,
                                     .max_points = 1000000,
                                     .solve = worst_case};

int main(int argc, char **argv) {
    qosopt_context *const context = argc == 2 ? qosopt_context_new() : NULL;
    if (!context)
        return 1;
    qosopt_scenario *scenario = NULL;
    qosopt_result *result = NULL;
    const bool failed = qosopt_solver_register(context, &SOLVER) != QOSOPT_OK ||
                        qosopt_scenario_load(context, argv[1], &scenario) != QOSOPT_OK ||
                        qosopt_optimise(context, scenario, &result) != QOSOPT_OK;
    if (failed)
        fprintf(stderr, "%s\n", qosopt_context_error(context));
    for (size_t i = 0; result && i < qosopt_result_task_count(result); i++)
        printf("%s=%lld\n", qosopt_result_task_name(result, i),
               (long long)qosopt_result_task_time(result, i, QOSOPT_TASK_BUDGET));
    qosopt_result_free(result);
    qosopt_scenario_free(scenario);
    qosopt_context_free(context);
    return failed;
}
