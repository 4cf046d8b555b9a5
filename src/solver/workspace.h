/* What one thread keeps between evaluations: scratch memory and FFT plans. */
#ifndef QO_SOLVER_WORKSPACE_H
#define QO_SOLVER_WORKSPACE_H

#include <stdbool.h>
#include <stddef.h>

enum {
    QO_SCRATCH_DEPTH = 24,
    QO_PLAN_SIZES = 32
};

/* By the logarithm of the size. */
typedef struct qo_plans {
    struct fftw_plan_s *fftw[QO_PLAN_SIZES];
    double *twiddles[QO_PLAN_SIZES];
} qo_plans;

/* Start from {0}. */
typedef struct qo_workspace {
    struct {
        double *values;
        size_t count;
    } blocks[QO_SCRATCH_DEPTH];
    qo_plans plans;
    qo_plans *lent; /* used in their place, unless it is NULL */
} qo_workspace;

void qo_workspace_clear(qo_workspace *workspace);

/* The blocks of a workspace that are still free. Taking one moves only this handle on, so what a
 * function takes from a copy is free again when it returns, and nothing is ever given back by hand.
 * A function whose blocks must outlive it takes a pointer. The fields are for workspace.c alone. */
typedef struct qo_scratch {
    qo_workspace *owner;
    size_t next_block;
} qo_scratch;

/* All of the blocks, for the workspace's owner to start an evaluation with. */
qo_scratch qo_scratch_of(qo_workspace *workspace);

/* Uninitialised and aligned for any vector unit; NULL when out of memory. */
double *qo_scratch_take(qo_scratch *scratch, size_t count);

qo_plans *qo_plans_of(qo_scratch scratch);

/* Whether the system would now give this much memory, for libraries that cannot do without. */
bool qo_has_room(size_t bytes);

size_t qo_power_of_two_from(double least);

#endif
