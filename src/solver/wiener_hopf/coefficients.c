/* Steps 5, 6 and 8 of docs/internals/exact-solver.md. With g = -log(1 - phi), by Cauchy's formula,
 *
 *   a[k] = the mean of g(z) / z^k,   their sum over k > 0 = the mean of g(z) / (z - 1)
 *
 * The circle's points are taken in interleaved subsets, each of `length` equally spaced points.
 * Folding the steps modulo `length` gives phi on a subset by one small FFT that stays in the cache,
 * and half of the subsets are conjugates of the others. */
#include "solver/wiener_hopf/coefficients.h"

#include "solver/fft.h"
#include "solver/wiener_hopf/circle.h"
#include "solver/wiener_hopf/error_limit.h"
#include "solver/wiener_hopf/logarithm.h"

#include <string.h>

enum {
    MOST_SUBSETS = 1 << 13,
    MOST_POINTS = 1 << 27,
    MOST_ROWS = 12,
    RUN = 128
};

/* How to take the logarithm. */
typedef enum method {
    SHORT_SERIES,
    LONG_SERIES,
    SMALL,
    LARGE,
    DEFLATED
} method;

typedef struct circle {
    const qo_walk *walk;
    qo_plans *plans;
    size_t length;
    double *half_cos, *half_sin; /* of half of each point's angle, taken between -pi and pi */
    double *folded, *phi;        /* complex */
    double *turn_cos, *turn_sin;
    double *subset_re, *subset_im; /* the mean of g / (z - 1) over each subset */
    double *lag_cos, *lag_sin;
    qo_coefficients *out;
} circle;

typedef struct subset_sum {
    double re, im;
    double noise; /* the sum of squares of what an error of 1 in phi would add */
} subset_sum;

/* Adds up the rows of `length` steps, each turned by its own angle, into `re` and `im`. A strip of
 * columns is summed at a time so that the sums stay in registers. */
QO_INLINE void add_rows(const circle *on, double shift, double *re, double *im) {
    const size_t count = on->walk->tilted_count;
    const size_t length = on->length;
    double cosine[MOST_ROWS + 1];
    double sine[MOST_ROWS + 1];
    qo_phases(0, 2 * M_PI * shift, (count + length - 1) / length, cosine, sine);
    for (size_t column = 0; column < length; column += QO_STRIP) {
        double sum_re[QO_STRIP] = {0};
        double sum_im[QO_STRIP] = {0};
        for (size_t row = 0; row * length + column < count; row++) {
            const double *const mass = on->walk->tilted + row * length + column;
#pragma GCC unroll 32
            for (size_t i = 0; i < QO_STRIP; i++) {
                sum_re[i] += cosine[row] * mass[i];
                sum_im[i] += sine[row] * mass[i];
            }
        }
        memcpy(re + column, sum_re, sizeof sum_re);
        memcpy(im + column, sum_im, sizeof sum_im);
    }
}

QO_INLINE void turn(const circle *on, size_t from, size_t count, double *folded) {
    const double *const re = on->phi + from;
    const double *const im = re + on->length;
    const double *const c = on->turn_cos + from;
    const double *const s = on->turn_sin + from;
#pragma omp simd
    for (size_t n = 0; n < count; n++) {
        folded[2 * n] = re[n] * c[n] - im[n] * s[n];
        folded[2 * n + 1] = re[n] * s[n] + im[n] * c[n];
    }
}

/* The angle by which the first step is turned. */
static double first_angle(const circle *on, double shift) {
    const long double turns =
        (long double)shift * (long double)on->walk->tilted_first / (long double)on->length;
    return 2 * M_PI * (double)(turns - rintl(turns));
}

/* Leaves in circle->folded the input of the subset's FFT. */
QO_VECTORISED static void fold(const circle *on, double shift) {
    const size_t length = on->length;
    const int64_t first = on->walk->tilted_first;

    add_rows(on, shift, on->phi, on->phi + length);
    qo_phases(first_angle(on, shift), 2 * M_PI * shift / (double)length, length, on->turn_cos,
              on->turn_sin);
    const size_t start = (size_t)first % length;
    turn(on, 0, length - start, on->folded + 2 * start);
    turn(on, length - start, start, on->folded);
}

/* The circle's radius less 1, and the cosine and sine of half the angle that a subset is turned by.
 */
typedef struct subset_place {
    double above, turn_cos, turn_sin;
} subset_place;

/* Under heavy load the roots at 1 and e^theta are close to the circle and the coefficients decay
 * slowly. Deflating divides them out: on this circle their product is |z - 1|^2 / |z|^2. */
QO_INLINE void add_run(const circle *on, subset_place at, size_t from, method how,
                       subset_sum *total) {
    double *const phi = on->phi + 2 * from;
    const double *const half_cos = on->half_cos + from;
    const double *const half_sin = on->half_sin + from;
    const double radius = at.above + 1;
    const double shrink = 1 / (radius * radius);
    const int terms = how == SHORT_SERIES ? QO_FEW_TERMS : QO_MANY_TERMS;
    double sum_re = 0;
    double sum_im = 0;
    double noise = 0;
#pragma omp simd reduction(+ : sum_re, sum_im, noise)
    for (size_t m = 0; m < RUN; m++) {
        const double re = phi[2 * m];
        const double im = phi[2 * m + 1];
        const double s = half_sin[m] * at.turn_cos + half_cos[m] * at.turn_sin;
        const double c = half_cos[m] * at.turn_cos - half_sin[m] * at.turn_sin;
        const double x = at.above - 2 * radius * s * s;
        const double y = 2 * radius * s * c;
        const double distance = x * x + y * y;
        const double g_re = how <= LONG_SERIES ? qo_series_re(re, im, terms)
                            : how == SMALL
                                ? qo_log_small(re, im)
                                : qo_log_divided(re, im, how == DEFLATED ? distance * shrink : 1);
        const double g_im = how <= LONG_SERIES ? qo_series_im(re, im, terms) : qo_log_angle(re, im);
        const double sensitivity = 1 / (distance * qo_gap(re, im));
        const double weight = sensitivity * qo_gap(re, im);
        sum_re += (g_re * x + g_im * y) * weight;
        sum_im += (g_im * x - g_re * y) * weight;
        noise += sensitivity;
        phi[2 * m] = g_re;
        phi[2 * m + 1] = -g_im;
    }
    *total = (subset_sum){total->re + sum_re, total->im + sum_im, total->noise + noise};
}

/* Of the squared moduli. */
QO_INLINE double largest_in_run(const double *phi) {
    double largest = 0;
#pragma omp simd reduction(max : largest)
    for (size_t m = 0; m < RUN; m++) {
        const double square = phi[2 * m] * phi[2 * m] + phi[2 * m + 1] * phi[2 * m + 1];
        largest = square > largest ? square : largest;
    }
    return largest;
}

/* Replaces phi by the conjugate of g. */
QO_VECTORISED static subset_sum sum_subset(const circle *on, double shift, bool deflate) {
    const double angle = M_PI * shift / (double)on->length;
    const subset_place at = {expm1(on->walk->theta / 2), cos(angle), sin(angle)};
    subset_sum total = {0, 0, 0};
    for (size_t from = 0; from < on->length; from += RUN) {
        const double largest = deflate ? 1 : largest_in_run(on->phi + 2 * from);
        if (deflate)
            add_run(on, at, from, DEFLATED, &total);
        else if (largest <= QO_FEW_TERMS_RADIUS * QO_FEW_TERMS_RADIUS)
            add_run(on, at, from, SHORT_SERIES, &total);
        else if (largest <= QO_MANY_TERMS_RADIUS * QO_MANY_TERMS_RADIUS)
            add_run(on, at, from, LONG_SERIES, &total);
        else if (on->walk->tilted_sum < 0.75)
            add_run(on, at, from, SMALL, &total);
        else
            add_run(on, at, from, LARGE, &total);
    }
    return total;
}

/* `folded` holds the conjugate of g's inverse transform on the subset, which is the coefficients
 * folded modulo `length`. This unfolds them, in the reverse of `fold`. */
QO_VECTORISED static void add_coefficients(const circle *on, double shift, double scale) {
    const size_t count = on->out->count;
    const size_t length = on->length;
    const size_t width = count < length ? count : length;
    double *const re = on->phi;
    double *const im = on->phi + length;
    const double *const folded = on->folded;
    const double *const c = on->turn_cos;
    const double *const s = on->turn_sin;
#pragma omp simd
    for (size_t n = 0; n < width; n++) {
        re[n] = folded[2 * n] * c[n] - folded[2 * n + 1] * s[n];
        im[n] = folded[2 * n] * s[n] + folded[2 * n + 1] * c[n];
    }
    double cosine[MOST_ROWS + 1];
    double sine[MOST_ROWS + 1];
    qo_phases(-first_angle(on, shift), 2 * M_PI * shift, (count + length - 1) / length, cosine,
              sine);
    for (size_t row = 0; row * length < count; row++) {
        double *const sums = on->out->tilted + row * length;
        const size_t left = count - row * length < length ? count - row * length : length;
        const double row_cos = scale * cosine[row];
        const double row_sin = scale * sine[row];
#pragma omp simd
        for (size_t n = 0; n < left; n++)
            sums[n] += re[n] * row_cos - im[n] * row_sin;
    }
}

/* Fills in the first half of `subsets` subsets, and sums their noise. */
static bool sample(const circle *on, size_t subsets, bool deflate, double *noise) {
    *noise = 0;
    memset(on->out->tilted, 0, on->out->count * sizeof *on->out->tilted);
    for (size_t subset = 0; subset < subsets / 2; subset++) {
        const double shift = ((double)subset + 0.5) / (double)subsets;
        fold(on, shift);
        if (!qo_fft(on->plans, on->length, on->folded, on->phi))
            return false;
        const subset_sum sum = sum_subset(on, shift, deflate);
        on->subset_re[subset] = sum.re / (double)on->length;
        on->subset_im[subset] = sum.im / (double)on->length;
        *noise += sum.noise;
        if (on->out->count == 0)
            continue;
        if (!qo_fft(on->plans, on->length, on->phi, on->folded))
            return false;
        add_coefficients(on, shift, 2 / (double)(subsets * on->length));
    }
    return true;
}

/* The sum over k > 0 of the tilted coefficient of power k + lag * teeth, times e^(-theta k / 2). */
static double sum_from(const circle *on, size_t subsets, size_t lag) {
    const double angle = 2 * M_PI * (double)lag / (double)subsets;
    qo_phases(angle / 2, angle, subsets / 2, on->lag_cos, on->lag_sin);
    double sum = 0;
    for (size_t subset = 0; subset < subsets / 2; subset++)
        sum += on->subset_re[subset] * on->lag_cos[subset] +
               on->subset_im[subset] * on->lag_sin[subset];
    return 2 * sum / (double)subsets;
}

/* What is left of the coefficients half-way round, where both tails have decayed most, taken as if
 * they decayed no further. The band is a whole step wide, so it cannot fall between the echoes of
 * a rare long job. */
static double measured_aliasing(const circle *on, size_t subsets) {
    const size_t either_side = qo_walk_reach(on->walk) / (2 * on->length) + 1;
    const double decay = exp(-on->walk->theta * (double)on->length / 2);
    double band = 0;
    double here = sum_from(on, subsets, subsets / 2 - either_side);
    for (size_t lag = subsets / 2 - either_side; lag < subsets / 2 + either_side; lag++) {
        const double next = sum_from(on, subsets, lag + 1);
        band += fabs(here - decay * next);
        here = next;
    }
    return qo_measured_aliasing(band, subsets, 2 * either_side);
}

static bool solve_plainly(const circle *on, size_t subsets) {
    double noise = 0;
    if (!sample(on, subsets, false, &noise))
        return false;
    const qo_estimate sum =
        qo_plain_sum(on->walk, sum_from(on, subsets, 0), noise, (double)(subsets * on->length));
    on->out->sum = sum.miss;
    on->out->error = sum.error;
    return true;
}

/* The root at e^theta has the coefficients e^(-theta k) / k. */
static void restore_root(const circle *on) {
    qo_coefficients *const out = on->out;
    const double theta = on->walk->theta;
    out->sum -= log(-expm1(-theta));
    for (size_t done = 1; done < out->count; done += on->length) {
        const size_t length = out->count - done < on->length ? out->count - done : on->length;
        for (size_t i = 0; i < length; i++)
            on->phi[i] = 1 / (double)(done + i);
        qo_tilt(on->phi, 1, -theta / 2, (int64_t)done, length, on->phi);
        for (size_t i = 0; i < length; i++)
            out->tilted[done + i] += on->phi[i];
    }
}

/* `*settled` says that more points would not help. */
static bool solve_deflated(const circle *on, size_t subsets, double tolerance, bool *settled) {
    double noise = 0;
    if (!sample(on, subsets, true, &noise))
        return false;
    const qo_walk *const walk = on->walk;
    qo_coefficients *const out = on->out;
    const double half_way = exp(-walk->theta * (double)(subsets * on->length) / 4);
    out->sum = sum_from(on, subsets, 0) - half_way * sum_from(on, subsets, subsets / 2);
    const double aliasing = measured_aliasing(on, subsets);
    restore_root(on);
    const double rounding = qo_deflated_sum_rounding(walk, noise, (double)(subsets * on->length));
    out->error = aliasing + rounding;
    /* Alone, the sum gives the chance of no backlog, and its error counts in proportion to that. */
    *settled =
        aliasing <= rounding || (out->count ? 1 : exp(-out->sum)) * expm1(out->error) <= tolerance;
    return true;
}

static bool prepare(circle *on, size_t most_subsets, qo_scratch *scratch) {
    const size_t length = on->length;
    double *const room = qo_scratch_take(scratch, 8 * length + 2 * most_subsets);
    if (!room)
        return false;
    on->folded = room;
    on->phi = room + 2 * length;
    on->half_cos = room + 4 * length;
    on->half_sin = room + 5 * length;
    on->turn_cos = room + 6 * length;
    on->turn_sin = room + 7 * length;
    on->subset_re = room + 8 * length;
    on->subset_im = on->subset_re + most_subsets / 2;
    on->lag_cos = on->subset_im + most_subsets / 2;
    on->lag_sin = on->lag_cos + most_subsets / 2;
    qo_phases(0, M_PI / (double)length, length / 2 + 1, on->half_cos, on->half_sin);
    for (size_t m = 1; m < length / 2; m++) {
        on->half_cos[length - m] = on->half_cos[m];
        on->half_sin[length - m] = -on->half_sin[m];
    }
    return true;
}

static size_t subsets_for(double points, size_t length) {
    return 2 * (size_t)ceil(points / (double)(2 * length));
}

bool qo_find_coefficients(const qo_walk *walk, double tolerance, qo_scratch *scratch,
                          qo_coefficients *found) {
    const double proved = qo_walk_size_for(walk, 2 * tolerance);
    found->tilted = qo_scratch_take(scratch, found->count);
    if (!found->tilted)
        return false;
    double points = fmax(fmax(8 * (double)qo_walk_reach(walk), 4 * (double)found->count), 512);
    for (bool settled = false; !settled; points *= 2) {
        const bool plain = proved <= 1.5 * points;
        if (plain)
            points = proved;
        const double least =
            fmax(fmax((double)walk->tilted_count, (double)found->count) / MOST_ROWS,
                 points / MOST_SUBSETS);
        const double liked = fmax(fmin(points / 16, 1024), RUN);
        circle on = {.walk = walk,
                     .plans = qo_plans_of(*scratch),
                     .length = qo_power_of_two_from(fmax(least, liked)),
                     .out = found};
        const size_t subsets = subsets_for(points, on.length);
        found->size = subsets * on.length;
        qo_scratch round = *scratch;
        if (!prepare(&on, subsets, &round))
            return false;
        if (plain)
            return solve_plainly(&on, subsets);
        if (!solve_deflated(&on, subsets, tolerance, &settled))
            return false;
        settled |= 2 * points > MOST_POINTS;
    }
    return true;
}
