/* How much memory is left, in bytes. */
#ifndef QO_HOST_FILL_MEMORY_H
#define QO_HOST_FILL_MEMORY_H

#include "host/cgroups.h"

typedef struct qo_memory {
    int64_t left;
    int64_t reserve; /* of that, what the copies must leave alone */
} qo_memory;

/* The tightest of the machine, as `meminfo` gives it, and the memory cgroup at `folder` and those
 * above it. */
qo_memory qo_memory_left(const char *meminfo, qo_path folder);

/* Pages read back from swap since boot. */
int64_t qo_swapped_in(void);

#endif
