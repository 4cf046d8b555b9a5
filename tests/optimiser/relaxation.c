/* The relaxation and the price, against a linear program over every budget. */
#include "base/context.h"
#include "support/exhaustive.h"

#include <criterion/criterion.h>
#include <math.h>

/* The least price for weighted-sum lies between the slopes of that program on either side. */
static double slope(const qosopt_context *context, qosopt_scenario *scenario, int direction) {
    const int64_t cap = scenario->cap;
    const double here = pooled_optimum(context, scenario, -INFINITY);
    scenario->cap += direction * QO_WHOLE_CPU / 20;
    const double there = pooled_optimum(context, scenario, -INFINITY);
    scenario->cap = cap;
    return (there - here) * direction * 20 / scenario->cpus;
}

static qosopt_result *solve(qosopt_context *context, qosopt_scenario *scenario,
                            qo_objective objective) {
    qosopt_result *result = NULL;
    scenario->objective = objective;
    cr_assert_eq(qosopt_optimise(context, scenario, &result), QOSOPT_OK);
    return result;
}

Test(relaxation, of_a_weighted_sum_is_the_linear_program) {
    rng from = {81};
    rng tunings = {81};
    qosopt_context *const context = qosopt_context_new();
    int above_value = 0;
    for (int trial = 0; trial < 300; trial++) {
        qosopt_scenario *const scenario = random_scenario(&from, "exact", 2 + trial % 4, 1);
        context->tuning = tuning_for(trial / 4 % SHRUNKEN, &tunings);
        qosopt_result *const result = solve(context, scenario, QO_WEIGHTED_SUM);
        if (result->verdict != QOSOPT_INFEASIBLE) {
            cr_assert_float_eq(result->relaxation, pooled_optimum(context, scenario, -INFINITY),
                               1e-6, "trial %d", trial);
            cr_assert_geq(result->price, slope(context, scenario, 1) - 1e-5, "trial %d", trial);
            if (result->needed + 0.05 < result->cap)
                cr_assert_leq(result->price, slope(context, scenario, -1) + 1e-5, "trial %d",
                              trial);
            above_value += result->relaxation > result->value + 1e-3;
        }
        qosopt_result_free(result);
        qosopt_scenario_free(scenario);
    }
    cr_expect_gt(above_value, 50);
    qosopt_context_free(context);
}

/* Its hulls have only some of each curve's points, so it can only be lower than the whole program.
 */
Test(relaxation, of_max_min_is_within_the_linear_program) {
    rng from = {82};
    rng tunings = {82};
    qosopt_context *const context = qosopt_context_new();
    int above_value = 0;
    int equal = 0;
    for (int trial = 0; trial < 400; trial++) {
        qosopt_scenario *const scenario =
            random_scenario(&from, "exact", 2 + trial % 4, 1 + trial % 2);
        context->tuning = tuning_for(trial / 4 % SHRUNKEN, &tunings);
        qosopt_result *const result = solve(context, scenario, QO_MAX_MIN);
        if (result->verdict != QOSOPT_INFEASIBLE && result->relaxation > result->value + 1e-3) {
            const double whole = pooled_optimum(context, scenario, result->value);
            /* An estimated point may be a little too high. */
            cr_assert_leq(result->relaxation, whole * 1.001, "trial %d: %.9g, %.9g", trial,
                          result->relaxation, whole);
            above_value++;
            equal += fabs(result->relaxation - whole) < 1e-3 * whole;
        }
        qosopt_result_free(result);
        qosopt_scenario_free(scenario);
    }
    cr_expect(above_value > 50 && equal > above_value / 2, "%d of %d", equal, above_value);
    qosopt_context_free(context);
}
