/* Running copies of a command side by side, to find how many keep their pace on this machine. */
#ifndef QOSOPT_FILL_H
#define QOSOPT_FILL_H

#include <qosopt/record.h>

#ifdef __cplusplus
extern "C" {
#endif

/* Make one, give it its settings, run it once, then read what it found. */
typedef struct qosopt_fill qosopt_fill;

/* `command` ends with NULL, and must outlive the fill. Each "{n}" in a word becomes the copy's
 * number, from 1. NULL when out of memory. */
QOSOPT_API qosopt_fill *qosopt_fill_new(const char *const *command);
QOSOPT_API void qosopt_fill_free(qosopt_fill *fill);

#define QOSOPT_MOST_COPIES 2000

typedef enum qosopt_fill_setting {
    QOSOPT_FILL_DURATION = 0, /* of the whole run, in nanoseconds; 300 s by default */
    QOSOPT_FILL_COPIES = 1,   /* the count to try; fewer are tried only if that fails */
    QOSOPT_FILL_DEADLINE = 2, /* in nanoseconds; by default 3 periods, or 40 ms under 12 ms */
    QOSOPT_FILL_DEADLINE_PERIODS = 3, /* the same in periods */
    QOSOPT_FILL_FLOOR = 4, /* frames on time in a million; by default 99%, or 95% in a short run */
    QOSOPT_FILL_MEMORY = 5 /* the most bytes for all the copies; by default what is free */
} qosopt_fill_setting;

QOSOPT_API qosopt_status qosopt_fill_set(qosopt_context *context, qosopt_fill *fill,
                                         qosopt_fill_setting setting, int64_t value);

/* `alone` is a new recording, with at most its period set. It is run on the first copy, and gives
 * the period, the threads and its warnings. When the watcher, which may be NULL, returns false, the
 * trials so far are kept. Every process of every copy has ended on return, and ends too if the
 * caller dies. The caller must not reap children that are not its own, nor ignore SIGCHLD. */
QOSOPT_API qosopt_status qosopt_fill_run(qosopt_context *context, qosopt_fill *fill,
                                         qosopt_recording *alone, qosopt_verify_watcher watcher,
                                         void *user);

typedef enum qosopt_trial_outcome {
    QOSOPT_TRIAL_HELD = 0,
    QOSOPT_TRIAL_LATE = 1,    /* for want of CPU */
    QOSOPT_TRIAL_BLOCKED = 2, /* a copy lost its pace while it was not waiting for a CPU */
    QOSOPT_TRIAL_DIED = 3,
    QOSOPT_TRIAL_MEMORY = 4
} qosopt_trial_outcome;

typedef struct qosopt_trial qosopt_trial;

/* In the order run, and NULL past the last. The watcher may call it. Trials belong to the fill, and
 * move while it runs. */
QOSOPT_API const qosopt_trial *qosopt_fill_trial(const qosopt_fill *fill, size_t index);

/* The trial of the most copies that held, and of the fewest that did not. Either may be NULL. */
QOSOPT_API const qosopt_trial *qosopt_fill_held(const qosopt_fill *fill);
QOSOPT_API const qosopt_trial *qosopt_fill_failed(const qosopt_fill *fill);

QOSOPT_API size_t qosopt_trial_copies(const qosopt_trial *trial);
QOSOPT_API qosopt_trial_outcome qosopt_trial_outcome_of(const qosopt_trial *trial);

/* One sentence: what happened, and how much of the CPUs was idle. */
QOSOPT_API const char *qosopt_trial_account(const qosopt_trial *trial);

typedef enum qosopt_fill_figure {
    QOSOPT_FILL_RUNNING = 0,       /* copies at this moment */
    QOSOPT_FILL_DEADLINE_USED = 1, /* in nanoseconds */
    QOSOPT_FILL_FLOOR_USED = 2,    /* from 0 to 1 */
    QOSOPT_FILL_COPY_MEMORY = 3,   /* the bytes that the largest copy had to itself */
    /* At the count that held: the mean correlation between two copies' loads in each second, kept
     * within 0 and 1. */
    QOSOPT_FILL_SHARED_SPELLS = 4,
    /* A copy's load in the slowest trial of a similar count, over its load at the count that held.
     */
    QOSOPT_FILL_SLOWEST = 5
} qosopt_fill_figure;

QOSOPT_API double qosopt_fill_figure_of(const qosopt_fill *fill, qosopt_fill_figure figure);

/* The nanoseconds of CPU time in each period at the count that held, for one copy after another.
 * They belong to the fill. */
QOSOPT_API const double *qosopt_fill_jobs(const qosopt_fill *fill, size_t *count);

/* NULL past the last. */
QOSOPT_API const char *qosopt_fill_warning(const qosopt_fill *fill, size_t index);

#ifdef __cplusplus
}
#endif

#endif
