/* The sentences of a result. */
#ifndef QO_ANALYSIS_REASONS_H
#define QO_ANALYSIS_REASONS_H

#include "curve/worker.h"
#include "model/result.h"

/* Adds a reason for every floor and cap that the reservations break. */
qosopt_status qo_add_reasons(qosopt_result *result, qo_error *error);

/* Adds a warning for what is not proved, or is unlikely to be what the user meant. */
qosopt_status qo_add_warnings(const qo_worker *worker, qosopt_result *result);

#endif
