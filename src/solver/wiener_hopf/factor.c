/* Steps 4, 7 and 8 of docs/internals/exact-solver.md. By Spitzer's identity, with a+ the part of
 * -log(1 - phi) that has positive powers, the backlog's generating function is
 *
 *   W(z) = exp(a+(z) - a+(1)) */
#include "solver/wiener_hopf/factor.h"

#include "solver/wiener_hopf/circle.h"
#include "solver/wiener_hopf/logarithm.h"

#include <string.h>

static bool evaluate_steps(const qo_circle *circle, const qo_walk *walk, size_t from, size_t to,
                           double *values) {
    qo_circle_wrap(circle, walk->tilted + from, walk->tilted_first + (int64_t)from, to - from,
                   values);
    return qo_circle_evaluate(circle, values, values);
}

QO_VECTORISED static void divide_by_complement(double *up, const double *down, size_t count) {
#pragma omp simd
    for (size_t j = 0; j < count; j++) {
        const double x = 1 - down[2 * j];
        const double y = down[2 * j + 1];
        const double re = up[2 * j];
        const double im = up[2 * j + 1];
        const double scale = 1 / (x * x + y * y);
        up[2 * j] = (re * x - im * y) * scale;
        up[2 * j + 1] = (re * y + im * x) * scale;
    }
}

/* When rising steps are rare, the rounding of the falling ones would drown them. But 1 - phi =
 * (1 - down)(1 - up / (1 - down)), and the first factor has no positive powers, so the small
 * quotient can stand for phi. `*peak` is the largest modulus and `*noise` scales its error. */
static bool evaluate_phi(const qo_circle *circle, const qo_walk *walk, bool deflate, double *values,
                         double *peak, double *noise, qo_scratch scratch) {
    *peak = *noise = walk->tilted_sum;
    if (deflate || walk->rising > 1e-4)
        return evaluate_steps(circle, walk, 0, walk->tilted_count, values);
    const size_t zero = (size_t)-walk->tilted_first;
    double *const down = qo_scratch_take(&scratch, circle->size);
    if (!down || !evaluate_steps(circle, walk, 0, zero, down) ||
        !evaluate_steps(circle, walk, zero, walk->tilted_count, values))
        return false;
    divide_by_complement(values, down, circle->size / 2);
    const double complement = 1 - qo_sum(walk->tilted, zero);
    *peak = qo_sum(walk->tilted + zero, walk->tilted_count - zero) / complement;
    *noise = *peak / complement;
    return true;
}

/* |z - 1|^2 / |z|^2 at each point, from the sine of half its angle, pi (2j + 1/2) / size. */
static void fill_divisors(const qo_circle *circle, double theta, double *divisors) {
    const size_t quarter = circle->size / 4;
    const double step = 2 * M_PI / (double)circle->size;
    double *const sines = divisors + 2 * quarter;
    const double near = expm1(-theta / 2) * expm1(-theta / 2);
    const double far = 4 * exp(-theta / 2);
    qo_phases(step / 4, step, quarter, sines + quarter, sines);
    for (size_t j = 0; j < quarter; j++)
        divisors[j] = near + far * sines[j] * sines[j];
    qo_phases(3 * step / 4, step, quarter, sines + quarter, sines);
    for (size_t j = 0; j < quarter; j++)
        divisors[2 * quarter - 1 - j] = near + far * sines[j] * sines[j];
}

QO_INLINE double logarithms_as(double *values, size_t count, bool small, const double *divisors,
                               bool deflate) {
    double least_gap = 4;
#pragma omp simd reduction(min : least_gap)
    for (size_t j = 0; j < count; j++) {
        const double re = values[2 * j];
        const double im = values[2 * j + 1];
        values[2 * j] =
            small ? qo_log_small(re, im) : qo_log_divided(re, im, deflate ? divisors[j] : 1);
        values[2 * j + 1] = qo_log_angle(re, im);
        least_gap = qo_gap(re, im) < least_gap ? qo_gap(re, im) : least_gap;
    }
    return sqrt(least_gap);
}

/* Returns the least |1 - phi|. */
QO_VECTORISED static double take_logarithms(double *values, size_t count, double peak,
                                            const double *divisors) {
    if (divisors)
        return logarithms_as(values, count, false, divisors, true);
    if (peak < 0.75)
        return logarithms_as(values, count, true, NULL, false);
    return logarithms_as(values, count, false, NULL, false);
}

/* What is left of the terms over a band one step wide, taken as if they decayed no further. They
 * will be summed against weights that rise and fall only once, so what counts is the swing of their
 * running sum. */
static double leftover(const double *terms, size_t size, size_t reach) {
    const size_t width = reach < size / 16 ? size / 16 : reach < size / 2 ? reach + 1 : size / 2;
    const double *const band = terms + (size - width) / 2;
    double sum = 0;
    double lowest = 0;
    double highest = 0;
    for (size_t k = 0; k < width; k++) {
        sum += band[k];
        lowest = sum < lowest ? sum : lowest;
        highest = sum > highest ? sum : highest;
    }
    return qo_measured_aliasing(2 * (highest - lowest), size, width);
}

/* Multiplies by the geometric factor that deflating took out. */
static void restore_tail(qo_backlog *backlog, double theta) {
    const double share = -expm1(-theta);
    long double mass = 0;
    for (size_t k = 0; k < backlog->count; k++) {
        mass += share * (backlog->mass[k] - mass);
        backlog->mass[k] = (double)mass;
    }
}

bool qo_factorise(const qo_walk *walk, size_t size, bool deflate, qo_scratch *scratch,
                  qo_backlog *backlog) {
    const size_t half = size / 2;
    qo_circle circle;
    double peak = 0;
    double noise = 0;
    double *const terms = qo_scratch_take(scratch, size);
    qo_scratch rest = *scratch;
    if (!terms || !qo_circle_init(&circle, &rest, size) ||
        !evaluate_phi(&circle, walk, deflate, terms, &peak, &noise, rest))
        return false;
    if (deflate)
        fill_divisors(&circle, walk->theta, circle.spare);
    const double least_gap = take_logarithms(terms, half, peak, deflate ? circle.spare : NULL);
    if (!qo_circle_interpolate(&circle, terms, terms))
        return false;
    *backlog =
        (qo_backlog){.mass = terms,
                     .count = half,
                     .geometric = deflate,
                     .error = {.aliasing = deflate ? leftover(terms, size, qo_walk_reach(walk)) : 0,
                               .rounding = qo_mass_rounding(walk, deflate, noise, least_gap)}};

    terms[0] = 0;
    memset(terms + half, 0, half * sizeof *terms);
    qo_tilt(terms, 1, -walk->theta / 2, 0, half, circle.spare);
    const double idle = exp(-qo_sum(circle.spare, half));
    if (!qo_circle_evaluate(&circle, terms, terms))
        return false;
    qo_exponentiate(terms, half, circle.spare);
    if (!qo_circle_interpolate(&circle, terms, terms))
        return false;
    if (deflate)
        backlog->error.aliasing += idle * leftover(terms, size, qo_walk_reach(walk));
    terms[0] = 1;
    qo_tilt(terms, idle, -walk->theta / 2, 0, half, terms);
    if (deflate)
        restore_tail(backlog, walk->theta);
    return true;
}
