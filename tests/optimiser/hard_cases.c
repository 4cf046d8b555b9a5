/* Scenarios that once drew a false or a weak claim. */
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

/* Beside the three plain budgets that each task starts from. */
Test(hard_cases, buffered_streams_with_modes_take_few_evaluations) {
    qo_process run = QO_RUN("optimise", (CASES "slow-markov-64.yaml"), "--stats");
    const char *const line = strstr(run.err, "evaluations");
    cr_assert(line && strstr(run.out, "Optimal"), "%s", run.err);
    cr_expect_leq(strtol(line + strlen("evaluations"), NULL, 10), 64 * 3 + 160);
    qo_process_clear(&run);
}
