#include "solver/workspace.h"

#include <fftw3.h>
#include <stdlib.h>
#include <sys/mman.h>

enum {
    ALIGNMENT = 64
};

void qo_workspace_clear(qo_workspace *workspace) {
    for (size_t i = 0; i < QO_SCRATCH_DEPTH; i++)
        free(workspace->blocks[i].values);
    for (size_t i = 0; i < QO_PLAN_SIZES; i++) {
        if (workspace->plans.fftw[i])
            fftw_destroy_plan(workspace->plans.fftw[i]);
        free(workspace->plans.twiddles[i]);
    }
    *workspace = (qo_workspace){0};
}

qo_scratch qo_scratch_of(qo_workspace *workspace) {
    return (qo_scratch){workspace, 0};
}

qo_plans *qo_plans_of(qo_scratch scratch) {
    return scratch.owner->lent ? scratch.owner->lent : &scratch.owner->plans;
}

double *qo_scratch_take(qo_scratch *scratch, size_t count) {
    qo_workspace *const workspace = scratch->owner;
    if (scratch->next_block == QO_SCRATCH_DEPTH)
        return NULL;
    const size_t slot = scratch->next_block++;
    if (workspace->blocks[slot].count <= count) {
        /* Fresh pages are slow to touch, so leave room for the next, slightly larger, request. */
        const size_t room = (count + count / 4 + ALIGNMENT) / ALIGNMENT * ALIGNMENT;
        free(workspace->blocks[slot].values);
        workspace->blocks[slot].values = aligned_alloc(ALIGNMENT, room * sizeof(double));
        workspace->blocks[slot].count = workspace->blocks[slot].values ? room : 0;
    }
    return workspace->blocks[slot].values;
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
