/* Steps 11 and 13 of docs/internals/exact-solver.md:
 *
 *   the spectral radius of A(e^theta) is 1,   A(e^theta) tail = tail,   A(e^tilt) scale <= scale */
#include "solver/markov/walks.h"

#include "base/units.h"

#include <float.h>
#include <math.h>

bool qo_walks_for(const qosopt_problem *problem, int64_t budget, qo_arena *arena, qo_walks *walks) {
    static const double certain = 1;
    static const qo_modes one_mode = {
        .count = 1, .transitions = (double *)&certain, .shares = (double *)&certain};
    const qo_modes *const chain = problem->modes ? &problem->key.execution->modes : &one_mode;
    *walks = (qo_walks){.chain = chain, .count = chain->count};
    walks->steps = qo_arena_alloc(arena, chain->count, sizeof *walks->steps);
    if (!walks->steps)
        return false;
    for (size_t i = 0; i < chain->count; i++)
        walks->unit = qo_gcd(
            walks->unit, qo_walk_lattice(qo_problem_mode(problem, i), &problem->releases, budget));
    for (size_t i = 0; i < chain->count; i++) {
        qo_walk *const walk = &walks->steps[i];
        *walk = qo_walk_frame(qo_problem_mode(problem, i), &problem->releases, budget, walks->unit);
        double *const mass = qo_arena_alloc(arena, walk->count, sizeof *mass);
        if (!mass)
            return false;
        qo_walk_fill(walk, qo_problem_mode(problem, i), &problem->releases, budget, mass);
        long double mean = 0;
        for (size_t k = 0; k < walk->count; k++) {
            const double step = (double)(walk->first + (int64_t)k);
            mean += mass[k] * step;
            walks->spread += chain->shares[i] * mass[k] * fabs(step);
        }
        const int64_t last = walk->first + (int64_t)walk->count - 1;
        walks->fall = (size_t)qo_most((double)walks->fall, (double)-walk->first);
        walks->reach =
            (size_t)qo_most((double)walks->reach, qo_most((double)walks->fall, (double)last));
        walks->drift -= chain->shares[i] * (double)mean;
    }
    return true;
}

/* Bellman and Ford: a longest path has no more steps than there are modes, unless a cycle gains. */
bool qo_walks_worst_backlog(const qo_walks *walks, int64_t *worst) {
    const size_t count = walks->count;
    for (size_t i = 0; i < count; i++)
        worst[i] = 0;
    for (size_t round = 0; round <= count; round++) {
        bool grew = false;
        for (size_t from = 0; from < count; from++) {
            const qo_walk *const walk = &walks->steps[from];
            const int64_t left = worst[from] + walk->first + (int64_t)walk->count - 1;
            for (size_t to = 0; to < count; to++) {
                if (walks->chain->transitions[from * count + to] > 0 && left > worst[to]) {
                    worst[to] = left;
                    grew = true;
                }
            }
        }
        if (!grew)
            return true;
    }
    return false;
}

/* Eliminates I - A(e^s) in `matrix`, with one more column that starts as the modes' shares. Every
 * pivot is positive exactly when the spectral radius of A is below 1. */
static bool shrinks(const qo_walks *walks, double s, long double *matrix) {
    const size_t count = walks->count;
    const size_t width = count + 1;
    for (size_t from = 0; from < count; from++) {
        const double *const row = walks->chain->transitions + from * count;
        long double total = 0;
        for (size_t to = 0; to < count; to++)
            total += row[to];
        const long double phi = qo_walk_growth(&walks->steps[from], s) / total;
        for (size_t to = 0; to < count; to++)
            matrix[to * width + from] = (to == from) - row[to] * phi;
        matrix[from * width + count] = walks->chain->shares[from];
    }
    for (size_t pivot = 0; pivot < count; pivot++) {
        const long double *const row = matrix + pivot * width;
        if (!(row[pivot] > 0))
            return false;
        for (size_t below = pivot + 1; below < count; below++) {
            const long double factor = matrix[below * width + pivot] / row[pivot];
            for (size_t column = pivot + 1; factor != 0 && column < width; column++)
                matrix[below * width + column] -= factor * row[column];
        }
    }
    return true;
}

/* Solves (I - A) v = shares after `shrinks`, and scales v to sum to 1. Just below theta that is
 * A's Perron vector. */
static void back_substitute(const qo_walks *walks, long double *matrix, double *vector) {
    const size_t count = walks->count;
    long double total = 0;
    for (size_t i = count; i-- > 0;) {
        long double *const row = matrix + i * (count + 1);
        for (size_t j = i + 1; j < count; j++)
            row[count] -= row[j] * matrix[j * (count + 1) + count];
        total += row[count] /= row[i];
    }
    for (size_t i = 0; i < count; i++)
        vector[i] = (double)(matrix[i * (count + 1) + count] / total);
}

/* The last pivot over s falls smoothly through 0 at theta. NaN when an earlier pivot failed. */
static double last_pivot(const qo_walks *walks, double s, long double *matrix, bool *below_theta) {
    const size_t count = walks->count;
    *below_theta = shrinks(walks, s, matrix);
    for (size_t pivot = 0; pivot + 1 < count; pivot++)
        if (!(matrix[pivot * (count + 2)] > 0))
            return NAN;
    return (double)matrix[(count - 1) * (count + 2)] / s;
}

/* By false position with the Illinois rule, which halves the value at an end that stays put. */
static double find_theta(const qo_walks *walks, double high, long double *matrix) {
    bool below = false;
    double low = high;
    double at_low = NAN;
    double at_high = NAN;
    while (!below && low > 1e-30) {
        high = low;
        at_high = at_low;
        low /= 4;
        at_low = last_pivot(walks, low, matrix, &below);
    }
    for (int round = 0; high - low > 4 * DBL_EPSILON * low; round++) {
        const bool was_below = below;
        const double share = at_low / (at_low - at_high);
        const double least = DBL_EPSILON * low;
        const double next = share >= 0 && share <= 1 && round < 24
                                ? fmin(fmax(low + share * (high - low), low + least), high - least)
                                : (low + high) / 2;

        const double value = last_pivot(walks, next, matrix, &below);
        if (below == was_below)
            *(below ? &at_high : &at_low) /= 2;
        *(below ? &low : &high) = next;
        *(below ? &at_low : &at_high) = value;
    }
    return low;
}

/* A strong tilt keeps the digits of rare misses, but lets the far tail of one mode drown the
 * others in rounding. */
static bool is_balanced(const qo_walks *walks) {
    for (size_t i = 0; i < walks->count; i++)
        if (!(walks->scale[i] >= walks->chain->shares[i] / 100))
            return false;
    return true;
}

bool qo_walks_tilt(qo_walks *walks, qo_arena *arena) {
    const size_t count = walks->count;
    long double *const matrix = qo_arena_alloc(arena, count * (count + 1), sizeof *matrix);
    walks->tail = qo_arena_alloc(arena, count, sizeof(double));
    walks->scale = qo_arena_alloc(arena, count, sizeof(double));
    if (!matrix || !walks->tail || !walks->scale)
        return false;
    const double steepest = 24 / (double)walks->reach;
    if (!shrinks(walks, steepest, matrix)) {
        walks->theta = find_theta(walks, steepest, matrix);
        shrinks(walks, walks->theta, matrix);
        back_substitute(walks, matrix, walks->tail);
    }
    walks->tilt = walks->theta > 0 ? walks->theta : steepest;
    do {
        walks->tilt /= 2;
        shrinks(walks, walks->tilt, matrix);
        back_substitute(walks, matrix, walks->scale);
    } while (!is_balanced(walks) && walks->tilt * (double)walks->reach > 1e-6);
    return true;
}
