#include "base/units.h"
#include "support/outcome.h"

#include <criterion/criterion.h>
#include <glpk.h>
#include <math.h>

#define TWO_STREAMS                                                                                \
    "defaults: {period: 30ms, server_period: 10ms}\n"                                              \
    "tasks:\n"                                                                                     \
    "- {name: a, execution: {beta: {a: 2, b: 7, min: 1ms, max: 25ms}}}\n"                          \
    "- {name: b, execution: {lognormal: {mean: 9ms, stddev: 3ms, max: 30ms}}}\n"

Test(optimise, a_sum_that_equals_the_cap_fits_and_one_nanosecond_more_does_not) {
    const char *const second[] = {"5500us", "5500001ns"};
    for (int i = 0; i < 2; i++) {
        qosopt_result *const result =
            outcome_of(NULL, qosopt_analyse,
                       "platform: {bandwidth: 95%%}\n"
                       "defaults: {period: 10ms, execution: {constant: 1ms}}\n"
                       "tasks: [{name: a, budget: 4ms}, {name: b, budget: %s}]",
                       second[i]);
        cr_expect_eq(result->verdict, i ? QOSOPT_INFEASIBLE : QOSOPT_FEASIBLE);
        cr_expect(i ? has_note(&result->reasons, "take 95.0001% of the CPU") : result->spare == 0);
        qosopt_result_free(result);
    }
}

Test(optimise, thirds_fill_a_cpu_exactly) {
    qosopt_result *const result =
        outcome_of(NULL, qosopt_optimise,
                   "platform: {bandwidth: 100%%}\n"
                   "tasks:\n"
                   "- {name: a, period: 3ms, execution: {constant: 1ms}}\n"
                   "- {name: b, period: 21ms, execution: {constant: 14ms}}");
    cr_expect(result->value == 1 && result->spare == 0);
    qosopt_result_free(result);
}

Test(optimise, many_coprime_periods_stay_under_the_cap) {
    const long primes[] = {10000019, 10000079, 10000103, 10000121, 10000139, 10000141, 10000169};
    qo_text yaml = {0};
    qo_text_puts(&yaml, "defaults: {execution: {uniform: {min: 100us, max: 2ms}}}\ntasks:\n");
    for (int i = 0; i < 7; i++)
        qo_text_printf(&yaml, "- {name: t%d, period: %ldns}\n", i, primes[i]);
    qosopt_result *const result = outcome_of(NULL, qosopt_optimise, "%s", yaml.data);
    long double used = 0;
    for (int i = 0; i < 7; i++)
        used += (long double)result->reservations[i].budget / primes[i];
    cr_expect(used <= 0.9L && used > 0.9L - 1e-4L);
    qosopt_result_free(result);
    qo_text_clear(&yaml);
}

Test(optimise, says_what_the_floors_need_and_who_needs_it) {
    qosopt_result *const result =
        outcome_of(NULL, qosopt_optimise,
                   "defaults: {period: 10ms, min_probability: 100%%}\n"
                   "tasks:\n"
                   "- {name: small, execution: {constant: 1ms}, count: 3}\n"
                   "- {name: large, execution: {uniform: {min: 1ms, max: 7ms}}}");
    cr_expect_eq(result->verdict, QOSOPT_INFEASIBLE);
    cr_expect_eq(result->needed, 1);
    cr_expect_str_eq(result->reasons.items[0], "The floors need 100% of the CPU and the cap is "
                                               "90%: 'large' 70%, 'small' 30% (3 copies).");
    qosopt_result_free(result);
}

Test(optimise, names_a_floor_that_no_budget_reaches) {
    qosopt_result *const result =
        outcome_of(NULL, qosopt_optimise,
                   "defaults: {period: 10ms, execution: {constant: 1ms}}\n"
                   "tasks: [{name: fine}, {name: greedy, min_quality: 1.5}]");
    cr_expect_eq(result->verdict, QOSOPT_INFEASIBLE);
    cr_expect(has_note(&result->reasons, "No budget reaches the floor of task 'greedy'"));
    qosopt_result_free(result);
}

Test(optimise, a_floor_equal_to_the_probability_is_met) {
    const char *const floors[] = {"min_probability: 70%", "min_quality: 0.7"};
    for (int i = 0; i < 2; i++) {
        qosopt_result *const result =
            outcome_of(NULL, qosopt_analyse,
                       "tasks: [{name: a, period: 10ms, deadline: 1ms, budget: 500us, %s,\n"
                       "  execution: {pmf: [[400, 0.7], [600, 0.1], [700, 0.2]], unit: us}}]",
                       floors[i]);
        cr_expect_eq(result->verdict, QOSOPT_FEASIBLE, "%s", floors[i]);
        qosopt_result_free(result);
    }
}

Test(optimise, warns_of_a_task_that_cannot_keep_up) {
    qosopt_result *const result = outcome_of(
        NULL, qosopt_optimise, "tasks: [{name: a, period: 10ms, execution: {constant: 9500us}}]");
    cr_expect(result->value == 0 && has_note(&result->warnings, "meets no deadlines"));
    qosopt_result_free(result);
}

static double value_at(double cap) {
    qosopt_result *const result =
        outcome_of(NULL, qosopt_optimise, "platform: {bandwidth: %.3f}\n" TWO_STREAMS, cap);
    const double value = result->value;
    qosopt_result_free(result);
    return value;
}

Test(optimise, the_price_is_the_slope_of_the_optimum) {
    qosopt_result *const result =
        outcome_of(NULL, qosopt_optimise, "platform: {bandwidth: 70%%}\n" TWO_STREAMS);
    const double slope = (value_at(0.705) - value_at(0.695)) / 0.01;
    cr_expect_float_eq(result->price, slope, 0.05 * slope, "%g, slope %g", result->price, slope);
    cr_expect(result->relaxation >= result->value && result->relaxation < result->value + 1e-3);
    qosopt_result_free(result);
}

Test(optimise, needs_few_evaluations_and_copies_need_none) {
    uint64_t counts[2];
    for (int copies = 1; copies <= 2; copies++) {
        qosopt_context *const context = qosopt_context_new();
        qosopt_result_free(outcome_of(context, qosopt_optimise,
                                      "platform: {bandwidth: %d%%}\n"
                                      "tasks: [{name: a, period: 30ms, count: %d, execution: "
                                      "{beta: {a: 2, b: 7, min: 1ms, max: 25ms}}}]",
                                      40 * copies, copies));
        counts[copies - 1] = qosopt_context_counter(context, QOSOPT_COUNT_EVALUATIONS);
        qosopt_context_free(context);
    }
    cr_expect(counts[0] <= 9 && counts[1] == counts[0], "%lu, %lu", counts[0], counts[1]);
}

Test(optimise, leaves_the_hosts_glpk_objects_alone) {
    glp_prob *const mine = glp_create_prob();
    glp_add_rows(mine, 3);
    qosopt_result *const result = outcome_of(NULL, qosopt_optimise, TWO_STREAMS);
    cr_expect_gt(result->price, 0);
    cr_expect_eq(glp_get_num_rows(mine), 3);
    glp_delete_prob(mine);
    glp_free_env();
    qosopt_result_free(result);
}

Test(optimise, analyse_fits_first_and_honours_pins) {
    qosopt_result *const result =
        outcome_of(NULL, qosopt_analyse,
                   "platform: {cpus: 2}\n"
                   "defaults: {period: 10ms, execution: {constant: 1ms}, budget: 5ms}\n"
                   "tasks: [{name: a}, {name: b, cpu: 0}]");
    cr_expect(qosopt_result_task_cpu(result, 0) == 1 && qosopt_result_task_cpu(result, 1) == 0);
    qosopt_result_free(result);
}

Test(optimise, analyse_asks_for_missing_budgets) {
    expect_refusal(NULL, qosopt_analyse, TWO_STREAMS, QOSOPT_BAD_INPUT,
                   "test.yaml:3:3: task 'a' has no budget");
}

Test(optimise, a_failure_is_never_worded_as_a_success) {
    qosopt_result *const result = outcome_of(
        NULL, qosopt_optimise,
        "tasks: [{name: a, period: 10ms, budget: 1ms, min_probability: 100%%,\n"
        "  execution: {pmf: [[1ms, 1], [2ms, 1e-18]]}, deadline: 5ms, server_period: 5ms}]");
    cr_expect(has_note(&result->reasons, "its miss rate is 1e-18 and its floor allows 0"), "%s",
              result->reasons.items[0]);
    cr_expect(isnan(result->value), "no allowed budgets reach a value");
    qosopt_result_free(result);
}
