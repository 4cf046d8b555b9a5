/* The band of low frequencies, against the whole circle. */
#include "solver/wiener_hopf/band.h"
#include "base/vector.h"
#include "solver/wiener_hopf/backlog.h"
#include "support/random.h"

#include <criterion/criterion.h>
#include <math.h>
#include <stdlib.h>

/* A lognormal that is cut off at 2.5 to 8 times its median. Each mass is then moved by up to
 * `noise` of itself, and one by `spike` of the total. */
static qo_walk random_walk(rng *from, double *mass, int count, double noise, double spike) {
    const double median = count / (2.5 + 5.5 * random_unit(from));
    const double width = 0.15 + 0.25 * random_unit(from);
    for (int i = 0; i < count; i++) {
        const double score = log((i + 1) / median) / width;
        mass[i] = exp(-fmin(score * score / 2, 300)) / (i + 1) * (1 + noise * random_unit(from));
    }
    mass[random_int(from, 0, count - 1)] += spike * qo_sum(mass, (size_t)count);
    const double total = qo_sum(mass, (size_t)count);
    for (int i = 0; i < count; i++)
        mass[i] /= total;
    qo_walk walk = {.mass = mass,
                    .first = -(int64_t)(median * (1.12 + pow(random_unit(from), 2))),
                    .count = (size_t)count,
                    .unit = 1};
    qo_walk_measure(&walk);
    return walk;
}

/* Returns whether the band gave an answer. */
static bool compare(rng *from, double noise, double spike) {
    const int count = random_int(from, 8000, 40000);
    double *const mass = calloc((size_t)count, sizeof *mass);
    cr_assert(mass);
    qo_walk walk = random_walk(from, mass, count, noise, spike);
    cr_assert(walk.drains);
    const int64_t slack = -walk.first * random_int(from, 1, 16) / 4;
    qo_workspace workspace = {0};
    qo_scratch scratch = qo_scratch_of(&workspace);
    qo_estimate band = {NAN, NAN};
    qo_estimate whole;
    size_t size = 0;
    cr_assert(qo_miss_from_band(&walk, slack, scratch, &band, &size));
    if (!isnan(band.miss)) {
        cr_assert(qo_walk_tilt(&walk, &scratch));
        cr_assert(
            qo_miss_probability(&walk, &(qo_lateness){.first = slack + 1}, scratch, &whole, &size));
        cr_expect(fabs(band.miss - whole.miss) <= band.error + whole.error,
                  "%.17g to within %g, against %.17g to within %g", band.miss, band.error,
                  whole.miss, whole.error);
        cr_expect(qo_is_accurate(band));
    }
    qo_workspace_clear(&workspace);
    free(mass);
    return !isnan(band.miss);
}

Test(band, answers_for_smooth_times) {
    rng from = {1};
    int answered = 0;
    for (int i = 0; i < 60; i++)
        answered += compare(&from, 0, 0);
    cr_expect_geq(answered, 40);
}

Test(band, counts_what_rough_times_have_outside_it) {
    rng from = {2};
    int answered = 0;
    for (int i = 0; i < 60; i++) {
        const double roughness = pow(10, -2 - 7 * random_unit(&from));
        answered += i % 2 ? compare(&from, roughness, 0) : compare(&from, 0, roughness / 100);
    }
    cr_expect(answered > 10 && answered < 55, "%d", answered);
    cr_expect_not(compare(&from, 1, 0));
}
