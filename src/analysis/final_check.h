/* The final check. From each reservation's task, budget and CPU alone it works out every figure of
 * a result, and holds them to the floors and the cap. It shares no cache with the search. */
#ifndef QO_ANALYSIS_FINAL_CHECK_H
#define QO_ANALYSIS_FINAL_CHECK_H

#include "curve/cache.h"
#include "optimiser/plan.h"

/* Fails, and does not print what is false, when the search claimed more than it finds. */
qosopt_status qo_check_result(const qo_worker *worker, qosopt_result *result, qo_wanted wanted);

/* The check's own curve for a reservation, on the reservation's grid. */
qosopt_status qo_curve_of(const qo_worker *worker, const qo_reservation *reservation,
                          qo_curve **curve);

#endif
