#include "base/units.h"
#include "platform/registry.h"
#include "support/outcome.h"
#include "support/outside.h"
#include "support/reference.h"
#include "support/tasks.h"

#include <criterion/criterion.h>
#include <math.h>
#include <unistd.h>

/* With a budget of 2ms the backlog is geometric, and P(later than k periods) = 3^(1 - 2k). */
#define THIRDS                                                                                     \
    "tasks: [{name: a, period: 10ms, budget: 2ms, resolution: 1ms, %s\n"                           \
    "         execution: {pmf: [[1, 0.75], [3, 0.25]], unit: ms}}]\n"

static qosopt_context *context;
static qosopt_result *result;

static void start(void) {
    context = qosopt_context_new();
}

static void stop(void) {
    qosopt_result_free(result);
    qosopt_context_free(context);
}

TestSuite(optimiser_detail, .init = start, .fini = stop);

static const qo_detail *add(qosopt_detail detail, size_t points) {
    cr_assert_eq(qosopt_result_add_detail(context, result, detail, NULL, points), QOSOPT_OK, "%s",
                 qosopt_context_error(context));
    return result->reservations[0].details[detail];
}

static void analyse_pmf(const pmf *execution, int budget, int periods) {
    qosopt_scenario *const scenario = qo_scenario_new(&qo_deadline_platform);
    scenario->tasks = qo_arena_alloc(&scenario->arena, 1, sizeof(qo_task));
    scenario->tasks[0] = task_from_pmf(execution, 100, periods, periods);
    scenario->tasks[0].platform = scenario->platform;
    scenario->tasks[0].budget = budget * QO_US;
    scenario->task_count = 1;
    qosopt_result_free(result);
    cr_assert_eq(qosopt_analyse(context, scenario, &result), QOSOPT_OK);
    qosopt_scenario_free(scenario);
}

static void expect_safe_and_close(const qosopt_row *row, double truth) {
    cr_expect(row->miss >= truth * (1 - 1e-9) && row->miss <= truth + 1e-9, "%.15g for %.15g",
              row->miss, truth);
}

static void check_percentiles(const pmf *execution, int budget, int periods) {
    const qosopt_row *row = NULL;
    size_t count = 0;
    for (; (row = qosopt_result_row(result, 0, QOSOPT_PERCENTILES, count)); count++) {
        const int within = (int)(qosopt_row_time(row, QOSOPT_TASK_DEADLINE) / (100 * QO_US));
        const double tail = 1 - qosopt_row_percentile(row) / 100;
        cr_expect_leq(reference_miss(execution, periods * budget, within * budget), tail);
        cr_expect_gt(reference_miss(execution, periods * budget, (within - 1) * budget), tail);
    }
    cr_expect_eq(count, 5);
}

Test(optimiser_detail, response_times_match_the_markov_chain) {
    rng from = {31};
    for (int kind = 0; kind < ONE_POINT; kind++) {
        const pmf execution = random_pmf(&from, (family)kind, 30);
        const int periods = random_int(&from, 1, 3);
        const int budget = (int)(1.3 * pmf_mean(&execution) / periods) + 1;
        analyse_pmf(&execution, budget, periods);
        const qo_detail *const times = add(QOSOPT_RESPONSE_TIMES, 1000);
        for (int k = 1; k <= (int)times->count; k++) {
            const qosopt_row *const row = &times->rows[k - 1];
            cr_assert_eq(row->deadline, (qosopt_time)k * 100 * QO_US);
            cr_expect_eq(row->own, k == periods);
            expect_safe_and_close(row, reference_miss(&execution, periods * budget, k * budget));
        }
        cr_expect_leq(times->rows[times->count - 1].miss, 1e-9);
        check_percentiles(&execution, budget, periods);
    }
}

Test(optimiser_detail, the_curve_runs_from_keeping_up_to_certainty) {
    const pmf execution = {.last = 61, .mass = {[4] = 0.5, [21] = 0.4, [61] = 0.1}};
    analyse_pmf(&execution, 13, 2);
    const qo_detail *const curve = add(QOSOPT_BUDGET_CURVE, 5);
    const int budgets[] = {8, 10, 13, 15, 20, 25, 30, 31}; /* the mean is 16.5 */
    cr_assert_eq(curve->count, 8);
    cr_expect(curve->rows[0].budget == 8 * QO_US && curve->rows[0].probability == 0);
    for (size_t i = 1; i < curve->count; i++) {
        cr_expect_eq(curve->rows[i].budget, budgets[i] * QO_US);
        cr_expect_eq(curve->rows[i].own, budgets[i] == 13);
        expect_safe_and_close(&curve->rows[i],
                              reference_miss(&execution, 2 * budgets[i], 2 * budgets[i]));
    }
    cr_expect_eq(qosopt_row_figure(&curve->rows[7], QOSOPT_TASK_QUALITY), 1);
}

Test(optimiser_detail, a_long_tail_is_thinned_but_percentiles_are_not) {
    result = outcome_of(context, qosopt_analyse, THIRDS, "deadline: 30ms, server_period: 10ms,");
    const qo_detail *const all = add(QOSOPT_RESPONSE_TIMES, 0);
    const qo_detail *const percentiles = result->reservations[0].details[QOSOPT_PERCENTILES];
    const qo_detail *const few = add(QOSOPT_RESPONSE_TIMES, 2);
    cr_expect_eq(all->notes.count, 0);
    cr_expect(has_note(&few->notes, "5 server periods apart"));
    const int periods[] = {1, 3, 5, 10};
    cr_assert_eq(few->count, 4);
    for (size_t i = 0; i < few->count; i++) {
        cr_expect_eq(few->rows[i].deadline, periods[i] * 10 * QO_MS);
        expect_safe_and_close(&few->rows[i], pow(3, 1 - 2 * periods[i]));
    }
    for (size_t i = 0; i < percentiles->count; i++)
        cr_expect_eq(qosopt_result_row(result, 0, QOSOPT_PERCENTILES, i)->deadline,
                     percentiles->rows[i].deadline);
}

Test(optimiser_detail, exact_stands_in_for_a_solver_that_lacks_deadlines) {
    result = outcome_of(context, qosopt_analyse, THIRDS, "solver: analytic,");
    const qo_detail *const times = add(QOSOPT_RESPONSE_TIMES, 0);
    cr_expect_str_eq(qosopt_row_solver(&times->rows[1]), "exact");
    expect_safe_and_close(&times->rows[1], 1.0 / 27);
    cr_expect(strstr(qosopt_result_detail_note(result, 0, QOSOPT_RESPONSE_TIMES, 0), "'analytic'"));
}

Test(optimiser_detail, an_overloaded_task_has_no_percentiles) {
    result =
        outcome_of(context, qosopt_analyse,
                   "tasks: [{name: a, period: 1ms, budget: 500us, execution: {constant: 2ms}}]");
    cr_expect(has_note(&add(QOSOPT_RESPONSE_TIMES, 0)->notes, "no response time"));
    cr_expect(has_note(&add(QOSOPT_BUDGET_CURVE, 0)->notes, "cannot keep up"));
    const qosopt_row *const median = qosopt_result_row(result, 0, QOSOPT_PERCENTILES, 0);
    cr_expect(qosopt_row_refusal(median));
    cr_expect_eq(qosopt_row_time(median, QOSOPT_TASK_DEADLINE), 0);
}

static qosopt_status give_up(const qosopt_problem *problem, const void *state,
                             qosopt_query *query) {
    (void)problem;
    (void)state;
    return qosopt_query_fail(query, "it gave up");
}

static const qosopt_row *row_by(const qo_detail *detail, const char *solver) {
    size_t i = 0;
    while (strcmp(detail->rows[i].solver, solver) != 0)
        cr_assert_lt(++i, detail->count);
    return &detail->rows[i];
}

Test(optimiser_detail, each_solver_answers_or_says_why_not) {
    qosopt_solver added = {.size = sizeof added,
                           .name = "tiny",
                           .default_points = 1,
                           .max_points = 1,
                           .solve = give_up};
    added.covers = QOSOPT_COVERS_SHORT_DEADLINES;
    cr_assert_eq(qosopt_solver_register(context, &added), QOSOPT_OK);
    added.name = "weak";
    added.max_points = 100;
    cr_assert_eq(qosopt_solver_register(context, &added), QOSOPT_OK);
    result = outcome_of(context, qosopt_analyse,
                        "tasks: [{name: a, period: 10ms, deadline: 5ms, budget: 1ms, resolution: "
                        "1ms, execution: {pmf: [[1, 0.75], [3, 0.25]], unit: ms}}]");
    const qo_detail *const all = add(QOSOPT_COMPARISON, 0);
    cr_expect(strstr(row_by(all, "analytic")->refusal, "does not cover"));
    cr_expect(strstr(row_by(all, "tiny")->refusal, "holds at most 1"));
    cr_expect(strstr(row_by(all, "weak")->refusal, "it gave up"));

    /* On time only with no backlog (2/3) and a short job (3/4). */
    cr_expect(row_by(all, "exact")->own);
    expect_safe_and_close(row_by(all, "exact"), 0.5);
    const qosopt_row *const simulated = row_by(all, "simulation");
    cr_expect(simulated->miss >= 0.5 && simulated->miss - simulated->miss_error <= 0.5);
}

Test(optimiser_detail, copies_share_their_work_and_names_pick_tasks) {
    result = outcome_of(context, qosopt_analyse, "platform: {cpus: 64}\n" THIRDS, "count: 200,");
    const char *const wrong[] = {"a.3", "b", NULL};
    cr_expect_eq(qosopt_result_add_detail(context, result, QOSOPT_PERCENTILES, wrong, 0),
                 QOSOPT_BAD_INPUT);
    cr_expect_null(qosopt_result_row(result, 2, QOSOPT_PERCENTILES, 0));
    const char *const third[] = {"a.3", NULL};
    cr_expect_eq(qosopt_result_add_detail(context, result, QOSOPT_PERCENTILES, third, 0),
                 QOSOPT_OK);
    cr_expect(qosopt_result_row(result, 2, QOSOPT_PERCENTILES, 0));
    cr_expect_null(qosopt_result_row(result, 1, QOSOPT_PERCENTILES, 0));

    const uint64_t before = qosopt_context_counter(context, QOSOPT_COUNT_EVALUATIONS);
    const qo_detail *const times = add(QOSOPT_RESPONSE_TIMES, 0);
    cr_expect_eq(result->reservations[199].details[QOSOPT_RESPONSE_TIMES], times);
    cr_expect_lt(qosopt_context_counter(context, QOSOPT_COUNT_EVALUATIONS) - before,
                 2 * times->count);
}

/* Expected values by PROSIT 3, from the rows of deadlines.yaml in expected.csv. */
Test(optimiser_detail, the_published_deadlines_are_one_distribution) {
    const char *const path = CASES "deadlines.yaml";
    const double expected[] = {0.234950673, 0.508337137, 0.742713159,
                               0.914223011, 0.969733222, 0.986061714};
    need_outside_data();
    qosopt_scenario *scenario = NULL;
    cr_assert_eq(qosopt_scenario_load(context, path, &scenario), QOSOPT_OK);
    cr_assert_eq(qosopt_analyse(context, scenario, &result), QOSOPT_OK);
    qosopt_scenario_free(scenario);
    const qo_detail *const times = add(QOSOPT_RESPONSE_TIMES, 0);
    for (size_t i = 0; i < 6; i++)
        cr_expect_float_eq(times->rows[i].probability, expected[i], 2e-9);
}
