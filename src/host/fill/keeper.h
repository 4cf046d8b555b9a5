/* A command under a process of its own, the keeper, which adopts its orphans and ends them all when
 * it is dismissed, when the command fails or when this process dies. */
#ifndef QO_HOST_FILL_KEEPER_H
#define QO_HOST_FILL_KEEPER_H

#include "host/system_files.h"

#include <sys/types.h>

typedef struct qo_keeper {
    pid_t id;   /* 0 when there is none */
    int leash;  /* closing it dismisses the keeper; -1 once closed */
    int errors; /* holds the end of the command's standard error */
    bool ended;
    int status; /* once ended, as a shell gives it: above 128 for a signal */
} qo_keeper;

enum {
    QO_CANNOT_START = 127
};

/* Each "{n}" in a word becomes `number`. The command reads nothing, and its output is dropped. */
qosopt_status qo_keeper_start(qo_keeper *keeper, const char *const *command, size_t number,
                              qo_error *error);

/* Whether all of the command's processes have ended. */
bool qo_keeper_ended(qo_keeper *keeper);

/* How the command ended, and the last line of its standard error. */
qo_line qo_keeper_last_words(const qo_keeper *keeper);

/* The first returns at once, so that many can end together. The second waits. */
void qo_keeper_dismiss(qo_keeper *keeper);
void qo_keeper_close(qo_keeper *keeper);

#endif
