#include "input/data/jobs.h"

#include "base/array.h"

#include <stdlib.h>

qosopt_status qo_job_list_make_room(qo_job_list *jobs, const char *path, qo_error *error) {
    if (jobs->count == QO_MAX_JOBS)
        return qo_bad_input(error, (qo_place){.file = path},
                            "the trace has more than %d jobs\n  Keep a part of it.", QO_MAX_JOBS);
    if (!qo_reserve(&jobs->times, &jobs->capacity, jobs->count + 1, sizeof *jobs->times))
        return qo_no_memory(error);
    jobs->capacity = jobs->capacity < QO_MAX_JOBS ? jobs->capacity : QO_MAX_JOBS;
    return QOSOPT_OK;
}

qosopt_status qo_job_list_finish(qo_job_list *jobs, qo_place skip_at, qo_distribution *times,
                                 qo_error *error) {
    if (jobs->count == 0)
        return qo_bad_input(error, skip_at,
                            "skipping %zu jobs leaves none, as the trace has %zu\n  Skip fewer.",
                            jobs->skip, jobs->skipped);
    double *const fitted = realloc(jobs->times, jobs->count * sizeof *fitted);
    qo_distribution_set_trace(times, fitted ? fitted : jobs->times, jobs->count);
    jobs->times = NULL;
    return QOSOPT_OK;
}
