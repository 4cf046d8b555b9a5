/* Worker threads, started when first needed. */
#ifndef QO_BASE_POOL_H
#define QO_BASE_POOL_H

#include "base/error.h"

typedef struct qo_pool qo_pool;

/* `worker` is below qo_pool_workers, and no two items run with the same one at once. */
typedef qosopt_status (*qo_job)(void *data, size_t item, size_t worker, qo_error *error);

/* NULL when out of memory. */
qo_pool *qo_pool_new(void);
void qo_pool_free(qo_pool *pool);

/* The caller counts as one worker; 0 asks for one on each CPU that the process may use. */
void qo_pool_resize(qo_pool *pool, size_t workers);
size_t qo_pool_workers(const qo_pool *pool);

/* Runs `job` for every item and waits. The failure reported is that of the lowest item, whatever
 * the timing. A job must not use the pool itself. A NULL pool runs the items in order, here. */
qosopt_status qo_pool_run(qo_pool *pool, size_t items, qo_job job, void *data, qo_error *error);

#endif
