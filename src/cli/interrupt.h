/* Work on the real clock, which a signal ends early with the results so far. */
#ifndef QO_CLI_INTERRUPT_H
#define QO_CLI_INTERRUPT_H

#include "command.h"

#include <signal.h>

enum {
    QO_STOP_SIGNALS = 3
};

typedef struct qo_watch {
    const char *doing; /* "Verifying" */
    struct sigaction before[QO_STOP_SIGNALS];
} qo_watch;

/* Catches SIGINT, SIGTERM and SIGHUP until the end. */
void qo_watch_begin(qo_watch *watch, const char *doing);
void qo_watch_end(const qo_watch *watch);

/* A qosopt_verify_watcher that shows progress; `user` is the qo_watch. */
bool qo_keep_watch(void *user, qosopt_time elapsed, qosopt_time duration);

bool qo_is_interrupted(void);

/* Once the results are written, ends the program by the signal that came, if any did, so that a
 * script which runs it stops too. */
void qo_honour_interrupt(void);

#endif
