/* A load is CPU time over wall time. It is held as the nanoseconds of CPU time in one second, so a
 * series of loads is a trace whose period is a second. */
#ifndef QO_INPUT_DATA_LOADS_LOAD_H
#define QO_INPUT_DATA_LOADS_LOAD_H

#include "input/data/cell.h"
#include "model/scenario.h"

#define QO_PERCENT_LOAD 1e7
#define QO_MILLICORE_LOAD 1e6
#define QO_CORE_LOAD 1e9

/* Of `percent`, `millicores` or `cores`; 0 for any other text. */
double qo_load_unit(qo_span text);
const char *qo_load_unit_name(double unit);

/* The unit that a column's name states, or 0. */
double qo_name_load_unit(qo_span name);

/* Whether it is named like a load, as "%CPU" and "cpu_usage" are. */
bool qo_name_is_load(qo_span name);

/* Whether it names the share of a machine that is idle. */
bool qo_name_is_idle(qo_span name);

/* Whether it cannot name a time, because it states a load's unit, as "%CPU" and "%idle" do. */
bool qo_name_is_surely_load(qo_span name);

/* Reads "175%", "1750m" or "1.75 cores", or a bare number, which leaves `*unit` alone. The kind is
 * that of the number; `mark` may be 0. */
qo_cell_kind qo_load_read(qo_span text, char mark, double *number, double *unit);

static inline bool qo_is_load(qo_span text) {
    double number = 0;
    double unit = 0;
    return qo_load_read(text, 0, &number, &unit) != QO_CELL_TEXT;
}

#endif
