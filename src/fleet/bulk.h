/* The machines of each type taken as one, with copies that may be split. For many small tasks this
 * is close to the truth, and is found long before column generation comes near it. */
#ifndef QO_FLEET_BULK_H
#define QO_FLEET_BULK_H

#include "fleet/problem.h"
#include "optimiser/glpk.h"

/* Into an empty program. `costs` are those of the types, and `unplaced` that of a copy left out. */
void qo_bulk_build(glp_prob *program, const qo_fleet_problem *problem, const double *costs,
                   double unplaced);

/* Its first rows, and its first columns, are for the tasks and their copies left out. */
void qo_bulk_limit(glp_prob *program, const qo_fleet_problem *problem, const size_t *copies,
                   const size_t *stock);

/* Of the solution. */
double qo_bulk_machines(glp_prob *program, const qo_fleet_problem *problem, size_t type);
double qo_bulk_copies(glp_prob *program, const qo_fleet_problem *problem, size_t type, size_t way);

#endif
