/* The weighted sum as a multiple-choice knapsack, over the samples of one layer.
 *
 * At a price of bandwidth, a budget's profit is its weighted quality less its cost. An optimistic
 * profit takes a sample's quality to start just above the sample before it. The best optimistic
 * profits and the worth of the room bound the sum, and a budget whose profit is further below its
 * task's best than the bound is above the allocations can be in no better allocation. */
#ifndef QO_OPTIMISER_OBJECTIVE_KNAPSACK_H
#define QO_OPTIMISER_OBJECTIVE_KNAPSACK_H

#include "optimiser/leximin.h"

typedef struct qo_knapsack {
    const qo_scale *scale;
    qo_layer layer;
    qo_allocation *allocations; /* the best allocation known; every capped quality is finite */
    size_t count;
    qo_groups groups;
    qo_share room;
    bool placed; /* the allocations are on several CPUs, which pooled choices would not respect */
    bool is_one_of_many; /* the scenario has many tasks on several CPUs, so a proof is out of reach
                          */

    /* Set by qo_knapsack_price. */
    double price, bound, value;
    double slack; /* the rounding in those */
} qo_knapsack;

/* A sample that gains quality over the one before it in its choice. */
typedef struct qo_knapsack_item {
    qo_task_search *search;
    const qo_curve_sample *sample;
    int64_t from; /* the least budget that may have this quality */
} qo_knapsack_item;

/* Steps through a task's items; start with a NULL sample. False at the end. */
bool qo_next_knapsack_item(const qo_knapsack *knapsack, const qo_menu *menu,
                           qo_knapsack_item *item);

double qo_item_profit(const qo_knapsack *knapsack, qo_knapsack_item item, bool optimistic);
double qo_best_profit(const qo_knapsack *knapsack, const qo_menu *menu, bool optimistic);

qo_share qo_item_cost(qo_knapsack_item item);
void qo_allocate_item(qo_allocation *allocation, qo_knapsack_item item);

/* Finds the price at which the bound is least, which is the dual of the linear relaxation. */
void qo_knapsack_price(qo_knapsack *knapsack);

/* The price if the budgets that have been tried were the only ones. */
double qo_price_of_samples(const qo_knapsack *knapsack);

/* Replaces the allocations by a greedy choice among the samples, if that is better. */
qosopt_status qo_knapsack_choose(const qo_worker *worker, qo_knapsack *knapsack);

#endif
