/* A distribution of whole grid steps. */
#ifndef QO_MODEL_GRID_H
#define QO_MODEL_GRID_H

#include "base/vector.h"
#include "model/distribution.h"

enum {
    QO_GRID_BLOCK = 16
};

/* The last mass is raised to this, so that its inverse stays far from overflow. */
#define QO_NEGLIGIBLE 1e-250

typedef struct qo_grid {
    int64_t first, last;
    size_t count;
    double *mass;   /* mass[i] = P(c = first + i); both ends are positive, and zeros follow */
    double *tails;  /* tails[b] = P(c >= first + b * QO_GRID_BLOCK), summed from the far end */
    int64_t stride; /* divides the distance between any two possible times; 0 for one point */
    double mean;
} qo_grid;

/* Every time is rounded up to a multiple of `step`. The caller has checked the size. */
qosopt_status qo_grid_from(const qo_distribution *distribution, qosopt_time step, qo_grid *grid,
                           qo_error *error);
/* Rounded down instead, as times between releases must be. */
qosopt_status qo_grid_below(const qo_distribution *distribution, qosopt_time step, qo_grid *grid,
                            qo_error *error);

/* Puts a trace's times on a grid as they are read, so that no task needs its own copy of them. */
typedef struct qo_step_rule {
    double offset, factor;
    double first; /* of the grid */
} qo_step_rule;

qo_step_rule qo_step_rule_for(const qo_distribution *trace, qosopt_time step);

/* In steps above the first. No product feeds a sum, so scalar and vector code agree to the bit. */
QO_INLINE int32_t qo_steps_of(qo_step_rule rule, double time) {
    return (int32_t)(ceil((time + rule.offset) * rule.factor) - rule.first);
}

/* What qo_grid_from gives for the trace, from those steps. */
qosopt_status qo_grid_of_trace(const qo_distribution *trace, qo_step_rule rule, qo_grid *grid,
                               qo_error *error);

/* A time drawn from parts[i] with probability shares[i]. */
qosopt_status qo_grid_mix(const qo_grid *parts, const double *shares, size_t count, qo_grid *grid,
                          qo_error *error);
/* P(c = first + i) = mass[i], for masses that are not negative and not all zero. */
qosopt_status qo_grid_of_masses(const double *mass, int64_t first, size_t count, qo_grid *grid,
                                qo_error *error);

double qo_grid_stddev(const qo_grid *grid);

void qo_grid_clear(qo_grid *grid);

/* P(c > time). */
double qo_grid_beyond(const qo_grid *grid, int64_t time);

#endif
