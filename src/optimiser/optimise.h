/* The planners, which choose each allocation's budget and CPU. */
#ifndef QO_OPTIMISER_OPTIMISE_H
#define QO_OPTIMISER_OPTIMISE_H

#include "optimiser/plan.h"

/* The brief one leaves out max-min's relaxation and price, and gives the
 * same result otherwise. */
qosopt_status qo_optimise(const qo_worker *worker, qo_plan *plan);
qosopt_status qo_optimise_briefly(const qo_worker *worker, qo_plan *plan);
qosopt_status qo_analyse(const qo_worker *worker, qo_plan *plan);

/* For results of which only the verdict and the figures of the tasks are wanted. */
qosopt_status qo_optimise_for_figures(const qo_worker *worker, qo_plan *plan);
qosopt_status qo_analyse_for_figures(const qo_worker *worker, qo_plan *plan);

/* The same, when it does not matter whether the result is proved to be the best. */
qosopt_status qo_optimise_unproved(const qo_worker *worker, qo_plan *plan);

#endif
