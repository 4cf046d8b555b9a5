/* What a result can promise for a task whose work is known only as a load. */
#ifndef QO_ANALYSIS_LOADS_H
#define QO_ANALYSIS_LOADS_H

#include "model/result.h"

qosopt_status qo_warn_of_load(qosopt_result *result, const qo_task *task, qo_error *error);

#endif
