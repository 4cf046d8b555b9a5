/* The highest level of quality that a set of tasks can all reach within some bandwidth. A task
 * whose top is below a level needs only its top. */
#ifndef QO_OPTIMISER_LEVEL_H
#define QO_OPTIMISER_LEVEL_H

#include "optimiser/menu.h"

/* Copies of one task. No menu may be in two groups of a set. */
typedef struct qo_group {
    const qo_menu *menu;
    size_t copies;
} qo_group;

typedef struct qo_groups {
    qo_group *at;
    size_t count;
} qo_groups;

/* Exact on the layer. The level is the capped quality of some sample, or -INFINITY when the floors
 * do not fit, or INFINITY when every top does. Every top must meet its floor. */
qosopt_status qo_best_level(const qo_worker *worker, qo_groups groups, qo_layer layer,
                            qo_share room, double *level);

/* The highest level that the proved samples do not rule out. It evaluates nothing. */
double qo_level_ceiling(qo_groups groups, qo_share room);

/* The least level that asks for more. */
double qo_level_above(double level);

/* A budget to try, and then its answer. */
typedef struct qo_probe {
    qo_task_search *search;
    qo_answer answer;
} qo_probe;

/* Tries the budgets in parallel, and adds the answers to their searches in order. */
qosopt_status qo_run_probes(const qo_worker *worker, qo_probe *probes, size_t count,
                            qo_layer layer);

/* Closes every bracket on the level, so that each task's least budget for it is known. */
qosopt_status qo_settle_level(const qo_worker *worker, qo_groups groups, qo_layer layer,
                              double level);

#endif
