/* Finding the CPUs that a program may use, and the devices that it holds. */
#ifndef QO_HOST_RECORD_RESOURCES_H
#define QO_HOST_RECORD_RESOURCES_H

#include "host/record/samples.h"

#include <sys/types.h>

/* The CPUs are those on which any thread of the processes may run. The quota is sought from the
 * folder `cgroup` upward. `root` stands before /proc and /sys, and is empty but in tests. */
qo_resources qo_find_resources(const char *root, const pid_t *processes, size_t count,
                               const char *cgroup);

/* Of all the machine's CPUs together, since it started. Work at a low priority counts as spare. */
typedef struct qo_machine_time {
    double all, spare; /* in seconds */
} qo_machine_time;

qo_machine_time qo_read_machine_time(const char *root);

/* How many times longer work takes when every one of the CPUs is busy, as siblings share a core. */
double qo_smt_slowdown(const qo_resources *resources);

#endif
