/* The shortcut of large reports, forced on a small one. */
#include "analysis/sensitivity/sensitivity.h"
#include "base/context.h"
#include "curve/cache.h"
#include "support/outcome.h"

#include <criterion/criterion.h>

static qo_sensitivity sensitivity_with(const qosopt_result *result, unsigned off, unsigned forced) {
    qosopt_context *const context = qosopt_context_new();
    qo_worker worker;
    qo_sensitivity sensitivity;
    context->tuning.off = off;
    context->tuning.forced = forced;
    cr_assert_eq(qo_worker_start(context, &worker), QOSOPT_OK);
    cr_assert_eq(qo_find_sensitivity(&worker, result, &sensitivity), QOSOPT_OK);
    qo_worker_stop(&worker);
    qosopt_context_free(context);
    return sensitivity;
}

Test(rough_grids, never_give_more_than_the_usual_ones) {
    qosopt_result *const result =
        outcome_of(NULL, qosopt_optimise,
                   "defaults: {period: 40ms, deadline: 80ms, min_probability: 80%%}\ntasks:\n"
                   "- {name: a, execution: {lognormal: {mean: 8ms, stddev: 4ms, max: 38ms}}}\n"
                   "- {name: b, execution: {uniform: {min: 1ms, max: 30ms}}}");
    qo_sensitivity own = sensitivity_with(result, QO_ROUGH_REPORTS, 0);
    qo_sensitivity rough = sensitivity_with(result, 0, QO_ROUGH_REPORTS);
    int lower = 0;
    for (size_t i = 0; i < result->count; i++) {
        cr_expect(rough.headroom[i] >= 1 && rough.headroom[i] <= own.headroom[i], "%g, %g",
                  rough.headroom[i], own.headroom[i]);
        const qo_reservation *const exact = &own.alternatives[QO_MEAN_SHARES]->reservations[i];
        const qo_reservation *const quick = &rough.alternatives[QO_MEAN_SHARES]->reservations[i];
        cr_expect_geq(quick->miss, exact->miss);
        lower += quick->miss > exact->miss;
    }
    cr_expect_gt(lower, 0);
    qo_sensitivity_clear(&own);
    qo_sensitivity_clear(&rough);
    qosopt_result_free(result);
}
