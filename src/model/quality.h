/* Quality as a function of the probability of meeting a deadline. It never decreases. */
#ifndef QO_MODEL_QUALITY_H
#define QO_MODEL_QUALITY_H

#include <stdbool.h>
#include <stddef.h>

typedef enum qo_quality_kind {
    QO_LINEAR,
    QO_QUADRATIC,
    QO_TABLE
} qo_quality_kind;

typedef struct qo_quality_row {
    double probability;
    double quality;
} qo_quality_row;

typedef struct qo_quality {
    qo_quality_kind kind;
    bool is_stated;       /* a number, which holds only while the task's floors on lateness do */
    double scale, offset; /* scale >= 0 */
    double pmin, pmax;    /* 0 <= pmin <= pmax <= 1 */

    /* QO_TABLE: at least one row, with rising probabilities. Not owned. */
    const qo_quality_row *rows;
    size_t row_count;

    const char *unit; /* such as "dB", or NULL. Not owned. */
} qo_quality;

/* The probability itself. */
qo_quality qo_quality_default(void);
bool qo_quality_is_default(const qo_quality *quality);

/* 1 - miss, rounded down. */
double qo_probability_from_miss(double miss);

/* 1 - share as a scenario would write it, since 1 - (1 - 0.3) is not 0.3 in doubles. NaN for 1. */
double qo_stated_complement(double share);

double qo_quality_at(const qo_quality *quality, double probability);

/* The least probability that gives `level`, up to rounding; 1 when none does. */
double qo_quality_inverse(const qo_quality *quality, double level);

#endif
