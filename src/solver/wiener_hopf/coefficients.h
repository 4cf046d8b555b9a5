/* The sum of the coefficients a[k] with k > 0, and the first few of them. It takes one pass over
 * the circle, and memory that does not grow with the circle. */
#ifndef QO_SOLVER_WIENER_HOPF_COEFFICIENTS_H
#define QO_SOLVER_WIENER_HOPF_COEFFICIENTS_H

#include "solver/wiener_hopf/walk.h"

typedef struct qo_coefficients {
    double sum, error;
    double *tilted; /* a[k] e^(theta k / 2) for k < count, in scratch memory; a[0] means nothing */
    size_t count;
    size_t size; /* the points used */
} qo_coefficients;

/* For a tilted walk, with `count` set. The error aims to be at most `tolerance`. False when out of
 * memory. */
bool qo_find_coefficients(const qo_walk *walk, double tolerance, qo_scratch *scratch,
                          qo_coefficients *found);

#endif
