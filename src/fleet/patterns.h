/* The loads that have been found for the machines, each kept once. */
#ifndef QO_FLEET_PATTERNS_H
#define QO_FLEET_PATTERNS_H

#include "curve/worker.h"
#include "fleet/problem.h"

/* Start from {problem}. */
typedef struct qo_patterns {
    const qo_fleet_problem *problem;
    const qo_pattern **at;
    size_t count, capacity;
    bool are_listed;   /* that has been tried */
    bool are_complete; /* every load that a machine holds is within one of them */

    qo_arena arena;
    qo_index index;
    size_t *copies;        /* of each task; all 0 between calls */
    qo_task_copies *terms; /* the type, and then a pattern's terms */
} qo_patterns;

/* The one that has the same copies of each task, which is added if it is new. NULL when out of
 * memory. */
const qo_pattern *qo_keep_pattern(qo_patterns *patterns, size_t type, const qo_lot *lots,
                                  size_t count);

/* Adds every load, if there are few. */
qosopt_status qo_list_patterns(const qo_worker *worker, qo_patterns *patterns);

void qo_patterns_clear(qo_patterns *patterns);

#endif
