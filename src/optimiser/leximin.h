/* Budgets for the tasks of one CPU: the worst quality as high as it can be, then the second worst,
 * and so on, each task holding the least budget that gives its quality. */
#ifndef QO_OPTIMISER_LEXIMIN_H
#define QO_OPTIMISER_LEXIMIN_H

#include "optimiser/level.h"

/* One copy of a task. */
typedef struct qo_claim {
    qo_demand *demand;
    int cpu;
    int64_t budget; /* in grid steps */
    double rank;
} qo_claim;

/* Copies of a task must be next to each other. `*fits` says whether the floors do; if not, the
 * claims are left as they were. */
qosopt_status qo_leximin(const qo_lane *lane, qo_claim *claims, size_t count, qo_share room,
                         bool *fits);

/* Gives the claim the least budget known to reach the level. */
void qo_claim_level(qo_claim *claim, qo_layer layer, double level);

/* Copies of one task that hold the same budget. */
static inline bool qo_claims_alike(const qo_claim *a, const qo_claim *b) {
    return a->demand == b->demand && a->budget == b->budget;
}

/* The weighted sum of the ranks, and the bandwidth. */
double qo_claims_value(const qo_claim *claims, size_t count);
qo_share qo_claims_cost(const qo_claim *claims, size_t count);

/* Gathers neighbouring copies. `groups->at` has room for `count`. */
void qo_group_claims(const qo_claim *claims, size_t count, qo_groups *groups);

#endif
