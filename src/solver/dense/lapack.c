#include "solver/dense/lapack.h"

#include "base/symbol.h"
#include "base/text.h"
#include "solver/workspace.h"

#include <pthread.h>
#include <stdlib.h>

enum {
    BLAS_BUFFER_BYTES = 136 << 20
};

qo_lapack *qo_lapack_open(const char *file) {
    qo_lapack *const lapack = calloc(1, sizeof *lapack);
    if (!lapack)
        return NULL;
    /* It stays loaded for the next task, and brings the system's choice of BLAS with it. */
    void *const library = lapack->library = dlopen(file, RTLD_LAZY | RTLD_LOCAL | RTLD_NODELETE);
    if (!library || !qo_find_function(library, "cblas_dgemm", &lapack->multiply) ||
        !qo_find_function(library, "LAPACKE_dgetrf_work", &lapack->factor) ||
        !qo_find_function(library, "LAPACKE_dgetrs_work", &lapack->solve) ||
        !qo_find_function(library, "LAPACKE_dgebal_work", &lapack->balance) ||
        !qo_find_function(library, "LAPACKE_dhseqr_work", &lapack->eigenvalues))
        qo_format(lapack->failure, sizeof lapack->failure,
                  "it needs LAPACKE and BLAS, which did not load (%.300s)\n"
                  "  Install the packages liblapacke and libopenblas0-serial, or use the solver "
                  "'exact'.",
                  dlerror());
    return lapack;
}

qosopt_status qo_lapack_prepare(const qosopt_problem *problem, void **state) {
    (void)problem;
    *state = qo_lapack_open("liblapacke.so.3");
    return *state ? QOSOPT_OK : QOSOPT_NO_MEMORY;
}

void qo_lapack_release(void *state) {
    qo_lapack *const lapack = state;
    if (lapack->library)
        dlclose(lapack->library);
    free(lapack);
}

/* The serial OpenBLAS hands out the process's buffers without a lock, so two threads can get the
 * same one, whichever contexts they belong to. This lock is therefore the library's one global. */
static pthread_mutex_t blas_lock = PTHREAD_MUTEX_INITIALIZER;

/* OpenBLAS tries for ever to map its buffer, so first see that there is room for it. */
double *qo_lapack_enter(size_t count) {
    pthread_mutex_lock(&blas_lock);
    double *const memory = calloc(count, sizeof *memory);
    if (memory && qo_has_room(BLAS_BUFFER_BYTES))
        return memory;
    qo_lapack_leave(memory);
    return NULL;
}

void qo_lapack_leave(double *memory) {
    free(memory);
    pthread_mutex_unlock(&blas_lock);
}
