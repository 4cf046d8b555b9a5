/* A task's freezes, and the floor on them. Budgets are in grid steps. */
#ifndef QO_OPTIMISER_FREEZES_H
#define QO_OPTIMISER_FREEZES_H

#include "model/result.h"
#include "optimiser/task_search.h"

/* Whether this budget keeps the task's freezes within `max_freeze`, on a curve of that task. */
qosopt_status qo_meets_freeze_floor(const qo_worker *worker, qo_curve *curve, const qo_task *task,
                                    int64_t budget, bool *met);

/* Sets the search's freeze_budget. */
qosopt_status qo_find_freeze_budget(const qo_worker *worker, qo_task_search *search);

/* Sets the reservation's freeze where that is free or asked for. The miss probability is already
 * there. */
qosopt_status qo_find_freeze(const qo_worker *worker, const qo_task_search *search, int64_t budget,
                             qo_reservation *reservation);

#endif
