/* Times on a lattice, with the budget off it and close to overload. */
#include "base/units.h"
#include "solver/registry.h"
#include "solver/responses.h"
#include "support/chains.h"

#include <criterion/criterion.h>
#include <math.h>
#include <stdlib.h>

static chain spread_out(const chain *of, int stride, int offset) {
    chain wide = *of;
    for (int mode = 0; mode < of->count; mode++) {
        wide.times[mode] = (pmf){.last = offset + of->times[mode].last * stride};
        for (int t = 0; t <= of->times[mode].last; t++)
            wide.times[mode].mass[offset + t * stride] = of->times[mode].mass[t];
    }
    return wide;
}

/* The first is as accurate as promised, and their intervals meet. */
static void expect_within(qosopt_query found, qosopt_query other, int trial) {
    cr_expect(found.error < 1e-9 && found.miss >= other.miss - other.error &&
                  found.miss - found.error <= other.miss,
              "trial %d: %.17g less at most %.3g, against %.17g less %.3g", trial, found.miss,
              found.error, other.miss, other.error);
}

static void expect_agreement(qosopt_query one, qosopt_query other, int trial) {
    expect_within(one, other, trial);
    expect_within(other, one, trial);
}

Test(lattice, modes_agree_with_cyclic_reduction) {
    rng from = {81};
    int solved = 0;
    for (int trial = 0; trial < 80; trial++) {
        chain narrow = random_chain(&from, trial % 4 == 0, 4);
        while (narrow.count > 3)
            narrow = random_chain(&from, trial % 4 == 0, 4);
        /* Modes that last for hundreds of jobs. */
        for (int mode = 0; trial % 4 == 1 && mode < narrow.count; mode++)
            for (int to = 0; to < narrow.count; to++)
                narrow.transitions[mode][to] =
                    0.01 * narrow.transitions[mode][to] + 0.99 * (to == mode);
        const chain of = spread_out(&narrow, random_int(&from, 16, 40), random_int(&from, 0, 9));
        const int budget = (int)chain_mean(&of) + (trial % 2 ? 1 : random_int(&from, 2, 9));
        const qo_task task = task_from_chain(&of, budget, 1, trial % 5 == 4 ? 30 : 1 + trial % 3);
        const qosopt_query found = solve_task(&qo_exact_solver, &task, QO_US, budget);
        expect_within(found, solve_task(&qo_cyclic_reduction_solver, &task, QO_US, budget), trial);
        solved +=
            (found.transform_size & (found.transform_size - 1)) != 0; /* no circle has this size */
        qo_workload_release(task.execution);
    }
    cr_expect_gt(solved, 30);
}

/* Two equally likely times, as one mode or as two. */
static qo_task two_times(int longer, int modes, int deadline_periods) {
    chain of = {.count = 2, .transitions = {{0.5, 0.5}, {0.5, 0.5}}};
    of.times[0] = (pmf){.last = 1000, .mass = {[1000] = 1}};
    of.times[1].last = longer;
    of.times[1].mass[longer] = 1;
    if (modes == 2)
        return task_from_chain(&of, 4000, 1, deadline_periods);
    of.times[1].mass[1000] = of.times[1].mass[longer] = 0.5;
    return task_from_pmf(&of.times[1], 4000, 1, deadline_periods);
}

static qosopt_query solve_once(qo_task task, int budget) {
    const qosopt_query found = solve_task(&qo_exact_solver, &task, QO_US, budget);
    qo_workload_release(task.execution);
    return found;
}

/* With the deadline at the period, independent jobs are solved on a circle. */
Test(lattice, a_wide_one_agrees_with_spitzers_identity) {
    for (int spare = 1; spare < 100; spare = 4 * spare + 3)
        expect_agreement(solve_once(two_times(4000, 2, 1), 2500 + spare),
                         solve_once(two_times(4000, 1, 1), 2500 + spare), spare);
}

Test(lattice, later_deadlines_keep_their_accuracy_next_to_overload) {
    for (int periods = 2; periods < 100; periods *= 5)
        expect_agreement(solve_once(two_times(4000, 1, periods), 2501),
                         solve_once(two_times(4000, 2, periods), 2501), periods);
}

/* No common divisor, but nearly one. The miss probability falls as the deadline grows. */
Test(lattice, times_that_are_almost_on_one_keep_their_accuracy_too) {
    const pmf times = {.last = 4003,
                       .mass = {[1000] = 0.25, [2001] = 0.25, [3001] = 0.25, [4003] = 0.25}};
    double before = 1;
    for (int periods = 2; periods <= 200; periods *= 10) {
        const qosopt_query found = solve_pmf(&qo_exact_solver, &times, 2502, 1, periods);
        cr_expect(found.error < 1e-9 && found.miss < before, "%d: %g, %g", periods, found.miss,
                  found.error);
        before = found.miss;
    }
}

Test(lattice, one_backlog_answers_near_and_far_deadlines) {
    const qo_task task = two_times(4000, 1, 1);
    qo_error error;
    qosopt_problem problem;
    qo_workspace workspace = {0};
    cr_assert_eq(qo_problem_init(&problem, &task, QO_US, &error), QOSOPT_OK);
    qo_responses *const responses = qo_responses_new(&problem, 2507, NULL);
    for (int periods = 1; periods <= 1000; periods *= 10) {
        qosopt_query query = {.budget = 2507,
                              .deadline_periods = periods,
                              .scratch = qo_scratch_of(&workspace),
                              .failure = &error};
        cr_assert_eq(qo_responses_answer(responses, &query), QOSOPT_OK);
        expect_agreement(query, solve_once(two_times(4000, 2, periods), 2507), periods);
    }
    qo_responses_free(responses);
    qo_workspace_clear(&workspace);
    qo_problem_clear(&problem);
    qo_workload_release(task.execution);
}
