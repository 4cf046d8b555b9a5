#include "model/workload.h"

#include <stdlib.h>

qo_workload *qo_workload_new(qo_distribution *times) {
    qo_workload *const workload = calloc(1, sizeof *workload);
    if (!workload) {
        qo_distribution_clear(times);
        return NULL;
    }
    workload->references = 1;
    workload->times = *times;
    *times = qo_distribution_new(QO_POINTS);
    return workload;
}

qo_workload *qo_workload_share(qo_workload *workload) {
    if (workload)
        workload->references++;
    return workload;
}

void qo_workload_release(qo_workload *workload) {
    if (!workload || --workload->references > 0)
        return;
    qo_distribution_clear(&workload->times);
    free(workload);
}
