/* Trying a result's reservations on this machine's SCHED_DEADLINE. */
#ifndef QOSOPT_VERIFY_H
#define QOSOPT_VERIFY_H

#include <qosopt/output.h>

#define QOSOPT_DEFAULT_DURATION ((qosopt_time)10 * 1000000000)
#define QOSOPT_LONGEST_DURATION ((qosopt_time)3600 * 1000000000)

/* Reads a length of run such as "45s". `name` stands for the text in messages. */
QOSOPT_API qosopt_status qosopt_duration_parse(qosopt_context *context, const char *text,
                                               const char *name, qosopt_time *duration);

/* Called on the caller's thread about ten times a second. False ends the run early. */
typedef bool (*qosopt_verify_watcher)(void *user, qosopt_time elapsed, qosopt_time duration);

/* Runs a thread for each task under its reservation, and adds what happened to the result. A run
 * that `watcher`, which may be NULL, ends early still succeeds. It needs CAP_SYS_NICE, fails when
 * the kernel refuses a reservation, and changes no system setting. No other thread may use the
 * result meanwhile, and a failure leaves it as it was. */
QOSOPT_API qosopt_status qosopt_result_verify(qosopt_context *context, qosopt_result *result,
                                              qosopt_time duration, qosopt_verify_watcher watcher,
                                              void *user);

/* Settings for a run that does more than that. */
typedef struct qosopt_run qosopt_run;

/* NULL when out of memory. */
QOSOPT_API qosopt_run *qosopt_run_new(void);
QOSOPT_API void qosopt_run_free(qosopt_run *run);

typedef enum qosopt_run_setting {
    QOSOPT_RUN_DURATION = 0,     /* nanoseconds; QOSOPT_DEFAULT_DURATION by default */
    QOSOPT_RUN_BUSY_THREADS = 1, /* threads of normal priority that spin meanwhile; 0 by default */
    QOSOPT_RUN_UNRESERVED = 2    /* 1 plays the same jobs once more, with no reservations */
} qosopt_run_setting;

QOSOPT_API qosopt_status qosopt_run_set(qosopt_context *context, qosopt_run *run,
                                        qosopt_run_setting setting, int64_t value);
QOSOPT_API void qosopt_run_set_watcher(qosopt_run *run, qosopt_verify_watcher watcher, void *user);

/* As qosopt_result_verify. In both, a task that has a `video` decodes it. That loads libavcodec,
 * and silences libav's log for the whole process. */
QOSOPT_API qosopt_status qosopt_result_run(qosopt_context *context, qosopt_result *result,
                                           const qosopt_run *run);

/* Adds an earlier run instead, from its JSON. Bad input unless it had the same reservations and
 * workloads. */
QOSOPT_API qosopt_status qosopt_result_read_verification(qosopt_context *context,
                                                         qosopt_result *result, const char *path);

typedef enum qosopt_finding {
    QOSOPT_NOT_VERIFIED = 0,
    QOSOPT_AS_PREDICTED = 1, /* or better */
    QOSOPT_WORSE_THAN_PREDICTED = 2,
    QOSOPT_TOO_FEW_JOBS = 3
} qosopt_finding;

QOSOPT_API qosopt_finding qosopt_result_finding(const qosopt_result *result);
QOSOPT_API qosopt_finding qosopt_result_task_finding(const qosopt_result *result, size_t task);

typedef enum qosopt_trial_figure {
    QOSOPT_TRIAL_JOBS = 0, /* whose deadline fell within the run */
    QOSOPT_TRIAL_MISSED = 1,
    QOSOPT_TRIAL_PREDICTED = 2, /* misses, by the model, of those same jobs */
    QOSOPT_TRIAL_MISS_LOW = 3,  /* the ends of a 95% interval for the measured miss rate */
    QOSOPT_TRIAL_MISS_HIGH = 4,
    QOSOPT_TRIAL_ALLOWED = 5,        /* the most misses that pass */
    QOSOPT_TRIAL_LONGEST_FREEZE = 6, /* in nanoseconds */
    /* For a task that decoded its video. */
    QOSOPT_TRIAL_PROMISED = 7, /* misses, at the result's miss probability */
    QOSOPT_TRIAL_PSNR = 8,
    QOSOPT_TRIAL_SLOWDOWN = 9, /* the mean time of its jobs over that in the scenario */
    QOSOPT_TRIAL_LEAST_BUDGET =
        10,                  /* in nanoseconds, with which those jobs would keep the promise */
    QOSOPT_TRIAL_SCALE = 11, /* with which the promise would have held */
    /* From the run with no reservations. */
    QOSOPT_TRIAL_UNRESERVED_JOBS = 12,
    QOSOPT_TRIAL_UNRESERVED_MISSED = 13,
    QOSOPT_TRIAL_UNRESERVED_LONGEST_FREEZE = 14,
    QOSOPT_TRIAL_UNRESERVED_PSNR = 15,
    /* For a task that decoded its video. */
    QOSOPT_TRIAL_PROMISED_PSNR = 16,
    QOSOPT_TRIAL_JOBS_PAST_MAX_FREEZE = 17
} qosopt_trial_figure;

/* NaN where the figure does not apply. */
QOSOPT_API double qosopt_result_trial_figure(const qosopt_result *result, size_t task,
                                             qosopt_trial_figure figure);

/* Why a task did worse: "jobs", "scheduler", "jobs-and-scheduler" or "costly-misses". NULL unless
 * it did. */
QOSOPT_API const char *qosopt_result_trial_cause(const qosopt_result *result, size_t task);

typedef enum qosopt_run_figure {
    QOSOPT_RUN_ELAPSED = 0,            /* in nanoseconds */
    QOSOPT_RUN_INTERRUPTED = 1,        /* 0 or 1 */
    QOSOPT_RUN_PLACEMENT_ENFORCED = 2, /* 0 or 1 */
    QOSOPT_RUN_HOST_CPUS = 3,
    QOSOPT_RUN_BUSY_THREAD_COUNT = 4
} qosopt_run_figure;

/* NaN or NULL unless the result has been verified. */
QOSOPT_API double qosopt_result_run_figure(const qosopt_result *result, qosopt_run_figure figure);
QOSOPT_API const char *qosopt_result_run_kernel(const qosopt_result *result);
QOSOPT_API const char *qosopt_result_run_machine(const qosopt_result *result);

/* What to know about the run: a sentence or two each, and NULL past the last. */
QOSOPT_API const char *qosopt_result_verification_note(const qosopt_result *result, size_t index);

/* Bad input unless the result has been verified. Release `*text` with qosopt_text_free. */
QOSOPT_API qosopt_status qosopt_verification_render(qosopt_context *context,
                                                    const qosopt_result *result,
                                                    qosopt_format format, char **text);

#endif
