/* Choosing each reservation's budget and CPU. The final check works out what they achieve. */
#ifndef QO_OPTIMISER_OPTIMISE_H
#define QO_OPTIMISER_OPTIMISE_H

#include "optimiser/plan.h"

/* Fills in a new result's budgets and CPUs, and may set its bound and its verdict. */
typedef qosopt_status (*qo_chooser)(const qo_worker *worker, qosopt_result *result,
                                    qo_wanted wanted);

/* The best for the scenario's objective. */
qosopt_status qo_optimise(const qo_worker *worker, qosopt_result *result, qo_wanted wanted);

/* The least that meet the floors. */
qosopt_status qo_meet_floors(const qo_worker *worker, qosopt_result *result, qo_wanted wanted);

/* Those that the scenario gives, which only need placing. */
qosopt_status qo_analyse(const qo_worker *worker, qosopt_result *result, qo_wanted wanted);

#endif
