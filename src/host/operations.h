/* A platform's part in `apply` and `check`. Its part in `verify` is in verify/run.h. */
#ifndef QO_HOST_OPERATIONS_H
#define QO_HOST_OPERATIONS_H

#include "host/machine.h"

#include <qosopt/host.h>

/* A request to give a running thread or process its allocation. */
typedef struct qo_application {
    const qosopt_result *result;
    const qo_reservation *reservation;
    pid_t thread;
    unsigned flags;     /* QOSOPT_APPLY_... */
    const char *parent; /* or NULL */
    qo_error *error;
} qo_application;

typedef enum qo_severity {
    QO_FINE,
    QO_DOUBTFUL,
    QO_FATAL
} qo_severity;

typedef struct qo_host_finding {
    const char *topic;
    qo_severity severity;
    char text[240];
    const char *mend;
} qo_host_finding;

enum {
    QO_MOST_HOST_FINDINGS = 20
};

struct qosopt_host_check {
    qo_host host;
    bool has_result;
    int cpus;        /* that the tasks can have */
    double admitted; /* on those in all */
    qo_host_finding findings[QO_MOST_HOST_FINDINGS];
    size_t count;
};

/* `topic` and `mend` are literals. The mend is dropped when all is fine. */
void qo_add_finding(qosopt_host_check *check, const char *topic, qo_severity severity,
                    const char *mend, const char *format, ...) QO_PRINTF(5, 6);

#define QO_VERSION(major, minor, patch) (((major)*1000L + (minor)) * 1000L + (patch))

/* The QO_VERSION of a container runtime, with 0 for the other. */
typedef struct qo_runtime {
    long runc, crun;
} qo_runtime;

typedef struct qo_check_operations {
    /* Adds findings on whether the kernel will take the allocation. When `result` is NULL, none is
     * fatal. */
    void (*check_kernel)(qosopt_host_check *check, const qosopt_result *result);

    bool (*is_tick_coarse)(const qosopt_result *result, qosopt_time tick);
    const char *tick_mend;

    /* What the runtime does wrong with an export, as a predicate, or NULL. */
    const char *(*runtime_fault)(qo_runtime runtime);
    const char *runtime_mend;
} qo_check_operations;

#endif
