/* How jobs resemble those before them, in a trace with the rank of each job. Tests on ranks keep
 * their false-alarm rate whatever the distribution, and execution times are anything but normal. */
#ifndef QO_STATISTICS_CORRELATION_H
#define QO_STATISTICS_CORRELATION_H

#include "statistics/inspection.h"

enum {
    QO_RANKS = 1024
};

typedef struct qo_series {
    const double *times;
    uint16_t *ranks; /* about how many of QO_RANKS typical jobs are faster, so below QO_RANKS */
    size_t count;
    double knots[QO_RANKS]; /* those jobs' times, ascending */
} qo_series;

/* Sets the period, the lags and `correlated`, from the jobs after the warm-up. False when out of
 * memory. */
bool qo_find_correlation(const qo_series *series, qo_patterns *patterns);

#endif
