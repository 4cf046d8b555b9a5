#include "solver/registry.h"

#include "base/array.h"
#include "base/context.h"
#include "base/spelling.h"
#include "base/units.h"
#include "model/platform.h"
#include "solver/problem.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>

static const qosopt_solver *const built_in[] = {&qo_exact_solver,
                                                &qo_analytic_solver,
                                                &qo_gamma_solver,
                                                &qo_cyclic_reduction_solver,
                                                &qo_logarithmic_reduction_solver,
                                                &qo_companion_solver,
                                                &qo_simulation_solver};
static const size_t BUILT_IN = QO_COUNT_OF(built_in); // NOLINT(bugprone-sizeof-expression)

const qosopt_solver *qosopt_solver_at(const qosopt_context *context, size_t index) {
    if (index < BUILT_IN)
        return built_in[index];
    return index - BUILT_IN < context->added_solver_count ? context->added_solvers[index - BUILT_IN]
                                                          : NULL;
}

const qosopt_solver *qosopt_solver_find(const qosopt_context *context, const char *name) {
    const qosopt_solver *solver = NULL;
    for (size_t i = 0; (solver = qosopt_solver_at(context, i)); i++)
        if (strcasecmp(solver->name, name) == 0)
            break;
    return solver;
}

qosopt_status qosopt_solver_register(qosopt_context *context, const qosopt_solver *solver) {
    qo_error *const error = &context->error;
    const qo_place nowhere = {0};
    const size_t first_release = offsetof(qosopt_solver, guide) + sizeof(void *);
    if (solver->size < first_release || !solver->name || !solver->solve ||
        solver->default_points == 0 || solver->max_points < solver->default_points ||
        (solver->guide && !solver->guide->solve))
        return qo_bad_input(error, nowhere,
                            "the solver's descriptor is incomplete\n"
                            "  Set size, name, solve, default_points and a max_points no smaller.");
    if (qosopt_solver_find(context, solver->name))
        return qo_bad_input(error, nowhere,
                            "there is already a solver named '%s'\n  Choose another name.",
                            solver->name);
    qosopt_solver **const added =
        realloc(context->added_solvers, (context->added_solver_count + 1) * sizeof(void *));
    if (!added)
        return qo_no_memory(error);
    context->added_solvers = added;
    qosopt_solver *const copy = calloc(1, sizeof *copy);
    if (!copy)
        return qo_no_memory(error);
    memcpy(copy, solver, solver->size < sizeof *copy ? solver->size : sizeof *copy);
    if (!copy->summary)
        copy->summary = "";
    added[context->added_solver_count++] = copy;
    return QOSOPT_OK;
}

typedef struct name_list {
    char text[512];
} name_list;

static name_list solvers_covering(const qosopt_context *context, unsigned needs) {
    name_list list = {""};
    size_t used = 0;
    const qosopt_solver *solver = NULL;
    for (size_t i = 0; (solver = qosopt_solver_at(context, i)) && used < sizeof list.text; i++)
        if ((needs & ~solver->covers) == 0)
            used += qo_format(list.text + used, sizeof list.text - used, "%s%s", used ? ", " : "",
                              solver->name);
    return list;
}

static const char *nearest_solver(const qosopt_context *context, const char *name) {
    const char *nearest = built_in[0]->name;
    const qosopt_solver *solver = NULL;
    for (size_t i = 1; (solver = qosopt_solver_at(context, i)); i++)
        if (qo_edit_distance(name, solver->name) < qo_edit_distance(name, nearest))
            nearest = solver->name;
    return nearest;
}

static const char *describe(unsigned uncovered) {
    if (uncovered & QOSOPT_COVERS_MODES)
        return "execution times that depend on a mode";
    if (uncovered & QOSOPT_COVERS_ARRIVALS)
        return "random arrivals";
    return uncovered & QOSOPT_COVERS_SHORT_DEADLINES ? "a deadline shorter than the period"
                                                     : "a deadline longer than the period";
}

qosopt_status qo_solver_for(const qosopt_context *context, const qo_task *task,
                            const qosopt_solver **solver, qo_error *error) {
    *solver = qosopt_solver_find(context, task->solver);
    if (!*solver)
        return qo_bad_input(error, task->solver_place,
                            "there is no solver '%s'\n  Did you mean '%s'? The solvers are: %s.",
                            task->solver, nearest_solver(context, task->solver),
                            solvers_covering(context, 0).text);
    if (*solver == &qo_analytic_solver && task->options.delta.kind != QO_DELTA_FRACTION)
        *solver = &qo_monotone_analytic_solver;
    const unsigned needs = qo_problem_needs(task);
    const unsigned uncovered = needs & ~(*solver)->covers;
    if (uncovered)
        return qo_bad_input(error, task->solver_place,
                            "task '%s' has %s, which the solver '%s' does not cover\n"
                            "  Use one that does: %s.",
                            task->name, describe(uncovered), (*solver)->name,
                            solvers_covering(context, needs).text);
    return QOSOPT_OK;
}

/* The finest of 1, 2, 5, 10, ... times `step` that gives at most `points` points. */
static qosopt_time finest_step(const qo_task *task, qosopt_time step, size_t points) {
    for (int i = 0; qo_problem_points(task, step) > (double)points && step < QO_MAX_TIME; i++)
        step = i % 3 == 1 ? step / 2 * 5 : step * 2;
    return step;
}

qosopt_status qo_resolution_for(const qo_task *task, const qosopt_solver *solver,
                                qosopt_time *resolution, qo_error *error) {
    /* With modes the exact solver iterates, which makes each point dearer. */
    const size_t cost = solver == &qo_exact_solver && task->execution->modes.count ? 8 : 1;
    const size_t most = solver->max_points / cost;
    const qosopt_time unit = qo_budget_unit(task);
    *resolution = task->resolution
                      ? (task->resolution + unit - 1) / unit * unit
                      : finest_step(task, qo_finest_step(task), solver->default_points / cost);
    const double points = qo_problem_points(task, *resolution);
    if (points > (double)most)
        return qo_bad_input(error, task->resolution_place,
                            "a resolution of %s gives task '%s' %.0f grid points, and the solver "
                            "'%s' holds at most %zu\n"
                            "  Use a resolution of %s or coarser, or leave it out.",
                            qo_show_time(*resolution).text, task->name, points, solver->name, most,
                            qo_show_time(finest_step(task, 1, most)).text);
    if (*resolution > qo_task_most_budget(task))
        return qo_bad_input(error, task->resolution_place,
                            "the grid step of task '%s', %s, is longer than its server period of "
                            "%s, so no budget lies on the grid\n"
                            "  Use a finer resolution or a longer server_period.",
                            task->name, qo_show_time(*resolution).text,
                            qo_show_time(task->server_period).text);
    return QOSOPT_OK;
}
