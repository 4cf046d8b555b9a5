/* GLPK's branch and bound over the samples that the gap does not rule out. */
#ifndef QO_OPTIMISER_OBJECTIVE_BRANCHING_H
#define QO_OPTIMISER_OBJECTIVE_BRANCHING_H

#include "optimiser/objective/knapsack.h"

/* Chooses budgets and, with several CPUs, the placement too. The allocations of a priced knapsack
 * change only for better ones that pass an exact check. `*complete` says that no samples do better.
 */
qosopt_status qo_choose_exactly(const qo_worker *worker, qo_knapsack *knapsack, int cpus,
                                int most_nodes, bool *complete);

#endif
