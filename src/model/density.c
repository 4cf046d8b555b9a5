#include "model/density.h"

#include "base/vector.h"

#include <float.h>

/* The mass on either side of a time. The smaller one is precise; the other is its complement. */
typedef struct split {
    double below, above;
} split;

/* A distribution with the constants that every cell needs. */
typedef struct density {
    const qo_distribution *of;
    double location, spread; /* of the underlying normal */
    double log_beta;
} density;

static double log_gamma(double x) {
    int sign = 0; /* plain lgamma writes a global */
    return lgamma_r(x, &sign);
}

static density density_of(const qo_distribution *distribution) {
    density result = {distribution, distribution->mean, distribution->stddev, 0};
    if (distribution->shape == QO_LOGNORMAL) {
        const double ratio = distribution->stddev / distribution->mean;
        const double variance = log1p(ratio * ratio);
        result.location = log(distribution->mean) - variance / 2;
        result.spread = sqrt(variance);
    } else if (distribution->shape == QO_BETA) {
        result.log_beta = log_gamma(distribution->a) + log_gamma(distribution->b) -
                          log_gamma(distribution->a + distribution->b);
    }
    return result;
}

static double score_of(const density *shape, double time) {
    return ((shape->of->shape == QO_LOGNORMAL ? log(time) : time) - shape->location) /
           shape->spread;
}

/* The regularised incomplete beta function by the continued fraction of DLMF 8.17.22, for x below
 * the mean, where it converges fast. y is 1 - x. */
static double beta_tail(double a, double b, double log_beta, double x, double y) {
    enum {
        MOST_TERMS = 20000
    };
    double numerator = 1;
    double denominator = 0;
    double fraction = 1;
    for (int term = 1; term < MOST_TERMS; term++) {
        const int half = term / 2;
        const double m = half;
        const double coefficient = term % 2
                                       ? -(a + m) * (a + b + m) * x / ((a + 2 * m) * (a + term))
                                       : m * (b - m) * x / ((a + term - 1) * (a + term));
        denominator = 1 / (1 + coefficient * denominator + DBL_MIN);
        numerator = 1 + coefficient / numerator + DBL_MIN;
        fraction *= numerator * denominator;
        if (fabs(numerator * denominator - 1) <= DBL_EPSILON)
            break;
    }
    return exp(a * log(x) + b * log(y) - log_beta) / (a * fraction);
}

static split from_tail(double tail, bool upper) {
    return upper ? (split){1 - tail, tail} : (split){tail, 1 - tail};
}

static split split_at(const density *shape, double time) {
    const qo_distribution *const of = shape->of;
    time = fmin(fmax(time, of->min), of->max);
    if (of->shape == QO_NORMAL || of->shape == QO_LOGNORMAL) {
        const double score = score_of(shape, time);
        return from_tail(erfc(fabs(score) * M_SQRT1_2) / 2, score > 0);
    }
    const double x = (time - of->min) / (of->max - of->min);
    const double y = (of->max - time) / (of->max - of->min);
    if (of->shape == QO_UNIFORM)
        return (split){x, y};
    if (x < (of->a + 1) / (of->a + of->b + 2))
        return from_tail(beta_tail(of->a, of->b, shape->log_beta, x, y), false);
    return from_tail(beta_tail(of->b, of->a, shape->log_beta, y, x), true);
}

static double mass_between(split left, split right) {
    return fmax(0, left.above < 0.5 ? left.above - right.above : right.below - left.below);
}

/* The continued fraction is slow, so where the logarithm of a beta density is nearly straight over
 * a cell, its mass comes from the midpoint value and the even derivatives up to the fourth. The
 * first term left out is below 1e-15 of the mass. Other cells get -1. */
QO_VECTORISED static void smooth_beta_masses(const density *shape, double start, double width,
                                             double *masses, int count) {
    const double min = shape->of->min;
    const double max = shape->of->max;
    const double a = shape->of->a - 1;
    const double b = shape->of->b - 1;
    const double cell = width / (max - min);
    const double log_beta = shape->log_beta;
#pragma omp simd
    for (int i = 0; i < count; i++) {
        const double middle = start + (i + 0.5) * width;
        const double x = fabs(middle - min) / (max - min);
        const double y = fabs(max - middle) / (max - min);
        const double u = cell / x;
        const double v = cell / y;
        const double d1 = a * u - b * v;
        const double d2 = -(a * u * u + b * v * v);
        const double d3 = 2 * (a * u * u * u - b * v * v * v);
        const double d4 = -6 * (a * u * u * u * u + b * v * v * v * v);
        const double second = d2 + d1 * d1;
        const double fourth = d4 + 4 * d1 * d3 + 3 * d2 * d2 + (6 * d2 + d1 * d1) * d1 * d1;
        const double mass =
            exp(a * log(x) + b * log(y) - log_beta) * cell * (1 + second / 24 + fourth / 1920);
        /* A cell that reaches past an end of the range has a u or v of 1 or more. */
        const double roughness = (u + v) / 0.008 + fabs(d1) / 0.02 + fabs(d2) / 1.5e-4;
        masses[i] = roughness < 1 ? mass : -1;
    }
}

/* Likewise for a normal or a lognormal, in the normal's own score, where the derivatives are
 * Hermite's polynomials. The cells at the ends, which may be cut short, are left to the caller. */
QO_INLINE void smooth_scores(const density *shape, double start, double width, double *masses,
                             int count, bool logarithmic) {
    const double location = shape->location;
    const double scale = 1 / shape->spread;
    masses[0] = masses[count - 1] = -1;
#pragma omp simd
    for (int i = 1; i < count - 1; i++) {
        const double from = start + i * width;
        const double time = fabs(from);
        const double cell = (logarithmic ? log1p(width / time) : width) * scale;
        const double score = ((logarithmic ? log(time) : from) - location) * scale + cell / 2;
        const double square = score * score < 1400 ? score * score : 1400;
        const double second = (square - 1) * cell * cell;
        const double fourth = ((square - 6) * square + 3) * cell * cell * cell * cell;
        const double mass =
            exp(-square / 2) * cell * (1 + second / 24 + fourth / 1920) / sqrt(2 * M_PI);
        const double roughness = cell * (fabs(score) + 3) / 0.025 + (square < 1200 ? 0 : 1.0);
        masses[i] = roughness < 1 ? mass : -1;
    }
}

QO_VECTORISED static void smooth_normal_masses(const density *shape, double start, double width,
                                               double *masses, int count) {
    if (shape->of->shape == QO_LOGNORMAL)
        smooth_scores(shape, start, width, masses, count, true);
    else
        smooth_scores(shape, start, width, masses, count, false);
}

void qo_density_masses(const qo_distribution *distribution, double start, double width,
                       double *masses, size_t count) {
    const density shape = density_of(distribution);
    split left = split_at(&shape, distribution->min);
    bool left_known = true;
    const bool has_smooth_cells = distribution->shape != QO_UNIFORM;
    if (has_smooth_cells)
        (distribution->shape == QO_BETA ? smooth_beta_masses : smooth_normal_masses)(
            &shape, start, width, masses, (int)count);
    for (size_t i = 0; i < count; i++) {
        const double from = start + (double)i * width;
        if (has_smooth_cells && masses[i] >= 0) {
            left_known = false;
            continue;
        }
        if (!left_known)
            left = split_at(&shape, from);
        const double to = i + 1 < count ? start + (double)(i + 1) * width : distribution->max;
        const split right = split_at(&shape, to);
        masses[i] = mass_between(left, right);
        left = right;
        left_known = true;
    }
}

double qo_distribution_far_end(const qo_distribution *distribution) {
    const density shape = density_of(distribution);
    const double value = shape.location + 8.8 * shape.spread;
    return distribution->shape == QO_LOGNORMAL ? exp(value) : value;
}

double qo_distribution_mass_above_max(const qo_distribution *distribution) {
    const density shape = density_of(distribution);
    return erfc(score_of(&shape, distribution->max) * M_SQRT1_2) / 2;
}
