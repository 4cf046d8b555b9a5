/* The inside of a context, for the files that implement public functions. */
#ifndef QO_BASE_CONTEXT_H
#define QO_BASE_CONTEXT_H

#include "base/pool.h"
#include "base/tuning.h"

#include <qosopt/context.h>

#include <stdatomic.h>

enum {
    QO_COUNTERS = QOSOPT_COUNT_LINEAR_PROGRAMS + 1
};

struct qosopt_context {
    qo_error error;
    qo_pool *pool;
    qo_tuning tuning;
    const struct qo_platform *const *platforms; /* the default first, and NULL last */
    struct qosopt_solver **added_solvers;
    size_t added_solver_count;
    atomic_uint_fast64_t counters[QO_COUNTERS];
};

qosopt_context *qo_context_new(const struct qo_platform *const *platforms);

#endif
