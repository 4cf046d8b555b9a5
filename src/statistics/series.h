/* A trace with the rank of each job. Tests on ranks keep their false-alarm rate whatever the
 * distribution, and execution times are anything but normal. */
#ifndef QO_STATISTICS_SERIES_H
#define QO_STATISTICS_SERIES_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum {
    QO_RANKS = 1024
};

typedef struct qo_series {
    const double *times;
    uint16_t *ranks; /* about how many of QO_RANKS typical jobs are faster, so below QO_RANKS */
    size_t count;
    double knots[QO_RANKS]; /* those jobs' times, ascending */
} qo_series;

/* False when out of memory. Otherwise free `ranks`. */
bool qo_series_init(qo_series *series, const double *times, size_t count);

#endif
