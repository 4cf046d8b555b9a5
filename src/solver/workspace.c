#include "solver/workspace.h"

#include <fftw3.h>
#include <stdlib.h>
#include <sys/mman.h>

enum {
    ALIGNMENT = 64
};

void qo_workspace_clear(qo_workspace *workspace) {
    for (size_t i = 0; i < QO_SCRATCH_DEPTH; i++)
        free(workspace->scratch[i].values);
    for (size_t i = 0; i < QO_PLAN_SIZES; i++) {
        if (workspace->plans[i])
            fftw_destroy_plan(workspace->plans[i]);
        free(workspace->twiddles[i]);
    }
    *workspace = (qo_workspace){0};
}

double *qo_scratch(qo_workspace *workspace, size_t count) {
    if (workspace->taken == QO_SCRATCH_DEPTH)
        return NULL;
    const size_t slot = workspace->taken++;
    if (workspace->scratch[slot].count <= count) {
        /* Fresh pages are slow to touch, so leave room for the next, slightly larger, request. */
        const size_t room = (count + count / 4 + ALIGNMENT) / ALIGNMENT * ALIGNMENT;
        free(workspace->scratch[slot].values);
        workspace->scratch[slot].values = aligned_alloc(ALIGNMENT, room * sizeof(double));
        workspace->scratch[slot].count = workspace->scratch[slot].values ? room : 0;
    }
    return workspace->scratch[slot].values;
}

bool qo_has_room(size_t bytes) {
    void *const probe =
        mmap(NULL, bytes, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    return probe != MAP_FAILED && munmap(probe, bytes) == 0;
}

size_t qo_power_of_two_from(double least) {
    size_t size = 1;
    while ((double)size < least && size < (size_t)1 << 60)
        size *= 2;
    return size;
}
