/* A plan's allocations, CPU by CPU. */
#ifndef QO_OPTIMISER_PLACEMENT_CPUS_H
#define QO_OPTIMISER_PLACEMENT_CPUS_H

#include "optimiser/placement/packing.h"
#include "optimiser/plan.h"

qo_item qo_item_of(const qo_allocation *allocation);

/* Sets each allocation's CPU for a size for each task, or if that is NULL for its own budget. */
qosopt_status qo_place_allocations(const qo_worker *worker, qo_plan *plan, const qo_share *sizes,
                                   qo_packing_aim aim, qo_fit *fit);

/* Gives each allocation the least budget that meets its floor, or the largest when none does, and
 * places them. If they do not fit, the plan is left ready to be written up as infeasible. */
qosopt_status qo_place_floors(const qo_worker *worker, qo_plan *plan, qo_fit *fit);

/* Works on the allocations of one CPU, and gives a figure for it. */
typedef qosopt_status (*qo_cpu_job)(const qo_worker *worker, const qo_plan *plan,
                                    qo_allocation *allocations, size_t count, double *figure);

/* Runs the job for every CPU in use, in parallel, and gives the least figure. Each works on its own
 * copy of the searches, and what it learns is added to the plan's afterwards. */
qosopt_status qo_for_each_cpu(const qo_worker *worker, qo_plan *plan, qo_cpu_job job,
                              double *least);

#endif
