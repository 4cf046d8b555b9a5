/* Step 14 of docs/internals/exact-solver.md. Every step is base + g k for some whole k, so the
 * equation of step 10 gives the tails at all x with one remainder modulo g from those with another:
 *
 *   G[j](x) = sum over i and X of P[i][j] P(X | i) e^(theta X) G[i](x - X),   G = F e^(theta x)
 *
 * with G[i](x) = share[i] e^(theta x) below 0, and G constant past the last x. After g such rounds
 * the remainder is 0 again, and GMRES finds the values there that a whole cycle leaves unchanged.
 */
#include "solver/markov/tails.h"

#include "base/array.h"
#include "base/units.h"
#include "solver/markov/gmres.h"
#include "solver/wiener_hopf/circle.h"
#include "solver/wiener_hopf/error_limit.h"

#include <complex.h>
#include <stdlib.h>
#include <string.h>

enum {
    LEAST_STRIDE = 16,
    LONGEST_CIRCLE = 1 << 20,
    MOST_STEPS = 200,
    MOST_CYCLES = 4,
    RUN = 32
};

/* More than this is not rounding but a failure to converge, whose effect is not known. */
static const double LARGEST_RESIDUAL = 1e-10;

/* A step of base + g * levels, with its tilted chance. */
typedef struct move {
    int64_t levels;
    double chance;
} move;

/* A level is x / g, rounded down. */
typedef struct cycle {
    qo_tails *tails;
    size_t levels, margin; /* no step moves by more than `margin` levels */
    size_t kept;           /* levels */
    int64_t base;
    move *moves;
    size_t *ends;           /* of each mode's moves */
    double *below;          /* e^(theta g n) for the levels n of the lower margin */
    double *padded, *moved; /* one mode's values with their margins; each mode's after its step */
} cycle;

size_t qo_lattice_stride(const qo_walk *steps, size_t modes) {
    int64_t stride = 0;
    size_t points = 0;
    for (const qo_walk *walk = steps; walk < steps + modes; walk++) {
        for (size_t i = 0; i < walk->count; i++) {
            if (walk->mass[i] == 0)
                continue;
            stride = qo_gcd(stride, llabs(walk->first + (int64_t)i - steps->first));
            points++;
            if (stride > 0 && stride < LEAST_STRIDE)
                return 0;
        }
    }
    return points <= 4 * modes * (size_t)stride ? (size_t)stride : 0;
}

bool qo_is_near_overload_on_lattice(const qo_walk *walk) {
    return qo_walk_size_for(walk, 1e-10) > LONGEST_CIRCLE &&
           walk->theta * (double)walk->count < 1 && qo_lattice_stride(walk, 1) > 0;
}

/* The slowest of the other terms turns by 2 pi / g at each step. With the drift m and the variance
 * 2 m / theta, its exponent s solves m s^2 / theta - m s = 2 pi i / g. */
double qo_lattice_length(const qo_walks *walks, size_t stride, double tolerance) {
    const double turn = 8 * M_PI / ((double)stride * walks->theta * walks->drift);
    const double rate = walks->theta / 2 * (1 + creal(csqrt(1 + turn * I))) - walks->tilt;
    return -1.3 * log(tolerance) / rate + 3 * (double)walks->reach;
}

static bool list_moves(cycle *of, qo_arena *arena) {
    const qo_walks *const walks = of->tails->walks;
    const int64_t stride = (int64_t)of->tails->stride;
    of->base = (walks->steps->first % stride + stride) % stride;
    of->moves = qo_arena_alloc(arena, walks->count * 2 * of->margin, sizeof *of->moves);
    of->ends = qo_arena_alloc(arena, walks->count, sizeof *of->ends);
    if (!of->moves || !of->ends)
        return false;
    size_t count = 0;
    for (size_t mode = 0; mode < walks->count; mode++) {
        const qo_walk *const walk = &walks->steps[mode];
        for (size_t i = 0; i < walk->count; i += (size_t)stride) {
            const int64_t step = walk->first + (int64_t)i;
            if (walk->mass[i] > 0)
                of->moves[count++] = (move){(step - of->base) / stride,
                                            walk->mass[i] * exp(walks->theta * (double)step)};
        }
        of->ends[mode] = count;
    }
    return true;
}

/* out[n] = the sum over the moves of chance * values[n - levels], for a multiple of RUN. */
QO_INLINE void add_moves(const move *first, const move *end, const double *values, size_t count,
                         double *out) {
    for (size_t done = 0; done < count; done += RUN) {
        double sums[RUN] = {0};
        for (const move *each = first; each < end; each++) {
            const double *const from = values + done - each->levels;
#pragma GCC unroll 32
            for (size_t n = 0; n < RUN; n++)
                sums[n] += each->chance * from[n];
        }
        memcpy(out + done, sums, sizeof sums);
    }
}

/* From the values at one remainder to those at the next. `forcing` is e^(theta remainder), or 0
 * for the linear part alone. */
QO_VECTORISED static void advance(const cycle *of, bool carries, double forcing, double *values) {
    const qo_modes *const chain = of->tails->walks->chain;
    const size_t levels = of->levels;
    double *const inside = of->padded + of->margin;
    for (size_t mode = 0; mode < chain->count; mode++) {
        memcpy(inside, values + mode * levels, levels * sizeof *inside);
        for (size_t n = 0; n < of->margin; n++) {
            of->padded[n] = forcing * chain->shares[mode] * of->below[n];
            inside[levels + n] = inside[levels - 1];
        }
        add_moves(of->moves + (mode > 0 ? of->ends[mode - 1] : 0), of->moves + of->ends[mode],
                  inside - carries, levels, of->moved + mode * levels);
    }
    memset(values, 0, chain->count * levels * sizeof *values);
    for (size_t at = 0; at < chain->count * chain->count; at++) {
        const double chance = chain->transitions[at];
        const double *const from = of->moved + at / chain->count * levels;
        double *const to = values + at % chain->count * levels;
        if (chance == 0)
            continue;
#pragma omp simd
        for (size_t n = 0; n < levels; n++)
            to[n] += chance * from[n];
    }
}

/* Gives in - (what a cycle makes of it). With `forced`, the tails keep G at every remainder. */
static void go_round(const cycle *of, const double *in, bool forced, double *out) {
    qo_tails *const tails = of->tails;
    const size_t modes = tails->walks->count;
    memcpy(out, in, modes * of->levels * sizeof *out);
    for (size_t round = 0, remainder = 0; round < tails->stride; round++) {
        for (size_t mode = 0; forced && mode < modes; mode++)
            memcpy(tails->tilted + mode * tails->size + remainder * of->kept,
                   out + mode * of->levels, of->kept * sizeof *out);
        const size_t next = remainder + (size_t)of->base;
        advance(of, next >= tails->stride,
                forced ? exp(tails->walks->theta * (double)remainder) : 0, out);
        remainder = next % tails->stride;
    }
    for (size_t i = 0; i < modes * of->levels; i++)
        out[i] = in[i] - out[i];
    tails->solves++;
}

static bool apply(void *data, const double *in, double *out) {
    go_round(data, in, false, out);
    return true;
}

static double magnification(const cycle *of) {
    const qo_walks *const walks = of->tails->walks;
    return qo_cycle_magnification((double)of->margin, (double)of->tails->stride, walks->theta,
                                  walks->spread, walks->drift);
}

static bool settle(cycle *of, double tolerance, double *values, double *change,
                   qo_scratch scratch) {
    qo_tails *const tails = of->tails;
    const qo_walks *const walks = tails->walks;
    const qo_operator matrix = {walks->count * of->levels, apply, of};
    memset(values, 0, matrix.size * sizeof *values);
    for (int round = 0;; round++) {
        const double before = round > 0 ? tails->residual : INFINITY;
        go_round(of, values, true, change);
        tails->residual = 0;
        for (size_t i = 0; i < matrix.size; i++) {
            const double error = fabs(change[i]) / walks->scale[i / of->levels] * magnification(of);
            tails->residual = error <= tails->residual ? tails->residual : error;
        }
        if (tails->residual <= tolerance || !(tails->residual < 0.3 * before) ||
            round == MOST_CYCLES)
            return true;
        if (!qo_gmres(&matrix, change,
                      fmax(tolerance / 16, 1e-13 * tails->residual) / magnification(of), MOST_STEPS,
                      scratch))
            return false;
        for (size_t i = 0; i < matrix.size; i++)
            values[i] -= change[i];
    }
}

/* How far G is from constant near the end. The other terms turn about as fast as they fall, so one
 * remainder shows them. */
static void measure_end(const cycle *of, const double *values) {
    qo_tails *const tails = of->tails;
    const qo_walks *const walks = tails->walks;
    const size_t levels = of->levels;
    const double rate = (walks->theta - walks->tilt) * (double)tails->stride;
    double last = 0;
    for (size_t mode = 0; mode < walks->count; mode++)
        last += values[(mode + 1) * levels - 1];
    tails->geometric = last * exp(-rate * (double)levels);
    for (size_t mode = 0; mode < walks->count; mode++) {
        for (size_t n = levels - (levels / 4 > of->margin ? levels / 4 : of->margin); n < levels;
             n++) {
            const double gap = fabs(values[mode * levels + n] - last * walks->tail[mode]);
            tails->leftover =
                qo_most(tails->leftover, gap * exp(-rate * (double)n) / walks->scale[mode]);
        }
    }
}

/* From G to the tails' own tilt. */
static void retilt(const cycle *of) {
    const qo_tails *const tails = of->tails;
    const double rate = tails->walks->tilt - tails->walks->theta;
    for (size_t row = 0; row < tails->walks->count * tails->stride; row++) {
        double *const values = tails->tilted + row * of->kept;
        qo_tilt(values, exp(rate * (double)(row % tails->stride)), rate * (double)tails->stride, 0,
                of->kept, values);
    }
}

bool qo_lattice_solve(qo_tails *tails, const qo_walks *walks, size_t stride, size_t size,
                      size_t furthest, double tolerance, qo_scratch *scratch, qo_arena *arena) {
    cycle of = {.tails = tails,
                .levels = (size / stride / RUN + 1) * RUN,
                .margin = walks->reach / stride + 2};
    of.kept = qo_fewer(of.levels, furthest / stride + 1);
    *tails = (qo_tails){.walks = walks,
                        .size = of.kept * stride,
                        .length = of.kept * stride,
                        .cut = of.kept < of.levels,
                        .turn = INFINITY,
                        .stride = stride};
    const size_t unknowns = walks->count * of.levels;
    tails->tilted = qo_scratch_take(scratch, walks->count * tails->size);
    qo_scratch rest = *scratch;
    double *const values = qo_scratch_take(&rest, 3 * unknowns + of.levels + 3 * of.margin);
    if (!tails->tilted || !values || !list_moves(&of, arena))
        return false;
    of.moved = values + 2 * unknowns;
    of.below = of.moved + unknowns;
    of.padded = of.below + of.margin;
    for (size_t n = 0; n < of.margin; n++)
        of.below[n] = exp(-walks->theta * (double)((of.margin - n) * stride));
    if (!settle(&of, tolerance, values, values + unknowns, rest))
        return false;
    tails->growth =
        qo_cycle_growth(tails->residual / magnification(&of), (double)stride, walks->drift);
    measure_end(&of, values);
    if (tails->residual > fmax(tolerance, LARGEST_RESIDUAL))
        tails->residual = INFINITY;
    retilt(&of);
    return true;
}
