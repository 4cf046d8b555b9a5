#include "base/units.h"
#include "support/outcome.h"

#include <criterion/criterion.h>
#include <math.h>

#define TASK "tasks: [{name: a, period: 10ms, execution: {uniform: {min: 1ms, max: 4ms}}"

/* Safe, and written against the public header alone. */
static qosopt_status worst_case(const qosopt_problem *problem, const void *state,
                                qosopt_query *query) {
    (void)state;
    int64_t first = 0;
    size_t count = 0;
    qosopt_problem_execution(problem, &first, &count);
    const int64_t supply = qosopt_problem_release_periods(problem) * qosopt_query_budget(query);
    return qosopt_query_answer(query, first + (int64_t)count - 1 > supply, 0);
}

static qosopt_status give_up(const qosopt_problem *problem, const void *state,
                             qosopt_query *query) {
    (void)problem;
    (void)state;
    return qosopt_query_fail(query, "no convergence");
}

static qosopt_status vague(const qosopt_problem *problem, const void *state, qosopt_query *query) {
    (void)problem;
    (void)state;
    return qosopt_query_answer(query, 1 / (double)qosopt_query_budget(query), 1e-6);
}

static qosopt_solver own(void) {
    return (qosopt_solver){.size = sizeof(qosopt_solver),
                           .name = "own",
                           .kind = QOSOPT_SOLVER_BOUND,
                           .monotone = true,
                           .default_points = 100000,
                           .max_points = 100000,
                           .solve = worst_case};
}

Test(registry, a_users_solver_optimises) {
    qosopt_context *const context = qosopt_context_new();
    const qosopt_solver solver = own();
    cr_assert_eq(qosopt_solver_register(context, &solver), QOSOPT_OK);
    cr_expect_eq(qosopt_solver_register(context, &solver), QOSOPT_BAD_INPUT);
    qosopt_result *const result = outcome_of(context, qosopt_optimise, TASK ", solver: own}]");
    qosopt_context_free(context);
    cr_expect_eq(qosopt_result_task_time(result, 0, QOSOPT_TASK_BUDGET), 4 * QO_MS);
    cr_expect_str_eq(qosopt_result_task_solver(result, 0), "own");
    cr_expect_eq(qosopt_result_task_figure(result, 0, QOSOPT_TASK_EXACT_PROBABILITY), 1);
    qosopt_result_free(result);
}

Test(registry, an_incomplete_descriptor_is_refused) {
    qosopt_context *const context = qosopt_context_new();
    qosopt_solver solver = own();
    solver.solve = NULL;
    cr_expect_eq(qosopt_solver_register(context, &solver), QOSOPT_BAD_INPUT);
    cr_expect_null(qosopt_solver_find(context, "own"));
    qosopt_context_free(context);
}

Test(registry, a_failing_solver_fails_the_call) {
    qosopt_context *const context = qosopt_context_new();
    qosopt_solver solver = own();
    solver.solve = give_up;
    qosopt_solver_register(context, &solver);
    expect_refusal(context, qosopt_optimise, TASK ", solver: own}]", QOSOPT_FAILED,
                   "the solver 'own' failed at a budget of 1us: no convergence");
    qosopt_context_free(context);
}

Test(registry, a_missed_accuracy_is_said_and_not_called_optimal) {
    qosopt_context *const context = qosopt_context_new();
    qosopt_solver solver = own();
    solver.solve = vague;
    solver.kind = QOSOPT_SOLVER_EXACT;
    qosopt_solver_register(context, &solver);
    qosopt_result *const result = outcome_of(context, qosopt_optimise, TASK ", solver: own}]");
    cr_expect_eq(result->verdict, QOSOPT_FEASIBLE);
    cr_expect_eq(result->reservations[0].miss, 1 / 9000.0 + 1e-6);
    cr_expect(has_note(&result->warnings, "could not reach its accuracy"));
    qosopt_result_free(result);
    qosopt_context_free(context);
}

Test(registry, refusals_name_what_would_work) {
    expect_refusal(NULL, qosopt_optimise, TASK ", solver: exakt}]", QOSOPT_BAD_INPUT,
                   "Did you mean 'exact'?");
    expect_refusal(NULL, qosopt_optimise, TASK ", solver: analytic, deadline: 5ms}]",
                   QOSOPT_BAD_INPUT, "does not cover\n  Use one that does: exact");
    expect_refusal(NULL, qosopt_optimise,
                   "tasks: [{name: a, period: 1s, resolution: 1ns,"
                   " execution: {uniform: {min: 0ms, max: 15ms}}}]",
                   QOSOPT_BAD_INPUT, "Use a resolution of 5ns or coarser");
}

Test(registry, a_long_task_gets_the_finest_step_that_fits) {
    qosopt_result *const result = outcome_of(
        NULL, qosopt_analyse,
        "tasks: [{name: a, period: 2s, budget: 1s, execution: {uniform: {min: 0s, max: 1s}}}]");
    cr_expect_eq(result->reservations[0].resolution, 5 * QO_US);
    qosopt_result_free(result);
}
