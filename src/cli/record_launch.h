/* Starting a command so that all of it can be followed and stopped. Each command gets a keeper: a
 * process of ours that is its parent, and adopts every worker whose own parent exits. The keeper's
 * descendants are thus the whole program, and it ends when the last of them does. If we die, it
 * stops them. */
#ifndef QO_CLI_RECORD_LAUNCH_H
#define QO_CLI_RECORD_LAUNCH_H

#include "command.h"

#include <sys/types.h>

typedef struct qo_launch {
    pid_t keeper; /* the process to record */
    int news;     /* a pipe from it */
} qo_launch;

/* `words` ends with NULL. There is nothing to stop after a failure. */
qo_exit qo_launch_start(const char *const *words, qo_launch *launch);

/* Sends SIGTERM, and SIGKILL 3 s later, and waits until nothing is left. Returns the wait status of
 * the command if it had ended by itself, and else 0. */
int qo_launch_stop(const qo_launch *launch);

#endif
