/* Budgets for the tasks of one CPU: the worst quality as high as it can be, then the second worst,
 * and so on, each task holding the least budget that gives its quality. */
#ifndef QO_OPTIMISER_LEXIMIN_H
#define QO_OPTIMISER_LEXIMIN_H

#include "optimiser/level.h"

/* One copy of a task. */
typedef struct qo_allocation {
    const qo_menu *menu;
    size_t choice;
    int cpu;
    int64_t budget; /* in the steps of that choice's search */
    double capped_quality;
} qo_allocation;

static inline qo_task_search *qo_search_of(const qo_allocation *allocation) {
    return &allocation->menu->at[allocation->choice];
}

static inline qo_share qo_allocation_cost(const qo_allocation *allocation) {
    return qo_search_cost(qo_search_of(allocation), allocation->budget);
}

/* Copies of a task must be next to each other. `*fits` says whether the floors do; if not, the
 * allocations are left as they were. */
qosopt_status qo_leximin(const qo_worker *worker, qo_allocation *allocations, size_t count,
                         qo_share room, bool *fits);

/* Gives the allocation the cheapest choice and budget known to reach the level. */
void qo_allocate_level(qo_allocation *allocation, qo_layer layer, double level);

/* Copies of one task that hold the same choice and budget. */
static inline bool qo_allocations_alike(const qo_allocation *a, const qo_allocation *b) {
    return qo_search_of(a) == qo_search_of(b) && a->budget == b->budget;
}

/* The weighted sum of the capped qualities, and the bandwidth. */
double qo_allocations_value(const qo_allocation *allocations, size_t count);
qo_share qo_allocations_cost(const qo_allocation *allocations, size_t count);

/* Gathers neighbouring copies. `groups->at` has room for `count`. */
void qo_group_allocations(const qo_allocation *allocations, size_t count, qo_groups *groups);

#endif
