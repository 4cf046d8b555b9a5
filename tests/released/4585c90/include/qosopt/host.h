/* The machine that this program runs on: whether it can keep a result's promise, and giving a
 * thread or a process its allocation. */
#ifndef QOSOPT_HOST_H
#define QOSOPT_HOST_H

#include <qosopt/output.h>
#include <qosopt/result.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef struct qosopt_host_check qosopt_host_check;

/* `result` may be NULL. To learn what the kernel admits, this books all the free deadline bandwidth
 * for about a millisecond. It leaves nothing changed. */
QOSOPT_API qosopt_status qosopt_host_check_new(qosopt_context *context, const qosopt_result *result,
                                               qosopt_host_check **check);
QOSOPT_API void qosopt_host_check_free(qosopt_host_check *check);

/* False when something stops the result from running as promised. */
QOSOPT_API bool qosopt_host_check_passed(const qosopt_host_check *check);

/* The deadline bandwidth that is free, where 1 is a CPU; NaN when that could not be tried. */
QOSOPT_API double qosopt_host_check_admitted(const qosopt_host_check *check);

typedef enum qosopt_host_text {
    QOSOPT_HOST_TOPIC = 0,
    QOSOPT_HOST_LEVEL = 1, /* "ok", "warning" or "failure" */
    QOSOPT_HOST_FINDING = 2,
    QOSOPT_HOST_MEND = 3 /* empty when nothing is wrong */
} qosopt_host_text;

/* NULL past the last finding. */
QOSOPT_API const char *qosopt_host_check_text(const qosopt_host_check *check, size_t finding,
                                              qosopt_host_text text);

/* Free the text with qosopt_text_free. */
QOSOPT_API qosopt_status qosopt_host_check_render(qosopt_context *context,
                                                  const qosopt_host_check *check,
                                                  qosopt_format format, char **text);

typedef enum qosopt_apply_flag {
    QOSOPT_APPLY_RESET_ON_FORK = 1, /* allow children, which run outside the reservation */
    QOSOPT_APPLY_UNPINNED = 2       /* go on without the partition that several CPUs need */
} qosopt_apply_flag;

/* Gives the thread with this id the reservation of the task or copy called `name`, or moves its
 * whole process into a cgroup with that share. It reads the setting back, and fails if that did not
 * take. The cgroup is made under the folder `parent`, or with NULL under `qosopt` at the top. */
QOSOPT_API qosopt_status qosopt_result_apply(qosopt_context *context, const qosopt_result *result,
                                             const char *name, int64_t thread, unsigned flags,
                                             const char *parent);

#ifdef __cplusplus
}
#endif

#endif
