/* Scenarios from numbers, against the same scenarios from YAML. */
#include "base/units.h"
#include "support/outcome.h"
#include "support/random.h"
#include "support/reference.h"

#include <criterion/criterion.h>
#include <math.h>
#include <string.h>

static qosopt_context *context;
static qosopt_builder *builder;

static void begin(void) {
    context = qosopt_context_new();
    builder = qosopt_builder_new();
}

static void end(void) {
    qosopt_builder_free(builder);
    qosopt_context_free(context);
}

TestSuite(builder, .init = begin, .fini = end);

static const qosopt_time TIMES[] = {2 * QO_MS, 9 * QO_MS, 3 * QO_MS, 2 * QO_MS};
static const double MASSES[] = {0.7, 0.1, 0.2};

static const char SAME[] =
    "name: 'a: b'\nplatform: {cpus: 2, bandwidth: 47.5%, reclaim: true}\ndefaults: {period: "
    "20ms}\ntasks:\n"
    "- {name: x.y, count: 2, min_probability: 99.9%, execution: {pmf: [[2ms, 0.7], [9ms, 0.1], "
    "[3ms, 0.2]], scale: 0.5},\n"
    "   quality: {table: [[0, 0.25], [1, 1]]}}\n"
    "- {name: t, deadline: 40ms, max_freeze: 20ms, execution: {trace: [9, 3, 2], unit: ms, order: "
    "recorded}}\n"
    "- {name: m, resolution: 100us, execution: {markov: {transitions: [[0.9, 0.1], [0.5, 0.5]],\n"
    "   modes: [{constant: 1ms}, {trace: [2, 9, 3, 2], unit: ms}]}}}\n";

static void describe(void) {
    qosopt_builder_text(builder, "name", "a: b");
    qosopt_builder_number(builder, "platform.cpus", 2);
    qosopt_builder_number(builder, "platform.bandwidth", 0.475);
    qosopt_builder_flag(builder, "platform.reclaim", true);
    qosopt_builder_time(builder, "defaults.period", 20 * QO_MS);
    qosopt_builder_add_task(builder, "x.y");
    qosopt_builder_number(builder, "count", 2);
    qosopt_builder_number(builder, "min_probability", 0.999);
    qosopt_builder_pmf(builder, "execution.pmf", TIMES, MASSES, 3);
    qosopt_builder_number(builder, "execution.scale", 0.5);
    qosopt_builder_table(builder, "quality.table", (const double[]){0, 0.25, 1, 1}, 2, 2);
    qosopt_builder_add_task(builder, "t");
    qosopt_builder_time(builder, "deadline", 40 * QO_MS);
    qosopt_builder_time(builder, "max_freeze", 20 * QO_MS);
    qosopt_builder_trace(builder, "execution.trace", TIMES, 4);
    qosopt_builder_number(builder, "execution.skip", 1);
    qosopt_builder_text(builder, "execution.order", "recorded");
    qosopt_builder_add_task(builder, "m");
    qosopt_builder_time(builder, "resolution", 100 * QO_US);
    qosopt_builder_table(builder, "execution.markov.transitions",
                         (const double[]){0.9, 0.1, 0.5, 0.5}, 2, 2);
    qosopt_builder_list(builder, "execution.markov.modes", 2);
    qosopt_builder_time(builder, "execution.markov.modes.1.constant", QO_MS);
    qosopt_builder_trace(builder, "execution.markov.modes.2.trace", TIMES, 4);
}

static qosopt_scenario *build(void) {
    qosopt_scenario *scenario = NULL;
    cr_assert_eq(qosopt_builder_build(context, builder, &scenario), QOSOPT_OK, "%s",
                 qosopt_context_error(context));
    return scenario;
}

Test(builder, gives_what_the_same_yaml_gives) {
    describe();
    qosopt_scenario *const scenario = build();
    qosopt_result *results[] = {outcome_of(context, qosopt_optimise, "%s", SAME), NULL};
    cr_assert_eq(qosopt_optimise(context, scenario, &results[1]), QOSOPT_OK);
    char *texts[2];
    for (int i = 0; i < 2; i++) {
        cr_assert_eq(qosopt_result_render(context, results[i], QOSOPT_FORMAT_JSON, &texts[i]),
                     QOSOPT_OK);
        qosopt_result_free(results[i]);
    }
    cr_expect_str_eq(texts[0], texts[1]);
    qosopt_text_free(texts[0]);
    qosopt_text_free(texts[1]);
    qosopt_scenario_free(scenario);
}

Test(builder, reads_back) {
    describe();
    qosopt_scenario *const scenario = build();
    cr_expect_str_eq(qosopt_scenario_name(scenario), "a: b");
    cr_expect(qosopt_scenario_task_count(scenario) == 3 && !qosopt_scenario_has_budgets(scenario));
    cr_expect_eq(qosopt_scenario_platform(scenario, QOSOPT_PLATFORM_BANDWIDTH), 0.475);
    cr_expect_eq(qosopt_scenario_task_time(scenario, 1, QOSOPT_TASK_DEADLINE), 40 * QO_MS);
    cr_expect_eq(qosopt_scenario_task_setting(scenario, 0, QOSOPT_SETTING_MAX_MISS_PROBABILITY),
                 0.001);
    cr_expect(isnan(qosopt_scenario_task_setting(scenario, 0, QOSOPT_SETTING_MIN_QUALITY)));
    cr_expect_eq(qosopt_scenario_task_quality(scenario, 0, 0.5), 0.625);
    cr_expect_str_eq(qosopt_scenario_task_text(scenario, 2, QOSOPT_TEXT_SHAPE), "markov");
    cr_expect_eq(qosopt_scenario_task_transition(scenario, 2, 1, 0), 0.5);
    double times[3], masses[3];
    cr_assert_eq(qosopt_scenario_task_execution(scenario, 0, 0, times, masses, 3), 3);
    cr_expect(times[2] == 4.5e6 && fabs(masses[2] - 0.1) < 1e-15);
    /* A mode's trace is taken as a histogram. */
    cr_assert_eq(qosopt_scenario_task_execution(scenario, 2, 1, times, masses, 2), 3);
    cr_expect(times[1] == 3e6 && masses[0] == 0.5 &&
              qosopt_scenario_task_execution(scenario, 2, 2, times, masses, 2) == 0);
    qosopt_scenario_free(scenario);
}

static void expect_failure(const char *message) {
    qosopt_scenario *scenario = NULL;
    cr_expect_eq(qosopt_builder_build(context, builder, &scenario), QOSOPT_BAD_INPUT);
    cr_expect(!scenario && strstr(qosopt_context_error(context), message), "%s",
              qosopt_context_error(context));
}

Test(builder, names_the_task_and_the_key_of_the_first_fault) {
    expect_failure("at least one task");
    describe();
    qosopt_builder_number(builder, "weight", NAN);
    expect_failure("tasks.m.weight: `weight` must be a number");
    qosopt_builder_number(builder, "weight", 1);
    qosopt_builder_trace(builder, "execution.trace", (const qosopt_time[]){5, -1}, 2);
    expect_failure("tasks.m.execution.trace: the time of job 2");
    qosopt_builder_time(builder, "peroid", 1);
    qosopt_builder_time(builder, "other", 1);
    expect_failure("Did you mean `period`?");
}

Test(builder, takes_a_series_of_loads) {
    qosopt_builder_add_task(builder, "a");
    qosopt_builder_loads(builder, "execution.load", (const double[]){0.25, 0.5}, 2);
    qosopt_scenario *const scenario = build();
    cr_expect_eq(scenario->tasks->load.samples, 2);
    cr_expect_eq(qo_task_peak_load(scenario->tasks), 0.5);
    qosopt_scenario_free(scenario);
}

Test(builder, one_call_gives_the_miss_probability_of_a_pmf) {
    rng from = {92};
    for (int trial = 0; trial < 30; trial++) {
        const pmf times = random_pmf(&from, SMOOTH, 40);
        const int budget = (int)(pmf_mean(&times) * 1.2) + 1;
        const int periods = 1 + trial % 3;
        qosopt_time nanoseconds[41];
        for (int i = 0; i <= times.last; i++)
            nanoseconds[i] = i * QO_US;
        double miss = 0;
        cr_assert_eq(
            qosopt_miss_probability(context, nanoseconds, times.mass, (size_t)times.last + 1, QO_MS,
                                    trial % 3 ? periods * QO_MS : 0, 0, budget * QO_US, &miss),
            QOSOPT_OK, "%s", qosopt_context_error(context));
        const double truth = reference_miss(&times, budget, periods * budget);
        cr_expect(miss >= truth * (1 - 1e-12) && miss <= truth + 1e-9, "%.15g, not %.15g", miss,
                  truth);
    }
    double miss = 0;
    cr_expect(qosopt_miss_probability(context, TIMES, MASSES, 2, QO_SECOND, 0, 0, QO_MS, &miss) ==
                  QOSOPT_BAD_INPUT &&
              isnan(miss));
}

/* Of 90%, fast takes 10% and slow 50%. */
Test(builder, makes_choices_whose_results_name_the_task_that_was_asked_about) {
    qosopt_builder_add_task(builder, "a");
    qosopt_builder_time(builder, "period", 10 * QO_MS);
    qosopt_builder_number(builder, "count", 3);
    qosopt_builder_number(builder, "min_probability", 0.99);
    qosopt_builder_list(builder, "choices", 2);
    qosopt_builder_text(builder, "choices.1.name", "fast");
    qosopt_builder_number(builder, "choices.1.quality", 38);
    qosopt_builder_time(builder, "choices.1.execution.constant", QO_MS);
    qosopt_builder_text(builder, "choices.2.name", "slow");
    qosopt_builder_number(builder, "choices.slow.quality", 42);
    qosopt_builder_time(builder, "choices.slow.execution.constant", 5 * QO_MS);
    qosopt_scenario *scenario = NULL;
    qosopt_result *result = NULL;
    cr_assert_eq(qosopt_builder_build(context, builder, &scenario), QOSOPT_OK);
    cr_assert_eq(qosopt_optimise(context, scenario, &result), QOSOPT_OK);
    qosopt_scenario_free(scenario);
    const qosopt_scenario *const asked = qosopt_result_scenario(result);
    cr_expect_eq(qosopt_scenario_task_count(asked), 1);
    cr_expect_str_eq(qosopt_scenario_task_choice(asked, 0, 1), "slow");
    cr_expect_null(qosopt_scenario_task_choice(asked, 0, 2));
    for (size_t i = 0; i < 3; i++) {
        cr_expect_str_eq(qosopt_result_task_choice(result, i), i < 2 ? "fast" : "slow");
        cr_expect_eq(qosopt_result_task_entry(result, i), 0);
    }
    cr_expect_null(qosopt_result_task_choice(result, 3));
    qosopt_result_free(result);
}
