/* A platform's part in `apply` and `check`. Its part in `verify` is in verify/run.h. */
#ifndef QO_HOST_OPERATIONS_H
#define QO_HOST_OPERATIONS_H

#include "host/findings.h"

/* A request to give a running thread or process its allocation. */
typedef struct qo_application {
    const qosopt_result *result;
    const qo_reservation *reservation;
    pid_t thread;
    unsigned flags;     /* QOSOPT_APPLY_... */
    const char *parent; /* or NULL */
    qo_error *error;
} qo_application;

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
