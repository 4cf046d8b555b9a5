/* A distribution of times in nanoseconds, before it is put on a grid. */
#ifndef QO_MODEL_DISTRIBUTION_H
#define QO_MODEL_DISTRIBUTION_H

#include "base/error.h"

typedef enum qo_shape {
    QO_POINTS,
    QO_UNIFORM,
    QO_BETA,
    QO_NORMAL,
    QO_LOGNORMAL,
    QO_TRACE
} qo_shape;

typedef struct qo_point {
    double time;
    double mass;
} qo_point;

/* Whoever fills this in checks the values. Start from qo_distribution_new. */
typedef struct qo_distribution {
    qo_shape shape;

    /* QO_POINTS: ascending distinct times, whose masses are positive and sum to 1. */
    qo_point *points;
    double *trace; /* QO_TRACE: the time of each job, in order */
    size_t count;  /* of either */

    /* The support, with min < max for a density. The two normal shapes are cut off outside it and
     * what remains is scaled back to 1. */
    double min, max;
    double a, b;         /* QO_BETA; positive */
    double mean, stddev; /* of the time itself, before cutting; positive */

    /* A job takes time * scale + overhead. */
    double scale, overhead;
} qo_distribution;

qo_distribution qo_distribution_new(qo_shape shape);
void qo_distribution_clear(qo_distribution *distribution);

/* Takes over `points`, from malloc, in any order and with repeats and zeros. The masses are
 * finite, not negative and not all zero; they are scaled to sum to 1. */
void qo_distribution_set_points(qo_distribution *distribution, qo_point *points, size_t count);

/* Takes over at least one time, from malloc. */
void qo_distribution_set_trace(qo_distribution *distribution, double *times, size_t count);

/* Replaces a beta or uniform density by its values at min, min + step, ... up to max. Bad input at
 * `place` when the step gives too many points, only zeros, or an infinite value. */
qosopt_status qo_distribution_sample(qo_distribution *distribution, double step, qo_place place,
                                     qo_error *error);

/* After scale and overhead, but before any cutting. */
double qo_distribution_rough_mean(const qo_distribution *distribution);

/* The ends of the support, after scale and overhead. */
double qo_distribution_shortest(const qo_distribution *distribution);
double qo_distribution_longest(const qo_distribution *distribution);

#endif
