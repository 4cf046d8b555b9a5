#include "solver/registry.h"

#include "base/array.h"
#include "base/context.h"
#include "base/spelling.h"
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
                            qo_task_title(task), describe(uncovered), (*solver)->name,
                            solvers_covering(context, needs).text);
    return QOSOPT_OK;
}
