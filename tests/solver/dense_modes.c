#include "base/units.h"
#include "solver/registry.h"
#include "support/chains.h"
#include "support/reference.h"

#include <criterion/criterion.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

enum {
    LEVELS = 400
};

/* Runs the recursion on the distribution of backlog and mode until it settles. A part of it stays
 * where it is each time, so that a cycle of modes settles too. */
static double iterated_miss(const chain *of, int supply, int limit) {
    double now[LEVELS][MOST_MODES] = {{1}};
    double miss = 0;
    for (double change = 1; change > 1e-14;) {
        double next[LEVELS][MOST_MODES] = {{0}};
        miss = change = 0;
        for (int w = 0; w < LEVELS; w++)
            for (int i = 0; i < of->count; i++)
                for (int c = 0; now[w][i] > 1e-30 && c <= of->times[i].last; c++) {
                    const double chance = now[w][i] * of->times[i].mass[c];
                    const int left = w + c < supply ? 0 : w + c - supply;
                    miss += w + c > limit ? chance : 0;
                    for (int j = 0; j < of->count; j++)
                        next[left < LEVELS ? left : LEVELS - 1][j] +=
                            chance * of->transitions[i][j];
                }
        for (int w = 0; w < LEVELS; w++)
            for (int i = 0; i < of->count; i++) {
                change += fabs(next[w][i] - now[w][i]);
                now[w][i] += 0.8 * (next[w][i] - now[w][i]);
            }
    }
    return miss;
}

static void check(const qo_task *task, int budget, double truth, int trial) {
    const qosopt_solver *const solvers[] = {&qo_cyclic_reduction_solver,
                                            &qo_logarithmic_reduction_solver};
    for (int i = 0; i < 2; i++) {
        const qosopt_query found = solve_task(solvers[i], task, QO_US, budget);
        cr_expect(found.miss >= truth - 2e-12 && found.miss <= truth + found.error + 2e-12 &&
                      found.error < 1e-9,
                  "%s %d: %.15g with error %.2g, truth %.15g", solvers[i]->name, trial, found.miss,
                  found.error, truth);
    }
}

static void draw_transitions(rng *from, chain *of, bool cycle) {
    for (int i = 0; i < of->count; i++) {
        double left = 1;
        for (int j = 0; j < of->count; j++)
            left -= of->transitions[i][j] = cycle ? 0 : random_unit(from) / of->count;
        of->transitions[i][(i + 1) % of->count] += left;
    }
}

Test(dense_modes, agree_with_the_iterated_recursion) {
    rng from = {21};
    static chain modes;
    int ordinary = 0;
    for (int trial = 0; trial < 90; trial++) {
        modes.count = random_int(&from, 2, 4);
        for (int i = 0; i < modes.count; i++)
            modes.times[i] =
                random_pmf(&from, random_int(&from, 0, FAMILIES - 1), random_int(&from, 3, 14));
        draw_transitions(&from, &modes, trial % 3 == 0);
        qo_task task = task_from_chain(&modes, 1, 1, 1);
        double mean = 0;
        for (int i = 0; i < modes.count; i++)
            mean += task.execution->modes.shares[i] * pmf_mean(&modes.times[i]);
        qo_workload_release(task.execution);
        const int n = random_int(&from, 1, 2);
        const int k = random_int(&from, 1, 4);
        const int budget = (int)ceil((mean + 1.2) / n);
        task = task_from_chain(&modes, budget, n, k);
        const double truth = iterated_miss(&modes, n * budget, k * budget);
        ordinary += truth > 1e-4 && truth < 0.999;
        check(&task, budget, truth, trial);
        qo_workload_release(task.execution);
    }
    cr_expect_gt(ordinary, 40, "%d", ordinary);
}

Test(dense_modes, modes_that_are_all_alike_change_nothing_at_heavy_load) {
    rng from = {22};
    static chain modes = {.count = 3};
    for (int trial = 0; trial < 12; trial++) {
        pmf times = random_pmf(&from, trial % ONE_POINT, 20);
        const int budget = (int)ceil(pmf_mean(&times));
        pmf_set_mean(&times, 0.999 * budget);
        modes.times[0] = modes.times[1] = modes.times[2] = times;
        draw_transitions(&from, &modes, trial % 4 == 0);
        const int k = random_int(&from, 1, 300);
        const qo_task task = task_from_chain(&modes, budget, 1, k);
        check(&task, budget, reference_miss(&times, budget, k * budget), trial);
        qo_workload_release(task.execution);
    }
}

/* Times of 9, 1 and 1 in turn against a supply of 4 leave 9, 6 and 3 pending. */
Test(dense_modes, a_fixed_cycle_has_a_bounded_backlog) {
    static const chain modes = {
        3, {{9, {[9] = 1}}, {1, {[1] = 1}}, {1, {[1] = 1}}}, {{0, 1, 0}, {0, 0, 1}, {1, 0, 0}}};
    for (int k = 1; k <= 3; k++) {
        const qo_task task = task_from_chain(&modes, 4, 1, k);
        check(&task, 4, (3 - k) / 3.0, k);
        qo_workload_release(task.execution);
    }
}
