/* A cell that holds a job's time. */
#ifndef QO_INPUT_DATA_TIME_H
#define QO_INPUT_DATA_TIME_H

#include "base/units.h"
#include "input/data/cell.h"
#include "input/data/file.h"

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

/* The unit that a row states for the time called `name`, in nanoseconds. It is an error that `text`
 * is no unit, or that the name gives another. */
qosopt_status qo_read_row_unit(const qo_data_file *file, qo_span text, qo_span name, qo_place place,
                               double *unit, qo_error *error);

/* Says why qo_cell_time is false. `file` is NULL for a list in the scenario. */
qosopt_status qo_refuse_time(const qo_cell *cell, const qo_data_file *file, bool in_pmf,
                             qo_place place, qo_error *error);

#endif
