/* The terms of the error limit, in the order of docs/internals/exact-solver.md. With a+ the part of
 * -log(1 - phi) that has positive powers, and W(z) = exp(a+(z) - a+(1)) the backlog's generating
 * function, an error d(z) in a+ changes W, to first order, by
 *
 *   W(z) (d(z) - d(1))
 *
 * A constant that is called measured has no proof. tests/solver/high_precision.c and full_size.c
 * hold all of them to answers that are proved in Arb. */
#include "solver/wiener_hopf/error_limit.h"

#include <math.h>

/* Measured, in multiples of QO_ROUNDING. */
enum {
    SUM_ROUNDINGS = 8,       /* in a+(1), relative to it */
    MISS_ROUNDINGS = 16,     /* in the sum over late jobs, relative to it */
    ENERGY_ROUNDINGS = 2,    /* in the energy of phi, relative to it */
    BAND_ROUNDINGS = 8,      /* in a+ on a band, relative to rho / (1 - rho) */
    DEFLATED_ROUNDINGS = 32, /* in a coefficient, after dividing out the two roots */
    THETA_ROUNDINGS = 64,    /* in theta, relative to it, besides the walk's condition */
    TAIL_ROUNDINGS = 4       /* times those of the late jobs, in the sum over the tails of modes */
};

/* Measured: the relative rounding of the ceiling, which is a sum of positive terms. */
static const double CEILING_ROUNDING = 1e-12;

/* LATER_TURNS is above 1 / (1 - e^(1 - E)) for every E from LEAST_EXPONENT on. */
static const double LATER_TURNS = 1.01;
static const double LEAST_EXPONENT = 10;

/* See on_time_gain. */
static const double ON_TIME_ERRORS = 4;
static const double LEAST_ON_TIME = 1e-6;

/* An error in the masses moves theta by E|X| / |E X| times as much. */
static double theta_rounding(const qo_walk *walk) {
    return QO_ROUNDING * (THETA_ROUNDINGS + walk->condition);
}

double qo_least_theta(const qo_walk *walk) {
    return walk->theta * (1 - theta_rounding(walk));
}

double qo_ceiling_from(double sum) {
    return fmin(1, sum * (1 + CEILING_ROUNDING));
}

/* With rho = phi(e^(theta / 2)) and E = theta size / 2,
 *
 *   aliasing <= 2 e (log E - log(1 - rho)) e^-E / (1 - e^(1 - E))
 *
 * The coefficients a[k] are not negative and sum, tilted by e^(sk), to -log(1 - phi(e^s)).
 * Chernoff's bound at s = 1 / size and at theta - 1 / size limits the two tails that alias, and
 * since 1 - phi is concave in s, its value at theta / 2 limits it there. */
static double aliasing_factor(const qo_walk *walk, double exponent) {
    return 2 * M_E * (log(exponent) - log(fmax(1 - walk->tilted_sum, DBL_EPSILON)));
}

double qo_walk_aliasing(const qo_walk *walk, double size) {
    const double exponent = walk->theta * size / 2;
    return exponent < LEAST_EXPONENT
               ? INFINITY
               : LATER_TURNS * aliasing_factor(walk, exponent) * exp(-exponent);
}

/* Inverts the limit roughly. The size only sets the work: the error is always that of the limit. */
double qo_walk_size_for(const qo_walk *walk, double tolerance) {
    const double exponent = -log(tolerance);
    return 2 * (exponent + log(1.02 * aliasing_factor(walk, exponent + 6))) / walk->theta;
}

/* Each phi errs by QO_ROUNDING rho. The points' errors are taken to be independent, but for the
 * conjugates, which double them. */
static double mean_rounding(const qo_walk *walk, double noise, double size) {
    return QO_ROUNDING * walk->tilted_sum * 2 * sqrt(noise) / size;
}

/* At these points aliasing can only lower the sum, so the estimate is the middle of its range. */
qo_estimate qo_plain_sum(const qo_walk *walk, double sum, double noise, double size) {
    const double aliasing = qo_walk_aliasing(walk, size) / 2;
    return (qo_estimate){sum + aliasing, aliasing + mean_rounding(walk, noise, size) +
                                             SUM_ROUNDINGS * QO_ROUNDING * fabs(sum)};
}

/* The sum is the difference of two means, and the root adds -log(1 - e^-theta), which errs by at
 * most the relative error of theta. */
double qo_deflated_sum_rounding(const qo_walk *walk, double noise, double size) {
    return 2 * mean_rounding(walk, noise, size) + theta_rounding(walk);
}

double qo_busy_error(double sum, double sum_error) {
    return fmin(1, exp(-sum) * expm1(sum_error));
}

/* On a circle of radius r = e^-damping, aliasing is at most r^size, and rounding grows to
 * QO_ROUNDING r^-count. This makes the two equal. */
double qo_on_time_damping(size_t size, size_t count) {
    return -log(QO_ROUNDING) / (double)(size + count);
}

/* The coefficients are exponents, so their errors are relative to P(w < count). */
double qo_on_time_error(size_t size, size_t count, double within, double sum_error) {
    const double own = 2 * exp(-qo_on_time_damping(size, count) * (double)size);
    return own + fmin(within + own, 1) * expm1(QO_COEFFICIENT_ERRORS * sum_error);
}

/* The band lies half-way round, where both tails have decayed most. They are taken to decay no
 * further, which is not proved. */
double qo_measured_aliasing(double left, size_t size, size_t width) {
    return left * (double)size / (double)width;
}

/* The logarithm magnifies the error of phi by 1 / |1 - phi|. The later transforms add as much as
 * phi had, or with deflation the errors of the two roots. */
double qo_mass_rounding(const qo_walk *walk, bool deflated, double noise, double least_gap) {
    return QO_ROUNDING *
           (noise / least_gap + (deflated ? DEFLATED_ROUNDINGS + walk->condition : noise));
}

/* In W d(z), an error in a tilted coefficient counts by e^(-theta k / 2) lateness(k), and spreads
 * by at most E[e^(theta w / 2)] <= 2. W d(1) is relative to the answer. */
static double late_gain(qo_late_jobs sum) {
    return 2 * sum.largest + fabs(sum.miss);
}

/* The same error seen from the jobs on time, which is less when nearly all are late. W (d(z) -
 * d(1)) is 0 at z = 1, so the late jobs gain what those on time lose. More backlog puts no job on
 * time, so each of the two parts moves them by at most |d| P(on time).
 *
 * That gives 2 P(on time). The rest is a measured margin for the last two transforms, whose errors
 * need not sum to 0: as much again, the tilt over the backlogs that can be on time, and a floor,
 * since 1 - miss has few digits here. The cap on the exponent only prevents overflow. */
static double on_time_gain(const qo_walk *walk, qo_late_jobs sum) {
    return ON_TIME_ERRORS * (fabs(1 - sum.miss) + LEAST_ON_TIME) *
           exp(fmin(walk->theta * sum.end / 2, 50));
}

qo_error_parts qo_late_jobs_error(const qo_walk *walk, qo_late_jobs sum) {
    return (qo_error_parts){
        .aliasing = sum.deflated ? sum.masses.aliasing * late_gain(sum)
                                 : QO_PLAIN_ALIASING * qo_walk_aliasing(walk, sum.size),
        .rounding = sum.masses.rounding * fmin(late_gain(sum), on_time_gain(walk, sum)) +
                    MISS_ROUNDINGS * QO_ROUNDING * fabs(sum.miss)};
}

/* An error under 1e-16 does not show in a probability of being on time. */
double qo_band_tolerance(double miss) {
    return fmax(fmin(5e-11, qo_walk_tolerance(miss)), fmin(1e-16, 9 * qo_walk_tolerance(miss)));
}

/* A sequence whose rises and falls sum to V has a transform of at most V / |e^(iw) - 1|. The V of
 * phi^n is at most rho^(n - 1) times that of phi, and a positive power needs a rising step. Either
 * limits a+, and so W - W(0). The inequality of Cauchy and Schwarz then leaves the energy of phi,
 * and the mean of |e^(iw) - 1|^-4. */
double qo_band_outside_error(const qo_walk *walk, const qo_band_sums *sums, double edge,
                             double outside) {
    const double rho = walk->tilted_sum;
    const double variation =
        fmin(sums->rising_variation + sums->variation * (-log1p(-rho) / rho - 1),
             sums->rising_variation / (1 - rho));
    const double cotangent = 1 / tan(edge / 2);
    const double energy = outside + ENERGY_ROUNDINGS * QO_ROUNDING * sums->energy;
    return sums->discount * variation * exp(variation / (2 * sin(edge / 2))) *
           sqrt(energy * cotangent * (1 + cotangent * cotangent / 3) / (8 * M_PI));
}

/* By Parseval's identity, the energy that the band lacks lies outside it. There |phi| <= 1 / 2
 * gives |h| <= |phi|^2, so that energy also limits the h that was left out of a+. */
double qo_band_error(const qo_walk *walk, const qo_band_sums *sums) {
    const double chord = 2 * sin(sums->edge / 2);
    const double rho = walk->tilted_sum;
    if (!(sums->variation <= chord / 2 && rho < 1))
        return INFINITY;
    const double outside = fabs(sums->energy - sums->band_energy);
    const double left_out = outside + ENERGY_ROUNDINGS * QO_ROUNDING * sums->energy;
    const double exponent = BAND_ROUNDINGS * QO_ROUNDING * rho / (1 - rho);
    return QO_PLAIN_ALIASING * qo_walk_aliasing(walk, sums->size) +
           sums->idle * qo_band_outside_error(walk, sums, sums->edge, outside) +
           sums->idle * sums->discount *
               (left_out * sums->by_outside + exponent * sums->by_exponent +
                QO_ROUNDING * (rho * sums->by_phi + sums->by_angle)) +
           fabs(sums->miss) * (left_out / chord + exponent + MISS_ROUNDINGS * QO_ROUNDING);
}

double qo_tails_noise(double residual, double largest) {
    return residual + QO_ROUNDING * largest;
}

/* The tails are in units of u e^(-t x) with A(e^t) u <= u, so the equation does not enlarge an
 * error in them. The fit of the geometric weight can. */
double qo_late_modes_error(qo_late_modes sum) {
    return QO_LEVERAGE * sum.gain * (sum.noise + sum.leftover) + sum.growth * sum.moment +
           TAIL_ROUNDINGS * QO_ROUNDING * (MISS_ROUNDINGS + sum.condition) * fabs(sum.miss);
}

/* An error d that enters once a cycle adds up to about d (1 + (x + c) / (stride drift)) at x. Here
 * c is how far the walk goes while a mode lasts: a step, and the variance 2 drift / theta over its
 * size. */
double qo_cycle_magnification(double step, double stride, double theta, double spread,
                              double drift) {
    return 1 + step / drift + 2 / (theta * spread * stride);
}

/* Each round also rounds, and by the same amounts. */
double qo_cycle_growth(double change, double stride, double drift) {
    return (change / stride + 2 * DBL_EPSILON) / drift;
}
