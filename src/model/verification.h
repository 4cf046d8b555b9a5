/* What a result's reservations did under the real scheduler. */
#ifndef QO_MODEL_VERIFICATION_H
#define QO_MODEL_VERIFICATION_H

#include "model/result.h"

#include <qosopt/checksum.h>
#include <qosopt/verify.h>

/* The same jobs with no reservations. */
typedef struct qo_unreserved_trial {
    size_t jobs, missed;
    qosopt_time longest_freeze;
    double psnr;
} qo_unreserved_trial;

/* What is only known of a task that decoded its video. Its jobs are the real ones, so it is held to
 * the promise itself. */
typedef struct qo_decoded_trial {
    size_t promised;            /* misses */
    double psnr, promised_psnr; /* the latter is NaN unless the task's quality is a table of PSNR */
    size_t long_freezes, promised_long_freezes; /* jobs past `max_freeze` */
    double slowdown;
    qosopt_time least_budget; /* 0 when even the server period would not do */
    double scale;             /* NaN when none is known to help */
} qo_decoded_trial;

/* One reservation's run. */
typedef struct qo_trial {
    size_t jobs;
    size_t missed;
    size_t predicted; /* misses, by the model's recursion over those same jobs */
    double low, high; /* a 95% interval for the measured miss rate */
    qosopt_finding finding;
    char fingerprint[QOSOPT_CHECKSUM_SIZE]; /* of what was run */
    qosopt_time longest_freeze;             /* QO_FREEZE_UNKNOWN in the files of release 0.1 */
    bool is_decoded;
    qo_decoded_trial decoded;
    qo_unreserved_trial unreserved;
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
    int busy_threads;
    bool has_unreserved;
} qo_verification;

enum {
    QO_FINDINGS = QOSOPT_TOO_FEW_JOBS + 1,
    QO_FEWEST_JOBS = 100 /* that can bear a prediction out */
};

/* As JSON spells them. */
extern const char *const qo_finding_names[QO_FINDINGS];

/* A played stream may be this many dB under its promise. */
#define QO_PSNR_ALLOWANCE 0.3

/* Whether the task's quality is the PSNR that a played stream can be compared with. */
bool qo_promises_psnr(const qo_task *task);

/* Fills in what was promised for a decoded trial's number of jobs. */
struct qo_reservation;
void qo_trial_set_promise(qo_trial *trial, const struct qo_reservation *reservation);

/* Why a trial was worse than predicted. */
typedef enum qo_cause {
    QO_NO_CAUSE = 0,
    QO_SLOW_JOBS = 1,
    QO_SCHEDULER = 2,
    QO_SLOW_JOBS_AND_SCHEDULER = QO_SLOW_JOBS | QO_SCHEDULER,
    QO_COSTLY_MISSES /* no more than promised, but in longer runs or on frames that show more */
} qo_cause;

qo_cause qo_trial_cause(const qo_trial *trial);

/* The most misses that still count as the prediction, or as the promise. */
size_t qo_trial_allowance(const qo_trial *trial);
qosopt_finding qo_trial_finding(const qo_trial *trial);
qosopt_finding qo_overall_finding(const qo_trial *trials, size_t count);

/* How many of the tasks of a verified result decoded their video. */
size_t qo_decoded_trials(const qosopt_result *result);

/* Threads are never pinned, so only when they could not spread: there was one thread, or one CPU
 * for tasks that are placed on one. */
bool qo_placement_holds(const qosopt_result *result, int host_cpus);

/* Of each task's times and workload, wherever its files are and however they are laid out. */
void qo_fingerprint_trials(const qosopt_result *result, qo_trial *trials);

#endif
