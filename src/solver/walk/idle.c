/* P(backlog = 0) = exp(-A), where A sums the coefficients of g = -log(1 - phi) with positive
 * powers. By Cauchy's formula A is the mean of g(z) / (z - 1) over the circle.
 *
 * The circle's points are taken in combs of `teeth` equally spaced points. Folding the steps modulo
 * `teeth` gives phi on a comb by one small FFT that stays in the cache, and half of the combs are
 * conjugates of the others. */
#include "solver/walk/idle.h"

#include "solver/walk/logarithm.h"
#include "solver/walk/series.h"

#include <string.h>

enum {
    MOST_COMBS = 1 << 13,
    MOST_POINTS = 1 << 27
};

typedef struct circle {
    const qo_walk *walk;
    qo_workspace *workspace;
    size_t teeth;
    double *half_cos, *half_sin; /* of half of each tooth's angle, taken between -pi and pi */
    double *folded, *phi;        /* complex */
    double *turn_cos, *turn_sin;
    double *comb_re, *comb_im; /* the mean of g / (z - 1) over each comb */
    double *lag_cos, *lag_sin;
} circle;

typedef struct comb_sum {
    double re, im;
    double noise; /* the sum of squares of what an error of 1 in phi would add */
} comb_sum;

/* Two multiply-adds for each step; afterwards circle->folded holds the input of the FFT. */
QO_VECTORISED static void fold(const circle *on, double shift) {
    const qo_walk *const walk = on->walk;
    const size_t teeth = on->teeth;
    double *const re = on->phi;
    double *const im = on->phi + teeth;
    memset(re, 0, 2 * teeth * sizeof *re);
    for (size_t done = 0; done < walk->tilted_count;) {
        const int64_t step = walk->tilted_first + (int64_t)done;
        const size_t at = (size_t)step % teeth;
        const size_t left = walk->tilted_count - done;
        const size_t length = left < teeth - at ? left : teeth - at;
        const double turns = shift * (double)(step - (int64_t)at) / (double)teeth;
        const double angle = 2 * M_PI * (turns - rint(turns));
        const double c = cos(angle);
        const double s = sin(angle);
        const double *const mass = walk->tilted + done;
#pragma omp simd
        for (size_t i = 0; i < length; i++) {
            re[at + i] += c * mass[i];
            im[at + i] += s * mass[i];
        }
        done += length;
    }
    const double *const c = on->turn_cos;
    const double *const s = on->turn_sin;
    double *const folded = on->folded;
    qo_phases(0, 2 * M_PI * shift / (double)teeth, teeth, on->turn_cos, on->turn_sin);
#pragma omp simd
    for (size_t n = 0; n < teeth; n++) {
        folded[2 * n] = re[n] * c[n] - im[n] * s[n];
        folded[2 * n + 1] = re[n] * s[n] + im[n] * c[n];
    }
}

/* Under heavy load the roots at 1 and e^theta are close to the circle and the coefficients decay
 * slowly. Deflating divides them out: on this circle their product is |z - 1|^2 / |z|^2. */
QO_INLINE comb_sum sum_comb_as(const circle *on, double shift, bool small, bool deflate) {
    const double *const phi = on->phi;
    const double *const half_cos = on->half_cos;
    const double *const half_sin = on->half_sin;
    const size_t teeth = on->teeth;
    const double above = expm1(on->walk->theta / 2);
    const double radius = above + 1;
    const double shrink = 1 / (radius * radius);
    const double turn_cos = cos(M_PI * shift / (double)teeth);
    const double turn_sin = sin(M_PI * shift / (double)teeth);
    double sum_re = 0;
    double sum_im = 0;
    double noise = 0;
#pragma omp simd reduction(+ : sum_re, sum_im, noise)
    for (size_t m = 0; m < teeth; m++) {
        const double re = phi[2 * m];
        const double im = phi[2 * m + 1];
        const double s = half_sin[m] * turn_cos + half_cos[m] * turn_sin;
        const double c = half_cos[m] * turn_cos - half_sin[m] * turn_sin;
        const double x = above - 2 * radius * s * s;
        const double y = 2 * radius * s * c;
        const double distance = x * x + y * y;
        const double g_re =
            small ? qo_log_small(re, im) : qo_log_divided(re, im, deflate ? distance * shrink : 1);
        const double g_im = qo_log_angle(re, im);
        const double sensitivity = 1 / (distance * qo_gap(re, im));
        const double weight = sensitivity * qo_gap(re, im);
        sum_re += (g_re * x + g_im * y) * weight;
        sum_im += (g_im * x - g_re * y) * weight;
        noise += sensitivity;
    }
    return (comb_sum){sum_re, sum_im, noise};
}

QO_VECTORISED static comb_sum sum_comb(const circle *on, double shift, bool deflate) {
    if (deflate)
        return sum_comb_as(on, shift, false, true);
    if (on->walk->tilted_sum < 0.75)
        return sum_comb_as(on, shift, true, false);
    return sum_comb_as(on, shift, false, false);
}

/* Fills in the first half of `combs` combs, and gives the rounding error of their mean. */
static bool sample(const circle *on, size_t combs, bool deflate, double *rounding) {
    double noise = 0;
    for (size_t comb = 0; comb < combs / 2; comb++) {
        const double shift = ((double)comb + 0.5) / (double)combs;
        fold(on, shift);
        if (!qo_fft(on->workspace, on->teeth, on->folded, on->phi))
            return false;
        const comb_sum sum = sum_comb(on, shift, deflate);
        on->comb_re[comb] = sum.re / (double)on->teeth;
        on->comb_im[comb] = sum.im / (double)on->teeth;
        noise += sum.noise;
    }
    *rounding = QO_ROUNDING * on->walk->tilted_sum * 2 * sqrt(noise) / (double)(combs * on->teeth);
    return true;
}

/* The sum over k > 0 of the tilted coefficient of power k + lag * teeth, times e^(-theta k / 2). */
static double sum_from(const circle *on, size_t combs, size_t lag) {
    const double angle = 2 * M_PI * (double)lag / (double)combs;
    qo_phases(angle / 2, angle, combs / 2, on->lag_cos, on->lag_sin);
    double sum = 0;
    for (size_t comb = 0; comb < combs / 2; comb++)
        sum += on->comb_re[comb] * on->lag_cos[comb] + on->comb_im[comb] * on->lag_sin[comb];
    return 2 * sum / (double)combs;
}

/* What is left of the coefficients half-way round, where both tails have decayed most, taken as if
 * they decayed no further. The band is a whole step wide, so it cannot fall between the echoes of
 * a rare long job. */
static double measured_aliasing(const circle *on, size_t combs) {
    const size_t either_side = qo_walk_reach(on->walk) / (2 * on->teeth) + 1;
    const double decay = exp(-on->walk->theta * (double)on->teeth / 2);
    double band = 0;
    double here = sum_from(on, combs, combs / 2 - either_side);
    for (size_t lag = combs / 2 - either_side; lag < combs / 2 + either_side; lag++) {
        const double next = sum_from(on, combs, lag + 1);
        band += fabs(here - decay * next);
        here = next;
    }
    return band * (double)combs / (double)(2 * either_side);
}

static qo_estimate busy_from(double sum, double error) {
    return (qo_estimate){-expm1(-sum), fmin(1, exp(-sum) * expm1(error))};
}

static bool solve_plainly(const circle *on, size_t combs, qo_estimate *busy) {
    double rounding = 0;
    if (!sample(on, combs, false, &rounding))
        return false;
    const double sum = sum_from(on, combs, 0);
    /* At these points aliasing can only lower the sum. */
    const double aliasing = qo_walk_aliasing(on->walk, (double)(combs * on->teeth)) / 2;
    *busy = busy_from(sum + aliasing, aliasing + rounding + 8 * QO_ROUNDING * fabs(sum));
    return true;
}

/* `*settled` says that more points would not help. */
static bool solve_deflated(const circle *on, size_t combs, qo_estimate *busy, bool *settled) {
    double rounding = 0;
    if (!sample(on, combs, true, &rounding))
        return false;
    const qo_walk *const walk = on->walk;
    const double half_way = exp(-walk->theta * (double)(combs * on->teeth) / 4);
    const double sum = sum_from(on, combs, 0) - half_way * sum_from(on, combs, combs / 2) -
                       log(-expm1(-walk->theta));
    const double aliasing = measured_aliasing(on, combs);
    rounding = 2 * rounding + QO_ROUNDING * (64 + walk->condition);
    *busy = busy_from(sum, aliasing + rounding);
    *settled = aliasing <= rounding || busy->error <= qo_walk_tolerance(busy->miss);
    return true;
}

static bool prepare(circle *on, size_t most_combs) {
    const size_t teeth = on->teeth;
    double *const room = qo_scratch(on->workspace, 8 * teeth + 2 * most_combs);
    if (!room)
        return false;
    on->folded = room;
    on->phi = room + 2 * teeth;
    on->half_cos = room + 4 * teeth;
    on->half_sin = room + 5 * teeth;
    on->turn_cos = room + 6 * teeth;
    on->turn_sin = room + 7 * teeth;
    on->comb_re = room + 8 * teeth;
    on->comb_im = on->comb_re + most_combs / 2;
    on->lag_cos = on->comb_im + most_combs / 2;
    on->lag_sin = on->lag_cos + most_combs / 2;
    qo_phases(0, M_PI / (double)teeth, teeth / 2 + 1, on->half_cos, on->half_sin);
    for (size_t m = 1; m < teeth / 2; m++) {
        on->half_cos[teeth - m] = on->half_cos[m];
        on->half_sin[teeth - m] = -on->half_sin[m];
    }
    return true;
}

static size_t combs_for(double points, size_t teeth) {
    return 2 * (size_t)ceil(points / (double)(2 * teeth));
}

bool qo_busy_probability(const qo_walk *walk, qo_workspace *workspace, qo_estimate *busy,
                         size_t *size) {
    /* Every rising step leaves a backlog, so `rising` is a floor under the answer. */
    const double proved = qo_walk_size_for(walk, 2 * qo_walk_tolerance(walk->rising));
    const size_t taken = workspace->taken;
    double points = fmax(8 * (double)qo_walk_reach(walk), 512);
    for (bool settled = false; !settled; points *= 2) {
        const bool plain = proved <= 1.5 * points;
        if (plain)
            points = proved;
        const double least_teeth = fmax((double)walk->tilted_count / 12, points / MOST_COMBS);
        circle on = {.walk = walk,
                     .workspace = workspace,
                     .teeth = qo_power_of_two_from(fmax(least_teeth, fmin(points / 16, 1024) + 8))};
        const size_t combs = combs_for(points, on.teeth);
        *size = combs * on.teeth;
        workspace->taken = taken;
        if (!prepare(&on, combs))
            return false;
        if (plain)
            return solve_plainly(&on, combs, busy);
        if (!solve_deflated(&on, combs, busy, &settled))
            return false;
        settled |= 2 * points > MOST_POINTS;
    }
    return true;
}
