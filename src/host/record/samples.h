/* What sampling gives and interpretation takes. It is plain data, so tests can make it up. */
#ifndef QO_HOST_RECORD_SAMPLES_H
#define QO_HOST_RECORD_SAMPLES_H

#include <qosopt/types.h>

#include <stdbool.h>
#include <stddef.h>

typedef struct qo_usage {
    const float *used; /* CPU time in each step; 1 is one CPU */
    size_t count;
} qo_usage;

/* What a program may use, and what else it holds. */
typedef struct qo_resources {
    int cpus;        /* within its affinity and cpuset; 0 when unknown */
    int cores;       /* that those CPUs belong to */
    double quota;    /* the tightest one around it, in CPUs; 0 for none */
    char device[64]; /* a GPU or a hardware codec that it has open */
} qo_resources;

typedef struct qo_samples {
    qosopt_time step;
    qosopt_time tick; /* a running thread's clock can be this far behind */
    float *used;
    size_t count;
    size_t late;    /* steps whose reading was missed */
    size_t skipped; /* steps that were given none, to save CPU time */
    double unseen;  /* the part of the sum of `used` that was only found afterwards */
    size_t crowded; /* steps in which other work filled the machine */
    int64_t throttlings;
    bool fresh, ended;              /* the program started at step 0; it ended at the last */
    bool rate_only;                 /* their jobs will not be used */
    const struct qo_client *client; /* among its processes, or NULL */
    qo_resources resources;
    int64_t memory; /* the most bytes that were seen */
} qo_samples;

#endif
