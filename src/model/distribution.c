#include "model/distribution.h"

#include "base/units.h"
#include "base/vector.h"

#include <math.h>
#include <stdlib.h>

enum {
    MAX_SAMPLES = 1 << 22
};

qo_distribution qo_distribution_new(qo_shape shape) {
    return (qo_distribution){.shape = shape, .scale = 1};
}

void qo_distribution_clear(qo_distribution *distribution) {
    free(distribution->points);
    free(distribution->trace);
    distribution->points = NULL;
    distribution->trace = NULL;
    distribution->count = 0;
}

QO_VECTORISED void qo_distribution_set_trace(qo_distribution *distribution, double *times,
                                             size_t count) {
    qo_distribution_clear(distribution);
    double least = times[0];
    double most = times[0];
#pragma omp simd reduction(min : least) reduction(max : most)
    for (size_t i = 1; i < count; i++) {
        least = times[i] < least ? times[i] : least;
        most = times[i] > most ? times[i] : most;
    }
    distribution->shape = QO_TRACE;
    distribution->trace = times;
    distribution->count = count;
    distribution->min = least;
    distribution->max = most;
}

static int by_time(const void *left, const void *right) {
    const qo_point *const a = left;
    const qo_point *const b = right;
    if (a->time != b->time)
        return a->time < b->time ? -1 : 1;
    return (a->mass > b->mass) - (a->mass < b->mass);
}

void qo_distribution_set_points(qo_distribution *distribution, qo_point *points, size_t count) {
    for (size_t i = 1; i < count; i++) {
        if (points[i].time < points[i - 1].time) {
            qsort(points, count, sizeof *points, by_time);
            break;
        }
    }
    long double total = 0;
    for (size_t i = 0; i < count; i++)
        total += points[i].mass;
    size_t kept = 0;
    for (size_t i = 0; i < count;) {
        const double time = points[i].time;
        long double mass = 0;
        for (; i < count && points[i].time == time; i++)
            mass += points[i].mass;
        const double share = (double)(mass / total);
        if (share > 0)
            points[kept++] = (qo_point){time, share};
    }
    free(distribution->points);
    distribution->shape = QO_POINTS;
    distribution->points = points;
    distribution->count = kept;
    distribution->min = kept ? points[0].time : 0;
    distribution->max = kept ? points[kept - 1].time : 0;
}

/* Up to a constant. An exponent of 0 must give 1 even at the ends. */
static double log_density(const qo_distribution *distribution, double x) {
    if (distribution->shape != QO_BETA)
        return 0;
    return (distribution->a == 1 ? 0 : (distribution->a - 1) * log(x)) +
           (distribution->b == 1 ? 0 : (distribution->b - 1) * log1p(-x));
}

qosopt_status qo_distribution_sample(qo_distribution *distribution, double step, qo_place place,
                                     qo_error *error) {
    const double width = distribution->max - distribution->min;
    if (width / step >= MAX_SAMPLES)
        return qo_bad_input(error, place,
                            "this step gives more than %d points\n"
                            "  Use a longer step, or none to get the exact mass of each grid cell.",
                            MAX_SAMPLES);
    const size_t count = (size_t)qo_round_down(width / step) + 1;
    qo_point *const points = malloc(count * sizeof *points);
    if (!points)
        return qo_no_memory(error);
    double peak = -INFINITY;
    for (size_t i = 0; i < count; i++) {
        const double offset = fmin((double)i * step, width);
        points[i] =
            (qo_point){distribution->min + offset, log_density(distribution, offset / width)};
        peak = fmax(peak, points[i].mass);
    }
    if (!isfinite(peak)) {
        free(points);
        return qo_bad_input(error, place,
                            "the density is %s\n"
                            "  Leave out `step` to get the exact mass of each grid cell.",
                            peak > 0 ? "infinite at an end of its range, where the step samples it"
                                     : "zero at every point that this step samples");
    }
    for (size_t i = 0; i < count; i++)
        points[i].mass = exp(points[i].mass - peak);
    qo_distribution_set_points(distribution, points, count);
    return QOSOPT_OK;
}

double qo_distribution_rough_mean(const qo_distribution *distribution) {
    const qo_distribution *const of = distribution;
    double mean = of->count > 0 ? 0 : fmin(of->mean, of->max);
    if (of->shape == QO_UNIFORM || of->shape == QO_BETA)
        mean =
            of->min + (of->max - of->min) * (of->shape == QO_BETA ? of->a / (of->a + of->b) : 0.5);
    if (of->trace)
        mean = qo_sum(of->trace, of->count) / (double)of->count;
    for (size_t i = 0; !of->trace && i < of->count; i++)
        mean += of->points[i].time * of->points[i].mass;
    return mean * of->scale + of->overhead;
}

double qo_distribution_shortest(const qo_distribution *distribution) {
    return distribution->min * distribution->scale + distribution->overhead;
}

double qo_distribution_longest(const qo_distribution *distribution) {
    return distribution->max * distribution->scale + distribution->overhead;
}
