/* What each task needs on each type of machine. */
#ifndef QO_FLEET_CATALOGUE_H
#define QO_FLEET_CATALOGUE_H

#include "curve/worker.h"
#include "fleet/problem.h"
#include "model/result.h"

typedef struct qo_catalogue {
    const qosopt_scenario *scenario;
    qo_fleet_problem problem; /* in a pool its sizes start as the mean loads */
    qo_scale scale;           /* of one CPU */
    bool is_proved;           /* no smaller size meets a floor */

    /* For each type: one copy of each way at that speed, with the least that meets its floors in
     * isolation. Types of the same speed share one. */
    qosopt_result **floors;
    qosopt_scenario *empty; /* with no tasks */
    qo_arena arena;
} qo_catalogue;

/* To be cleared even if this fails. */
qosopt_status qo_catalogue_fill(const qo_worker *worker, const qosopt_scenario *scenario,
                                qo_catalogue *catalogue);
void qo_catalogue_clear(qo_catalogue *catalogue);

/* QO_MOST_SHARE where no budget meets its floors. */
qo_share qo_isolated_size(const qo_catalogue *catalogue, size_t type, size_t way);

/* That of one machine with so many copies of each way; NULL when out of memory. */
qosopt_scenario *qo_machine_scenario(const qo_catalogue *catalogue, size_t type,
                                     const size_t *copies);

#endif
