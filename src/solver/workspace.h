/* What one thread keeps between evaluations: scratch memory and FFT plans. */
#ifndef QO_SOLVER_WORKSPACE_H
#define QO_SOLVER_WORKSPACE_H

#include <stdbool.h>
#include <stddef.h>

enum {
    QO_SCRATCH_DEPTH = 24,
    QO_PLAN_SIZES = 32
};

/* Start from {0}. */
typedef struct qo_workspace {
    /* A stack of buffers. Set it back to an earlier value to give up those taken since. */
    size_t taken;
    struct {
        double *values;
        size_t count;
    } scratch[QO_SCRATCH_DEPTH];
    /* By the logarithm of the size. */
    struct fftw_plan_s *plans[QO_PLAN_SIZES];
    double *twiddles[QO_PLAN_SIZES];
} qo_workspace;

void qo_workspace_clear(qo_workspace *workspace);

/* Uninitialised and aligned for any vector unit; NULL when out of memory. */
double *qo_scratch(qo_workspace *workspace, size_t count);

/* Whether the system would now give this much memory, for libraries that cannot do without. */
bool qo_has_room(size_t bytes);

size_t qo_power_of_two_from(double least);

#endif
