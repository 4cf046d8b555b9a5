/* With no counts given, the cost is Farley's bound for column generation (Operations Research 38,
 * 1990), widened to types that have a limited stock. */
#include "fleet/cut.h"

#include "base/array.h"
#include "base/units.h"

#include <math.h>

/* Far more than the rounding of the sums, so that a cut never rules out an exact fit. */
static const double SLACK = 1 + 1e-10;

bool qo_cut_init(qo_cut *cut, const qo_fleet_problem *problem, qo_arena *arena) {
    *cut = (qo_cut){0, qo_arena_alloc(arena, problem->type_count, sizeof(double)),
                    qo_arena_alloc(arena, problem->type_count, sizeof(size_t)),
                    qo_arena_alloc(arena, problem->type_count, sizeof(size_t))};
    return cut->holds && cut->largest && cut->cheapest;
}

static double unit_cost(const qo_cut *cut, const qo_fleet_problem *problem, size_t type) {
    return cut->holds[type] > 0 ? problem->types[type].cost / cut->holds[type] : INFINITY;
}

void qo_cut_settle(qo_cut *cut, const qo_fleet_problem *problem, const double *values) {
    cut->need = 0;
    for (size_t task = 0; task < problem->task_count; task++)
        cut->need += values[task] * (double)problem->demand[task] / SLACK;
    for (size_t type = 0; type < problem->type_count; type++) {
        size_t at = type;
        for (; at > 0 && cut->holds[cut->largest[at - 1]] < cut->holds[type]; at--)
            cut->largest[at] = cut->largest[at - 1];
        cut->largest[at] = type;
        const double own = unit_cost(cut, problem, type);
        for (at = type; at > 0 && unit_cost(cut, problem, cut->cheapest[at - 1]) > own; at--)
            cut->cheapest[at] = cut->cheapest[at - 1];
        cut->cheapest[at] = type;
    }
}

double qo_cut_cost(const qo_cut *cut, const qo_fleet_problem *problem, const size_t *stock,
                   const size_t *counts, size_t first, size_t spare) {
    double lacking = cut->need;
    for (size_t i = 0; i < problem->type_count; i++) {
        const size_t type = cut->largest[i];
        const size_t count = type < first ? counts[type] : 0;
        const size_t failed = qo_fewer(count, spare);
        spare -= failed;
        lacking -= cut->holds[type] * (double)(count - failed);
    }
    double cost = 0;
    for (size_t i = 0; i < problem->type_count && lacking > 0; i++) {
        const size_t type = cut->cheapest[i];
        const double held = qo_least(cut->holds[type] * (double)stock[type], lacking);
        if (type < first || held == 0)
            continue;
        cost += held * unit_cost(cut, problem, type);
        lacking -= held;
    }
    return lacking > 0 ? INFINITY : cost;
}
