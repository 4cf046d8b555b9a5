/* A distribution of whole grid steps. */
#ifndef QO_MODEL_GRID_H
#define QO_MODEL_GRID_H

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

/* Each job of a trace, in steps above the first of its grid. Returns their sum. */
int64_t qo_grid_trace(const qo_distribution *trace, qosopt_time step, int32_t *steps);

/* What qo_grid_from gives for the trace, from those steps. */
qosopt_status qo_grid_of_steps(const qo_distribution *trace, qosopt_time step, const int32_t *steps,
                               qo_grid *grid, qo_error *error);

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
