/* Pools, and things that run out, against pinning every combination of choices in turn. */
#include "base/context.h"
#include "support/outcome.h"
#include "support/random.h"

#include <criterion/criterion.h>
#include <math.h>

enum {
    TASKS = 3,
    CHOICES = 3,
    COMBINATIONS = 27
};

typedef struct menus {
    char platform[200];
    int count;
    struct {
        int mean, burst, quality, sessions;
    } at[TASKS][CHOICES];
} menus;

static menus draw_menus(rng *from, int count, int longest) {
    menus made = {.count = count};
    for (int task = 0; task < TASKS; task++)
        for (int i = 0; i < CHOICES; i++) {
            made.at[task][i].mean = random_int(from, longest / 5, longest);
            made.at[task][i].burst = random_int(from, 1, 4);
            made.at[task][i].quality =
                30 + 8 * made.at[task][i].mean / longest + random_int(from, 0, 4);
            made.at[task][i].sessions = random_int(from, 0, 2);
        }
    return made;
}

/* With a `combination` of -1 the choices are open. */
static qosopt_result *solve(qosopt_context *context, const menus *of, int combination,
                            double scale) {
    qo_text yaml = {0};
    for (int task = 0; task < TASKS; task++, combination /= combination < 0 ? 1 : CHOICES) {
        qo_text_printf(&yaml, "- {name: t%d, count: %d, choices: [", task, of->count);
        for (int i = 0; i < CHOICES; i++)
            qo_text_printf(&yaml,
                           "{name: c%d, quality: %d, uses: {sessions: %d}, execution: {scale: %g, "
                           "unit: us, pmf: [[%d, 9], [%d, 1]]}},",
                           i, of->at[task][i].quality, of->at[task][i].sessions, scale,
                           of->at[task][i].mean, of->at[task][i].mean * of->at[task][i].burst + 1);
        if (combination >= 0)
            qo_text_printf(&yaml, "], choice: c%d}\n", combination % CHOICES);
        else
            qo_text_puts(&yaml, "]}\n");
    }
    qosopt_result *const result = outcome_of(
        context, qosopt_optimise,
        "%s\ndefaults: {period: 10ms, deadline: 30ms, min_probability: 95%%}\ntasks:\n%s",
        of->platform, qo_text_string(&yaml));
    qo_text_clear(&yaml);
    return result;
}

/* Higher is better, and minus infinity is infeasible. */
static double value_of(const qosopt_result *result) {
    return result->verdict == QOSOPT_INFEASIBLE              ? -INFINITY
           : result->scenario->objective == QO_MIN_BANDWIDTH ? -result->value
                                                             : result->value;
}

static double best_pinned(qosopt_context *context, const menus *of, double scale) {
    double best = -INFINITY;
    for (int combination = 0; combination < COMBINATIONS; combination++) {
        qosopt_result *const pinned = solve(context, of, combination, scale);
        best = fmax(best, value_of(pinned));
        qosopt_result_free(pinned);
    }
    return best;
}

Test(choice_combinations, are_rationed_as_well_as_by_trying_each) {
    rng from = {22};
    qosopt_context *const context = qosopt_context_new();
    int rationed = 0;
    for (int trial = 0; trial < 60; trial++) {
        menus drawn = draw_menus(&from, 1, 3500);
        const int sessions = random_int(&from, 1, 3);
        double values[2];
        for (int limited = 0; limited < 2; limited++) {
            qo_format(
                drawn.platform, sizeof drawn.platform,
                "platform: {scheduler: %s, has: {sessions: %d}}\nresolution: 10us\nobjective: %s",
                trial % 2 ? "cgroup" : "deadline", limited ? sessions : 9,
                qo_objective_names[trial % 3]);
            qosopt_result *const result = solve(context, &drawn, -1, 1);
            values[limited] = value_of(result);
            cr_expect(result->verdict == QOSOPT_OPTIMAL ||
                          (result->verdict == QOSOPT_INFEASIBLE && qo_is_proved_infeasible(result)),
                      "trial %d", trial);
            qosopt_result_free(result);
        }
        cr_expect_eq(values[1], best_pinned(context, &drawn, 1), "trial %d", trial);
        rationed += values[1] < values[0] && isfinite(values[1]);
    }
    cr_expect_gt(rationed, 10);
    qosopt_context_free(context);
}

/* A replay is uncertain, so the picks need only match the best for jobs that are 3% longer. The
 * bound holds for every combination. */
Test(choice_combinations, of_a_pool_are_as_good_as_any_to_within_three_percent_of_load) {
    rng from = {23};
    qosopt_context *const context = qosopt_context_new();
    context->tuning.pool_jobs = 4e4;
    context->tuning.weight_steps = 3;
    int limited = 0;
    for (int trial = 0; trial < 9; trial++) {
        menus drawn = draw_menus(&from, 2, 4000);
        qo_format(drawn.platform, sizeof drawn.platform,
                  "platform: {scheduler: cgroup, pooled: true, cpus: 2}\nobjective: %s",
                  qo_objective_names[trial % 3]);
        qosopt_result *const result = solve(context, &drawn, -1, 1);
        const double best = best_pinned(context, &drawn, 1.03);
        cr_expect_geq(value_of(result), best, "trial %d: %g for %g", trial, value_of(result), best);
        cr_expect_geq(trial % 3 == 2 ? -result->bound : result->bound, best, "trial %d", trial);
        limited += result->pool.load > 0.8 * result->pool.cpus;
        qosopt_result_free(result);
    }
    cr_expect_geq(limited, 4);
    qosopt_context_free(context);
}
