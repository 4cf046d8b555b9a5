/* A clip's quality table: the mean PSNR at each probability of being on time. */
#ifndef QO_VIDEO_QUALITY_H
#define QO_VIDEO_QUALITY_H

#include "video/profile.h"
#include "video/staged_files.h"

#define QO_QUALITY_SUFFIX ".quality.csv"
#define QO_DROPS_SUFFIX ".drops.csv"

/* For a clip whose times are known. Writes the table, and the drop patterns if they are wanted. */
qosopt_status qo_measure_quality(qo_profile *profile, const qo_settings *settings,
                                 qo_staged_files *staged, qo_error *error);

#endif
