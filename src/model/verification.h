/* What a result's reservations did under the real scheduler. */
#ifndef QO_MODEL_VERIFICATION_H
#define QO_MODEL_VERIFICATION_H

#include "base/text.h"

#include <qosopt/checksum.h>
#include <qosopt/verify.h>

/* One reservation's run. */
typedef struct qo_trial {
    size_t jobs;
    size_t missed;
    size_t predicted; /* misses, by the model's recursion over those same jobs */
    double low, high; /* a 95% interval for the measured miss rate */
    qosopt_finding finding;
    char fingerprint[QOSOPT_CHECKSUM_SIZE]; /* of what was run */
} qo_trial;

/* In its result's arena. */
typedef struct qo_verification {
    qo_trial *trials;       /* one for each reservation */
    qosopt_finding finding; /* of the whole run */
    qosopt_time duration;   /* as run */
    bool interrupted;
    bool placement_enforced; /* see qo_placement_holds */
    const char *kernel;      /* its release */
    const char *machine;     /* the processor */
    int host_cpus;
    const char *const *notes; /* sentences */
    size_t note_count;
} qo_verification;

enum {
    QO_FINDINGS = QOSOPT_TOO_FEW_JOBS + 1,
    QO_FEWEST_JOBS = 100 /* that can bear a prediction out */
};

/* As JSON spells them. */
extern const char *const qo_finding_names[QO_FINDINGS];

/* The most misses that still count as the prediction. */
size_t qo_trial_allowance(const qo_trial *trial);
qosopt_finding qo_trial_finding(const qo_trial *trial);
qosopt_finding qo_overall_finding(const qo_trial *trials, size_t count);

/* Threads are never pinned, so only when they could not spread: there was one thread, or one CPU
 * for tasks that are placed on one. */
bool qo_placement_holds(const qosopt_result *result, int host_cpus);

/* Of each task's times and workload, wherever its files are and however they are laid out. */
void qo_fingerprint_trials(const qosopt_result *result, qo_trial *trials);

#endif
