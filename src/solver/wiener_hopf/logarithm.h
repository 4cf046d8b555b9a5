/* Steps 3 and 4 of docs/internals/exact-solver.md: g = -log(1 - phi) at one point of the circle |z|
 * = e^(theta / 2), for use inside vector loops. There |phi| < 1, so 1 - phi stays in the right
 * half-plane and the logarithm has no branch to cross. */
#ifndef QO_SOLVER_WIENER_HOPF_LOGARITHM_H
#define QO_SOLVER_WIENER_HOPF_LOGARITHM_H

#include "base/vector.h"

#include <stdbool.h>

/* |1 - phi|^2. */
QO_INLINE double qo_gap(double re, double im) {
    return (1 - re) * (1 - re) + im * im;
}

/* The real part, precise when phi is small. */
QO_INLINE double qo_log_small(double re, double im) {
    return -0.5 * log1p(re * (re - 2) + im * im);
}

/* The real part after dividing 1 - phi by `divisor`, precise when phi is near 1. */
QO_INLINE double qo_log_divided(double re, double im, double divisor) {
    return 0.5 * log(divisor * divisor / qo_gap(re, im));
}

QO_INLINE double qo_log_angle(double re, double im) {
    return atan(im / (1 - re));
}

/* Most of the circle has a small phi, and there the series phi + phi^2 / 2 + ... is faster than the
 * functions. Within each radius, that many terms are as precise. */
enum {
    QO_FEW_TERMS = 10,
    QO_MANY_TERMS = 16
};
#define QO_FEW_TERMS_RADIUS 0.04
#define QO_MANY_TERMS_RADIUS 0.135

/* Real coefficients allow a real recurrence: the sum is first * phi - second * |phi|^2. */
QO_INLINE double qo_series_term(double re, double im, int terms, bool first) {
    double next = 0;
    double current = 1.0 / terms;
#pragma GCC unroll 16
    for (int n = terms - 1; n > 0; n--) {
        const double term = 1.0 / n - (re * re + im * im) * next + 2 * re * current;
        next = current;
        current = term;
    }
    return first ? current : next;
}

QO_INLINE double qo_series_re(double re, double im, int terms) {
    return qo_series_term(re, im, terms, true) * re -
           qo_series_term(re, im, terms, false) * (re * re + im * im);
}

QO_INLINE double qo_series_im(double re, double im, int terms) {
    return qo_series_term(re, im, terms, true) * im;
}

#endif
