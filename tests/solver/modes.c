#include "base/units.h"
#include "solver/registry.h"
#include "support/chains.h"
#include "support/reference.h"

#include <criterion/criterion.h>
#include <math.h>

static qosopt_query solve_chain(const qosopt_solver *solver, const chain *of, int budget, int n,
                                int k) {
    const qo_task task = task_from_chain(of, budget, n, k);
    const qosopt_query query = solve_task(solver, &task, QO_US, budget);
    qo_workload_release(task.execution);
    return query;
}

/* Against cyclic reduction, which shares none of the method. Returns the truth. */
static double check(const chain *of, int budget, int n, int k, int trial, int *imprecise) {
    const qosopt_query truth = solve_chain(&qo_cyclic_reduction_solver, of, budget, n, k);
    const qosopt_query found = solve_chain(&qo_exact_solver, of, budget, n, k);
    const double slack = truth.error + 1e-14 * truth.miss + 1e-240;
    cr_expect(found.miss >= truth.miss - slack && found.miss - found.error <= truth.miss + slack &&
                  found.error < 1e-9,
              "trial %d: %.15g with error %.2g on %zu points, truth %.15g with error %.2g", trial,
              found.miss, found.error, found.transform_size, truth.miss, truth.error);
    *imprecise += found.error > 1e-3 * fmax(truth.miss, 1e-12);
    return truth.miss;
}

Test(modes, agree_with_cyclic_reduction) {
    rng from = {41};
    int ordinary = 0;
    int imprecise = 0;
    for (int trial = 0; trial < 400; trial++) {
        const chain of = random_chain(&from, trial % 3 == 0, 40);
        const int n = random_int(&from, 1, 2);
        const double supply = chain_mean(&of) * (1.03 + 2 * pow(random_unit(&from), 2));
        const double truth =
            check(&of, (int)ceil(supply / n), n, random_int(&from, 1, 4 * n), trial, &imprecise);
        ordinary += truth > 1e-9 && truth < 0.999;
    }
    cr_expect(ordinary > 200 && imprecise <= 4, "%d ordinary, %d imprecise", ordinary, imprecise);
}

Test(modes, agree_with_cyclic_reduction_up_to_999_permille_load) {
    rng from = {42};
    int imprecise = 0;
    for (int trial = 0; trial < 60; trial++) {
        chain of = random_chain(&from, trial % 3 == 0, 25);
        const int budget = (int)ceil(chain_mean(&of));
        const double factor = budget * (trial % 2 ? 0.999 : 0.99) / chain_mean(&of);
        for (int i = 0; i < of.count; i++) {
            const double mean = pmf_mean(&of.times[i]) * factor;
            of.times[i].last = (int)fmax(of.times[i].last, mean + 2);
            pmf_set_mean(&of.times[i], mean);
        }
        check(&of, budget, 1, random_int(&from, 1, trial % 5 ? 4 : 3000), trial, &imprecise);
    }
    cr_expect_eq(imprecise, 0);
}

Test(modes, identical_modes_are_independent_jobs) {
    rng from = {43};
    for (int trial = 0; trial < 12; trial++) {
        chain of = random_chain(&from, trial % 2, 10);
        for (int i = 0; i < of.count; i++)
            of.times[i] = i ? of.times[0] : random_pmf(&from, trial % ONE_POINT, 1000);
        const int budget = (int)(pmf_mean(&of.times[0]) * 1.2) + 1;
        const qosopt_query found = solve_chain(&qo_exact_solver, &of, budget, 1, 2);
        const double truth = solve_pmf(&qo_exact_solver, &of.times[0], budget, 1, 2).miss;
        cr_expect_float_eq(found.miss, truth, 1e-9, "%d: %.12g with error %.2g, not %.12g", trial,
                           found.miss, found.error, truth);
    }
}

/* One long job and three short ones leave backlogs of 0, 6, 4 and 2 at a supply of 4. */
Test(modes, a_cycle_of_constant_times_is_counted_exactly) {
    chain cycle = {.count = 4};
    for (int i = 0; i < 4; i++) {
        cycle.times[i].last = i ? 2 : 10;
        cycle.times[i].mass[cycle.times[i].last] = 1;
        cycle.transitions[i][(i + 1) % 4] = 1;
    }
    cr_expect_eq(solve_chain(&qo_exact_solver, &cycle, 3, 1, 9).miss, 1);
    cr_expect_eq(solve_chain(&qo_exact_solver, &cycle, 4, 1, 1).miss, 0.75);
    cr_expect_eq(solve_chain(&qo_exact_solver, &cycle, 4, 1, 2).miss, 0.25);
    cr_expect_float_eq(solve_chain(&qo_exact_solver, &cycle, 5, 1, 1).miss, 0.5, 1e-10);
    cr_expect_eq(solve_chain(&qo_exact_solver, &cycle, 5, 1, 2).miss, 0);
}

/* So rare a miss is lost in rounding, and more points cannot bring it out. */
Test(modes, the_circle_stops_growing_at_the_rounding) {
    rng from = {43};
    int rare = 0;
    for (int trial = 0; trial < 100; trial++) {
        chain of = random_chain(&from, false, 40);
        for (pmf *times = of.times; times < of.times + of.count; times++) {
            double total = 0;
            for (int i = 0; i <= times->last; i++)
                total += times->mass[i] *= exp(-0.05 * i * i);
            for (int i = 0; i <= times->last; i++)
                times->mass[i] /= total;
        }
        const int budget = (int)ceil(chain_mean(&of)) + random_int(&from, 1, 6);
        const int deadline = random_int(&from, 2, 4);
        const qo_task task = task_from_chain(&of, budget, 1, deadline);
        qosopt_problem problem;
        qo_error error;
        qo_workspace workspace = {0};
        cr_assert_eq(qo_problem_init(&problem, &task, QO_US, &error), QOSOPT_OK);
        qosopt_query query = {.budget = budget,
                              .deadline_periods = deadline,
                              .scratch = qo_scratch_of(&workspace),
                              .failure = &error,
                              .tolerance = 1e-9};
        cr_assert_eq(qo_exact_solver.solve(&problem, NULL, &query), QOSOPT_OK);
        const qosopt_query truth = solve_task(&qo_cyclic_reduction_solver, &task, QO_US, budget);
        cr_expect_geq(query.miss, truth.miss * (1 - 1e-14) - truth.error, "trial %d", trial);
        cr_expect_leq(query.transform_size, 1 << 16, "trial %d", trial);
        rare += query.error > 1e-9 * fmax(query.miss, 1e-18);
        qo_workspace_clear(&workspace);
        qo_problem_clear(&problem);
        qo_workload_release(task.execution);
    }
    cr_expect_gt(rare, 0);
}

/* The errors of the usual mode are then large beside the whole tail of the rare one. */
Test(modes, a_mode_that_is_seldom_entered_needs_no_long_circle) {
    rng from = {44};
    for (int trial = 0; trial < 40; trial++) {
        const double entry = pow(10, -7 - 2 * random_unit(&from));
        const int longest = random_int(&from, 24, 30);
        chain of = {.count = 2,
                    .times = {{.last = 60}, {.last = longest}},
                    .transitions = {{1 - entry, entry}, {0.05, 0.95}}};
        double total = 0;
        for (int i = 1; i <= 60; i++)
            total += of.times[0].mass[i] = exp(-pow(log(i / 5.5) / 0.33, 2) / 2) / i;
        for (int i = 1; i <= 60; i++) {
            of.times[0].mass[i] /= total;
            of.times[1].mass[i] = i <= longest ? 1.0 / longest : 0;
        }
        const int budget = random_int(&from, 10, 12);
        const int deadline = random_int(&from, 3, 7);
        int imprecise = 0;
        check(&of, budget, 2, deadline, trial, &imprecise);
        cr_expect_eq(imprecise, 0, "trial %d", trial);
        cr_expect_leq(solve_chain(&qo_exact_solver, &of, budget, 2, deadline).transform_size, 2048,
                      "trial %d", trial);
    }
}
