/* The `cpu` controller of cgroup v1 or v2. */
#ifndef QO_HOST_CGROUPS_H
#define QO_HOST_CGROUPS_H

#include "host/system_files.h"

#include <sys/types.h>

typedef struct qo_cgroups {
    int version; /* 0 when the controller is not mounted */
    qo_path mount;
    qo_line root; /* the cgroup that is mounted there */
    const char *controller;
} qo_cgroups;

qo_cgroups qo_find_cgroups(void);

/* Another controller, such as "memory", for qo_cgroup_of. */
qo_cgroups qo_find_controller(const char *controller);

/* The folder of a process's cgroup; empty when it is not known. */
qo_path qo_cgroup_of(const qo_cgroups *cgroups, pid_t process);

/* Whether the children of this cgroup get the controller. */
bool qo_cgroup_passes_on(const qo_cgroups *cgroups, const char *folder);

/* The nearest folder, from this process's own upward, whose children get the controller. Without
 * one it is the mount. */
qo_path qo_cgroup_home(const qo_cgroups *cgroups);

/* Always fails, with the cause and mend of the errno that `folder` gave. */
qosopt_status qo_explain_cgroup(const qo_cgroups *cgroups, const char *folder, int failure,
                                qo_error *error);

#endif
