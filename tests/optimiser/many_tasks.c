/* With many tasks on several CPUs, a shortcut may leave a small gap and no more. */
#include "base/text.h"
#include "curve/cache.h"
#include "support/outcome.h"
#include "support/random.h"

#include <criterion/criterion.h>
#include <stdio.h>

/* 70 tasks on 14 CPUs, of which some have a floor on freezes. */
static void write_scenario(uint64_t seed, qo_text *text) {
    rng from = {seed};
    qo_text_printf(text, "platform: {cpus: 14}\nobjective: weighted-sum\ntasks:\n");
    for (int i = 0; i < 70; i++) {
        const int usual = random_int(&from, 10, 24);
        const int slow = usual * random_int(&from, 120, 250) / 100;
        const int scale = random_int(&from, 1, 9);
        const int offset = random_int(&from, 0, 2);
        qo_text_printf(text,
                       "  - {name: t%d, period: 10ms, resolution: 100us, "
                       "execution: {pmf: [[%d, 3], [%d, 4], [%d, 2]], unit: 100us}, "
                       "quality: {linear: {scale: %d, offset: %d}}%s}\n",
                       i, usual / 2, usual, slow, scale, offset, i % 6 ? "" : ", max_freeze: 40ms");
    }
}

static void compare(const char *yaml, qo_tuning thorough) {
    qosopt_context *const context = qosopt_context_new();
    qosopt_result *const usual = outcome_of(context, qosopt_optimise, "%s", yaml);
    context->tuning = thorough;
    qosopt_result *const best = outcome_of(context, qosopt_optimise, "%s", yaml);
    cr_expect_neq(best->verdict, QOSOPT_INFEASIBLE);
    cr_expect_geq(usual->value, best->value * (1 - thorough.small_gap), "%g against %g",
                  usual->value, best->value);
    qosopt_result_free(usual);
    qosopt_result_free(best);
    qosopt_context_free(context);
}

Test(many_tasks, lose_nothing_to_deferred_freezes) {
    char yaml[1 << 15] = {0};
    FILE *const file = fopen(SOURCE_DIR "/tests/optimiser/many_freezes.yaml", "r");
    cr_assert(file);
    const size_t length = fread(yaml, 1, sizeof yaml - 1, file);
    cr_assert_eq(fclose(file), 0);
    cr_assert_lt(length, sizeof yaml - 1);
    qo_tuning thorough = qo_usual_tuning();
    thorough.off = QO_DEFERRED_FREEZES;
    compare(yaml, thorough);
}

Test(many_tasks, get_a_sum_as_good_as_a_few_would) {
    qo_tuning thorough = qo_usual_tuning();
    thorough.few_tasks = 100;
    qo_text yaml = {0};
    write_scenario(4, &yaml);
    compare(qo_text_string(&yaml), thorough);
    qo_text_clear(&yaml);
}
