/* The whole distribution of the backlog, and from it the miss probability at any deadline. */
#ifndef QO_SOLVER_WIENER_HOPF_BACKLOG_H
#define QO_SOLVER_WIENER_HOPF_BACKLOG_H

#include "solver/wiener_hopf/factor.h"

/* Five buffers of this many doubles is what one thread may take. */
enum {
    QO_MOST_BACKLOG_POINTS = 1 << 23
};

/* The chance that a job is late when it finds a backlog of k walk units: 0 below `first`, then
 * chance[k - first], and 1 from first + count on. */
typedef struct qo_lateness {
    const double *chance;
    int64_t first;
    size_t count;
} qo_lateness;

/* These return false when out of memory. `limit` is the work, in grid steps, done by the
 * deadline. */
bool qo_lateness_for(const qo_grid *execution, int64_t limit, int64_t unit, qo_scratch *scratch,
                     qo_lateness *lateness);

/* A periodic job whose deadline is not before the next release is late exactly when it leaves more
 * backlog than the time between the two can serve. False for other jobs. */
bool qo_step_lateness(const qosopt_problem *problem, int64_t budget, int64_t deadline_periods,
                      int64_t unit, qo_lateness *lateness);

/* A proved limit from the backlog's exponential tail alone. */
double qo_miss_ceiling(const qo_walk *walk, const qo_lateness *lateness);

/* Narrows an estimate by that limit. */
qo_estimate qo_within_ceiling(const qo_walk *walk, const qo_lateness *lateness, qo_estimate miss);

/* For a tilted walk, on as many points as the measured error asks for; `*size` is their number. */
bool qo_miss_probability(const qo_walk *walk, const qo_lateness *lateness, qo_scratch scratch,
                         qo_estimate *miss, size_t *size);

/* The same from a backlog that is already known. */
qo_estimate qo_miss_under(const qo_walk *walk, const qo_backlog *backlog,
                          const qo_lateness *lateness);

/* The backlog, as accurate as this lateness needs if its miss probability is `likely`. */
bool qo_find_backlog(const qo_walk *walk, const qo_lateness *lateness, double likely,
                     qo_scratch *scratch, qo_backlog *backlog);

/* On few points, with only the grossest errors caught. */
bool qo_miss_roughly(const qo_walk *walk, const qo_lateness *lateness, qo_scratch scratch,
                     double *miss);

/* The miss probability as the rest of the jobs that are on time. That needs only the start of the
 * backlog's distribution, which is quick, but it loses the digits of a tiny probability. */

/* P(backlog > 0), which is the miss probability when the deadline is the period. These take a
 * tilted walk, give the points used in `*size`, and return false when out of memory. */
bool qo_busy_probability(const qo_walk *walk, qo_scratch scratch, qo_estimate *busy, size_t *size);

/* Leaves `*miss` alone when the probability is too small, or the deadline too far, for this way. */
bool qo_miss_from_on_time(const qo_walk *walk, const qo_lateness *lateness, qo_scratch scratch,
                          qo_estimate *miss, size_t *size);

#endif
