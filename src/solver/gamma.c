/* The exponential-tail bound P(backlog > x) <= e^(-theta (x + 1)), tightened by a few passes of the
 * recursion, each of which maps a bound to a bound.
 *
 * Write the tail as e^(-theta (x + 1)) (1 - d(x)). A pass convolves d with the steps tilted by
 * e^(theta k), and below 0, where the tail is 1, d is known. */
#include "solver/registry.h"
#include "solver/wiener_hopf/circle.h"
#include "solver/wiener_hopf/walk.h"

#include <float.h>
#include <math.h>
#include <string.h>

enum {
    PASSES = 3
};

/* Gives d(x) for x below `*count`; it is 0 from there on. NULL when out of memory. */
static const double *deficits(const qo_walk *walk, double theta, qo_scratch *scratch,
                              size_t *count) {
    const size_t down = (size_t)-walk->first;
    const size_t up = walk->count - down - 1;
    const size_t size = qo_power_of_two_from((double)((PASSES + 2) * up + down + 16));
    *count = PASSES * up;
    qo_circle circle;
    double *const steps = qo_scratch_take(scratch, size);
    double *const terms = qo_scratch_take(scratch, size); /* d(x) is terms[up + x] */
    if (!steps || !terms || !qo_circle_init(&circle, scratch, size))
        return NULL;
    const size_t skipped = (size_t)fmax((double)down - 700 / theta, 0);
    const int64_t first = walk->first + (int64_t)skipped;
    qo_tilt(walk->mass + skipped, 1, theta, first, walk->count - skipped, terms);
    qo_circle_wrap(&circle, terms, first, walk->count - skipped, steps);
    if (!qo_circle_evaluate(&circle, steps, steps))
        return NULL;
    for (size_t pass = 0; pass < PASSES; pass++) {
        for (size_t i = 0; i < up; i++)
            terms[i] = -expm1(theta * ((double)i - (double)up + 1));
        memset(terms + (pass + 1) * up, 0, (size - (pass + 1) * up) * sizeof *terms);
        if (!qo_circle_evaluate(&circle, terms, terms))
            return NULL;
        qo_multiply(terms, steps, size / 2);
        if (!qo_circle_interpolate(&circle, terms, terms))
            return NULL;
    }
    return terms + up;
}

static qosopt_status solve(const qosopt_problem *problem, const void *state, qosopt_query *query) {
    (void)state;
    if (qo_query_answer_if_plain(problem, query))
        return QOSOPT_OK;
    /* Using a lattice would tighten the bound at some budgets only, and so break its order. */
    qo_scratch scratch = query->scratch;
    qo_walk walk;
    if (!qo_walk_for(problem, query->budget, false, &scratch, &walk))
        return QOSOPT_NO_MEMORY;
    if (!walk.drains)
        return qosopt_query_answer(query, 1, 0);
    const double rounding = 1e-13;
    const double theta = walk.theta * (1 - rounding * fmin(walk.condition, 1e12));
    size_t count = 0;
    const double *const deficit = deficits(&walk, theta, &scratch, &count);
    if (!deficit)
        return QOSOPT_NO_MEMORY;

    const qo_grid *const execution = &problem->execution;
    const int64_t limit = query->deadline_periods * query->budget;
    long double miss = qo_grid_beyond(execution, limit);
    for (int64_t time = execution->first; time <= execution->last && time <= limit; time++) {
        const double mass = execution->mass[time - execution->first];
        const size_t x = (size_t)(limit - time);
        if (mass > 0)
            miss += mass * exp(-theta * (double)(x + 1)) *
                    (1 + rounding - (x < count ? fmin(deficit[x], 1) : 0));
    }
    return qosopt_query_answer(query, fmax((double)miss, DBL_MIN), 0);
}

const qosopt_solver qo_gamma_solver = {
    .size = sizeof(qosopt_solver),
    .name = "gamma",
    .summary = "a bound from the backlog's exponential tail; safe, and loose under heavy load",
    .kind = QOSOPT_SOLVER_BOUND,
    .covers = QOSOPT_COVERS_SHORT_DEADLINES | QOSOPT_COVERS_LONG_DEADLINES | QOSOPT_COVERS_ARRIVALS,
    .monotone = true,
    .default_points = 1 << 18,
    .max_points = 1 << 20,
    .solve = solve,
    .guide = &qo_coarse_estimate,
};
