/* Times and shares: their limits, their rounding, and how people read them. */
#ifndef QO_BASE_UNITS_H
#define QO_BASE_UNITS_H

#include "base/format.h"

#include <qosopt/types.h>

#include <float.h>

#define QO_US ((qosopt_time)1000)
#define QO_MS ((qosopt_time)1000000)
#define QO_SECOND ((qosopt_time)1000000000)

/* The longest period, deadline or execution time. Sums and products of a few stay in 64 bits. */
#define QO_MAX_TIME (100000 * QO_SECOND)

/* A time or a count that has no known limit. */
#define QO_UNBOUNDED INT64_MAX

/* A share of one CPU is a whole number of these parts, so that a cap of 95% is exact. */
#define QO_WHOLE_CPU ((int64_t)1000000000000)

/* Round to a whole number, taking a value within a few ulps of one to be that number: in doubles
 * 1.1 * 1000 is above 1100. `value` is between 0 and 2^62. */
#define QO_SNAP (4 * DBL_EPSILON)
int64_t qo_round_up(double value);
int64_t qo_round_down(double value);

/* For hot paths without NaNs: fmin and fmax are calls. */
static inline double qo_least(double a, double b) {
    return a < b ? a : b;
}

static inline double qo_most(double a, double b) {
    return a > b ? a : b;
}

int64_t qo_gcd(int64_t a, int64_t b);

/* Returned by value, to be used as a printf argument: qo_show_time(t).text. */
typedef struct qo_label {
    char text[40];
} qo_label;

qo_label qo_label_of(const char *format, ...) QO_PRINTF(1, 2);

/* Exact, and in the form that a scenario takes: "30ms", "3462us", "33366.7us". */
qo_label qo_show_time(qosopt_time time);

/* "4000", "33366.7": exact, with no unit. */
qo_label qo_show_microseconds(qosopt_time time);

/* "95%", "37.52%": at most `decimals` decimals, rounded to the nearest. */
qo_label qo_show_percent(double share, int decimals);

#endif
