/* A proof that some sets of machines are too few. Give each copy a value: the machines must then be
 * able to hold the value of all the copies, even without the `spare` that can hold the most. */
#ifndef QO_FLEET_CUT_H
#define QO_FLEET_CUT_H

#include "fleet/problem.h"

typedef struct qo_cut {
    double need;
    double *holds;              /* the most that one machine of each type does */
    size_t *largest, *cheapest; /* the types by that, and by their cost for it */
} qo_cut;

/* False when out of memory. */
bool qo_cut_init(qo_cut *cut, const qo_fleet_problem *problem, qo_arena *arena);

/* Once `holds` is filled in. */
void qo_cut_settle(qo_cut *cut, const qo_fleet_problem *problem, const double *values);

/* The least that must be spent on the types from `first` on, within their stock, beside `counts` of
 * the types before it. INFINITY when nothing is enough. */
double qo_cut_cost(const qo_cut *cut, const qo_fleet_problem *problem, const size_t *stock,
                   const size_t *counts, size_t first, size_t spare);

#endif
