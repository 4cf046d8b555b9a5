/* The highest level of quality that a set of tasks can all reach within some bandwidth. A task
 * whose top is below a level needs only its top. */
#ifndef QO_OPTIMISER_LEVEL_H
#define QO_OPTIMISER_LEVEL_H

#include "optimiser/demand.h"

/* Copies of one task. No demand may be in two groups of a set. */
typedef struct qo_group {
    qo_demand *demand;
    size_t copies;
} qo_group;

typedef struct qo_groups {
    qo_group *at;
    size_t count;
} qo_groups;

/* Exact on the layer. The level is the rank of some sample, or -INFINITY when the floors do not
 * fit, or INFINITY when every top does. Every top must meet its floor. */
qosopt_status qo_best_level(const qo_lane *lane, qo_groups groups, qo_layer layer, qo_share room,
                            double *level);

/* Closes every bracket on the level, so that each task's least budget for it is known. */
qosopt_status qo_settle_level(const qo_lane *lane, qo_groups groups, qo_layer layer, double level);

#endif
