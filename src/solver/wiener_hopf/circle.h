/* Tables of powers and phases, and transforms of real sequences. */
#ifndef QO_SOLVER_WIENER_HOPF_CIRCLE_H
#define QO_SOLVER_WIENER_HOPF_CIRCLE_H

#include "base/vector.h"
#include "solver/workspace.h"

#include <stdint.h>

/* out[i] = in[i] * scale * exp(rate * (first + i)); `in` may be `out`. */
void qo_tilt(const double *in, double scale, double rate, int64_t first, size_t count, double *out);

/* The cosine and sine of start + i * step. Small positive angles keep their relative precision. */
void qo_phases(double start, double step, size_t count, double *cosine, double *sine);

/* Point by point, for `count` interleaved complex numbers. */
void qo_multiply(double *values, const double *by, size_t count);

/* Replaces each a by exp(a) - 1, so that a small one keeps its precision. `spare` has room for
 * `count` doubles. */
void qo_exponentiate(double *values, size_t count, double *spare);

/* A real polynomial x of `size` terms, a power of two, at the points w_j = 2 pi (2j + 1/2) / size
 * for j < size / 2. They and their conjugates are the roots of z^size = -1, so term k + size adds
 * to term k with its sign changed, and z = 1, where 1 - phi vanishes, is never sampled. */
typedef struct qo_circle {
    qo_plans *plans;
    size_t size;
    double *cosine, *sine; /* of pi k / size, for k <= size / 2 */
    double *spare;
} qo_circle;

/* These return false when out of memory. Values are interleaved complex numbers, and both
 * transforms may be in place. */
bool qo_circle_init(qo_circle *circle, qo_scratch *scratch, size_t size);
bool qo_circle_evaluate(const qo_circle *circle, const double *terms, double *values);
bool qo_circle_interpolate(const qo_circle *circle, const double *values, double *terms);

/* Sets the circle's terms to those of the polynomial whose lowest power is `first`. */
void qo_circle_wrap(const qo_circle *circle, const double *polynomial, int64_t first, size_t count,
                    double *terms);

#endif
