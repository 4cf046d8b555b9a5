#include "statistics/measured.h"

#include <math.h>

/* Even, exponential, heavy-tailed, two-valued, and with rare outliers. */
static double *independent_times(uint64_t seed, size_t count) {
    rng from = {seed};
    double *const times = calloc(count, sizeof *times);
    cr_assert(times);
    for (size_t i = 0; i < count; i++) {
        const double u = 1 - random_unit(&from);
        const double shapes[] = {1 + u, 1 - log(u), pow(u, -0.5), u < 0.2 ? 3 : 1,
                                 u < 0.002 ? 100 : 1 + u};
        times[i] = round(1e5 * shapes[seed % 5]);
    }
    return times;
}

static qo_patterns patterns_of(double *times, size_t count) {
    const measured made = measure(times, count);
    const qo_patterns found = made.found->patterns;
    forget(made);
    return found;
}

Test(statistics, independent_jobs_show_no_pattern) {
    for (uint64_t seed = 0; seed < 150; seed++) {
        const size_t count = (size_t[]){100, 1000, 6000}[seed % 3];
        const qo_patterns found = patterns_of(independent_times(seed, count), count);
        cr_expect(found.tested && !found.period && !found.warm_up && !found.drifts &&
                      !found.correlated,
                  "seed %d: %zu %zu %d %d", (int)seed, found.period, found.warm_up, found.drifts,
                  found.correlated);
    }
}

Test(statistics, planted_patterns_are_found_and_no_others) {
    const size_t count = 9000;
    for (uint64_t seed = 0; seed < 25; seed += 5) {
        for (int plant = 0; plant < 5; plant++) {
            double *const times = independent_times(seed, count);
            for (size_t i = 0; i < count; i++)
                times[i] *=
                    (double[]){i % 12 ? (i % 3 ? 1 : 2) : 4, i % 250 ? 1 : 8, i < 60 ? 2 : 1,
                               i ? 1 : 30, 1 + 0.15 * (double)i / (double)count}[plant];
            const qo_patterns found = patterns_of(times, count);
            cr_expect_eq(found.period, ((size_t[]){12, 250, 0, 0, 0})[plant], "%d: %zu", plant,
                         found.period);
            cr_expect(labs((long)found.warm_up - (long[]){0, 0, 60, 1, 0}[plant]) <=
                          3 * (plant == 2),
                      "%d: %zu", plant, found.warm_up);
            cr_expect_eq(found.drifts, plant == 4, "%d", plant);
        }
    }
}

Test(statistics, figures_match_closed_forms_and_an_outlier_leaves_the_histogram_readable) {
    for (int outlier = 0; outlier <= 1; outlier++) {
        double *const times = independent_times(0, 1000);
        for (size_t i = 0; i < 1000; i++)
            times[i] = outlier && i == 857 ? 1e9 : (double)(i * 7 % 1000 + 1); /* 857 held 1000 */
        const measured made = measure(times, 1000);
        const qo_summary *const summary = &made.found->summary;
        cr_expect(outlier ||
                  (summary->mean == 500.5 && fabs(summary->stddev - sqrt((1e6 - 1) / 12)) < 1e-9));
        cr_expect_eq(summary->percentile_count, 6);
        for (size_t i = 0; i < summary->percentile_count; i++)
            cr_expect_eq(summary->percentiles[i].time, round(10 * summary->percentiles[i].percent));
        double jobs = 0;
        for (size_t i = 0; i < summary->bin_count; i++) {
            jobs += summary->bins[i].mass;
            cr_expect_leq(summary->bins[i].mass, 100);
        }
        cr_expect_eq(jobs, 1000);
        forget(made);
    }
}
