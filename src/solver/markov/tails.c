/* Steps 10 and 12 of docs/internals/exact-solver.md. With * for convolution, the tails solve
 *
 *   F = A * F + b on x >= 0,   F = 0 below
 *
 * where b is what a job that finds no backlog leaves. On a circle, I - A is inverted point by
 * point, but the result is not 0 below x = 0; what it has there is called the spill. So unknown
 * terms, the sources, are added to b on the points that one step can fall to below 0, and GMRES
 * finds the sources that leave no spill there. Further down, F is then 0 as well. */
#include "solver/markov/tails.h"

#include "base/units.h"
#include "solver/markov/gmres.h"
#include "solver/markov/symbol.h"

#include <math.h>
#include <string.h>

enum {
    MOST_STEPS = 300,
    MOST_CYCLES = 12,
    MOST_BASIS = 1 << 24,
    FITTED_DECAY = 8 /* the logarithm of how far the geometric term falls over the values fitted */
};

typedef struct equations {
    qo_tails *tails;
    qo_symbol symbol;
    qo_window window;
    double *trial;     /* the sources that GMRES is trying */
    double *forcing;   /* b, tilted: `reach` values for each mode */
    double *geometric; /* e^(-(theta - tilt)(x - length)) for x from `watched` on */
    size_t watched;    /* from here to `length`, only the geometric term should be left */
    size_t most_solves;
} equations;

QO_VECTORISED static void fill_forcing(const qo_walks *walks, double *forcing, double *tail) {
    const size_t reach = walks->reach;
    memset(forcing, 0, walks->count * reach * sizeof *forcing);
    for (size_t from = 0; from < walks->count; from++) {
        const qo_walk *const walk = &walks->steps[from];
        long double beyond = 0;
        for (size_t x = reach; x-- > 0;) {
            const int64_t at = (int64_t)x + 1 - walk->first;
            beyond += at >= 0 && at < (int64_t)walk->count ? walk->mass[at] : 0;
            tail[x] = (double)beyond;
        }
        qo_tilt(tail, walks->chain->shares[from], walks->tilt, 0, reach, tail);
        for (size_t to = 0; to < walks->count; to++) {
            const double chance = walks->chain->transitions[from * walks->count + to];
            if (chance == 0)
                continue;
#pragma omp simd
            for (size_t x = 0; x < reach; x++)
                forcing[to * reach + x] += chance * tail[x];
        }
    }
}

/* Only as far as the term has not died out, since the values beyond add nothing but their errors.
 */
static double fit_geometric(const equations *system) {
    const qo_tails *const tails = system->tails;
    if (tails->walks->theta == 0)
        return 0;
    const size_t width =
        (size_t)fmin((double)(tails->length - system->watched),
                     ceil(FITTED_DECAY / (tails->walks->theta - tails->walks->tilt)));
    double sum = 0;
    for (size_t mode = 0; mode < tails->walks->count; mode++)
        sum += qo_sum(tails->tilted + mode * tails->size + system->watched, width);
    return sum / qo_sum(system->geometric, width);
}

/* What is not geometric from x = `from` on, in units of the mode's scale. Returns the largest. */
QO_VECTORISED static double find_remainders(const equations *system, size_t mode, size_t from,
                                            size_t count, double *remainders) {
    const qo_tails *const tails = system->tails;
    const double *const values = tails->tilted + mode * tails->size + from;
    const double *const shape = system->geometric + (from - system->watched);
    const double weight = tails->geometric * tails->walks->tail[mode];
    const double unit = 1 / tails->walks->scale[mode];
    double largest = 0;
    double sum = 0;
#pragma omp simd reduction(max : largest) reduction(+ : sum)
    for (size_t i = 0; i < count; i++) {
        remainders[i] = (values[i] - weight * shape[i]) * unit;
        largest = fabs(remainders[i]) > largest ? fabs(remainders[i]) : largest;
        sum += remainders[i];
    }
    return isnan(sum) ? INFINITY : largest;
}

/* From the sources to the spill that they leave, whose largest term becomes the residual. */
static bool spill_from(const equations *system, const double *sources, bool forced, double *spill) {
    qo_tails *const tails = system->tails;
    const qo_walks *const walks = tails->walks;
    const size_t fall = walks->fall;
    for (size_t mode = 0; mode < walks->count; mode++) {
        double *const terms = tails->tilted + mode * tails->size;
        memset(terms, 0, tails->length * sizeof *terms);
        if (forced)
            memcpy(terms, system->forcing + mode * walks->reach, walks->reach * sizeof *terms);
        for (size_t i = 0; i < fall; i++)
            terms[tails->length + i] = -sources[mode * fall + i] * walks->scale[mode];
    }
    if (!qo_symbol_solve(&system->symbol, tails->tilted))
        return false;
    tails->solves++;
    tails->geometric = fit_geometric(system);
    tails->residual = 0;
    for (size_t mode = 0; mode < walks->count; mode++)
        tails->residual = qo_most(tails->residual, find_remainders(system, mode, tails->length,
                                                                   fall, spill + mode * fall));
    return true;
}

static bool apply(void *data, const double *in, double *spill) {
    const equations *const system = data;
    return qo_window_apply(&system->window, in, system->trial) &&
           spill_from(system, system->trial, false, spill);
}

/* Leaves the tails at the sources, and in `spill` what is still to be cancelled. */
static bool check(const equations *system, const double *sources, double *spill) {
    qo_tails *const tails = system->tails;
    if (!spill_from(system, sources, true, spill))
        return false;
    for (size_t i = 0; i < tails->walks->count * tails->walks->fall; i++)
        spill[i] = -spill[i];
    tails->leftover = 0;
    for (size_t mode = 0; mode < tails->walks->count; mode++)
        tails->leftover = qo_most(tails->leftover, find_remainders(system, mode, system->watched,
                                                                   tails->length - system->watched,
                                                                   system->symbol.circle->spare));
    return true;
}

static bool cancel_spill(equations *system, double tolerance, double *sources, double *spill,
                         qo_scratch scratch) {
    const qo_tails *const tails = system->tails;
    const qo_operator matrix = {tails->walks->count * tails->walks->fall, apply, system};
    const size_t most = (size_t)fmin(fmin(MOST_STEPS, (double)matrix.size + 1),
                                     fmax(MOST_BASIS / (double)matrix.size, 20));
    double before = INFINITY;
    for (int cycle = 0;; cycle++) {
        if (!check(system, sources, spill))
            return false;
        /* No use in going on past rounding, or when the circle is plainly too small. */
        const bool futile = cycle > 0 && tails->leftover > 100 * tails->residual;
        if (tails->residual <= tolerance || !(tails->residual < 0.7 * before) || futile ||
            cycle == MOST_CYCLES || tails->solves >= system->most_solves)
            return true;
        before = tails->residual;

        const size_t left = system->most_solves - tails->solves;
        /* GMRES measures the spill's length, which is this many times its largest term. */
        double squares = 0;
        for (size_t i = 0; i < matrix.size; i++)
            squares += spill[i] * spill[i];
        const double spread = cycle == 0 ? fmax(sqrt(squares) / before / 3, 1) : 1;
        if (!qo_gmres(&matrix, spill, fmax(tolerance * spread, 1e-11 * before),
                      most < left ? most : left, scratch) ||
            !qo_window_apply(&system->window, spill, system->trial))
            return false;
        for (size_t i = 0; i < matrix.size; i++)
            sources[i] += system->trial[i];
    }
}

QO_VECTORISED static void fill_geometric(const equations *system) {
    const qo_tails *const tails = system->tails;
    const double rate = fmax(tails->walks->theta - tails->walks->tilt, 0);
    const double start = (double)(tails->length - system->watched);
    const int count = (int)(tails->size - system->watched);
    double *const geometric = system->geometric;
#pragma omp simd
    for (int i = 0; i < count; i++)
        geometric[i] = exp(qo_least(rate * (start - i), 600));
}

bool qo_tails_solve(qo_tails *tails, const qo_walks *walks, size_t size, double tolerance,
                    size_t most_solves, double *sources, qo_scratch *scratch, qo_arena *arena) {
    const size_t unknowns = walks->count * walks->fall;
    const size_t length = size - walks->fall;
    *tails = (qo_tails){
        .walks = walks, .size = size, .length = length, .stride = 1, .turn = (double)size};
    equations system = {.tails = tails,
                        .most_solves = most_solves,
                        .watched =
                            length - (length / 4 > walks->reach ? length / 4 : walks->reach)};
    qo_circle circle;
    tails->tilted = qo_scratch_take(scratch, walks->count * size);
    qo_scratch rest = *scratch;
    system.forcing = qo_scratch_take(&rest, walks->count * walks->reach);
    system.geometric = qo_scratch_take(&rest, size - system.watched);
    double *const spill = qo_scratch_take(&rest, unknowns);
    system.trial = qo_scratch_take(&rest, unknowns);
    if (!system.trial || !qo_window_init(&system.window, walks, &rest) || !tails->tilted ||
        !system.forcing || !system.geometric || !spill || !qo_circle_init(&circle, &rest, size) ||
        !qo_symbol_init(&system.symbol, walks, &circle, &rest, arena))
        return false;
    fill_forcing(walks, system.forcing, circle.spare);
    fill_geometric(&system);
    return cancel_spill(&system, tolerance, sources, spill, rest);
}

double qo_tails_at(const qo_tails *tails, size_t mode, int64_t x) {
    const qo_walks *const walks = tails->walks;
    const bool inside = x < (int64_t)tails->length;
    const size_t stride = tails->stride;
    const size_t at =
        stride == 1 ? (size_t)x : (size_t)x % stride * (tails->size / stride) + (size_t)x / stride;
    const double value = inside ? tails->tilted[mode * tails->size + at] : 0;
    if (walks->theta == 0)
        return value;
    /* Each turn round the circle changes the sign, so the fitted weight lacks one turn's worth. */
    const double rate = walks->theta - walks->tilt;
    const double past = (double)x - (double)tails->length;
    const double shape = exp(-rate * (past + tails->turn)) + (inside ? 0 : exp(-rate * past));
    return value + tails->geometric * walks->tail[mode] * shape;
}
