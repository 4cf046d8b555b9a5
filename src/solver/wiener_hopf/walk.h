/* Steps 1 to 3 of docs/internals/exact-solver.md. By Lindley's recursion, w' = max(0, w + X), the
 * backlog w is the maximum of a random walk. Its step X is a job's time less the supply until the
 * next release, and phi(z) = E[z^X]. */
#ifndef QO_SOLVER_WIENER_HOPF_WALK_H
#define QO_SOLVER_WIENER_HOPF_WALK_H

#include "solver/problem.h"

enum {
    QO_STRIP = 32
};

typedef struct qo_walk {
    const double *mass; /* mass[i] = P(X = first + i), in units of `unit` grid steps */
    int64_t first;      /* negative */
    size_t count;       /* reaches past 0 */
    int64_t unit;

    /* Set by qo_walk_measure. */
    bool drains;
    double rising;    /* P(X > 0) given X != 0 */
    double moving;    /* P(X != 0) */
    double condition; /* E|X| / |E X|, by which rounding errors in theta grow */
    double theta;     /* the positive root of phi(e^theta) = 1: P(backlog >= x) <= e^(-theta x) */

    /* Set by qo_walk_tilt: P(X = k) e^(theta k / 2) given X != 0, which leaves the maximum as it
     * is. Steps so far down that they vanish are left out. QO_STRIP zeros follow. */
    double *tilted;
    int64_t tilted_first;
    size_t tilted_count;
    double tilted_sum; /* phi on the circle's positive axis, its largest modulus; below 1 */
} qo_walk;

/* The measured walk for a budget that qo_query_answer_if_plain did not settle. With `coarsen` its
 * unit is the common divisor of its steps. These return false when out of memory. */
bool qo_walk_for(const qosopt_problem *problem, int64_t budget, bool coarsen, qo_scratch *scratch,
                 qo_walk *walk);
void qo_walk_measure(qo_walk *walk);
bool qo_walk_tilt(qo_walk *walk, qo_scratch *scratch);

/* The parts of qo_walk_for: the common divisor of the steps, the range that they cover in such a
 * unit, and their masses, which `mass` has room for. */
int64_t qo_walk_lattice(const qo_grid *execution, const qo_grid *releases, int64_t budget);
qo_walk qo_walk_frame(const qo_grid *execution, const qo_grid *releases, int64_t budget,
                      int64_t unit);
void qo_walk_fill(qo_walk *walk, const qo_grid *execution, const qo_grid *releases, int64_t budget,
                  double *mass);

/* phi(e^s) for s > 0, with phi - 1 precise when s is small. */
long double qo_walk_growth(const qo_walk *walk, double s);

/* The lowest step that does not vanish when tilted. */
int64_t qo_walk_deepest_step(const qo_walk *walk);

/* The longest tilted step, up or down. */
size_t qo_walk_reach(const qo_walk *walk);

/* The error that the solver aims to stay under, at this miss probability. */
double qo_walk_tolerance(double miss);

/* Whether an answer is well within the promise of 1e-9 and 0.1%. */
static inline bool qo_is_accurate(qo_estimate found) {
    return found.error <= 3e-10 && (found.error <= 1e-4 * found.miss || found.error <= 1e-20);
}

#endif
