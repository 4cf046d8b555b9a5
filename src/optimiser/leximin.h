/* Budgets for the tasks of one CPU: the worst quality as high as it can be, then the second worst,
 * and so on, each task holding the least budget that gives its quality. */
#ifndef QO_OPTIMISER_LEXIMIN_H
#define QO_OPTIMISER_LEXIMIN_H

#include "optimiser/level.h"

/* One copy of a task. */
typedef struct qo_allocation {
    qo_task_search *search;
    int cpu;
    int64_t budget; /* in its search's steps */
    double capped_quality;
} qo_allocation;

/* Copies of a task must be next to each other. `*fits` says whether the floors do; if not, the
 * allocations are left as they were. */
qosopt_status qo_leximin(const qo_worker *worker, qo_allocation *allocations, size_t count,
                         qo_share room, bool *fits);

/* Gives the allocation the least budget known to reach the level. */
void qo_allocate_level(qo_allocation *allocation, qo_layer layer, double level);

/* Copies of one task that hold the same budget. */
static inline bool qo_allocations_alike(const qo_allocation *a, const qo_allocation *b) {
    return a->search == b->search && a->budget == b->budget;
}

/* The weighted sum of the capped qualities, and the bandwidth. */
double qo_allocations_value(const qo_allocation *allocations, size_t count);
qo_share qo_allocations_cost(const qo_allocation *allocations, size_t count);

/* Gathers neighbouring copies. `groups->at` has room for `count`. */
void qo_group_allocations(const qo_allocation *allocations, size_t count, qo_groups *groups);

#endif
