/* The curves that the threads of one call into the library share. */
#ifndef QO_CURVE_CACHE_H
#define QO_CURVE_CACHE_H

#include "curve/curve.h"

typedef struct qo_curve_cache qo_curve_cache;

/* Gives the calling thread's worker, which reports to the context's error. */
qosopt_status qo_worker_start(qosopt_context *context, qo_worker *worker);
void qo_worker_stop(qo_worker *worker);

/* Tasks that pose the same problem to the same solver get the same curve. It lives until the worker
 * stops or releases it. */
qosopt_status qo_cached_curve(const qo_worker *worker, const qo_task *task,
                              const qosopt_solver *solver, qosopt_time resolution,
                              qo_curve **curve);

/* The same from the final check's own cache. There the key is the whole task, but for what is known
 * not to matter, so it does not share the faults of a problem's key either. */
qosopt_status qo_checked_curve(const qo_worker *worker, const qo_task *task,
                               const qosopt_solver *solver, qosopt_time resolution,
                               qo_curve **curve);

/* Says that the worker, and any jobs that it ran, are done with their curves. The caches keep those
 * most lately used for later scenarios, within a bound on memory. Other workers may be at work. */
void qo_release_curves(const qo_worker *worker);

/* Frees every curve of the search. No other worker may be at work. */
void qo_forget_curves(const qo_worker *worker);

#endif
