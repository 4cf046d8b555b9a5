#ifndef QO_VIDEO_QUALITY_H
#define QO_VIDEO_QUALITY_H

#include "profile.h"
#include "progress.h"
#include "spool.h"

#define QO_QUALITY_SUFFIX ".quality.csv"
#define QO_DROPS_SUFFIX ".drops.csv"

/* Decodes the clip once, beside its reference, and spools its quality table and drop patterns. */
qosopt_status qo_measure_quality(qo_profile *profile, const qo_settings *settings,
                                 qo_stages *progress, qo_spool *spool, qo_error *error);

#endif
