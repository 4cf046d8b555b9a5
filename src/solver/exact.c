/* The Wiener-Hopf factorisation of the backlog's random walk, by FFT. It chooses among the steps of
 * docs/internals/exact-solver.md. */
#include "solver/coarsen.h"
#include "solver/markov/miss.h"
#include "solver/markov/tails.h"
#include "solver/registry.h"
#include "solver/wiener_hopf/backlog.h"
#include "solver/wiener_hopf/band.h"

#include <float.h>
#include <math.h>

static bool solve_walk(const qosopt_problem *problem, const qo_walk *walk, qosopt_query *query,
                       qo_scratch scratch, qo_estimate *best) {
    *best = (qo_estimate){0.5, 0.5};
    qo_lateness lateness;
    const bool is_step =
        !query->tested &&
        qo_step_lateness(problem, query->budget, query->deadline_periods, walk->unit, &lateness);
    if (is_step && query->deadline_periods == problem->releases.first) {
        if (!qo_busy_probability(walk, scratch, best, &query->transform_size))
            return false;
        if (best->error <= 1.5 * qo_walk_tolerance(best->miss))
            return true;
    } else if (is_step) {
        if (!qo_miss_from_on_time(walk, &lateness, scratch, best, &query->transform_size))
            return false;
        if (qo_is_accurate(*best))
            return true;
    }
    if (!qo_lateness_for(query->tested ? query->tested : &problem->execution,
                         query->deadline_periods * query->budget, walk->unit, &scratch, &lateness))
        return false;
    if (!is_step) {
        if (!qo_miss_from_on_time(walk, &lateness, scratch, best, &query->transform_size))
            return false;
        if (qo_is_accurate(*best))
            return true;
    }
    qo_estimate general;
    if (!qo_miss_probability(walk, &lateness, scratch, &general, &query->transform_size))
        return false;
    if (!(best->error <= general.error))
        *best = general;
    *best = qo_within_ceiling(walk, &lateness, *best);
    return true;
}

/* Next to overload, times that are almost on a lattice cost the logarithm its digits. The method
 * for modes is slower, but takes no logarithm. */
static qosopt_status solve_as_one_mode(const qosopt_problem *problem, qosopt_query *query) {
    qosopt_query second = *query;
    QO_TRY(qo_solve_with_modes(problem, &second));
    if (second.error < query->error)
        *query = second;
    return QOSOPT_OK;
}

static qosopt_status solve_whole_steps(const qosopt_problem *problem, qosopt_query *query) {
    if (qo_query_answer_if_plain(problem, query))
        return QOSOPT_OK;
    if (problem->modes)
        return qo_solve_with_modes(problem, query);
    qo_scratch scratch = query->scratch;
    qo_walk walk;
    if (!qo_walk_for(problem, query->budget, true, &scratch, &walk))
        return QOSOPT_NO_MEMORY;
    if (!walk.drains)
        return qosopt_query_answer(query, 1, 0);
    qo_estimate found = {0.5, 0.5};
    const int64_t slack = (query->deadline_periods - problem->releases.first) * query->budget;
    if (!query->tested && problem->releases.count == 1 && slack > 0 &&
        !qo_miss_from_band(&walk, slack / walk.unit, scratch, &found, &query->transform_size))
        return QOSOPT_NO_MEMORY;
    if (qo_is_accurate(found))
        return qosopt_query_answer(query, found.miss, fmax(found.error, DBL_MIN));
    if (!qo_walk_tilt(&walk, &scratch))
        return QOSOPT_NO_MEMORY;
    /* With the deadline at the period, the circle is quick on any lattice. */
    if ((query->tested || query->deadline_periods != problem->releases.first) &&
        qo_is_near_overload_on_lattice(&walk))
        return qo_solve_with_modes(problem, query);
    if (!solve_walk(problem, &walk, query, scratch, &found))
        return QOSOPT_NO_MEMORY;
    /* With a backlog any deadline can be missed, even when the chance underflows. */
    QO_TRY(qosopt_query_answer(query, found.miss, fmax(found.error, DBL_MIN)));
    return query->error > fmax(1e-9, query->tolerance) ? solve_as_one_mode(problem, query)
                                                       : QOSOPT_OK;
}

/* A budget finer than the grid becomes the whole steps that it supplies. */
static qosopt_status solve(const qosopt_problem *problem, const void *state, qosopt_query *query) {
    (void)state;
    if (problem->split <= 1)
        return solve_whole_steps(problem, query);
    if (qo_query_answer_if_plain(problem, query))
        return QOSOPT_OK;
    qosopt_problem whole;
    qosopt_status status =
        qo_coarsen(problem, query->budget, 1, QO_TOWARD_LATE, &whole, query->failure);
    query->deadline_periods = qo_supply(problem->split, query->deadline_periods, query->budget);
    query->budget = 1;
    if (status == QOSOPT_OK)
        status = solve_whole_steps(&whole, query);
    qo_problem_clear(&whole);
    return status;
}

const qosopt_solver qo_exact_solver = {
    .size = sizeof(qosopt_solver),
    .name = "exact",
    .summary = "Wiener-Hopf factorisation by FFT; exact, with a controlled error",
    .kind = QOSOPT_SOLVER_EXACT,
    .covers = QOSOPT_COVERS_SHORT_DEADLINES | QOSOPT_COVERS_LONG_DEADLINES |
              QOSOPT_COVERS_ARRIVALS | QOSOPT_COVERS_MODES,
    .monotone = true,
    .default_points = 1 << 18,
    .max_points = 1 << 22,
    .solve = solve,
    .guide = &qo_coarse_estimate,
};
