/* The planners, which choose each allocation's budget and CPU. */
#ifndef QO_OPTIMISER_OPTIMISE_H
#define QO_OPTIMISER_OPTIMISE_H

#include "optimiser/plan.h"

/* qo_optimise_briefly leaves out max-min's relaxation and price, and otherwise gives the same. */
qosopt_status qo_optimise(const qo_worker *worker, qo_plan *plan);
qosopt_status qo_optimise_briefly(const qo_worker *worker, qo_plan *plan);
qosopt_status qo_analyse(const qo_worker *worker, qo_plan *plan);

/* For results of which only the verdict and the figures of the tasks are wanted. */
qosopt_status qo_optimise_for_figures(const qo_worker *worker, qo_plan *plan);
qosopt_status qo_analyse_for_figures(const qo_worker *worker, qo_plan *plan);

/* For a row of a table. It shows a freeze only where the task asks for one, and the better reading
 * of a trace only in a warning, for which a bound will do. */
qosopt_status qo_optimise_for_row(const qo_worker *worker, qo_plan *plan);

#endif
