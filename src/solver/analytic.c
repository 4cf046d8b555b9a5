/* The closed-form bound of Palopoli, Fontanelli, Abeni and Villalba Frias. On a grid of step delta,
 * pretend that the backlog falls by one step at most; then
 *     P(miss) <= E[(c - S)+] / P(c < S).
 * It holds for any deadline from the period on. */
#include "solver/problem.h"
#include "solver/registry.h"

#include <float.h>

static double bound_on_grid(const qosopt_problem *problem, int64_t budget, int64_t delta) {
    const qo_grid *const execution = &problem->execution;
    const int64_t supply = problem->release_periods * (budget / delta * delta);
    if (supply >= execution->last)
        return 0;
    const double falling = 1 - qo_grid_beyond(execution, supply - delta) - 2 * DBL_EPSILON;
    long double excess = 0;
    for (int64_t time = supply; time < execution->last && excess < falling; time += delta)
        excess += qo_grid_beyond(execution, time);
    return excess < falling ? (double)(excess / falling) : 1;
}

static qosopt_status solve(const qosopt_problem *problem, const void *state, qosopt_query *query) {
    (void)state;
    const int64_t delta = query->budget > 1 ? query->budget / 2 : 1;
    return qosopt_query_answer(query, bound_on_grid(problem, query->budget, delta), 0);
}

const qosopt_solver qo_analytic_solver = {
    .size = sizeof(qosopt_solver),
    .name = "analytic",
    .summary = "the closed-form bound of Palopoli et al.; safe but loose",
    .kind = QOSOPT_SOLVER_BOUND,
    .covers = QOSOPT_COVERS_LONG_DEADLINES,
    .default_points = 1 << 18,
    .max_points = 1 << 22,
    .solve = solve,
};
