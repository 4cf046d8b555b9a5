/* What a pooled result says, and what it claims. */
#include "analysis/solve.h"
#include "curve/cache.h"
#include "pool/plain.h"
#include "support/outcome.h"
#include "support/scratch.h"

#include <criterion/criterion.h>
#include <math.h>
#include <string.h>

TestSuite(pool_results, .init = qo_scratch_enter, .fini = qo_scratch_leave);

#define IDEAL "platform: {scheduler: cgroup, pooled: true, cpus: 2, bandwidth: 1, lag: 0us}\n"
#define BURSTS "period: 40ms, deadline: 80ms, execution: {pmf: [[3, 9], [25, 1]], unit: ms}"

static double figure(const qosopt_result *result, size_t task, qosopt_task_figure which) {
    return qosopt_result_task_figure(result, task, which);
}

Test(pool_results, bound_the_misses_and_freezes_of_given_shares_closely) {
    const plain_task tasks[] = {
        {6, 1, 40, 60, 5, .gop = 10, .heavy = 38, .floor = 0.5, .weight = 170},
        {3, 2, 25, 26, 6, .floor = 0.5, .weight = 230}};
    plain_figures plain[2];
    plain_simulate(tasks, 2, 2, 300, 10000, plain);
    cr_assert(plain[1].long_runs > 0.004 && plain[0].miss > 0.01, "%g %g", plain[1].long_runs,
              plain[0].miss);
    for (int above = 0; above < 2; above++) {
        char keys[100];
        qo_format(keys, sizeof keys, "millicores: 230, max_freeze: 50ms, freeze_percentile: %.5f,",
                  1 - plain[1].long_runs * (above ? 1.4 : 0.95));
        qo_text yaml = {0};
        plain_write(&yaml, &tasks[0], "a", "millicores: 170,");
        plain_write(&yaml, &tasks[1], "b", keys);
        qosopt_result *const result =
            outcome_of(NULL, qosopt_analyse, IDEAL "tasks:\n%s", qo_text_string(&yaml));
        for (size_t i = 0; i < 2; i++) {
            const double miss = figure(result, 6 * i, QOSOPT_TASK_MISS_PROBABILITY);
            cr_expect(miss >= plain[i].miss && miss < 1.25 * plain[i].miss, "%g for %g", miss,
                      plain[i].miss);
            cr_expect_lt(figure(result, 6 * i, QOSOPT_TASK_ISOLATED_PROBABILITY), 1 - miss);
        }
        cr_expect_eq(figure(result, 6, QOSOPT_TASK_FREEZE) <= 50e6, above);
        cr_expect_eq(qosopt_result_verdict(result) != QOSOPT_INFEASIBLE, above);
        qosopt_result_free(result);
        qo_text_clear(&yaml);
    }
}

Test(pool_results, give_the_isolated_figure_of_the_same_shares) {
    qosopt_result *results[2];
    for (int pooled = 0; pooled < 2; pooled++)
        results[pooled] = outcome_of(NULL, qosopt_analyse,
                                     "platform: {scheduler: cgroup, cpus: 2, pooled: %s}\n"
                                     "tasks: [{name: a, count: 8, millicores: 220, " BURSTS "}]",
                                     pooled ? "true" : "false");
    const double isolated = figure(results[0], 0, QOSOPT_TASK_PROBABILITY);
    cr_expect_eq(figure(results[1], 0, QOSOPT_TASK_ISOLATED_PROBABILITY), isolated);
    cr_expect_gt(figure(results[1], 0, QOSOPT_TASK_PROBABILITY), isolated + 0.1);
    cr_expect(isnan(figure(results[0], 0, QOSOPT_TASK_ISOLATED_PROBABILITY)));
    qosopt_result_free(results[0]);
    qosopt_result_free(results[1]);
}

Test(pool_results, are_no_worse_than_isolation_under_any_objective) {
    static const char *const objectives[] = {"max-min", "weighted-sum", "min-bandwidth"};
    for (int i = 0; i < 3; i++) {
        double values[2];
        for (int pooled = 0; pooled < 2; pooled++) {
            qosopt_result *const result = outcome_of(
                NULL, qosopt_optimise,
                "platform: {scheduler: cgroup, cpus: 2, pooled: %s}\nobjective: %s\n"
                "defaults: {min_probability: 70%%, " BURSTS "}\n"
                "tasks: [{name: a, count: 3}, {name: b, count: 2, deadline: 40ms, weight: 3}]",
                pooled ? "true" : "false", objectives[i]);
            values[pooled] = result->value;
            cr_expect_leq(result->used, 1.8 + 1e-12);
            cr_expect_eq(result->verdict, pooled ? QOSOPT_FEASIBLE : QOSOPT_OPTIMAL, "%d", i);
            cr_expect(i == 2 ? result->bound <= result->value : result->bound >= result->value);
            qosopt_result_free(result);
        }
        cr_expect(i == 2 ? values[1] < 0.9 * values[0] : values[1] > 1.03 * values[0],
                  "%s: %g and %g", objectives[i], values[0], values[1]);
    }
}

/* Against every ratio of two weights, in steps of 10%. */
Test(pool_results, have_weights_that_are_near_the_best) {
#define TWO_KINDS                                                                                  \
    IDEAL "defaults: {" BURSTS "}\n"                                                               \
          "tasks: [{name: a, count: 8, deadline: 200ms%s}, {name: b, count: 4, deadline: 50ms%s}]"
    double best = 0;
    for (int step = 0; step < 16; step++) {
        const double ratio = 1.5 * pow(1.1, step);
        char keys[2][40];
        qo_format(keys[0], sizeof keys[0], ", millicores: %.0f", floor(2000 / (8 + 4 * ratio)));
        qo_format(keys[1], sizeof keys[1], ", millicores: %.0f", floor(2000 / (8 / ratio + 4)));
        qosopt_result *const tried = outcome_of(NULL, qosopt_analyse, TWO_KINDS, keys[0], keys[1]);
        best = fmax(best, tried->value);
        qosopt_result_free(tried);
    }
    qosopt_result *const result = outcome_of(NULL, qosopt_optimise, TWO_KINDS, "", "");
    cr_expect_lt(1 - result->value, 1.1 * (1 - best), "%g for %g", result->value, best);
    qosopt_result_free(result);
}

Test(pool_results, fall_back_on_isolation_for_a_floor_too_rare_to_replay) {
    qosopt_result *const result =
        outcome_of(NULL, qosopt_optimise,
                   IDEAL "defaults: {" BURSTS "}\n"
                         "tasks: [{name: a, min_probability: 0.999999999}, {name: b, count: 6}]");
    cr_expect_neq(result->verdict, QOSOPT_INFEASIBLE);
    cr_expect_geq(figure(result, 0, QOSOPT_TASK_ISOLATED_PROBABILITY), 0.999999999);
    cr_expect(has_note(&result->warnings, "falls back on its exact isolated figure"));
    qosopt_result_free(result);
}

Test(pool_results, never_credit_an_overloaded_pool) {
    qosopt_result *const result =
        outcome_of(NULL, qosopt_optimise,
                   IDEAL "tasks: [{name: a, count: 20, period: 40ms, deadline: 60s, "
                         "min_probability: 50%%, execution: {constant: 4001us}}]");
    cr_expect_eq(result->verdict, QOSOPT_INFEASIBLE);
    cr_expect_eq(figure(result, 0, QOSOPT_TASK_PROBABILITY), 0);
    qosopt_result_free(result);
}

static void write_scenes(rng *from, int jobs) {
    qo_text file = {0};
    double scene = 0;
    for (int i = -200; i < jobs; i++) {
        scene = 0.9 * scene + 0.5 * (random_unit(from) - 0.5);
        if (i >= 0)
            qo_text_printf(&file, "%.3f\n", 5 * exp(scene) * (0.5 + random_unit(from)));
    }
    qo_scratch_write("trace.csv", qo_text_string(&file));
    qo_text_clear(&file);
}

static double miss_of_scenes(const char *keys) {
    qosopt_context *const context = qosopt_context_new();
    qosopt_result *const result =
        outcome_of(context, qosopt_analyse,
                   IDEAL "tasks: [{name: a, count: 14, millicores: 142, period: 40ms, %s "
                         "deadline: 80ms, execution: {trace: " PLAIN_TRACE ", unit: ms}}]",
                   keys);
    const double miss = figure(result, 0, QOSOPT_TASK_MISS_PROBABILITY);
    qosopt_result_free(result);
    qosopt_context_free(context);
    return miss;
}

/* A very long trace stands for the source. At 95%, four or more of 20 has a chance of 1.6%. */
Test(pool_results, bound_the_source_of_a_short_trace_with_a_confidence) {
    rng from = {3};
    write_scenes(&from, 200000);
    const double truth = miss_of_scenes("");
    int overstated[2] = {0};
    for (int i = 0; i < 20; i++) {
        write_scenes(&from, 1500);
        overstated[0] += miss_of_scenes("") < truth;
        overstated[1] += miss_of_scenes("confidence: 95%,") < truth;
    }
    cr_expect_geq(overstated[0], 4);
    cr_expect_lt(overstated[1], 4);
}

Test(pool_results, miss_more_the_more_that_copies_peak_together) {
    rng from = {4};
    write_scenes(&from, 6000);
    const double apart = miss_of_scenes("");
    const double half = miss_of_scenes("shared_spells: 0.5,");
    const double whole = miss_of_scenes("shared_spells: 1,");
    const double aligned = miss_of_scenes("aligned: true,");
    cr_expect(apart < half && half < whole && whole < aligned, "%g %g %g %g", apart, half, whole,
              aligned);
}

/* Each of these makes the task miss by itself, so its isolated figure on a whole CPU is the truth.
 */
Test(pool_results, allow_for_a_rare_spell_whatever_the_seed) {
    qo_text file = {0};
    for (int i = 0; i < 600000; i++)
        qo_text_puts(&file, i / 3000 == 77 ? "30\n" : "3\n");
    qo_scratch_write("trace.csv", qo_text_string(&file));
    qo_text_clear(&file);
    static const char *const executions[] = {
        "trace: " PLAIN_TRACE ", unit: ms", "pmf: [[3, 0.9999998], [40000, 0.0000002]], unit: ms",
        ("markov: {transitions: [[0.9999999, 0.0000001], [0.000005, 0.999995]], "
         "modes: [{constant: 3ms}, {constant: 30ms}]}")};
    for (int i = 0; i < 12; i++) {
        qosopt_result *const result =
            outcome_of(NULL, qosopt_analyse,
                       IDEAL "tasks: [{name: a, millicores: 1000, period: 40ms, deadline: 20ms, "
                             "resolution: 1ms, seed: %d, execution: {%s}}]",
                       1 + i / 3, executions[i % 3]);
        const double truth = 1 - figure(result, 0, QOSOPT_TASK_ISOLATED_PROBABILITY);
        cr_expect_gt(truth, 1e-4);
        cr_expect_geq(figure(result, 0, QOSOPT_TASK_MISS_PROBABILITY), 0.99 * truth, "%d", i);
        qosopt_result_free(result);
    }
}

/* A replay of a few of its periods would take a thousand million jobs of the others. */
Test(pool_results, keep_a_very_slow_task_to_its_isolated_share) {
    qosopt_result *const result = outcome_of(
        NULL, qosopt_optimise,
        IDEAL "tasks: [{name: hourly, period: 3600s, execution: {constant: 360s}, "
              "min_probability: 90%%}, {name: b, count: 10, min_probability: 99%%, " BURSTS "}]");
    cr_expect_neq(result->verdict, QOSOPT_INFEASIBLE);
    cr_expect_eq(figure(result, 0, QOSOPT_TASK_ISOLATED_PROBABILITY), 1);
    cr_expect_lt(figure(result, 1, QOSOPT_TASK_ISOLATED_PROBABILITY), 0.99);
    cr_expect(has_note(&result->warnings, "too few jobs of task 'hourly'"));
    qosopt_result_free(result);
}

/* The pool is overloaded when enough copies are in a heavy scene, which is seldom but for long. */
Test(pool_results, allow_for_long_scenes_that_seldom_fall_together) {
    qo_text file = {0};
    for (int i = 0; i < 20000; i++)
        qo_text_puts(&file, i < 2000 ? "20\n" : "4\n");
    qo_scratch_write("trace.csv", qo_text_string(&file));
    qo_text_clear(&file);
    /* Four heavy copies of six are late, and so are five or six. */
    const double least = (4 * 15 * 81 + 5 * 6 * 9 + 6) / 1e6 / 6;
    for (int seed = 1; seed <= 6; seed++) {
        qosopt_result *const result = outcome_of(
            NULL, qosopt_analyse,
            IDEAL "tasks: [{name: a, count: 6, millicores: 333, period: 40ms, deadline: 120ms, "
                  "resolution: 1ms, seed: %d, execution: {trace: " PLAIN_TRACE ", unit: ms}}]",
            seed);
        cr_expect_geq(figure(result, 0, QOSOPT_TASK_MISS_PROBABILITY), least, "%d", seed);
        qosopt_result_free(result);
    }
}

Test(pool_results, say_when_a_key_does_not_make_streams_peak_together) {
    for (int wrong = 0; wrong < 2; wrong++) {
        qosopt_result *const result =
            outcome_of(NULL, qosopt_analyse,
                       IDEAL "defaults: {millicores: 500, " BURSTS "}\n"
                             "tasks: [{name: a, count: 2, aligned: true}, {name: b, %s}]",
                       wrong ? "aligned: true, shared_spells: 0.5" : "aligned: false");
        cr_expect_eq(has_note(&result->warnings, "'a' and 'b' are taken to peak at diff"), wrong);
        cr_expect_eq(has_note(&result->warnings, "`shared_spells` of task 'b' has no"), wrong);
        qosopt_result_free(result);
    }
}

Test(pool_results, keep_the_mean_gap_of_tiny_and_of_wide_jobs) {
    static const struct {
        const char *work;
        double load;
    } cases[] = {{"10us", 1e-5}, {"1500ms", 1.5}};
    for (size_t i = 0; i < 2; i++) {
        qosopt_result *const result =
            outcome_of(NULL, qosopt_analyse,
                       IDEAL "tasks: [{name: a, millicores: 2000, threads: 2, deadline: 2s, "
                             "arrivals: {uniform: {min: 800ms, max: 1200ms}}, "
                             "execution: {constant: %s}}]",
                       cases[i].work);
        cr_expect(result->pool.load >= cases[i].load && result->pool.load < 1.001 * cases[i].load,
                  "%g", result->pool.load);
        qosopt_result_free(result);
    }
}

Test(pool_results, count_nearly_as_many_copies_by_brief_replays) {
    qosopt_context *const context = qosopt_context_new();
    context->tuning.large_pool = 100;
    context->tuning.pool_jobs = 1e5;
    context->tuning.pool_periods = 128;
    qosopt_result *const known =
        outcome_of(context, qosopt_optimise,
                   "platform: {scheduler: cgroup, pooled: true, cpus: 30, bandwidth: 1, lag: 0us}\n"
                   "tasks: [{name: a, count: 100, min_probability: 90%%, " BURSTS "}]");
    qo_worker worker;
    qosopt_result *full = NULL;
    qosopt_result *brief = NULL;
    cr_assert_eq(qo_worker_start(context, &worker), QOSOPT_OK);
    cr_assert_eq(qo_find_capacity(&worker, known->asked, 0, &full), QOSOPT_OK);
    cr_assert_eq(qo_find_capacity_beside(&worker, known, 0, &brief), QOSOPT_OK);
    const size_t copies = brief->capacity.copies;
    cr_expect(copies > 200 && copies <= full->capacity.copies &&
                  copies >= full->capacity.copies * 98 / 100,
              "%zu against %zu", copies, full->capacity.copies);
    cr_expect_eq(brief->count, copies);
    cr_expect_neq(brief->verdict, QOSOPT_INFEASIBLE);
    qosopt_result_free(brief);
    qosopt_result_free(full);
    qosopt_result_free(known);
    qo_worker_stop(&worker);
    qosopt_context_free(context);
}
