#include "solver/dense/dense.h"
#include "support/reference.h"
#include "support/tasks.h"

#include <criterion/criterion.h>
#include <math.h>

enum {
    SOLVERS = 3
};

static const qosopt_solver *const solvers[SOLVERS] = {
    &qo_cyclic_reduction_solver, &qo_logarithmic_reduction_solver, &qo_companion_solver};

/* Never below the truth, within the stated error of it, and with an error that draws no warning.
 * The reference itself is good to about 1e-12 of its value. */
static void check_against(double truth, const pmf *execution, int budget, int n, int k, int trial) {
    for (int i = 0; i < SOLVERS; i++) {
        const qosopt_query found = solve_pmf(solvers[i], execution, budget, n, k);
        cr_expect(found.miss >= truth * (1 - 2e-12) - 1e-240 &&
                      found.miss - truth <= found.error + 2e-12 * truth + 1e-240 &&
                      found.error <= fmin(1e-9, 1e-6 * truth + 1e-240),
                  "%s %d: %.15g with error %.2g, truth %.15g", solvers[i]->name, trial, found.miss,
                  found.error, truth);
    }
}

static double check(const pmf *execution, int budget, int n, int k, int trial) {
    const double truth = reference_miss(execution, n * budget, k * budget);
    check_against(truth, execution, budget, n, k, trial);
    return truth;
}

Test(dense, agrees_with_elimination_on_every_family) {
    rng from = {11};
    int tiny = 0;
    int ordinary = 0;
    for (int trial = 0; trial < 560; trial++) {
        const pmf execution = random_pmf(&from, trial % FAMILIES, random_int(&from, 3, 90));
        const int n = random_int(&from, 1, 3);
        const double mean = pmf_mean(&execution);
        const double supply = mean * 1.02 + (execution.last - mean) * pow(random_unit(&from), 2);
        const int k = trial % 3 ? random_int(&from, 1, 4 * n) : n;
        const double truth = check(&execution, (int)ceil(supply / n), n, k, trial);
        tiny += truth > 0 && truth < 1e-8;
        ordinary += truth > 1e-3 && truth < 0.999;
    }
    cr_expect(tiny > 50 && ordinary > 100, "%d tiny, %d ordinary", tiny, ordinary);
}

Test(dense, agrees_with_elimination_up_to_999_permille_load) {
    rng from = {12};
    for (int trial = 0; trial < 48; trial++) {
        pmf execution = random_pmf(&from, trial % ONE_POINT, random_int(&from, 6, 40));
        const int n = random_int(&from, 1, 2);
        const int budget = (int)ceil(pmf_mean(&execution) / n);
        pmf_set_mean(&execution, n * budget * (trial % 5 < 3 ? 0.999 : 0.99));
        check(&execution, budget, n, random_int(&from, 1, trial % 7 ? 4 : 5000), trial);
    }
}

Test(dense, matches_the_closed_form_of_a_simple_walk) {
    const double ups[] = {1e-200, 1e-30, 1e-12, 1e-3, 0.3, 0.4995, 0.499995};
    for (int i = 0; i < 7; i++)
        for (int k = 1; k < 6000; k *= 7) {
            const pmf execution = {.last = 2, .mass = {1 - ups[i], 0, ups[i]}};
            const long double ratio = execution.mass[2] / (long double)execution.mass[0];
            check_against((double)powl(ratio, k), &execution, 1, 1, k, 10000 * i + k);
        }
}

Test(dense, tiny_masses_at_either_end_do_no_harm) {
    for (int exponent = 2; exponent < 240; exponent += exponent / 2)
        for (int ends = 1; ends <= 3; ends++) {
            pmf execution = {.last = 90, .mass = {[20] = 0.5, [27] = 0.2, [41] = 0.3}};
            execution.mass[0] = ends & 1 ? pow(10, -exponent) : 0;
            execution.mass[90] = ends & 2 ? pow(10, -exponent) : 0;
            pmf_normalise(&execution);
            check(&execution, 30, 1, ends, exponent);
            check(&execution, 45, 1, ends, exponent);
        }
}

Test(dense, a_step_that_is_nearly_always_zero_loses_no_precision) {
    pmf execution = {.last = 12, .mass = {[7] = 3e-14, [10] = 1, [12] = 1e-14}};
    pmf_normalise(&execution);
    cr_expect_gt(check(&execution, 10, 1, 1, 0), 0.1);
}

/* Without its common step, the first would be a matrix of 3000 rows. */
Test(dense, a_lattice_is_divided_out_or_solved_as_it_is) {
    const pmf narrow = {.last = 4, .mass = {0.5, 0.3, 0, 0, 0.2}};
    const pmf wide = {.last = 4000, .mass = {[0] = 0.5, [1000] = 0.3, [4000] = 0.2}};
    check_against(reference_miss(&narrow, 2, 3), &wide, 1000, 2, 3, 0);
    const pmf execution = {.last = 200, .mass = {[50] = 0.5, [100] = 0.3, [200] = 0.2}};
    for (int budget = 99; budget <= 101; budget++)
        check(&execution, budget, 1, 1 + budget % 3, budget);
}

Test(dense, edge_cases_are_exact) {
    const pmf constant = {.last = 8, .mass = {[6] = 1}};
    const pmf padded = {.last = 20, .mass = {[4] = 0.25, [6] = 0.5, [8] = 0.25}};
    for (int i = 0; i < SOLVERS; i++) {
        cr_expect_eq(solve_pmf(solvers[i], &constant, 6, 1, 1).miss, 0);
        cr_expect_eq(solve_pmf(solvers[i], &constant, 5, 1, 100).miss, 1);
        cr_expect_eq(solve_pmf(solvers[i], &padded, 6, 1, 1000).miss, 1, "the supply is the mean");
        const double remote = solve_pmf(solvers[i], &padded, 7, 1, 1000000000).miss;
        cr_expect(remote > 0 && remote < 1e-300, "%g", remote);
    }
}

Test(dense, random_arrivals_agree_with_the_exact_solver) {
    rng from = {13};
    int ordinary = 0;
    for (int trial = 0; trial < 112; trial++) {
        const pmf execution = random_pmf(&from, trial % FAMILIES, random_int(&from, 3, 40));
        const pmf gaps = random_pmf(&from, trial % ONE_POINT, random_int(&from, 60, 200));
        qo_task task = task_from_pmf(&execution, 20, 1, random_int(&from, 1, 8));
        task.arrivals = task_from_pmf(&gaps, 1, 1, 1).execution;
        const int budget = random_int(&from, 5, 20);
        const qosopt_query exact = solve_task(&qo_exact_solver, &task, 1000, budget);
        ordinary += exact.miss > 1e-6 && exact.miss < 0.999;
        for (int i = 0; i < SOLVERS; i++) {
            const qosopt_query found = solve_task(solvers[i], &task, 1000, budget);
            cr_expect(fabs(found.miss - exact.miss) <= found.error + exact.error + 1e-15 &&
                          found.error < 1e-9,
                      "%s %d: %.15g, not %.15g", solvers[i]->name, trial, found.miss, exact.miss);
        }
        qo_workload_release(task.arrivals);
        qo_workload_release(task.execution);
    }
    cr_expect_gt(ordinary, 20, "%d", ordinary);
}

/* Rare long jobs put many roots close to the unit circle, and smooth times cluster them. */
Test(dense, awkward_roots_under_heavy_load_draw_no_warning) {
    rng from = {15};
    for (int trial = 0; trial < 24; trial++) {
        pmf execution =
            random_pmf(&from, trial % 2 ? RARE_OUTLIER : SMOOTH, random_int(&from, 60, 160));
        const int budget = (int)ceil(pmf_mean(&execution));
        pmf_set_mean(&execution, 0.999 * budget);
        const qosopt_query exact = solve_pmf(&qo_exact_solver, &execution, budget, 1, 1000);
        for (int i = 0; i < SOLVERS; i++) {
            const qosopt_query found = solve_pmf(solvers[i], &execution, budget, 1, 1000);
            cr_expect(fabs(found.miss - exact.miss) <= found.error + exact.error &&
                          found.error < 1e-9,
                      "%s %d: error %.2g", solvers[i]->name, trial, found.error);
        }
    }
}

/* Refinement could hide a broken method, so each must find the ladder by itself. */
Test(dense, each_method_is_accurate_before_refinement) {
    qo_dense_method *const methods[SOLVERS] = {qo_cyclic_reduction, qo_logarithmic_reduction,
                                               qo_companion_roots};
    qo_lapack *const lapack = qo_lapack_open("liblapacke.so.3");
    rng from = {14};
    for (int trial = 0; trial < 30; trial++) {
        pmf execution = random_pmf(&from, trial % 2 ? SPIKY : BIMODAL, 100);
        const int budget = (int)ceil(pmf_mean(&execution));
        pmf_set_mean(&execution, budget * (trial % 5 ? 0.8 : 0.999));
        const qo_task task = task_from_pmf(&execution, budget, 1, 1);
        qosopt_problem problem;
        qo_error error;
        cr_assert_eq(qo_problem_init(&problem, &task, 1000, &error), QOSOPT_OK);
        qo_workspace workspace = {0};
        qo_scratch scratch = qo_scratch_of(&workspace);
        qo_steps steps = qo_steps_outline(&problem, budget);
        cr_assert(qo_steps_fill(&steps, &problem, budget, &scratch));
        long double heights[100] = {0};
        cr_assert_eq(methods[trial % SOLVERS](lapack, &steps, heights), QOSOPT_OK);
        double busy = 0;
        for (size_t k = 0; k < steps.up; k++)
            busy += (double)heights[k];
        const double exact = solve_pmf(&qo_exact_solver, &execution, budget, 1, 1).miss;
        cr_expect_float_eq(busy, exact, 1e-9, "%d", trial);
        qo_workspace_clear(&workspace);
        qo_problem_clear(&problem);
        qo_workload_release(task.execution);
    }
    qo_lapack_release(lapack);
}
