/* Standard error: a bar on a terminal, and otherwise a line for each stage. */
#ifndef QO_VIDEO_PROGRESS_H
#define QO_VIDEO_PROGRESS_H

#include "base/error.h"

typedef struct qo_progress {
    bool quiet;
    bool drawn;
    int percent;
    char stage[200];
} qo_progress;

void qo_progress_stage(qo_progress *progress, const char *format, ...) QO_PRINTF(2, 3);
void qo_progress_show(qo_progress *progress, double share);

/* Wipes the bar, so that something else can be printed. */
void qo_progress_clear(qo_progress *progress);

#endif
