/* Miss probabilities of independent jobs on grids of any size, with a proof in Arb's ball
 * arithmetic that each lies in its interval. */
#ifndef QO_TESTS_SUPPORT_CERTIFIED_H
#define QO_TESTS_SUPPORT_CERTIFIED_H

#include "support/high_precision.h"

/* mass[i] is in proportion to the chance of the time first + i, and both ends are positive. */
typedef struct long_pmf {
    long first, count;
    double *mass;
} long_pmf;

/* For each of `count` ascending limits. `supply` must be above the mean time and below the longest.
 * The intervals hold whatever `width` is, and are about that wide unless it is out of reach. */
void certified_misses(const long_pmf *times, long supply, const long *limits, int count,
                      double width, interval *misses);

#endif
