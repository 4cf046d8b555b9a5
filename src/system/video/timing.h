#ifndef QO_VIDEO_TIMING_H
#define QO_VIDEO_TIMING_H

#include "profile.h"
#include "progress.h"

/* Decodes the clip `passes` times, writes its trace, and adds the totals to `profile`. */
qosopt_status qo_measure_times(qo_profile *profile, int passes, qo_stages *progress, FILE *trace,
                               qo_error *error);

#endif
