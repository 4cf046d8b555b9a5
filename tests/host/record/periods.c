/* Cutting readings into periods, against jobs that are known. */
#include "host/record/periods.h"

#include "host/record/rate.h"
#include "support/random.h"

#include <criterion/criterion.h>
#include <math.h>

enum {
    STEPS = 12000
};

Test(periods, finds_the_period_and_follows_its_drift) {
    rng from = {41};
    static float used[STEPS];
    static double jobs[STEPS];
    for (int trial = 0; trial < 40; trial++) {
        const double period = 8 + 42 * random_unit(&from);
        const double load = 0.03 + 0.15 * random_unit(&from);
        size_t count = 0;
        memset(used, 0, sizeof used);
        for (double release = period * random_unit(&from); release + period < STEPS; count++) {
            jobs[count] = period * load * (0.5 + random_unit(&from)) * (count % 12 == 0 ? 2 : 1);
            const double start = release + 0.05 * period * random_unit(&from);
            for (size_t i = (size_t)start; (double)i < start + jobs[count]; i++)
                used[i] +=
                    (float)(fmin((double)i + 1, start + jobs[count]) - fmax((double)i, start));
            release += period * (release < STEPS / 2.0 ? 1.0005 : 0.9995);
        }
        const qo_usage usage = {used, STEPS};
        qo_rate rate;
        qo_periods cut;
        cr_assert(qo_find_rate(usage, 1000000, 0, &rate));
        const double found = 1000 / rate.fps;
        cr_assert_float_eq(found / period, 1, 2e-3, "trial %d: %g, not %g", trial, found, period);
        cr_assert(qo_cut_periods(usage, found, 0, &cut));
        cr_assert_geq(cut.count + 3, count);
        const size_t first = fabs(cut.jobs[0] - jobs[0]) < fabs(cut.jobs[0] - jobs[1]) ? 0 : 1;
        for (size_t i = 0; i + 3 < cut.count; i++)
            cr_assert_float_eq(cut.jobs[i], jobs[first + i], 1e-4, "trial %d, job %zu", trial, i);
        cr_expect_eq(cut.overruns, 0);
        free(cut.jobs);
    }
}

Test(periods, noise_has_none_and_a_program_that_never_rests_overruns) {
    rng from = {42};
    static float used[STEPS];
    for (size_t i = 0; i < STEPS; i++)
        used[i] = (float)(0.8 + 0.2 * random_unit(&from));
    qo_rate rate;
    qo_periods cut;
    cr_assert(qo_find_rate((qo_usage){used, STEPS}, 1000000, 0, &rate) && rate.fps == 0);
    cr_assert(qo_cut_periods((qo_usage){used, STEPS}, 20, 0, &cut));
    cr_expect_eq(cut.overruns, cut.count);
    free(cut.jobs);
}
