/* Measuring the CPU time that any program takes in each period, from outside it. */
#ifndef QOSOPT_RECORD_H
#define QOSOPT_RECORD_H

#include <qosopt/verify.h>

#ifdef __cplusplus
extern "C" {
#endif

/* Make one, give it its settings, run it once, then read what it found. */
typedef struct qosopt_recording qosopt_recording;

/* NULL when out of memory. */
QOSOPT_API qosopt_recording *qosopt_recording_new(void);
QOSOPT_API void qosopt_recording_free(qosopt_recording *recording);

typedef enum qosopt_recording_setting {
    QOSOPT_RECORDING_DURATION = 0,  /* in nanoseconds, at most QOSOPT_LONGEST_DURATION */
    QOSOPT_RECORDING_PERIOD = 1,    /* in nanoseconds; by default it is found */
    QOSOPT_RECORDING_PROCESS = 2,   /* its id; its threads and descendants count too */
    QOSOPT_RECORDING_FRESH = 3,     /* 1 when it has just started, so that start-up is left out */
    QOSOPT_RECORDING_CGROUP_OF = 4, /* the id of a process whose whole cgroup is measured */
    QOSOPT_RECORDING_RATE_ONLY = 5  /* 1 when the trace will not be used, and needs no warnings */
} qosopt_recording_setting;

QOSOPT_API qosopt_status qosopt_recording_set(qosopt_context *context, qosopt_recording *recording,
                                              qosopt_recording_setting setting, int64_t value);

/* Measures the cgroup with this folder, in place of a process. */
QOSOPT_API void qosopt_recording_set_cgroup(qosopt_recording *recording, const char *folder);

/* Measures a command, which the run starts and then stops with all of its workers. They are stopped
 * too if the caller dies. `command` ends with NULL, and must outlive the run. The caller must not
 * reap children that are not its own, nor ignore SIGCHLD. */
QOSOPT_API void qosopt_recording_set_command(qosopt_recording *recording,
                                             const char *const *command);

/* Returns when the duration is over, the process has ended or the watcher, which may be NULL,
 * returns false. What was measured until then is kept. */
QOSOPT_API qosopt_status qosopt_recording_run(qosopt_context *context, qosopt_recording *recording,
                                              qosopt_verify_watcher watcher, void *user);

/* The nanoseconds of CPU time in each period. They belong to the recording. */
QOSOPT_API const double *qosopt_recording_jobs(const qosopt_recording *recording, size_t *count);
QOSOPT_API qosopt_time qosopt_recording_period(const qosopt_recording *recording);

/* How many CPUs the program was seen to use at once. */
QOSOPT_API int qosopt_recording_threads(const qosopt_recording *recording);

typedef enum qosopt_recording_figure {
    QOSOPT_RECORDED_OPENING = 0, /* nanoseconds that are left out before the first job */
    QOSOPT_RECORDED_CLOSE = 1,   /* and after the last */
    QOSOPT_RECORDED_BURST = 2,   /* nanoseconds between bursts of work, or 0 */
    QOSOPT_RECORDED_FLOOR = 3,   /* a floor that suits the number of jobs; never below 0.9 */
    QOSOPT_RECORDED_CPUS = 4,    /* within the program's affinity, cpuset and enclosing quotas */
    QOSOPT_RECORDED_SMT_SLOWDOWN = 5, /* of a job when all those CPUs are busy; 1 without SMT */
    QOSOPT_RECORDED_STATUS = 6, /* of a command that ended by itself, as a shell gives it; else 0 */
    QOSOPT_RECORDED_MEMORY =
        7 /* the most bytes of its own that it was seen to hold; 0 if unknown */
} qosopt_recording_figure;

/* NaN for an unknown figure. */
QOSOPT_API double qosopt_recording_get(const qosopt_recording *recording,
                                       qosopt_recording_figure figure);

/* Why the times may not be the program's demand. NULL past the last. */
QOSOPT_API const char *qosopt_recording_warning(const qosopt_recording *recording, size_t index);

/* The period of a rate as a scenario gives it, such as "25fps". `name` starts any message. */
QOSOPT_API qosopt_status qosopt_rate_parse(qosopt_context *context, const char *text,
                                           const char *name, qosopt_time *period);

#ifdef __cplusplus
}
#endif

#endif
