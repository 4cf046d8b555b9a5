/* What was asked for, and what is known about each clip. */
#ifndef QO_VIDEO_PROFILE_H
#define QO_VIDEO_PROFILE_H

#include "base/error.h"

#include <stdio.h>

/* The first line of every file written, by which a later run knows what it may replace. */
#define QO_SIGNATURE "# Written by qosopt profile"

typedef struct qo_settings {
    const char *folder;
    int passes;
    int patterns;
    uint64_t seed;
    double ceiling; /* dB */
    bool show_drops;
    bool quiet;
} qo_settings;

typedef struct qo_profile {
    const char *path;
    const char *reference; /* or NULL */
    char name[128];        /* of its task and its files */
    const char *codec;
    int width, height;
    int rate_numerator, rate_denominator;
    bool rate_varies;
    int64_t frames, jobs;
    int64_t slowest_total, fastest_total, longest_job; /* ns */
    double best_quality;
} qo_profile;

static inline double qo_frame_rate(const qo_profile *profile) {
    return (double)profile->rate_numerator / profile->rate_denominator;
}

#endif
