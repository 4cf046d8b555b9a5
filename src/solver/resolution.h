/* Every choice of a grid: a task's own, and the coarser ones that guesses, bounds and reports use.
 * Times round up to a grid, so one with a step of 1/n of the mean time is like a budget that is
 * smaller by about 1/n. */
#ifndef QO_SOLVER_RESOLUTION_H
#define QO_SOLVER_RESOLUTION_H

#include "base/tuning.h"
#include "model/result.h"
#include "solver/problem.h"

/* The task's own resolution if the solver can hold it, or the finest that suits the solver. */
qosopt_status qo_resolution_for(const qo_task *task, const qosopt_solver *solver,
                                qosopt_time *resolution, qo_error *error);

/* Both that and the task's solver. */
qosopt_status qo_method_for(const qosopt_context *context, const qo_task *task,
                            const qosopt_solver **solver, qosopt_time *resolution, qo_error *error);

/* Budgets are multiples of this. It is the resolution, but a share keeps its own fine steps however
 * coarse a grid the solver needs, unless the scenario sets `resolution`. */
qosopt_time qo_budget_step(const qo_task *task, const qosopt_solver *solver,
                           qosopt_time resolution);

/* Refuses a scenario whose grids would not fit in memory, before any is made. */
qosopt_status qo_check_grids(const qosopt_context *context, const qosopt_scenario *scenario,
                             qo_error *error);

/* Whether coarser grids bound the solver's answers. */
bool qo_has_bounds(const qosopt_solver *solver);

/* Whether an evaluation by the exact solver takes about a millisecond or more. */
bool qo_is_costly(const qo_task *task, qosopt_time resolution);

typedef enum qo_grid_use {
    QO_OWN_GRID,
    QO_FOR_GUESSES,
    QO_FOR_TOPS,           /* a bound on the quality of the largest budget */
    QO_FOR_READINGS,       /* a bound on a trace read as independent jobs */
    QO_FOR_CLOSE_READINGS, /* the same, when that did not settle which reading is the worse */
    QO_FOR_LEVELS,         /* a bound on the least budget for a level */
    QO_FOR_FIGURES,        /* a report's what-ifs */
    QO_FOR_PLOTS
} qo_grid_use;

/* The step for a guess or a bound, in steps of the problem's own grid. */
int64_t qo_coarse_unit(const qosopt_problem *problem, qo_grid_use use);

/* Whether the result's own grids would make its report slow, and the step for a use in that report,
 * which is a multiple of the reservation's own, or 0 for that one. */
bool qo_needs_rough_grids(const qo_tuning *tuning, const qosopt_result *result);
qosopt_time qo_rough_step(const qo_tuning *tuning, const qo_reservation *reservation,
                          qo_grid_use use);

#endif
