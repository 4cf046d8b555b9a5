/* Jobs' times: one from a cell, and the list of them while a trace is being read. */
#ifndef QO_INPUT_DATA_JOBS_H
#define QO_INPUT_DATA_JOBS_H

#include "base/units.h"
#include "input/data/cell.h"
#include "input/data/file.h"
#include "model/distribution.h"

#include <float.h>
#include <math.h>

/* 1.1 ms and 1100 us must be the same time, although 1.1 is not a double. `time` is from 0 to
 * QO_MAX_TIME. */
static inline double qo_snap_time(double time) {
    const double whole = (double)(int64_t)(time + 0.5);
    return fabs(time - whole) <= 2 * DBL_EPSILON * whole ? whole : time;
}

/* In nanoseconds. False unless it has a unit and is from 0 to QO_MAX_TIME. */
static inline bool qo_cell_time(const qo_cell *cell, double *time) {
    *time = cell->number.value * cell->unit;
    if (cell->percent || cell->unit == 0 || *time < 0 || *time > (double)QO_MAX_TIME)
        return false;
    *time = qo_snap_time(*time);
    return true;
}

/* Makes `*start` the time from it to `end`. The digits are subtracted exactly, since a double
 * cannot hold the nanoseconds since 1970. */
void qo_cell_subtract(qo_cell *start, const qo_cell *end);

/* Says why qo_cell_time is false. `file` is NULL for a list in the scenario. */
qosopt_status qo_refuse_time(const qo_cell *cell, const qo_data_file *file, bool in_pmf,
                             qo_place place, qo_error *error);

enum {
    QO_MAX_JOBS = 200000000
};

/* Start from {0} and `skip`. Whoever does not finish frees `times`. */
typedef struct qo_job_list {
    size_t skip;
    size_t skipped;
    double *times;
    size_t count, capacity;
} qo_job_list;

qosopt_status qo_job_list_make_room(qo_job_list *jobs, const char *path, qo_error *error);

static inline qosopt_status qo_job_list_add(qo_job_list *jobs, double time, const char *path,
                                            qo_error *error) {
    if (jobs->skipped < jobs->skip) {
        jobs->skipped++;
        return QOSOPT_OK;
    }
    if (jobs->count == jobs->capacity)
        QO_TRY(qo_job_list_make_room(jobs, path, error));
    jobs->times[jobs->count++] = time;
    return QOSOPT_OK;
}

/* Hands the times over. That `skip` left none is an error at `skip_at`. */
qosopt_status qo_job_list_finish(qo_job_list *jobs, qo_place skip_at, qo_distribution *times,
                                 qo_error *error);

#endif
