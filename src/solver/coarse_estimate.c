/* A quick estimate of the miss probability. The backlog comes from a coarse grid on which each time
 * is shared between its two neighbours. That keeps the mean, and adds about unit^2 / 6 to the
 * variance, so with unit^2 near the standard deviation the estimate is within a fraction of a step
 * of budget. A job's own time stays on the fine grid, so it follows the jumps of a measured
 * distribution.
 *
 * With modes even that is slow, so it is solved at a few budgets and interpolated between them. */
#include "solver/coarsen.h"
#include "solver/registry.h"
#include "solver/resolution.h"
#include "solver/wiener_hopf/backlog.h"

#include <math.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>

enum {
    NODES_TO_DOUBLE = 6, /* the distance from overload */
    NODES = 32 * NODES_TO_DOUBLE,
    FIRST_NODE = 4 * NODES_TO_DOUBLE /* nodes closer to overload would not be whole budgets apart */
};

typedef struct coarse_grid {
    int64_t unit;
    bool has_modes;
    _Atomic double nodes[NODES]; /* log(miss) - 1 at each node, or 0 until it is needed */
    size_t count;
    double mass[]; /* at the least time plus i units */
} coarse_grid;

static void release(void *state) {
    free(state);
}

static double budget_at_overload(const qosopt_problem *problem) {
    return problem->execution.mean * (double)qo_split(problem->split) / problem->releases.mean;
}

static int64_t node_budget(const qosopt_problem *problem, int node) {
    return (int64_t)ceil(budget_at_overload(problem) + exp2((double)node / NODES_TO_DOUBLE));
}

static qosopt_status log_miss(const qosopt_problem *problem, const coarse_grid *coarse,
                              int64_t budget, const qosopt_query *query, double *value) {
    double miss = 0;
    const double spare = ((double)budget - budget_at_overload(problem)) * problem->releases.mean /
                         (double)qo_split(problem->split);
    const int64_t unit =
        (int64_t)fmax(fmin((double)coarse->unit, spare), fmin((double)coarse->unit, 4));
    QO_TRY(
        qo_coarse_miss(problem, budget, unit, QO_KEEP_MEAN, query->scratch, &miss, query->failure));
    *value = log(fmax(miss, 1e-30));
    return QOSOPT_OK;
}

/* Lagrange's cubic through four nodes, in the logarithm of the distance from overload. */
static qosopt_status solve_modes(const qosopt_problem *problem, coarse_grid *coarse,
                                 qosopt_query *query) {
    const double overload = budget_at_overload(problem);
    const double place = log2(fmax((double)query->budget - overload, 1));
    const int first = (int)(NODES_TO_DOUBLE * place) - 1;
    double value = 0;
    if (first < FIRST_NODE || first + 4 > NODES) {
        QO_TRY(log_miss(problem, coarse, query->budget, query, &value));
        return qosopt_query_answer(query, exp(value), 0);
    }
    double places[4];
    double values[4];
    for (int i = 0; i < 4; i++) {
        const int64_t budget = node_budget(problem, first + i);
        places[i] = log2((double)budget - overload);
        if (coarse->nodes[first + i] == 0) {
            QO_TRY(log_miss(problem, coarse, budget, query, &values[i]));
            coarse->nodes[first + i] = values[i] - 1;
        }
        values[i] = coarse->nodes[first + i] + 1;
    }
    for (int i = 0; i < 4; i++) {
        double term = values[i];
        for (int j = 0; j < 4; j++)
            term *= i == j ? 1 : (place - places[j]) / (places[i] - places[j]);
        value += term;
    }
    return qosopt_query_answer(
        query, exp(fmax(fmin(value, values[place < places[1] ? 0 : 1]), values[2])), 0);
}

static qosopt_status prepare(const qosopt_problem *problem, void **state) {
    const qo_grid *const fine = &problem->execution;

    const size_t unit = (size_t)qo_coarse_unit(problem, QO_FOR_GUESSES);
    const size_t count = (fine->count - 1) / unit + 2;
    coarse_grid *const coarse = calloc(1, sizeof *coarse + count * sizeof *coarse->mass);
    if (!coarse)
        return QOSOPT_NO_MEMORY;
    coarse->unit = (int64_t)unit;
    coarse->count = count;
    /* Where that would not be much cheaper than the problem itself, jobs are taken as independent.
     */
    coarse->has_modes = problem->modes && unit >= 3;
    qo_gather_cells(fine, 0, unit, true, coarse->mass);
    *state = coarse;
    return QOSOPT_OK;
}

/* `mass` is zeroed, and has room for the times, the supplies and a point either side. */
static qo_walk coarse_walk(const qosopt_problem *problem, const coarse_grid *coarse, int64_t budget,
                           double *mass) {
    const qo_grid *const releases = &problem->releases;
    qo_walk walk = {.mass = mass, .unit = coarse->unit};
    for (int64_t n = releases->last; n >= releases->first; n--) {
        const double position =
            (double)(problem->execution.first - qo_supply(problem->split, n, budget)) /
            (double)walk.unit;
        const double chance = releases->mass[n - releases->first];
        const double upper = chance * (position - floor(position));
        if (n == releases->last)
            walk.first = (int64_t)floor(position);
        const size_t at = (size_t)((int64_t)floor(position) - walk.first);
        for (size_t i = 0; i < coarse->count; i++) {
            mass[at + i] += coarse->mass[i] * (chance - upper);
            mass[at + i + 1] += coarse->mass[i] * upper;
        }
        walk.count = at + coarse->count + 1;
    }
    while (walk.count > 1 && mass[walk.count - 1] < 1e-260)
        walk.count--;
    return walk;
}

static qosopt_status solve(const qosopt_problem *problem, const void *state, qosopt_query *query) {
    if (qo_query_answer_if_plain(problem, query))
        return QOSOPT_OK;
    coarse_grid *const coarse = (coarse_grid *)state;
    if (coarse->has_modes)
        return solve_modes(problem, coarse, query);
    const qo_grid *const fine = &problem->execution;
    const int64_t limit = qo_supply(problem->split, query->deadline_periods, query->budget);
    const int64_t spread =
        qo_supply(problem->split, (int64_t)problem->releases.count - 1, query->budget);
    const size_t room = coarse->count + (size_t)(spread / coarse->unit) + 5;
    qo_scratch scratch = query->scratch;
    double *const mass = qo_scratch_take(&scratch, room);
    if (!mass)
        return QOSOPT_NO_MEMORY;
    memset(mass, 0, room * sizeof *mass);
    qo_walk walk = coarse_walk(problem, state, query->budget, mass);
    if (walk.first + (int64_t)walk.count <= 1)
        return qosopt_query_answer(query, qo_grid_beyond(fine, limit), 0);
    qo_walk_measure(&walk);
    double miss = 1;
    qo_lateness lateness;
    if (walk.drains && (!qo_walk_tilt(&walk, &scratch) ||
                        !qo_lateness_for(fine, limit, walk.unit, &scratch, &lateness) ||
                        !qo_miss_roughly(&walk, &lateness, scratch, &miss)))
        return QOSOPT_NO_MEMORY;
    return qosopt_query_answer(query, fmax(miss, 1e-300), 0);
}

const qosopt_solver qo_coarse_estimate = {
    .size = sizeof(qosopt_solver),
    .name = "coarse-estimate",
    .kind = QOSOPT_SOLVER_ESTIMATE,
    .monotone = true,
    .prepare = prepare,
    .release = release,
    .solve = solve,
};
