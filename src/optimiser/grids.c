#include "optimiser/grids.h"

#include "solver/problem.h"
#include "solver/registry.h"

#include <math.h>
#include <stdlib.h>

enum {
    MOST_POINTS = 500000000,
    ALWAYS_FITS = 2 /* tasks */
};

typedef struct grid_size {
    uint64_t hash; /* equal for the tasks that share a grid */
    double points;
} grid_size;

static int by_hash(const void *left, const void *right) {
    const uint64_t a = ((const grid_size *)left)->hash;
    const uint64_t b = ((const grid_size *)right)->hash;
    return (a > b) - (a < b);
}

static qosopt_status measure(const qosopt_context *context, const qo_task *task, grid_size *size,
                             qo_error *error) {
    const qosopt_solver *solver = NULL;
    qosopt_time resolution = 0;
    QO_TRY(qo_solver_for(context, task, &solver, error));
    QO_TRY(qo_resolution_for(task, solver, &resolution, error));
    const qo_problem_key key = qo_problem_key_of(task, resolution);
    const qo_distribution *const times = &task->execution->times;
    /* A job on the grid takes half the room of a point. */
    const double jobs = times->shape == QO_TRACE ? (double)times->count : 0;
    *size = (grid_size){qo_problem_key_hash(&key), qo_problem_points(task, resolution) + jobs / 2};
    return QOSOPT_OK;
}

static double distinct_points(grid_size *sizes, size_t count) {
    qsort(sizes, count, sizeof *sizes, by_hash);
    double points = 0;
    for (size_t i = 0; i < count; i++)
        points += i == 0 || sizes[i].hash != sizes[i - 1].hash ? sizes[i].points : 0;
    return points;
}

qosopt_status qo_check_grids(const qosopt_context *context, const qosopt_scenario *scenario,
                             qo_error *error) {
    const size_t count = scenario->task_count;
    if (count <= ALWAYS_FITS)
        return QOSOPT_OK;
    grid_size *const sizes = malloc(count * sizeof *sizes);
    if (!sizes)
        return qo_no_memory(error);
    qosopt_status status = QOSOPT_OK;
    double points = 0;
    for (size_t i = 0; i < count && status == QOSOPT_OK; i++) {
        status = measure(context, &scenario->tasks[i], &sizes[i], error);
        points += status == QOSOPT_OK ? sizes[i].points : 0;
    }
    if (status == QOSOPT_OK && points > MOST_POINTS)
        points = distinct_points(sizes, count);
    free(sizes);
    if (status != QOSOPT_OK || points <= MOST_POINTS)
        return status;
    return qo_bad_input(
        error, scenario->tasks->resolution_place,
        "the tasks have %.0f million grid points in all, and the limit is %d million\n"
        "  Set a coarser `resolution`, or give similar tasks as one with a `count`.",
        ceil(points / 1e6), MOST_POINTS / 1000000);
}
