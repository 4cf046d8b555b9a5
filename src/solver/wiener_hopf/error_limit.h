/* Every term of the exact solver's error limit. The other files measure, and pass what they find to
 * these functions. docs/internals/exact-solver.md has the steps. */
#ifndef QO_SOLVER_WIENER_HOPF_ERROR_LIMIT_H
#define QO_SOLVER_WIENER_HOPF_ERROR_LIMIT_H

#include "solver/wiener_hopf/walk.h"

#include <float.h>

/* Measured: what the tables, the FFT and the vector functions together add to a value of modulus
 * 1. */
#define QO_ROUNDING (16 * DBL_EPSILON)

/* The methods divide their tolerance by these to choose a size. */
enum {
    /* The first x coefficients err by at most twice what their sum does, and that sum counts once.
     */
    QO_COEFFICIENT_ERRORS = 3,
    /* The coefficients err by at most the proved aliasing and half as much again for those cut off,
     * normalising doubles that, and the exponential wraps round once more. */
    QO_PLAIN_ALIASING = 4,
    /* Measured: how much a residual can tilt the fit of the geometric weight. */
    QO_LEVERAGE = 8
};

/* The two parts of an error. More points lower only the first. */
typedef struct qo_error_parts {
    double aliasing, rounding;
} qo_error_parts;

/* Step 2: a theta that is not above the true one, and Lundberg's ceiling from its sum. */
double qo_least_theta(const qo_walk *walk);
double qo_ceiling_from(double sum);

/* Step 5: a proved limit on how much sampling -log(1 - phi) at `size` points changes a+(1), and
 * the size that brings it under `tolerance`. */
double qo_walk_aliasing(const qo_walk *walk, double size);
double qo_walk_size_for(const qo_walk *walk, double tolerance);

/* Steps 6 and 8: a+(1) from the mean over `size` points, and the rounding of the deflated mean.
 * `noise` is the sum of the squares of what an error of 1 in phi adds at half of the points. */
qo_estimate qo_plain_sum(const qo_walk *walk, double sum, double noise, double size);
double qo_deflated_sum_rounding(const qo_walk *walk, double noise, double size);

/* Step 6: the error of 1 - exp(-sum). */
double qo_busy_error(double sum, double sum_error);

/* Step 7, by the jobs on time: the rate that damps an exponential of `count` terms on `size`
 * points, and the error of the answer. `within` is the sum of those terms. */
double qo_on_time_damping(size_t size, size_t count);
double qo_on_time_error(size_t size, size_t count, double within, double sum_error);

/* Step 8: the aliasing of `size` terms, from the `left` in a band of `width` of them. */
double qo_measured_aliasing(double left, size_t size, size_t width);

/* Steps 7 and 8, by the late jobs. `noise` scales the error of phi, and `least_gap` is the least
 * |1 - phi|. This is the rounding of the tilted masses, summed. */
double qo_mass_rounding(const qo_walk *walk, bool deflated, double noise, double least_gap);

typedef struct qo_late_jobs {
    double miss;
    double largest;        /* of lateness(k) e^(-theta k / 2) */
    double end;            /* the least backlog with which every job is late */
    double size;           /* of the circle */
    bool deflated;         /* and so with measured aliasing */
    qo_error_parts masses; /* tilted, and summed */
} qo_late_jobs;

qo_error_parts qo_late_jobs_error(const qo_walk *walk, qo_late_jobs sum);

/* Step 7, on a band of the circle. The masses are tilted, and the means are over all its points. */
typedef struct qo_band_sums {
    double energy, band_energy;         /* the mean of |phi|^2, and the band's share of it */
    double variation, rising_variation; /* the sums of the masses' rises and falls */
    double discount;                    /* e^(-theta x / 2) */
    double size, edge;                  /* of the circle, and the angle at which the band ends */
    double idle, miss;
    /* What the mean over the band gains from an error of 1 in a+, in phi, in the mean of |h|
     * outside the band, and relative to the angle of z^x. */
    double by_exponent, by_phi, by_outside, by_angle;
} qo_band_sums;

/* The error to aim for. The whole circle seldom comes near its own tolerance, so this is less. */
double qo_band_tolerance(double miss);

/* What the points past `edge` can add, over W(0), if their share of the energy is `outside`. */
double qo_band_outside_error(const qo_walk *walk, const qo_band_sums *sums, double edge,
                             double outside);
double qo_band_error(const qo_walk *walk, const qo_band_sums *sums);

/* Step 13, in the units of the tails: the part of their error that more points do not lower. */
double qo_tails_noise(double residual, double largest);

typedef struct qo_late_modes {
    double miss;
    double gain, moment;    /* what an error in the tails of 1, and of x, adds to it */
    double noise, leftover; /* errors of the first kind */
    double growth;          /* of the second */
    double condition;       /* E|X| / |E X| */
} qo_late_modes;

double qo_late_modes_error(qo_late_modes sum);

/* How much an error in the tails counts at x, if the geometric weight was fitted over `length`. */
static inline double qo_fit_spread(double x, double tilt, double length) {
    /* An error in that weight grows with distance, until the decay wins. */
    return 1 + (x < 2 / tilt ? x : 2 / tilt) / length;
}

/* Step 14: by how much an error that enters once a cycle adds up at 0, and what it and rounding add
 * with each x. `step` is the longest step in strides, and `spread` and `drift` are E|X| and
 * |E X|. */
double qo_cycle_magnification(double step, double stride, double theta, double spread,
                              double drift);
double qo_cycle_growth(double change, double stride, double drift);

#endif
