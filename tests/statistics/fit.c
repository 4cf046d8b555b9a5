#include "statistics/measured.h"

#include "solver/registry.h"
#include "support/chains.h"

#include <math.h>

/* Usual jobs of 20 to 39 us, and runs of about five slow ones of 35 to 74 us. */
static const chain *known(void) {
    static chain made = {.count = 2, .transitions = {{0.99, 0.01}, {0.2, 0.8}}};
    made.times[0].last = 39;
    made.times[1].last = 74;
    for (int time = 20; time < 75; time++) {
        made.times[0].mass[time] = time < 40 ? 1.0 / 20 : 0;
        made.times[1].mass[time] = time >= 35 ? 1.0 / 40 : 0;
    }
    return &made;
}

static measured draw(size_t count) {
    rng from = {7};
    double *const times = calloc(count, sizeof *times);
    cr_assert(times);
    for (size_t i = 0, mode = 0; i < count; i++) {
        times[i] = 1000.0 * (mode ? random_int(&from, 35, 74) : random_int(&from, 20, 39));
        mode = random_unit(&from) < (mode ? 0.8 : 0.01);
    }
    return measure(times, count);
}

Test(fit, recovers_the_miss_probability_of_a_known_model_from_more_jobs_than_it_searches) {
    const measured made = draw(200000);
    cr_assert_eq(qosopt_inspection_fit(made.context, made.found, 0, 1), QOSOPT_OK);
    cr_expect_eq(made.found->fit.model->modes.count, 2);
    for (int periods = 1; periods <= 4; periods++) {
        const qo_task truth = task_from_chain(known(), 100, 1, periods);
        qo_task fitted = truth;
        fitted.execution = made.found->fit.model;
        const double ratio = solve_task(&qo_exact_solver, &fitted, 1000, 45).miss /
                             solve_task(&qo_exact_solver, &truth, 1000, 45).miss;
        cr_expect(ratio > 0.8 && ratio < 1.25, "%d periods: %g", periods, ratio);
        qo_workload_release(truth.execution);
    }
    forget(made);
}

/* The tail at each time is no less than the trace's, and no more than with times 0.8% longer. */
Test(fit, the_modes_add_up_to_the_histogram_rounded_up) {
    rng from = {3};
    const size_t count = 9000;
    double *const times = calloc(count, sizeof *times);
    cr_assert(times);
    for (size_t i = 0; i < count; i++)
        times[i] = (i / 50 % 7 ? 1e5 : 2e5) * pow(1 - random_unit(&from), -0.3);
    const measured made = measure(times, count);
    cr_assert_eq(qosopt_inspection_fit(made.context, made.found, 3, 1), QOSOPT_OK);
    const qo_modes *const modes = &made.found->fit.model->modes;
    cr_assert_eq(modes->count, 3);
    for (int step = 0; step < 100; step++) {
        const double time = 1e5 * pow(1.04, step);
        double tail = 0;
        double least = 0;
        double most = 0;
        for (size_t mode = 0; mode < modes->count; mode++)
            for (size_t i = 0; i < modes->times[mode].count; i++)
                tail += (modes->times[mode].points[i].time > time) * modes->shares[mode] *
                        modes->times[mode].points[i].mass * (double)count;
        for (size_t i = 0; i < count; i++) {
            least += times[i] > time;
            most += times[i] * 1.008 > time;
        }
        cr_expect(tail >= least * (1 - 1e-5) && tail <= most * (1 + 1e-5), "%g: %g", time, tail);
    }
    forget(made);
}
