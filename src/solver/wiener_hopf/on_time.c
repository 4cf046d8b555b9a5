/* Steps 6 and 7 of docs/internals/exact-solver.md. With A the sum of the a[k] over k > 0,
 *
 *   P(w = 0) = e^-A,   P(w = k) = e^-A * the coefficient of z^k in exp(a[1] z + ... + a[x] z^x)
 *
 * for every k <= x. The exponential is taken on N points of a circle of radius r < 1, which aliases
 * by at most r^N and magnifies rounding by at most r^-x. */
#include "solver/wiener_hopf/backlog.h"

#include "solver/wiener_hopf/circle.h"
#include "solver/wiener_hopf/coefficients.h"

#include <string.h>

static const double LEAST_MISS = 1e-8;

bool qo_busy_probability(const qo_walk *walk, qo_scratch scratch, qo_estimate *busy, size_t *size) {
    qo_coefficients found = {0};
    /* Every rising step leaves a backlog, so `rising` is a floor under the answer. */
    if (!qo_find_coefficients(walk, qo_walk_tolerance(walk->rising), &scratch, &found))
        return false;
    *busy = (qo_estimate){-expm1(-found.sum), qo_busy_error(found.sum, found.error)};
    *size = found.size;
    return true;
}

/* The N for which r^N and the magnified rounding are both a quarter of the tolerance. */
static double points_for(size_t count, double tolerance) {
    return (double)count * log(tolerance / 4) / log(4 * QO_ROUNDING / tolerance);
}

static bool find_on_time(const qo_walk *walk, const qo_coefficients *found,
                         const qo_lateness *lateness, size_t size, qo_scratch scratch,
                         qo_estimate *on_time) {
    const size_t count = found->count;
    const double damping = qo_on_time_damping(size, count);
    qo_circle circle;
    double *const terms = qo_scratch_take(&scratch, size);
    if (!terms || !qo_circle_init(&circle, &scratch, size))
        return false;
    qo_tilt(found->tilted, 1, -walk->theta / 2 - damping, 0, count, terms);
    terms[0] = -found->sum;
    memset(terms + count, 0, (size - count) * sizeof *terms);
    if (!qo_circle_evaluate(&circle, terms, terms))
        return false;
    qo_exponentiate(terms, size / 2, circle.spare);
    if (!qo_circle_interpolate(&circle, terms, terms))
        return false;
    terms[0] += 1;
    qo_tilt(terms, 1, damping, 0, count, terms);
    const double error = qo_on_time_error(size, count, qo_sum(terms, count), found->error);
    for (size_t k = 0; k < lateness->count; k++)
        terms[(size_t)lateness->first + k] *= 1 - lateness->chance[k];
    *on_time = (qo_estimate){qo_sum(terms, count), error};
    return true;
}

bool qo_miss_from_on_time(const qo_walk *walk, const qo_lateness *lateness, qo_scratch scratch,
                          qo_estimate *miss, size_t *size) {
    const size_t count = (size_t)lateness->first + lateness->count;
    double likely = qo_miss_ceiling(walk, lateness) * walk->rising;
    for (int attempt = 0; attempt < 2 && likely >= LEAST_MISS && count > 0; attempt++) {
        const double tolerance = fmin(5e-11, 5e-5 * likely);
        const double points = points_for(count, tolerance);
        if (points > fmin(QO_MOST_BACKLOG_POINTS, fmax(qo_walk_size_for(walk, tolerance), 4096)) ||
            count > 64 * qo_walk_reach(walk))
            break;
        qo_coefficients found = {.count = count};
        qo_estimate on_time;
        qo_scratch round = scratch;
        if (!qo_find_coefficients(walk, tolerance / (4 * QO_COEFFICIENT_ERRORS), &round, &found) ||
            !find_on_time(walk, &found, lateness, qo_power_of_two_from(fmax(points, 16)), round,
                          &on_time))
            return false;
        *miss = (qo_estimate){1 - on_time.miss, on_time.error};
        *size = found.size;
        if (qo_is_accurate(*miss) || miss->miss > likely)
            break;
        likely = miss->miss - miss->error;
    }
    return true;
}
