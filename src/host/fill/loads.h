/* What the readings of a trial say about the work. Each function is false when out of memory. */
#ifndef QO_HOST_FILL_LOADS_H
#define QO_HOST_FILL_LOADS_H

#include "host/fill/copy.h"

/* The nanoseconds of CPU time in each period, for one copy after another until there are plenty.
 * The caller frees `*jobs`, which starts as NULL, even after a failure. */
bool qo_join_jobs(const qo_copy *copies, size_t count, const qo_pace *pace, double **jobs,
                  size_t *job_count);

/* The mean correlation between two copies' loads in each second, kept within 0 and 1. It is 1 when
 * the readings cannot tell. */
bool qo_shared_spells(const qo_copy *copies, size_t count, const qo_pace *pace, double *share);

#endif
