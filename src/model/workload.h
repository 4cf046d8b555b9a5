/* What a task's jobs cost. Tasks and scenarios that share a workload object share its curves. */
#ifndef QO_MODEL_WORKLOAD_H
#define QO_MODEL_WORKLOAD_H

#include "model/distribution.h"

#include <stdatomic.h>

/* Does not change once it is shared. */
typedef struct qo_workload {
    atomic_size_t references;
    qo_distribution times;
} qo_workload;

/* Takes over `times`, and clears it when out of memory, which returns NULL. */
qo_workload *qo_workload_new(qo_distribution *times);
qo_workload *qo_workload_share(qo_workload *workload);
void qo_workload_release(qo_workload *workload);

#endif
