#include "analysis/sensitivity/sensitivity.h"
#include "base/units.h"
#include "curve/cache.h"
#include "support/outcome.h"

#include <criterion/criterion.h>
#include <math.h>
#include <stdlib.h>

#define TASKS                                                                                      \
    "defaults: {period: 10ms}\ntasks:\n"                                                           \
    "- {name: fixed, budget: 1ms, min_probability: 1, execution: {constant: 800us}}\n"             \
    "- {name: small, count: 2, execution: {uniform: {min: 0ms, max: 2ms}}}\n"                      \
    "- {name: large, min_probability: 80%%, %s execution: {uniform: {min: 0ms, max: 6ms}, scale: " \
    "%.3f}}"

static qo_sensitivity sensitivity_of(const qosopt_result *result) {
    qosopt_context *const context = qosopt_context_new();
    qo_worker worker;
    qo_sensitivity sensitivity;
    cr_assert_eq(qo_worker_start(context, &worker), QOSOPT_OK);
    cr_assert_eq(qo_find_sensitivity(&worker, result, &sensitivity), QOSOPT_OK);
    qo_worker_stop(&worker);
    qosopt_context_free(context);
    return sensitivity;
}

Test(sensitivity, headroom_is_safe_and_nearly_the_most) {
    qosopt_result *const result = outcome_of(NULL, qosopt_optimise, TASKS, "budget: 5400us,", 1.0);
    qo_sensitivity sensitivity = sensitivity_of(result);
    cr_expect(sensitivity.headroom[0] <= 1.25 && sensitivity.headroom[0] >= 1.245);
    cr_expect_float_eq(sensitivity.headroom[1], 1.298, 1e-9, "%g: 1.3 ms over a mean of 1 ms",
                       sensitivity.headroom[1]);
    const double factors[] = {sensitivity.headroom[3], sensitivity.headroom[3] + 0.005};
    for (int i = 0; i < 2; i++) {
        qosopt_result *const slower =
            outcome_of(NULL, qosopt_optimise, TASKS, "budget: 5400us,", factors[i]);
        cr_expect_eq(slower->reservations[3].meets_floor, i == 0);
        qosopt_result_free(slower);
    }
    qo_sensitivity_clear(&sensitivity);
    qosopt_result_free(result);
}

Test(sensitivity, alternatives_are_what_they_say) {
    qosopt_result *const result = outcome_of(NULL, qosopt_optimise, TASKS, "", 1.0);
    qo_sensitivity sensitivity = sensitivity_of(result);
    qosopt_result *const *const other = sensitivity.alternatives;
    cr_expect(other[QO_LESS_CPU]->cap == 0.85 && other[QO_LESS_CPU]->value < result->value);
    cr_expect(other[QO_MORE_CPU]->cap == 0.95 && other[QO_MORE_CPU]->value > result->value);
    const qosopt_time budgets[2][4] = {{1000, 2666, 2666, 2666}, {1000, 1600, 1600, 4799}};
    for (int rule = 0; rule < 2; rule++)
        for (int i = 0; i < 4; i++)
            cr_expect_eq(other[QO_EQUAL_SHARES + rule]->reservations[i].budget,
                         budgets[rule][i] * QO_US);
    const qo_histogram *const large = &sensitivity.histograms[2];
    cr_expect(large->count == 60 && large->width == 100 * QO_US && large->longest == 6 * QO_MS);
    cr_expect(fabs(large->mass[59] - 1 / 60.0) < 1e-12 &&
              llabs(large->p99 - 5940 * QO_US) <= QO_US);
    qo_sensitivity_clear(&sensitivity);
    qosopt_result_free(result);
}
