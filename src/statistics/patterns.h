/* Whether a trace is the same from start to end, and its jobs independent. Each finding must be
 * both unlikely by chance and large enough to matter. */
#ifndef QO_STATISTICS_PATTERNS_H
#define QO_STATISTICS_PATTERNS_H

#include "statistics/inspection.h"

/* False when out of memory. */
bool qo_find_patterns(const qo_distribution *trace, qo_patterns *patterns);

#endif
