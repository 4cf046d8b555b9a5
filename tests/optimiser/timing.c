#include "base/units.h"
#include "support/outcome.h"

#include <criterion/criterion.h>
#include <string.h>

Test(timing, an_unaligned_period_is_rounded_down_and_noted_when_it_costs) {
    const char *const task = "tasks: [{name: a, %s, server_period: 10ms, budget: 2ms,\n"
                             "  execution: {uniform: {min: 1ms, max: 8ms}}}]";
    const char *const periods[] = {"period: 30ms", "rate: 29.97fps", "period: 30100us"};
    qosopt_result *results[3];
    for (int i = 0; i < 3; i++) {
        results[i] = outcome_of(NULL, qosopt_analyse, task, periods[i]);
        cr_expect_eq(results[i]->reservations[0].miss, results[0]->reservations[0].miss);
        cr_expect_eq(results[i]->warnings.count, i == 1);
    }
    cr_expect(has_note(&results[1]->warnings, "10.1% of its period is lost. With `server_period"));
    for (int i = 0; i < 3; i++)
        qosopt_result_free(results[i]);
}

Test(timing, constant_arrivals_are_a_period) {
    const char *const task = "tasks: [{name: a, %s, deadline: 40ms, server_period: 10ms,\n"
                             "  execution: {uniform: {min: 1ms, max: 38ms}}}]";
    qosopt_result *const periodic = outcome_of(NULL, qosopt_optimise, task, "period: 30ms");
    qosopt_result *const random =
        outcome_of(NULL, qosopt_optimise, task, "arrivals: {uniform: {min: 30ms, max: 39.9ms}}");
    cr_expect_float_eq(periodic->value, random->value, 1e-12);
    qosopt_result_free(periodic);
    qosopt_result_free(random);
}

Test(timing, the_automatic_server_period_fits_random_arrivals) {
    qosopt_scenario *const scenario =
        scenario_from(NULL, "tasks: [{name: a, deadline: 60ms, execution: {constant: 1ms},\n"
                            "  arrivals: {pmf: [[20, 1], [30, 1]], unit: ms}}]");
    cr_expect_eq(scenario->tasks[0].server_period, 10 * QO_MS);
    qosopt_scenario_free(scenario);
}

Test(timing, arrivals_that_may_coincide_are_optimised) {
    qosopt_result *const result = outcome_of(
        NULL, qosopt_optimise,
        "tasks: [{name: a, deadline: 20ms, server_period: 5ms, execution: {constant: 4ms},\n"
        "  arrivals: {pmf: [[0, 1], [20, 1]], unit: ms}}]");
    cr_expect(result->verdict == QOSOPT_OPTIMAL && result->value > 0.9 && result->value < 1);
    qosopt_result_free(result);
}

Test(timing, bad_arrivals_and_options_are_named) {
    const char *const cases[][2] = {
        {"arrivals: {constant: 5ms}", "Add one, as in `deadline: 40ms`"},
        {"deadline: 1ms, arrivals: {constant: 0ms}", "no time passes"},
        {"deadline: 1ms, arrivals: {constant: 5ms, overhead: 1ms}", "Move it to `execution`"},
        {"deadline: 1ms, arrivals: {trace: [1ms, 9ms]}", "hides any bursts"},
        {"period: 1ms, delta: Q/0", "`best`, `Q`, `Q/45` or `500us`"},
        {"period: 1ms, delta: 50", "unit"},
        {"period: 1ms, seed: -1", "`seed`"}};
    qosopt_context *const context = qosopt_context_new();
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        char yaml[200];
        qosopt_document *document = NULL;
        qosopt_scenario *scenario = NULL;
        qo_format(yaml, sizeof yaml, "tasks: [{name: a, execution: {constant: 1ms}, %s}]",
                  cases[i][0]);
        cr_assert_eq(qosopt_document_parse(context, yaml, strlen(yaml), "a", NULL, &document), 0);
        cr_expect_eq(qosopt_scenario_build(context, document, &scenario), QOSOPT_BAD_INPUT);
        cr_expect(strstr(qosopt_context_error(context), cases[i][1]), "%s",
                  qosopt_context_error(context));
        qosopt_document_free(document);
    }
    qosopt_context_free(context);
}

/* Such arrivals spread the steps by a whole budget, however narrow their own range is. */
Test(timing, the_default_grid_allows_for_arrivals_either_side_of_a_server_period) {
    qosopt_result *const result = outcome_of(
        NULL, qosopt_analyse,
        "tasks: [{name: a, deadline: 20ms, server_period: 10ms, budget: 9ms, solver: companion,\n"
        "  arrivals: {uniform: {min: 19.95ms, max: 20.05ms}},\n"
        "  execution: {uniform: {min: 10ms, max: 10.1ms}}}]");
    cr_expect_eq(result->reservations[0].resolution, 20 * QO_US);
    qosopt_result_free(result);
}
