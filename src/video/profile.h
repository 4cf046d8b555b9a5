/* Profiling clips: what was asked for, what is known about each clip, and the steps. */
#ifndef QO_VIDEO_PROFILE_H
#define QO_VIDEO_PROFILE_H

#include "video/sequence.h"
#include "video/staged_files.h"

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

/* timing.c: the CPU time of each frame. */

/* In how many turns the clips must play, for each to keep up beside the others of its turn. */
size_t qo_count_turns(const qo_profile *profiles, size_t count);

/* Fills in each profile's times, drift and margin. */
qosopt_status qo_measure_times(qo_profile *profiles, size_t count, const qo_settings *settings,
                               qo_error *error);

/* quality.c: a clip's quality table: the mean PSNR at each probability of being on time. */

#define QO_QUALITY_SUFFIX ".quality.csv"
#define QO_DROPS_SUFFIX ".drops.csv"

/* For a clip whose times are known. Writes the table, and the drop patterns if they are wanted. */
qosopt_status qo_measure_quality(qo_profile *profile, const qo_settings *settings,
                                 qo_staged_files *staged, qo_error *error);

/* writing.c: names, the scenario and the summary. */

#define QO_TRACE_SUFFIX ".trace.csv"
#define QO_SCENARIO_FILE "scenario.yaml"

#define QO_BACK_TO_BACK                                                                            \
    "Frames were timed back to back. A player that sleeps between them can pay twice as much."

/* After its file, but safe in YAML, in a --set path and in a folder, and unlike those before it. */
void qo_name_profile(qo_profile *profiles, size_t index);

void qo_write_trace(const qo_profile *profile, const qo_settings *settings, FILE *trace);
/* False when out of memory. */
bool qo_write_scenario(const qo_profile *profiles, size_t count, const qo_settings *settings,
                       FILE *scenario);
void qo_write_summary(const qo_profile *profiles, size_t count, const qo_settings *settings,
                      FILE *summary);
void qo_write_warnings(const qo_profile *profile, const qo_settings *settings, FILE *warnings);

#endif
