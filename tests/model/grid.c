#include "model/grid.h"
#include "base/units.h"
#include "model/scenario.h"
#include "platform/registry.h"
#include "support/random.h"

#include <criterion/criterion.h>
#include <math.h>
#include <stdlib.h>

static double density(const qo_distribution *of, double time) {
    const double x = (time - of->min) / (of->max - of->min);
    const double variance = log(1 + pow(of->stddev / of->mean, 2));
    switch (of->shape) {
    case QO_BETA:
        return pow(x, of->a - 1) * pow(1 - x, of->b - 1);
    case QO_NORMAL:
        return exp(-pow((time - of->mean) / of->stddev, 2) / 2);
    case QO_LOGNORMAL:
        return exp(-pow(log(time / of->mean) + variance / 2, 2) / (2 * variance)) / time;
    default:
        return 1;
    }
}

/* Tanh-sinh quadrature, which copes with the ends of a beta density. */
static double integral(const qo_distribution *of, double from, double to) {
    long double sum = 0;
    for (int i = -800; i <= 800; i++) {
        const double u = M_PI_2 * sinh(i / 256.0);
        const double time = from + (to - from) / (1 + exp(-2 * u));
        if (time > from && time < to)
            sum += density(of, time) * cosh(i / 256.0) / (cosh(u) * cosh(u));
    }
    return (double)sum * (to - from);
}

Test(grid, densities_give_each_cell_its_mass) {
    rng from = {5};
    for (int trial = 0; trial < 40; trial++) {
        qo_distribution times = qo_distribution_new(QO_UNIFORM + trial % 4);
        times.min = times.shape <= QO_BETA ? 1e5 * random_unit(&from) : 0;
        times.max = 4e6 + 4e6 * random_unit(&from);
        times.a = 1 + 5 * random_unit(&from);
        times.b = 1 + 12 * random_unit(&from);
        times.mean = 2e6;
        times.stddev = 4e5 + 4e5 * random_unit(&from);
        times.scale = 0.5 + random_unit(&from);
        times.overhead = 12345;
        qo_grid grid;
        qo_error error;
        cr_assert_eq(qo_grid_from(&times, QO_US, &grid, &error), QOSOPT_OK);
        for (int probe = 0; probe < 20; probe++) {
            const int64_t cell = random_int(&from, (int)grid.first, (int)grid.last - 2);
            const double time = ((double)(cell * QO_US) - times.overhead) / times.scale;
            const double tail =
                integral(&times, time, times.max) / integral(&times, times.min, times.max);
            cr_assert_float_eq(qo_grid_beyond(&grid, cell), tail, 1e-10 * tail,
                               "trial %d: %.15g, %.15g", trial, qo_grid_beyond(&grid, cell), tail);
        }
        qo_grid_clear(&grid);
    }
}

Test(grid, times_round_up_after_scale_and_overhead) {
    qo_point *const points = malloc(4 * sizeof *points);
    points[0] = (qo_point){3000, 1};
    points[1] = (qo_point){10000, 2};
    points[2] = (qo_point){20000, 0};
    points[3] = (qo_point){3000, 1};
    qo_distribution times = qo_distribution_new(QO_POINTS);
    qo_distribution_set_points(&times, points, 4);
    times.scale = 1.1;
    times.overhead = 1000;
    qo_grid grid;
    qo_error error;
    cr_assert_eq(qo_grid_from(&times, QO_US, &grid, &error), QOSOPT_OK);
    cr_expect(grid.first == 5 && grid.last == 12 && grid.stride == 7 && grid.mean == 8.5);
    cr_expect(qo_grid_beyond(&grid, 4) == 1 && qo_grid_beyond(&grid, 11) == 0.5);
    qo_grid_clear(&grid);
    qo_distribution_clear(&times);
}

Test(grid, a_probability_is_never_rounded_up) {
    rng from = {6};
    for (int trial = 0; trial < 1000; trial++) {
        const double miss = pow(10, -3 * random_unit(&from));
        const long double gap = 1 - (long double)miss - qo_probability_from_miss(miss);
        cr_assert(gap >= 0 && gap < 2e-16L);
    }
    cr_expect(qo_probability_from_miss(1e-300) < 1 && qo_probability_from_miss(0) == 1);
}

Test(grid, the_automatic_server_period_fits_both_times) {
    const qosopt_time cases[][3] = {{33366700, 33366700, 33366700},
                                    {30 * QO_MS, 20 * QO_MS, 10 * QO_MS},
                                    {2 * QO_MS, 3200 * QO_US, 400 * QO_US},
                                    {33366666, 100 * QO_MS, 33333333}};
    for (int i = 0; i < 4; i++) {
        const qo_task task = {.period = cases[i][0], .deadline = cases[i][1]};
        cr_expect_eq(qo_deadline_platform.auto_server_period(&task), cases[i][2], "case %d", i);
    }
}
