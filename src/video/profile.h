/* What was asked for, and what is known about each clip. */
#ifndef QO_VIDEO_PROFILE_H
#define QO_VIDEO_PROFILE_H

#include "video/sequence.h"

/* The first line of every file written, by which a later run knows what it may replace. */
#define QO_SIGNATURE "# Written by qosopt profile"

typedef struct qo_settings {
    const char *folder;
    qosopt_time duration;
    int passes;         /* back to back; 0 when frames are woken at the frame rate */
    qosopt_time period; /* 0 leaves the rate to each clip */
    const char *rate;   /* the same, as the user wrote it */
    int patterns;
    uint64_t seed;
    bool show_drops;
    bool quiet;
} qo_settings;

typedef struct qo_profile {
    qo_video video;
    char name[128]; /* of its task and its files */
    qo_clip_index index;
    qo_video_sequence sequence;
    qosopt_time period;

    /* CPU times in microseconds, rounded up: of each job played, and the least that each job of the
     * sequence took. Job i is job i % sequence.count of the sequence. */
    int32_t *times, *fastest;
    size_t jobs;

    double drift;  /* the slowest few seconds over the mean of the same frames; 0 when not seen */
    double margin; /* the scenario's `scale` */
    double best_quality;
} qo_profile;

#endif
