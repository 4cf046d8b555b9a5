/* The CPU time of each frame. */
#ifndef QO_VIDEO_TIMING_H
#define QO_VIDEO_TIMING_H

#include "video/profile.h"

/* In how many turns the clips must play, for each to keep up beside the others of its turn. */
size_t qo_count_turns(const qo_profile *profiles, size_t count);

/* Fills in each profile's times, drift and margin. */
qosopt_status qo_measure_times(qo_profile *profiles, size_t count, const qo_settings *settings,
                               qo_error *error);

#endif
