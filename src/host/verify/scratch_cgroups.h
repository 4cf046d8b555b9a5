/* The cgroups of one run: one for each task, and one for their neighbours. A process of their own
 * removes them, so that they go even when this one is killed. */
#ifndef QO_HOST_VERIFY_SCRATCH_CGROUPS_H
#define QO_HOST_VERIFY_SCRATCH_CGROUPS_H

#include "host/cgroups.h"
#include "model/result.h"

typedef struct qo_scratch_cgroups {
    qo_cgroups cgroups;
    qo_path parent;
    qo_path origin;  /* under v2 the whole process moves in, and afterwards back to here */
    qo_path enabled; /* the top cgroup, if its controller is turned on just for this run */
    pid_t cleaner;   /* 0 until there is something to remove */
    int cleaner_pipe;
} qo_scratch_cgroups;

/* Start from {0}, and remove them even if this fails. */
qosopt_status qo_scratch_cgroups_make(qo_scratch_cgroups *scratch, const qosopt_result *result,
                                      qo_error *error);

/* A `task` past the last stands for the neighbours. */
qosopt_status qo_scratch_cgroups_enter(const qo_scratch_cgroups *scratch, size_t task, pid_t thread,
                                       qo_error *error);

/* Takes the quotas away, so that throttled threads can end. */
void qo_scratch_cgroups_release(const qo_scratch_cgroups *scratch, const qosopt_result *result);

void qo_scratch_cgroups_remove(qo_scratch_cgroups *scratch);

#endif
