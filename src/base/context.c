#include "base/context.h"

#include <stdlib.h>

const char *qosopt_version(void) {
    return QOSOPT_VERSION;
}

qosopt_context *qo_context_new(const struct qo_platform *const *platforms) {
    qosopt_context *const context = calloc(1, sizeof *context);
    if (!context)
        return NULL;
    context->platforms = platforms;
    context->tuning = qo_usual_tuning();
    context->pool = qo_pool_new();
    if (!context->pool) {
        free(context);
        return NULL;
    }
    return context;
}

void qosopt_context_free(qosopt_context *context) {
    if (!context)
        return;
    qo_pool_free(context->pool);
    for (size_t i = 0; i < context->added_solver_count; i++)
        free(context->added_solvers[i]);
    free(context->added_solvers);
    free(context);
}

const char *qosopt_context_error(const qosopt_context *context) {
    return context->error.message;
}

void qosopt_context_set_jobs(qosopt_context *context, size_t jobs) {
    qo_pool_resize(context->pool, jobs);
}

uint64_t qosopt_context_counter(const qosopt_context *context, qosopt_counter counter) {
    if (counter == QOSOPT_COUNT_THREADS)
        return qo_pool_workers(context->pool);
    return (unsigned)counter < QO_COUNTERS ? context->counters[counter] : 0;
}
