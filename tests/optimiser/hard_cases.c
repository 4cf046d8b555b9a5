/* Scenarios that once drew a false or a weak claim. */
#include "support/outcome.h"
#include "support/outside.h"
#include "support/process.h"

static double field(json_t *object, const char *group, const char *name) {
    json_t *const inner = json_object_get(object, group);
    json_t *const value =
        json_object_get(json_is_array(inner) ? json_array_get(inner, 0) : inner, name);
    cr_assert(json_is_number(value), "%s.%s", group, name);
    return json_number_value(value);
}

Test(hard_cases, the_automatic_server_period_costs_no_more_than_a_long_one) {
    const char *const path = CASES "auto-period-worse.yaml";
    json_t *const automatic = qo_process_json(QO_RUN("optimise", path, "--format=json"), 0);
    json_t *const chosen = qo_process_json(
        QO_RUN("optimise", path, "--format=json", "--set=tasks.a.server_period=16ms"), 0);
    cr_expect_leq(field(automatic, "bandwidth", "used"), field(chosen, "bandwidth", "used"));
    cr_expect_geq(field(automatic, "tasks", "server_period_us"), 4000);
    json_decref(automatic);
    json_decref(chosen);
}

/* The exact solver's figure holds for every order of service, so nothing safe can be below it. */
Test(hard_cases, an_unaligned_simulation_promises_no_more_than_the_guarantee) {
    const char *const path = CASES "simulation-unaligned.yaml";
    json_t *const simulated = qo_process_json(QO_RUN("optimise", path, "--format=json"), 0);
    json_t *const exact =
        qo_process_json(QO_RUN("optimise", path, "--format=json", "--set=tasks.a.solver=exact"), 0);
    cr_expect_geq(field(simulated, "tasks", "budget_us"), field(exact, "tasks", "budget_us"));
    json_decref(simulated);
    json_decref(exact);
}

Test(hard_cases, a_tight_fit_is_found) {
    json_t *const result =
        qo_process_json(QO_RUN("optimise", (CASES "infeasible-but-fits.yaml"), "--format=json"), 0);
    json_t *const cpus = json_object_get(json_object_get(result, "bandwidth"), "cpus");
    cr_assert_gt(json_array_size(cpus), 1);
    for (size_t i = 0; i < json_array_size(cpus); i++)
        cr_expect_leq(json_number_value(json_object_get(json_array_get(cpus, i), "used")),
                      field(result, "bandwidth", "cap"));
    json_decref(result);
}

Test(hard_cases, floors_beyond_the_cap_are_proved_infeasible) {
    json_t *const result = qo_process_json(QO_RUN("optimise", (CASES "auto-period-worse.yaml"),
                                                  "--format=json", "--set=platform.bandwidth=20%"),
                                           3);
    cr_expect(json_is_true(json_object_get(result, "proved")));
    json_decref(result);
}

Test(hard_cases, a_weighted_sum_with_modes_is_within_one_percent_of_its_bound) {
    json_t *const result = qo_process_json(
        QO_RUN("optimise", (CASES "loose-bound-weighted.yaml"), "--format=json"), 0);
    const double value = field(result, "objective", "value");
    const double bound = field(result, "objective", "bound");
    cr_expect(value <= bound && bound <= 1.01 * value, "%g and %g", value, bound);
    json_decref(result);
}

static void expect_evaluations(qo_process run, int most) {
    const char *const line = strstr(run.err, "evaluations");
    cr_assert(line && strstr(run.out, "Optimal"), "%s", run.err);
    cr_expect_leq(strtol(line + strlen("evaluations"), NULL, 10), most, "%s", line);
    qo_process_clear(&run);
}

/* Beside the three plain budgets that each task starts from, and the one that is checked. */
Test(hard_cases, buffered_streams_with_modes_take_few_evaluations) {
    expect_evaluations(QO_RUN("optimise", (CASES "slow-markov-64.yaml"), "--stats"), 64 * 4 + 160);
}

/* At a miss rate of 1e-9 a grid step is worth 1e-11 of quality, and the qualities span 20. */
Test(hard_cases, rare_misses_take_no_more_evaluations_than_common_ones) {
    static const char yaml[] =
        "platform: {bandwidth: 50%}\n"
        "defaults: {period: 40ms, deadline: 80ms, quality: {linear: {scale: 10, offset: 30}}}\n"
        "tasks:\n"
        "- {name: a, execution: {lognormal: {mean: 3ms, stddev: 1ms, max: 40ms}}}\n"
        "- {name: b, execution: {lognormal: {mean: 3100us, stddev: 1ms, max: 40ms}}}\n"
        "- {name: c, execution: {lognormal: {mean: 4ms, stddev: 1ms, max: 40ms}},\n"
        "   quality: {linear: {scale: 10, offset: 40}}}\n";
    expect_evaluations(QO_RUN_WITH((qo_wiring){.input = yaml}, "optimise", "-", "--stats"), 3 * 6);
}

Test(hard_cases, the_order_of_the_tasks_changes_nothing) {
    enum {
        TASKS = 24
    };
    static const char *const objectives[] = {"weighted-sum", "max-min"};
    for (size_t objective = 0; objective < 2; objective++) {
        qosopt_result *results[2];
        for (int way = 0; way < 2; way++) {
            qo_text tasks = {0};
            for (int i = 0; i < TASKS; i++) {
                const int task = way ? TASKS - 1 - i : i;
                qo_text_printf(&tasks,
                               "- {name: s%d, weight: %d, execution: {lognormal: {mean: %dus, "
                               "stddev: 1ms, max: 20ms}}}\n",
                               task, 1 + task % 3, 3000 + 170 * (task / 2));
            }
            results[way] = outcome_of(NULL, qosopt_optimise,
                                      "platform: {cpus: 4}\nobjective: %s\nresolution: 10us\n"
                                      "defaults: {period: 40ms, min_probability: 50%%}\ntasks:\n%s",
                                      objectives[objective], qo_text_string(&tasks));
            qo_text_clear(&tasks);
        }
        cr_expect(objective > 0 || results[0]->verdict == QOSOPT_FEASIBLE);
        for (int i = 0; i < TASKS; i++) {
            const qo_reservation *const a = &results[0]->reservations[i];
            const qo_reservation *const b = &results[1]->reservations[TASKS - 1 - i];
            cr_expect(a->budget == b->budget && a->cpu == b->cpu, "%s", a->name);
        }
        qosopt_result_free(results[0]);
        qosopt_result_free(results[1]);
    }
}

/* Far out in the tail, many budgets differ in quality by less than rounding. */
Test(hard_cases, a_sum_that_reaches_its_bound_is_proved) {
    qosopt_result *const result =
        outcome_of(NULL, qosopt_optimise,
                   "platform: {scheduler: cgroup, cpus: 2}\nobjective: weighted-sum\n"
                   "tasks: [{name: a, period: 40ms, deadline: 80ms, threads: 3, weight: 4,\n"
                   "  execution: {markov: {transitions: [[0.9, 0.1], [0.3, 0.7]], modes: [\n"
                   "    {lognormal: {mean: 16ms, stddev: 5100us, max: 64ms}},\n"
                   "    {lognormal: {mean: 32ms, stddev: 4679us, max: 128ms}}]}}}]");
    cr_expect_eq(result->verdict, QOSOPT_OPTIMAL);
    cr_expect_float_eq(result->value, 4, 1e-14);
    qosopt_result_free(result);
}
