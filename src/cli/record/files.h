/* The folder that recordings share: a trace for each, and one scenario. */
#ifndef QO_CLI_RECORD_FILES_H
#define QO_CLI_RECORD_FILES_H

#include "cli/record/fill_scenario.h"

/* A recording that has been made. */
typedef struct qo_take {
    qosopt_recording *recording;
    qosopt_fill *fill;  /* or NULL; the jobs are then those of the copies that held */
    const char *choice; /* its name, or NULL when nothing is varied */
    double quality;     /* or NaN */
} qo_take;

/* Adds one task, whose choices the takes are if they have names. It never replaces a trace: a name
 * that is taken gets a number. */
qo_exit qo_save_takes(const qo_call *call, const qo_take *takes, size_t count, const char *folder,
                      const char *name);

#endif
