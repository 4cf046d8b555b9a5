/* A bar and the time left, on standard error when that is a terminal. */
#ifndef QO_CLI_PROGRESS_H
#define QO_CLI_PROGRESS_H

#include "command.h"

#include <time.h>

double qo_seconds_on(clockid_t clock);

typedef struct qo_progress {
    bool wanted, shown;
    bool shares_screen; /* with the rows */
    size_t start, done, total;
    double started_at, drawn_at;
} qo_progress;

/* `rows` is the descriptor that the rows go to, or -1. */
void qo_progress_start(qo_progress *progress, const qo_call *call, size_t done, size_t total,
                       int rows);
void qo_progress_step(qo_progress *progress);

/* Clears the line; the next step draws it again. */
void qo_progress_hide(qo_progress *progress);

#endif
