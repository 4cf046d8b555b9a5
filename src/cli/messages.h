/* All that goes to standard error. Control characters are escaped on the way. */
#ifndef QO_CLI_MESSAGES_H
#define QO_CLI_MESSAGES_H

#include "command.h"

/* Exit 2, with a pointer to the command's help. */
qo_exit qo_usage_error(const qo_call *call, const char *format, ...)
    __attribute__((format(printf, 2, 3)));

/* Exit 2 with "NAME: " and the text. */
qo_exit qo_refuse_file(const char *name, const char *format, ...)
    __attribute__((format(printf, 2, 3)));

/* Exit 1: "cannot ACTION NAME", and what errno says. */
qo_exit qo_system_error(const char *action, const char *name);
qo_exit qo_out_of_memory(void);

/* For SIGABRT. FFTW aborts when an allocation fails, and another thread can take the room that was
 * found for it. That becomes exit 1; any other abort takes its course. */
void qo_on_abort(int number);

/* The exit code for a library call's status. A failure prints the context's error. */
qo_exit qo_check(const qo_call *call, qosopt_status status);

/* A line that --quiet leaves. */
void qo_say(const char *format, ...) __attribute__((format(printf, 1, 2)));

/* A line that it silences. */
void qo_remark(const qo_call *call, const char *format, ...) __attribute__((format(printf, 2, 3)));

#endif
