/* A guess in microseconds. The backlog comes from a coarse grid on which each time is shared
 * between its two neighbours, which keeps the mean. A job's own time stays on the fine grid, so the
 * guess follows the jumps of a measured distribution. */
#include "solver/registry.h"
#include "solver/walk/backlog.h"

#include <math.h>
#include <stdlib.h>

enum {
    CELLS = 160
};

typedef struct coarse_grid {
    int64_t unit;
    size_t count;
    double mass[CELLS + 2]; /* at the least time plus i units */
} coarse_grid;

static qosopt_status prepare(const qosopt_problem *problem, void **state) {
    const qo_grid *const fine = &problem->execution;
    coarse_grid *const coarse = calloc(1, sizeof *coarse);
    if (!coarse)
        return QOSOPT_NO_MEMORY;
    const size_t unit = (fine->count + CELLS - 1) / CELLS;
    coarse->unit = (int64_t)unit;
    coarse->count = (fine->count - 1) / unit + 2;
    for (size_t cell = 0; cell + 1 < coarse->count; cell++) {
        const double *const mass = fine->mass + cell * unit;
        const size_t left = fine->count - cell * unit;
        const int length = (int)(left < unit ? left : unit);
        double total = 0;
        double moment = 0;
#pragma omp simd reduction(+ : total, moment)
        for (int i = 0; i < length; i++) {
            total += mass[i];
            moment += mass[i] * i;
        }
        coarse->mass[cell] += total - moment / (double)unit;
        coarse->mass[cell + 1] += moment / (double)unit;
    }
    *state = coarse;
    return QOSOPT_OK;
}

/* `mass` has room for one more point than the coarse grid. */
static qo_walk coarse_walk(const coarse_grid *coarse, int64_t least_step, double *mass) {
    const double position = (double)least_step / (double)coarse->unit;
    const double share = position - floor(position);
    qo_walk walk = {.mass = mass,
                    .first = (int64_t)floor(position),
                    .count = coarse->count + 1,
                    .unit = coarse->unit};
    mass[0] = 0;
    for (size_t i = 0; i < coarse->count; i++) {
        mass[i] += coarse->mass[i] * (1 - share);
        mass[i + 1] = coarse->mass[i] * share;
    }
    while (walk.count > 1 && mass[walk.count - 1] < 1e-260)
        walk.count--;
    return walk;
}

static qosopt_status solve(const qosopt_problem *problem, const void *state, qosopt_query *query) {
    if (qo_query_answer_if_plain(problem, query))
        return QOSOPT_OK;
    const qo_grid *const fine = &problem->execution;
    const int64_t limit = query->deadline_periods * query->budget;
    double mass[CELLS + 3];
    qo_walk walk = coarse_walk(state, fine->first - problem->release_periods * query->budget, mass);
    if (walk.first + (int64_t)walk.count <= 1)
        return qosopt_query_answer(query, qo_grid_beyond(fine, limit), 0);
    qo_walk_measure(&walk);
    double miss = 1;
    qo_lateness lateness;
    if (walk.drains && (!qo_walk_tilt(&walk, query->workspace) ||
                        !qo_lateness_for(fine, limit, walk.unit, query->workspace, &lateness) ||
                        !qo_miss_roughly(&walk, &lateness, query->workspace, &miss)))
        return QOSOPT_NO_MEMORY;
    return qosopt_query_answer(query, fmax(miss, 1e-300), 0);
}

const qosopt_solver qo_coarse_guide = {
    .size = sizeof(qosopt_solver),
    .name = "guide",
    .kind = QOSOPT_SOLVER_ESTIMATE,
    .monotone = true,
    .prepare = prepare,
    .release = free,
    .solve = solve,
};
