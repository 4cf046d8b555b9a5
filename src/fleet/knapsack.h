/* The most valuable copies that fit in one CPU's room, and within the other things that run out. */
#ifndef QO_FLEET_KNAPSACK_H
#define QO_FLEET_KNAPSACK_H

#include "fleet/problem.h"

typedef struct qo_candidate {
    size_t way;
    qo_share size;
    double value;
    size_t least, most; /* copies; the least is lowered where it does not fit */
    size_t copies;      /* in the best solution */

    /* The search's own. */
    double weight, tail;
    size_t taken;
} qo_candidate;

typedef struct qo_fleet_knapsack {
    const qo_fleet_way *ways;
    qo_candidate *candidates; /* the search reorders them */
    size_t count;
    qo_share room;
    size_t thing_count;
    double *has;  /* used by the search, and as they were afterwards */
    size_t *left; /* of each task; likewise */

    /* Any that are not negative give a true bound, and those of the linear program the best. */
    double cpu_price; /* positive */
    const double *prices;

    double value, bound; /* equal when the search was complete */
    long nodes;          /* that it may still visit */
} qo_fleet_knapsack;

/* The most copies of a way that the room, the things and its task's `left` allow, up to `most`. */
size_t qo_copies_fitting(const qo_fleet_knapsack *knapsack, const qo_candidate *candidate,
                         qo_share room, size_t most);

/* Sets the bound alone. */
void qo_bound_knapsack(qo_fleet_knapsack *knapsack);
void qo_fill_knapsack(qo_fleet_knapsack *knapsack);

#endif
