/* Writing up a plan's claims. Every floor and every cap is checked again here, apart from the
 * search that chose the budgets. */
#ifndef QO_OPTIMISER_SUMMARY_H
#define QO_OPTIMISER_SUMMARY_H

#include "optimiser/plan.h"

qosopt_status qo_summarise(const qo_lane *lane, qo_plan *plan);

#endif
