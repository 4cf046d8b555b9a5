/* What a result's reservations did under the real scheduler. */
#ifndef QO_MODEL_VERIFICATION_H
#define QO_MODEL_VERIFICATION_H

#include "base/text.h"

typedef enum qo_finding {
    QO_AS_PREDICTED, /* or better */
    QO_WORSE_THAN_PREDICTED,
    QO_TOO_FEW_JOBS
} qo_finding;

/* One reservation's run. */
typedef struct qo_trial {
    size_t jobs;
    size_t missed;
    size_t predicted; /* misses, by the model's recursion over those same jobs */
    double low, high; /* a 95% interval for the measured miss rate */
    qo_finding finding;
} qo_trial;

/* In its result's arena. */
typedef struct qo_verification {
    qo_trial *trials;   /* one for each reservation */
    qo_finding finding; /* of the whole run */
    qosopt_time duration;
    bool interrupted;
    bool placement_enforced; /* true on one CPU of the scenario's, or with cpuset partitions */
    const char *kernel;      /* its release */
    int host_cpus;
    const char *const *notes; /* sentences */
    size_t note_count;
} qo_verification;

#endif
