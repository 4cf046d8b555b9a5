/* A trace, a PMF or a series of loads as it was read from a file of its own. */
#ifndef QO_MODEL_SAMPLE_H
#define QO_MODEL_SAMPLE_H

#include "base/arena.h"
#include "base/text.h"
#include "model/workload.h"

#include <qosopt/inspect.h>

struct qosopt_sample {
    qo_arena arena; /* holds the strings */
    const char *path;
    qo_workload *workload; /* of QO_TRACE or QO_POINTS */
    size_t skipped;
    qo_text reading; /* how the file was read, in a phrase */
    const char *format;
    double jobs;     /* of a trace, or that a histogram counts; 0 for probabilities */
    bool is_load;    /* the jobs are the CPU time in one second */
    double interval; /* between loads, in nanoseconds; 0 when the file does not show it */

    /* As the user settled them, or NULL. */
    const char *columns[2], *unit, *decimal, *start, *end, *max, *cpus;
    const char **where; /* columns and values in turn, and then NULL */
    qo_notes warnings;
};

#endif
