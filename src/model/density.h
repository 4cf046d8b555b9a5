/* The mass that a continuous distribution gives to each cell of a grid. */
#ifndef QO_MODEL_DENSITY_H
#define QO_MODEL_DENSITY_H

#include "model/distribution.h"

/* For the normal shapes: a time with less than 1e-18 of the mass above it, to serve as `max`; and
 * the mass that cutting at `max` removes. */
double qo_distribution_far_end(const qo_distribution *distribution);
double qo_distribution_mass_above_max(const qo_distribution *distribution);

/* Cell i ends at start + (i + 1) * width, in the distribution's own time before scale and
 * overhead. The outer cells take all that lies beyond them. Far tails keep their relative
 * precision. The masses sum to 1 up to what cutting a normal shape removes. */
void qo_density_masses(const qo_distribution *distribution, double start, double width,
                       double *masses, size_t count);

#endif
