/* A trace while it is being read. */
#ifndef QO_INPUT_DATA_JOBS_H
#define QO_INPUT_DATA_JOBS_H

#include "input/data/trace.h"

/* Start from {0} and `skip`. Whoever does not finish frees `times`. */
typedef struct qo_jobs {
    size_t skip;
    size_t skipped;
    double *times;
    size_t count, capacity;
} qo_jobs;

qosopt_status qo_jobs_make_room(qo_jobs *jobs, const char *path, qo_error *error);

static inline qosopt_status qo_jobs_add(qo_jobs *jobs, double time, const char *path,
                                        qo_error *error) {
    if (jobs->skipped < jobs->skip) {
        jobs->skipped++;
        return QOSOPT_OK;
    }
    if (jobs->count == jobs->capacity)
        QO_TRY(qo_jobs_make_room(jobs, path, error));
    jobs->times[jobs->count++] = time;
    return QOSOPT_OK;
}

/* Hands the times over. That `skip` left none is an error at `skip_at`. */
qosopt_status qo_jobs_finish(qo_jobs *jobs, qo_place skip_at, qo_distribution *times,
                             qo_error *error);

#endif
