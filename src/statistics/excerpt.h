/* The part of a long trace on which to search for a model's shape. */
#ifndef QO_STATISTICS_EXCERPT_H
#define QO_STATISTICS_EXCERPT_H

#include "statistics/levels.h"

/* About 65,000 jobs: stretches spread evenly, and those with the slowest runs, which even spacing
 * would miss. Each holds whole periods. Free only the excerpt's `of_job`; the rest is shared. False
 * when out of memory. */
bool qo_excerpt_of(const qo_levels *whole, size_t period, qo_levels *excerpt);

#endif
