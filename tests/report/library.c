#include "fixture.h"
#include "model/verification.h"
#include "report/page/axis.h"
#include "report/page/words.h"
#include "support/outcome.h"
#include "support/random.h"

#include <math.h>

static char *page_with(const qo_verification *run) {
    qosopt_context *const context = qosopt_context_new();
    qosopt_result *const result = outcome_of(context, qosopt_optimise, "%s", SCENARIO);
    qosopt_report *report = NULL;
    char *page = NULL;
    result->verification = run;
    cr_assert_eq(qosopt_report_new(context, &report), QOSOPT_OK);
    cr_assert_eq(qosopt_report_render(context, report, result, &page), QOSOPT_OK);
    qosopt_report_free(report);
    qosopt_result_free(result);
    qosopt_context_free(context);
    return page;
}

Test(report_library, shows_a_verification) {
    qo_trial trials[] = {{.jobs = 300,
                          .missed = 31,
                          .predicted = 2,
                          .low = 0.07129,
                          .high = 0.14341,
                          .finding = QOSOPT_WORSE_THAN_PREDICTED},
                         {.finding = QOSOPT_TOO_FEW_JOBS}};
    qo_verification run = {.trials = trials,
                           .finding = QOSOPT_WORSE_THAN_PREDICTED,
                           .duration = 3 * QO_SECOND,
                           .interrupted = true,
                           .kernel = "6.18<b>",
                           .host_cpus = 2,
                           .notes = (const char *const[]){"A & B"},
                           .note_count = 1};
    char *page = page_with(&run);
    static const char *const parts[] = {
        "but a real run did worse", "31 (10.34%)",     "2 (0.67%)",
        "7.12% to 14.35%",          "too few jobs",    "6.18&lt;b&gt;",
        "<li>A &amp; B</li>",       "was interrupted", "not held to their CPUs"};
    for (size_t i = 0; i < sizeof parts / sizeof *parts; i++)
        EXPECT_IN(page, parts[i]);
    qosopt_text_free(page);

    run.finding = QOSOPT_AS_PREDICTED;
    page = page_with(&run);
    EXPECT_IN(page, "did as well as predicted");
    qosopt_text_free(page);

    page = page_with(NULL);
    EXPECT_NOT_IN(page, "id=\"verification\"");
    EXPECT_IN(page, "qosopt export SCENARIO --to oci");
    qosopt_text_free(page);
}

Test(report_library, words_round_toward_safety) {
    cr_expect_str_eq(qo_word_on_time(0.00001).text, "99.999%");
    cr_expect_str_eq(qo_word_on_time(0.04161).text, "95.83%");
    cr_expect_str_eq(qo_word_odds(0.4601).text, "47 in 100");
    cr_expect_str_eq(qo_word_odds(0.995).text, "nearly all");
    cr_expect_str_eq(qo_word_odds(1).text, "every job");
    cr_expect_str_eq(qo_word_headroom(1.349).text, "34%");
    cr_expect_str_eq(qo_word_headroom(1.049).text, "4.9%");
    cr_expect_str_eq(qo_word_total(64 * 0.95, 0.95, 64).text, "60.80\u00a0CPUs");
    cr_expect_str_eq(qo_word_total(1.2301, 0.9, 2).text, "1.24\u00a0CPUs");
    cr_expect_str_eq(qo_word_total(2 * 0.66666, 0.66666, 2).text, "1.33332\u00a0CPUs");
    cr_expect_str_eq(qo_word_rough_time(1234001).text, "1.24\u00a0ms");
    cr_expect_str_eq(qo_word_time(41708333).text, "41.708\u00a0ms");
}

Test(report_library, axes_hold_their_values_and_have_distinct_ticks) {
    rng from = {7};
    for (int round = 0; round < 4000; round++) {
        const bool logarithmic = round % 2;
        const double a = pow(10, logarithmic ? -9 * random_unit(&from) : random_int(&from, -6, 9));
        const double b = logarithmic ? pow(10, -9 * random_unit(&from))
                                     : a * (1 - 3 * pow(random_unit(&from), 12));
        qo_axis axis = qo_axis_new(logarithmic ? QO_LOGARITHMIC : QO_PLAIN, "");
        qo_axis_hold(&axis, a);
        qo_axis_hold(&axis, b);
        const qo_ticks ticks = qo_axis_settle(&axis, 0.16, 0);
        bool sound = ticks.count >= 2 && axis.low <= fmin(a, b) + 1e-8 * fabs(fmin(a, b)) &&
                     axis.high >= fmax(a, b) * (1 - 1e-8);
        for (size_t i = 1; i < ticks.count; i++)
            sound &=
                ticks.at[i] > ticks.at[i - 1] && strcmp(ticks.labels[i], ticks.labels[i - 1]) != 0;
        if (!sound)
            cr_assert_fail("%.17g and %.17g", a, b);
    }
}
