/* One thread's share in a call into the library, and running jobs on the other threads. */
#ifndef QO_CURVE_WORKER_H
#define QO_CURVE_WORKER_H

#include "base/context.h"
#include "solver/workspace.h"

/* cache.h starts and stops it. */
typedef struct qo_worker {
    qosopt_context *context;
    const qo_tuning *tuning;
    qo_pool *pool; /* NULL inside a parallel job */
    size_t thread;
    qo_workspace *workspace;
    qo_error *error;
    struct qo_curve_cache *curves;  /* of the search, and of questions about its result */
    struct qo_curve_cache *checked; /* of the final check alone */
    qosopt_time *worked_alone;      /* only the worker that has the pool touches it */
} qo_worker;

typedef qosopt_status (*qo_worker_job)(const qo_worker *worker, void *data, size_t item);

/* In parallel where the worker allows it. */
qosopt_status qo_worker_run(const qo_worker *worker, size_t items, qo_worker_job job, void *data);

/* The same for items that are usually brief. Starting and stopping a thread costs more than it
 * saves on a few milliseconds of work, so small batches run here until they have taken that long.
 */
qosopt_status qo_worker_run_brief(const qo_worker *worker, size_t items, qo_worker_job job,
                                  void *data);

#endif
