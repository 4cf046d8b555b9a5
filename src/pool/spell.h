/* How many jobs in a row one rare event can make late: a slow scene, a lasting mode or a huge job.
 * A replay that is not far longer than that may never meet the event. */
#ifndef QO_POOL_SPELL_H
#define QO_POOL_SPELL_H

#include "pool/source.h"

/* In jobs, and at least 1. All else in the source must be set. */
double qo_longest_spell(const qo_source *source, const qo_modes *modes);

#endif
