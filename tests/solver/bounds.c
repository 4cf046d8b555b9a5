#include "base/units.h"
#include "solver/registry.h"
#include "support/outcome.h"
#include "support/reference.h"
#include "support/tasks.h"

#include <criterion/criterion.h>
#include <math.h>

static double beta_probability(const char *keys) {
    qosopt_result *const result =
        outcome_of(NULL, qosopt_analyse,
                   "tasks: [{name: a, period: 100ms, server_period: 50ms, budget: 22500us, %s,\n"
                   "  execution: {beta: {a: 2, b: 7, min: 0us, max: 99500us, step: 500us}}}]",
                   keys);
    const double probability = result->reservations[0].probability;
    qosopt_result_free(result);
    return probability;
}

/* The three decimals that Palopoli et al. print for this task. */
Test(bounds, analytic_gives_the_published_value_for_each_delta) {
    cr_expect_eq(floor(1000 * beta_probability("solver: analytic, delta: Q")), 892);
    cr_expect_eq(floor(1000 * beta_probability("solver: analytic")), 906);
    cr_expect_float_eq(beta_probability("solver: analytic, delta: q / 45"), 0.012, 5e-4);
    cr_expect_float_eq(beta_probability("solver: analytic, delta: 500us"), 0.012, 5e-4);
}

Test(bounds, the_best_delta_is_the_best_of_all_and_still_a_bound) {
    rng from = {31};
    for (int trial = 0; trial < 100; trial++) {
        const pmf execution = random_pmf(&from, trial % FAMILIES, random_int(&from, 10, 100));
        const int budget = (int)(pmf_mean(&execution) * (0.6 + random_unit(&from))) + 1;
        qo_task task = task_from_pmf(&execution, budget, 2, 2);
        double least = 1;
        for (int delta = 1; delta <= budget; delta++) {
            task.options.delta = (qo_delta){QO_DELTA_TIME, delta * QO_US};
            least = fmin(least, solve_task(&qo_analytic_solver, &task, QO_US, budget).miss);
        }
        task.options.delta.kind = QO_DELTA_BEST;
        cr_assert_eq(solve_task(&qo_analytic_solver, &task, QO_US, budget).miss, least);
        cr_assert_geq(least, reference_miss(&execution, 2 * budget, 2 * budget) * (1 - 1e-12));
        qo_workload_release(task.execution);
    }
}

/* Three passes of the recursion from the exponential tail, written out directly. */
Test(bounds, gamma_is_three_passes_from_the_exponential_tail) {
    const pmf execution = {.last = 7, .mass = {[1] = 0.7, [4] = 0.2, [7] = 0.1}};
    double low = 0.01;
    double high = 5;
    for (int round = 0; round < 60; round++) {
        const double rate = (low + high) / 2;
        *(0.7 * exp(-2 * rate) + 0.2 * exp(rate) + 0.1 * exp(4 * rate) < 1 ? &low : &high) = rate;
    }
    double tail[5][40];
    for (int x = 0; x < 40; x++)
        tail[0][x] = exp(-low * (x + 1));
    for (int pass = 1; pass <= 4; pass++)
        for (int x = 0; x < 40 - 2 * pass; x++)
            tail[pass][x] = 0.7 * tail[pass - 1][x + 2] +
                            0.2 * (x < 1 ? 1 : tail[pass - 1][x - 1]) +
                            0.1 * (x < 4 ? 1 : tail[pass - 1][x - 4]);
    for (int k = 1; k <= 6; k++)
        cr_expect_float_eq(solve_pmf(&qo_gamma_solver, &execution, 3, 1, k).miss,
                           tail[4][3 * (k - 1)], 1e-11);
}

Test(bounds, a_bound_reports_the_exact_probability_too) {
    qosopt_result *const result =
        outcome_of(NULL, qosopt_optimise,
                   "platform: {bandwidth: 40%%}\nsolver: gamma\n"
                   "tasks: [{name: a, period: 5us, execution: {pmf: [[1, 3], [3, 1]], unit: us}}]");
    cr_expect_float_eq(result->reservations[0].exact_probability, 2.0 / 3, 1e-9);
    qosopt_result_free(result);
}

Test(bounds, a_simulation_follows_its_seed_and_proves_nothing) {
    const double first = beta_probability("solver: simulation, simulated_jobs: 50000");
    cr_expect_eq(first, beta_probability("solver: simulation, simulated_jobs: 50000"));
    cr_expect_neq(first, beta_probability("solver: simulation, simulated_jobs: 50000, seed: 2"));
    cr_expect(first < 0.93353 && first > 0.92);
    qosopt_result *const result =
        outcome_of(NULL, qosopt_optimise,
                   "tasks: [{name: a, period: 5ms, solver: simulation, simulated_jobs: 5000,\n"
                   "  execution: {uniform: {min: 1ms, max: 6ms}}}]");
    cr_expect(result->verdict == QOSOPT_FEASIBLE && has_note(&result->warnings, "proves nothing"));
    qosopt_result_free(result);
}
