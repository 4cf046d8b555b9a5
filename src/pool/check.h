/* The final check's part for a pool, and what a result must say about it. */
#ifndef QO_POOL_CHECK_H
#define QO_POOL_CHECK_H

#include "curve/worker.h"
#include "model/result.h"

/* Takes a result with the isolated figures and the loads. Those figures move to their own fields,
 * and the pool's take their place. */
qosopt_status qo_check_pool(const qo_worker *worker, qosopt_result *result);

#endif
