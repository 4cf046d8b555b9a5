/* The weighted sum as a multiple-choice knapsack, over the samples of one layer.
 *
 * At a price of bandwidth, a budget's profit is its weighted quality less its cost. Hopefully, each
 * sample's quality starts just above the sample before it. The best hopeful profits and the worth
 * of the room bound the sum, and a budget whose profit is further below its task's best than the
 * bound is above the claims can be in no better allocation. */
#ifndef QO_OPTIMISER_OBJECTIVE_KNAPSACK_H
#define QO_OPTIMISER_OBJECTIVE_KNAPSACK_H

#include "optimiser/leximin.h"

typedef struct qo_knapsack {
    const qo_scale *scale;
    qo_layer layer;
    qo_claim *claims; /* the best allocation known; every rank is finite */
    size_t count;
    qo_groups groups;
    qo_share room;
    bool placed; /* the claims are on several CPUs, which pooled choices would not respect */

    /* Set by qo_knapsack_price. */
    double price, bound, value;
    double slack; /* the rounding in those */
} qo_knapsack;

/* A sample that gains quality over the one before it. */
typedef struct qo_offer {
    const qo_sample *sample;
    int64_t from; /* the least budget that may have this quality */
} qo_offer;

/* Steps through a task's offers; start with a NULL sample. False at the end. */
bool qo_next_offer(const qo_knapsack *sack, const qo_demand *demand, qo_offer *offer);

double qo_offer_profit(const qo_knapsack *sack, const qo_demand *demand, qo_offer offer,
                       bool hopefully);
double qo_best_profit(const qo_knapsack *sack, const qo_demand *demand, bool hopefully);

/* Finds the price at which the bound is least, which is the dual of the linear relaxation. */
void qo_knapsack_price(qo_knapsack *sack);

/* Replaces the claims by a greedy choice among the samples, if that is better. */
qosopt_status qo_knapsack_choose(qo_knapsack *sack, qo_error *error);

#endif
