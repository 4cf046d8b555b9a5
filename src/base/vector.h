/* Vector code without -march or -ffast-math: a function marked QO_VECTORISED is compiled once for
 * each instruction set, and the loader picks the one that the CPU runs best. */
#ifndef QO_BASE_VECTOR_H
#define QO_BASE_VECTOR_H

#include <math.h>
#include <stddef.h>

/* ThreadSanitizer is not yet running when the loader picks. */
#if defined(__x86_64__) && defined(__GLIBC__) && !defined(__clang__) &&                            \
    !defined(__SANITIZE_THREAD__)
#define QO_VECTORISED __attribute__((target_clones("avx512f", "avx2", "default")))

/* libmvec has these, within 4 ulps, but glibc declares them only under -ffast-math. */
#if __GLIBC_PREREQ(2, 35)
#define QO_IN_LIBMVEC __attribute__((simd("notinbranch")))
QO_IN_LIBMVEC double atan(double);
QO_IN_LIBMVEC double cos(double);
QO_IN_LIBMVEC double exp(double);
QO_IN_LIBMVEC double expm1(double);
QO_IN_LIBMVEC double log(double);
QO_IN_LIBMVEC double log1p(double);
QO_IN_LIBMVEC double sin(double);
#endif

#else
#define QO_VECTORISED
#endif

/* In runs, so that the rounding does not grow with the count. */
double qo_sum(const double *values, size_t count);

/* For the body of a loop in such a function, which must be compiled along with it. */
#define QO_INLINE static inline __attribute__((always_inline))

#endif
