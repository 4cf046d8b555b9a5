/* A command under a process of its own, the keeper, which adopts every worker whose parent exits.
 * The keeper's descendants are thus the whole program, and it ends when the last of them does. When
 * it is dismissed, or the thread that started it dies, it sends them SIGTERM, and SIGKILL 3 s
 * later. */
#ifndef QO_HOST_RECORD_KEEPER_H
#define QO_HOST_RECORD_KEEPER_H

#include "host/system_files.h"

#include <sys/types.h>

typedef struct qo_keeper {
    pid_t id;   /* 0 when there is none */
    int errors; /* holds why the command could not start, or the end of a copy's standard error */
    bool ended;
    int status; /* once ended: the command's, as a shell gives it; 0 if it had to be stopped */
} qo_keeper;

/* With a `number` above 0 it is one of many copies: each "{n}" in a word becomes that number, it
 * reads nothing, its output is dropped, and its workers are stopped if it fails. */
qosopt_status qo_keeper_start(qo_keeper *keeper, const char *const *command, size_t number,
                              qo_error *error);

/* Whether all of the command's processes have ended. */
bool qo_keeper_ended(qo_keeper *keeper);

/* Once it has ended: how, with the last line of `errors`; and an error if it never began. */
qo_line qo_keeper_last_words(const qo_keeper *keeper);
qosopt_status qo_keeper_check_start(const qo_keeper *keeper, const char *name, qo_error *error);

/* Each does what the one before does, and more. The first returns at once, so that many can end
 * together. */
void qo_keeper_dismiss(const qo_keeper *keeper);
void qo_keeper_wait(qo_keeper *keeper);
void qo_keeper_close(qo_keeper *keeper);

#endif
