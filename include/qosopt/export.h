/* A result's reservations as files to deploy. The library only makes their text. */
#ifndef QOSOPT_EXPORT_H
#define QOSOPT_EXPORT_H

#include <qosopt/result.h>

typedef enum qosopt_target {
    QOSOPT_TARGET_CHRT = 0,    /* one shell script */
    QOSOPT_TARGET_SYSTEMD = 1, /* a unit for each task */
    QOSOPT_TARGET_OCI = 2,     /* a part of config.json for each task */
    QOSOPT_TARGET_RT_APP = 3,  /* one workload */

    /* Only for `scheduler: cgroup`, which chrt and rt-app are not for. */
    QOSOPT_TARGET_DOCKER = 4,     /* one Compose file, with the flags of `docker run` in comments */
    QOSOPT_TARGET_KUBERNETES = 5, /* one list of containers with their resources, or a patch */
    QOSOPT_TARGET_PODMAN = 6      /* one file for podman-compose */
} qosopt_target;

/* Make one, give it its settings, build it, then read its files. */
typedef struct qosopt_export qosopt_export;

/* NULL when out of memory. */
QOSOPT_API qosopt_export *qosopt_export_new(qosopt_target target);
QOSOPT_API void qosopt_export_free(qosopt_export *bundle);

/* A target ignores the settings that are not for it. The first three add to a list. */
typedef enum qosopt_export_setting {
    QOSOPT_EXPORT_TASK = 0,     /* text: a task or a copy to export; by default all are */
    QOSOPT_EXPORT_WORD = 1,     /* text, for systemd: the program, then each argument */
    QOSOPT_EXPORT_HOST_CPU = 2, /* number: the host's CPU for the scenario's CPU 0, then 1, ... */
    QOSOPT_EXPORT_RESET_ON_FORK = 3, /* number: 1 allows children, outside the reservation */
    QOSOPT_EXPORT_SECONDS = 4,       /* number, for rt-app: how long it runs; 10 by default */
    QOSOPT_EXPORT_CALIBRATION = 5,   /* number, for rt-app: its nanoseconds per loop */
    QOSOPT_EXPORT_WORKLOAD = 6,      /* text, for Kubernetes: the KIND/NAME to write a patch for */
    QOSOPT_EXPORT_REPLICAS = 7,      /* number, for Compose: 1 makes a task's copies one service */
    QOSOPT_EXPORT_NO_PARENT = 8      /* number, for Docker: 1 leaves out `cgroup_parent` */
} qosopt_export_setting;

/* The text is copied. */
QOSOPT_API qosopt_status qosopt_export_set_text(qosopt_context *context, qosopt_export *bundle,
                                                qosopt_export_setting setting, const char *text);
QOSOPT_API qosopt_status qosopt_export_set_number(qosopt_context *context, qosopt_export *bundle,
                                                  qosopt_export_setting setting, int64_t number);

/* Replaces the files, refusals and warnings. An infeasible result, or one that the kernel or the
 * target cannot take, is an answer and not a failure: it gives refusals and no files. */
QOSOPT_API qosopt_status qosopt_export_build(qosopt_context *context, qosopt_export *bundle,
                                             const qosopt_result *result);

/* Names are distinct, and hold only letters, digits and "_.-". NULL past the last file. */
QOSOPT_API size_t qosopt_export_file_count(const qosopt_export *bundle);
QOSOPT_API const char *qosopt_export_file_name(const qosopt_export *bundle, size_t file);
QOSOPT_API const char *qosopt_export_file_text(const qosopt_export *bundle, size_t file);

/* NULL past the last. The warnings are in addition to the result's own. */
QOSOPT_API const char *qosopt_export_refusal(const qosopt_export *bundle, size_t index);
QOSOPT_API const char *qosopt_export_warning(const qosopt_export *bundle, size_t index);

#endif
