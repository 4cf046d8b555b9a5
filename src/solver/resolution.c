#include "solver/resolution.h"

#include "base/cleanup.h"
#include "base/index.h"
#include "model/platform.h"
#include "solver/registry.h"

#include <math.h>
#include <string.h>

enum {
    MODE_COST = 8, /* with modes the exact solver iterates, which makes each point dearer */
    MOST_POINTS = 500000000, /* of all the tasks */
    ALWAYS_FITS = 2,         /* tasks */
    QUICK_REPORT = 150000,   /* points of all the costly tasks */
    SHARE_PARTS = 100,       /* of the mean time, which keeps a share within about 1% of its need */
    FEWEST_SHARE_PARTS = 40  /* likewise within about 2%, which is worth the costliest grid */
};

/* The parts of the mean time that each use works in. A bound costs about as much less than an
 * evaluation as it has fewer points. */
static const double PARTS[] = {
    [QO_FOR_TOPS] = 32,    [QO_FOR_READINGS] = 256, [QO_FOR_CLOSE_READINGS] = 1024,
    [QO_FOR_LEVELS] = 512, [QO_FOR_FIGURES] = 300,  [QO_FOR_PLOTS] = 100};

bool qo_has_bounds(const qosopt_solver *solver) {
    return solver == &qo_exact_solver;
}

static bool is_fluid(const qo_task *task) {
    return task->platform && task->platform->is_fluid;
}

/* Of the solvers only the exact one takes budgets finer than its grid, and a trace under random
 * arrivals is replayed in whole steps. */
static bool has_fine_budgets(const qo_task *task, const qosopt_solver *solver) {
    return is_fluid(task) && !task->resolution && qo_has_bounds(solver) &&
           !(task->arrivals && task->execution->times.shape == QO_TRACE);
}

qosopt_time qo_budget_step(const qo_task *task, const qosopt_solver *solver,
                           qosopt_time resolution) {
    return has_fine_budgets(task, solver) ? qo_budget_unit(task) : resolution;
}

/* The finest of 1, 2, 5, 10, ... times `step` that gives at most `points` points. */
static qosopt_time finest_step(const qo_task *task, qosopt_time step, size_t points) {
    for (int i = 0; qo_problem_points(task, step) > (double)points && step < QO_MAX_TIME; i++)
        step = i % 3 == 1 ? step / 2 * 5 : step * 2;
    return step;
}

static size_t point_cost(const qo_task *task, const qosopt_solver *solver) {
    return qo_has_bounds(solver) && task->execution->modes.count ? MODE_COST : 1;
}

static size_t most_points(const qo_task *task, const qosopt_solver *solver) {
    return solver->max_points / (is_fluid(task) ? 1 : point_cost(task, solver));
}

/* A share is only as tight as the grid under it, since each job is rounded up by half a step. So
 * that grid takes more points than usual, and all that there are if it would still be coarse. */
static qosopt_time automatic_step(const qo_task *task, const qosopt_solver *solver) {
    const size_t cost = point_cost(task, solver);
    const qosopt_time unit = qo_finest_step(task);
    const qosopt_time usual = finest_step(task, unit, solver->default_points / cost);
    if (usual == unit || !has_fine_budgets(task, solver))
        return usual;
    const double mean = qo_workload_rough_mean(task->execution) / (double)unit;
    const double filled = qo_problem_points(task, unit) / (double)solver->max_points;
    const double modest = fmax(floor(mean / SHARE_PARTS), floor(filled * (double)cost) + 1);
    const double units = fmin(modest, fmax(floor(mean / FEWEST_SHARE_PARTS), floor(filled) + 1));
    return units * (double)unit < (double)usual ? (qosopt_time)units * unit : usual;
}

qosopt_status qo_resolution_for(const qo_task *task, const qosopt_solver *solver,
                                qosopt_time *resolution, qo_error *error) {
    const size_t most = most_points(task, solver);
    const qosopt_time unit = qo_budget_unit(task);
    const qosopt_time given = task->rough_step ? task->rough_step : task->resolution;
    *resolution = given ? (given + unit - 1) / unit * unit : automatic_step(task, solver);
    const double points = qo_problem_points(task, *resolution);
    if (points > (double)most)
        return qo_bad_input(error, task->resolution_place,
                            "a resolution of %s gives task '%s' %.0f grid points, and the solver "
                            "'%s' holds at most %zu\n"
                            "  Use a resolution of %s or coarser, or leave it out.",
                            qo_show_time(*resolution).text, qo_task_title(task), points,
                            solver->name, most, qo_show_time(finest_step(task, 1, most)).text);
    if (qo_budget_step(task, solver, *resolution) <= qo_task_most_budget(task))
        return QOSOPT_OK;
    if (is_fluid(task))
        return qo_bad_input(error, task->resolution_place,
                            "the grid step of task '%s', %s, makes the step of its share more "
                            "than its threads can use\n"
                            "  Leave out `resolution` and `solver`, or use a finer resolution.",
                            qo_task_title(task), qo_show_time(*resolution).text);
    return qo_bad_input(error, task->resolution_place,
                        "the grid step of task '%s', %s, is longer than its server period of "
                        "%s, so no budget lies on the grid\n"
                        "  Use a finer resolution or a longer server_period.",
                        qo_task_title(task), qo_show_time(*resolution).text,
                        qo_show_time(task->server_period).text);
}

qosopt_status qo_method_for(const qosopt_context *context, const qo_task *task,
                            const qosopt_solver **solver, qosopt_time *resolution,
                            qo_error *error) {
    QO_TRY(qo_solver_for(context, task, solver, error));
    return qo_resolution_for(task, *solver, resolution, error);
}

/* With `seen`, a grid that an earlier task also has counts for nothing. */
static qosopt_status add_points(const qosopt_context *context, const qo_task *task, qo_index *seen,
                                double *points, qo_error *error) {
    const qosopt_solver *solver = NULL;
    qosopt_time resolution = 0;
    QO_TRY(qo_method_for(context, task, &solver, &resolution, error));
    if (seen) {
        const qo_problem_key key = qo_problem_key_of(task, resolution);
        const void **const slot = qo_index_slot(seen, &key, sizeof key);
        if (!slot || *slot)
            return slot ? QOSOPT_OK : qo_no_memory(error);
        *slot = task;
    }
    const qo_distribution *const times = &task->execution->times;
    /* Only a confidence may need a copy of the trace, in another order. */
    *points += qo_problem_points(task, resolution) +
               (times->shape == QO_TRACE && task->confidence > 0 ? (double)times->count / 2 : 0);
    return QOSOPT_OK;
}

static qosopt_status count_points(const qosopt_context *context, const qosopt_scenario *scenario,
                                  qo_index *seen, double *points, qo_error *error) {
    *points = 0;
    for (size_t i = 0; i < scenario->task_count; i++)
        for (size_t way = 0; way < qo_way_count(&scenario->tasks[i]); way++)
            QO_TRY(add_points(context, qo_way(&scenario->tasks[i], way), seen, points, error));
    return QOSOPT_OK;
}

qosopt_status qo_check_grids(const qosopt_context *context, const qosopt_scenario *scenario,
                             qo_error *error) {
    if (scenario->task_count <= ALWAYS_FITS && !qo_has_open_task(scenario))
        return QOSOPT_OK;
    double points = 0;
    QO_CLEARED_BY(qo_index_clear) qo_index seen = {0};
    QO_TRY(count_points(context, scenario, NULL, &points, error));
    if (points > MOST_POINTS)
        QO_TRY(count_points(context, scenario, &seen, &points, error));
    if (points <= MOST_POINTS)
        return QOSOPT_OK;
    return qo_bad_input(
        error, scenario->tasks->resolution_place,
        "the tasks have %.0f million grid points in all, and the limit is %d million\n"
        "  Set a coarser `resolution`, or give similar tasks as one with a `count`.",
        ceil(points / 1e6), MOST_POINTS / 1000000);
}

bool qo_is_costly(const qo_task *task, qosopt_time resolution) {
    const double least = task->execution->modes.count ? 2048
                         : qo_problem_needs(task)     ? 8192
                                                      : 65536;
    return qo_problem_points(task, resolution) >= least;
}

/* The coarse estimate says why a step near the root of the standard deviation is accurate. With a
 * deadline equal to the period the exact solver is quick, and so must its estimate be. */
static double unit_for_guesses(const qosopt_problem *problem) {
    enum {
        FEWEST_CELLS = 160,
        MOST_CELLS = 4096,
        RELEASE_CELLS = 320
    };
    const double range = (double)problem->execution.count;
    const qo_problem_key *const key = &problem->key;
    const double supplies = (double)(problem->releases.count - 1) *
                            floor((double)key->server_period / (double)key->resolution);
    const bool is_quick =
        problem->releases.count == 1 && problem->deadline_periods == problem->releases.first;
    const double accurate = sqrt(qo_grid_stddev(&problem->execution));
    if (problem->modes)
        return fmax(accurate, supplies / RELEASE_CELLS);
    const double unit =
        fmin(range / FEWEST_CELLS, fmax(fmax(accurate, range / MOST_CELLS), is_quick ? 128 : 16));
    return ceil(fmax(unit, supplies / RELEASE_CELLS));
}

int64_t qo_coarse_unit(const qosopt_problem *problem, qo_grid_use use) {
    if (use == QO_FOR_GUESSES)
        return (int64_t)fmax(unit_for_guesses(problem), 1);
    return (int64_t)fmax(problem->execution.mean / PARTS[use], use == QO_FOR_LEVELS ? 4 : 1);
}

static bool may_be_rough(const qo_tuning *tuning, const qo_reservation *reservation) {
    return strcmp(reservation->solver, qo_exact_solver.name) == 0 &&
           qo_takes(tuning, QO_ROUGH_REPORTS,
                    qo_is_costly(reservation->task, reservation->resolution));
}

bool qo_needs_rough_grids(const qo_tuning *tuning, const qosopt_result *result) {
    double points = 0;
    for (const qo_reservation *at = result->reservations; at < result->reservations + result->count;
         at += at->task->count)
        if (may_be_rough(tuning, at))
            points += qo_problem_points(at->task, at->resolution) *
                      (at->task->execution->modes.count ? MODE_COST : 1);
    return qo_takes(tuning, QO_ROUGH_REPORTS, points > QUICK_REPORT);
}

qosopt_time qo_rough_step(const qo_tuning *tuning, const qo_reservation *reservation,
                          qo_grid_use use) {
    const qo_task *const task = reservation->task;
    if (use == QO_OWN_GRID || !may_be_rough(tuning, reservation))
        return 0;
    /* The budget may be rounded to the grid too, and be that of a short server period. */
    const double scale =
        has_fine_budgets(task, &qo_exact_solver)
            ? qo_workload_rough_mean(task->execution)
            : fmin(qo_workload_rough_mean(task->execution), (double)reservation->budget);
    const double parts = PARTS[use] / (task->execution->modes.count ? 5 : 1);
    const int64_t steps = llround(scale / parts / (double)reservation->resolution);
    return steps > 1 ? steps * reservation->resolution : 0;
}
