/* Numbers for programs, which are exact, and for people, which round toward safety. A value within
 * a few ulps of a short decimal counts as that decimal, so that 1 - 0.1 shows as 90%. */
#ifndef QO_BASE_NUMBER_H
#define QO_BASE_NUMBER_H

#include "base/units.h"

typedef enum qo_direction {
    QO_DOWNWARD,
    QO_UPWARD
} qo_direction;

/* The fewest digits that read back as the same double. */
qo_label qo_show_exact(double value);

/* At most `digits` significant digits. What is below 1 never rounds down to 1. */
qo_label qo_show_digits(double value, int digits, qo_direction direction);

/* "95.83%", rounded down: only certainty shows as 100%. */
qo_label qo_show_probability(double probability, int decimals);

/* The decimals, from 2 to 6, that tell a probability with this miss probability from 100%. */
int qo_probability_decimals(double miss);

/* The most that a probability may be, rounded up. Empty when the interval is as narrow as an exact
 * solver's. */
qo_label qo_show_interval_top(double miss, double miss_error, int decimals);

/* "0.0417", "5.05e-13", rounded up. */
qo_label qo_show_miss(double miss);

/* A miss rate that is too small to matter. */
#define QO_TOO_RARE 1e-9

/* "1.21 CPUs" */
qo_label qo_show_cpus(double cpus, qo_direction direction);

/* "1 in 24", "1 in 1.98 million", rounded down; "under 1 in a billion"; "never" for 0. */
qo_label qo_show_odds(double miss);

/* "126ms", rounded up to three digits; "none" for 0, and "unbounded" for QO_UNBOUNDED. */
qo_label qo_show_freeze(qosopt_time freeze);

/* "40.00%": a share of a CPU, not negative, with 1 to 10 decimals. */
qo_label qo_show_share(double share, int decimals, qo_direction direction);

/* "95%", "95.001%": rounded up to at most `decimals` decimals. */
qo_label qo_show_percent_up(double share, int decimals);

#endif
