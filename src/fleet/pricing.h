/* The most valuable load for one machine, given a value for a copy of each task. */
#ifndef QO_FLEET_PRICING_H
#define QO_FLEET_PRICING_H

#include "fleet/knapsack.h"

typedef struct qo_lots {
    qo_lot *at;
    size_t count, capacity;
    double value;
} qo_lots;

typedef struct qo_pricer {
    const qo_fleet_problem *problem;
    long nodes;   /* for each knapsack */
    double work;  /* so far, in about the time of one node */
    bool failed;  /* memory ran out */
    qo_lots best; /* of the last call */

    qo_lots lots;
    qo_fleet_knapsack knapsack;
    qo_share *rooms;                    /* of each CPU */
    size_t *most, *targets, *remaining; /* copies of each way */
    double has[QO_MAX_AMOUNTS], prices[QO_MAX_AMOUNTS];
} qo_pricer;

/* False when out of memory. */
bool qo_pricer_init(qo_pricer *pricer, const qo_fleet_problem *problem, qo_arena *arena);
void qo_pricer_clear(qo_pricer *pricer);

/* Returns a value that no load of at most `left` copies of each task passes. Unless that is within
 * `enough`, `best` is then a good load. For use inside a job of GLPK. */
double qo_price_type(qo_pricer *pricer, size_t type, const double *values, const size_t *left,
                     double enough);

#endif
