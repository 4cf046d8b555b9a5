/* The closed-form bound of Palopoli, Fontanelli, Abeni and Villalba Frias. On a grid of step delta,
 * pretend that the backlog falls by one step at most; then
 *     P(miss) <= E[(c - S)+] / P(c < S).
 * It holds for any deadline from the period on. */
#include "solver/problem.h"
#include "solver/registry.h"

#include <float.h>

/* The bound, or `ceiling` if that is lower. */
static double bound_on_grid(const qosopt_problem *problem, int64_t budget, int64_t delta,
                            double ceiling) {
    const qo_grid *const execution = &problem->execution;
    const int64_t supply = problem->releases.first * (budget / delta * delta);
    if (supply >= execution->last)
        return 0;
    const double falling = 1 - qo_grid_beyond(execution, supply - delta) - 2 * DBL_EPSILON;
    long double excess = 0;
    for (int64_t time = supply; time < execution->last && excess < ceiling * falling; time += delta)
        excess += qo_grid_beyond(execution, time);
    return excess < ceiling * falling ? (double)(excess / falling) : ceiling;
}

static qosopt_status solve(const qosopt_problem *problem, const void *state, qosopt_query *query) {
    (void)state;
    const qo_delta choice = problem->key.options.delta;
    const int64_t budget = query->budget;
    double miss = 1;
    if (choice.kind == QO_DELTA_BEST) {
        /* Until the supply passes the mean, every grid gives 1. */
        const int64_t overloaded = qo_problem_overloaded_budget(problem);
        for (int64_t delta = budget; delta > 0 && miss > 0; delta--)
            if (budget / delta * delta > overloaded)
                miss = bound_on_grid(problem, budget, delta, miss);
    } else {
        const int64_t delta = choice.kind == QO_DELTA_TIME ? choice.value / problem->key.resolution
                                                           : budget / choice.value;
        miss = bound_on_grid(problem, budget, delta > 0 ? delta : 1, miss);
    }
    return qosopt_query_answer(query, miss, 0);
}

#define ANALYTIC                                                                                   \
    .size = sizeof(qosopt_solver), .name = "analytic",                                             \
    .summary = "the closed-form bound of Palopoli et al.; safe but loose",                         \
    .kind = QOSOPT_SOLVER_BOUND, .covers = QOSOPT_COVERS_LONG_DEADLINES,                           \
    .default_points = 1 << 18, .max_points = 1 << 22, .solve = solve

const qosopt_solver qo_analytic_solver = {ANALYTIC};
const qosopt_solver qo_monotone_analytic_solver = {ANALYTIC, .monotone = true};
