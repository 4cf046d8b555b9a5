/* The Wiener-Hopf factors are guessed in doubles, and then proved in Arb. Nothing that the guess
 * does can make an interval wrong, only wide.
 *
 * Take any r < 1, let f(z) = 1 - E[(z / r)^X] for the step X, and let |.| be the sum of the moduli
 * of a series' coefficients, for which |a b| <= |a| |b|. If |1 - f| < 1, Spitzer's identity says
 * that E[(z / r)^w] = exp(a(z) - a(r)) for the backlog w, where a holds the positive powers of
 * -log f.
 *
 * Let U be a polynomial in z and V one in 1 / z, each with a constant term that outweighs the rest
 * by a margin m > 0. Then log U has no negative powers, log V no positive ones, and
 *
 *   f = U V (1 + e),   |e| <= |f - U V| / (m(U) m(V)),   |log(1 + e)| <= d = -log(1 - |e|).
 *
 * So the backlog's series is U(r) / U(z) times the exponential of one of size at most 2 d, and
 * every probability taken from U(r) / U(z) is right to within (e^(2 d) - 1) |U(r)| / m(U).
 *
 * The guess has U = (1 - r z) P(z) and V = (1 - r / z) N(1 / z), with r and 1 / r roots of f, which
 * keeps it short at any load. */
#include "support/certified.h"

#include <complex.h>
#include <criterion/criterion.h>
#include <fftw3.h>
#include <flint/fmpz_poly.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

/* FLINT 3 took Arb in. */
#if __has_include(<flint/arb_poly.h>)
#include <flint/arb_poly.h>
#else
#include <arb_poly.h>
#endif

enum {
    BITS = 128,
    MOST_POINTS = 1 << 23,
    MOST_ROUNDS = 8
};

/* Polynomials with negative powers are kept multiplied by the least power of z that clears them. */
typedef struct factors {
    long down, up; /* the longest steps */
    long places;   /* the bits after the point in a guess */
    arb_t r;
    arb_poly_t chances, f, p, n, residual;
    arb_t margin; /* of U */
    arb_t doubt;  /* e^(2 d) - 1 */
} factors;

/* Values at the roots of unity, and the transforms between `terms` and `values`. */
typedef struct guess {
    long size;
    double *terms;
    double complex *values, *f, *p, *n;
    fftw_plan evaluate, interpolate;
} guess;

static double upper(const arb_t x) {
    mag_t bound;
    mag_init(bound);
    arb_get_mag(bound, x);
    const double value = mag_get_d(bound);
    mag_clear(bound);
    return value;
}

static void norm_of(arb_t norm, const arb_poly_t of) {
    arb_t term;
    arb_init(term);
    arb_zero(norm);
    for (long i = 0; i < of->length; i++) {
        arb_abs(term, of->coeffs + i);
        arb_add(norm, norm, term, BITS);
    }
    arb_clear(term);
}

static void round_guess(arb_poly_t guessed, long places, fmpz_poly_t whole) {
    fmpz_t term;
    fmpz_init(term);
    for (long i = guessed->length - 1; i >= 0; i--) {
        arf_get_fmpz_fixed_si(term, arb_midref(guessed->coeffs + i), -places);
        fmpz_poly_set_coeff_fmpz(whole, i, term);
        arb_set_fmpz(guessed->coeffs + i, term);
        arb_mul_2exp_si(guessed->coeffs + i, guessed->coeffs + i, -places);
    }
    fmpz_clear(term);
}

/* Rounds two guesses, in place, and multiplies them exactly. In balls, that would be slow and
 * wide. */
static void multiply_guesses(const factors *of, arb_poly_t product, arb_poly_t a, arb_poly_t b) {
    fmpz_poly_t left, right;
    fmpz_poly_init(left);
    fmpz_poly_init(right);
    round_guess(a, of->places, left);
    round_guess(b, of->places, right);
    fmpz_poly_mul(left, left, right);
    arb_poly_set_fmpz_poly(product, left, ARF_PREC_EXACT);
    arb_poly_scalar_mul_2exp_si(product, product, -2 * of->places);
    fmpz_poly_clear(left);
    fmpz_poly_clear(right);
}

/* By how much one term outweighs all others, which must be by something. */
static void margin_of(arb_t margin, const arb_poly_t of, long term) {
    norm_of(margin, of);
    arb_neg(margin, margin);
    arb_addmul_ui(margin, of->coeffs + term, 2, BITS);
    cr_assert(arb_is_positive(margin), "the guess is too poor to prove anything");
}

/* out = in (1 - r z), or in (z - r). */
static void with_root(arb_poly_t out, const arb_poly_t in, const arb_t r, bool outside) {
    arb_poly_t linear;
    arb_poly_init(linear);
    arb_poly_set_coeff_arb(linear, outside, r);
    arb_poly_neg(linear, linear);
    arb_poly_set_coeff_si(linear, !outside, 1);
    arb_poly_mullow_classical(out, in, linear, in->length + 1, BITS);
    arb_poly_clear(linear);
}

/* The root above 1 of E[x^X] = 1, by bisection. */
static double rough_root(const long_pmf *times, long down) {
    long double total = 0;
    for (long i = 0; i < times->count; i++)
        total += times->mass[i];
    double low = 1e-12;
    double high = 700;
    for (int round = 0; round < 28; round++) {
        const double middle = sqrt(low * high);
        const long double x = expl(middle);
        const long double inverse = 1 / x;
        long double falling = 0;
        long double rising = 0;
        for (long i = 0; i < down; i++)
            falling = (falling + times->mass[i]) * inverse;
        for (long i = times->count - 1; i >= down && rising < 1e100; i--)
            rising = rising * x + times->mass[i];
        *(falling + rising < total ? &low : &high) = middle;
    }
    return high;
}

/* Newton's method on x^down E[x^X] - x^down, divided by x^down, gives the root 1 / r^2. */
static void find_radius(factors *of, const long_pmf *times) {
    arb_t x, value, slope, power;
    arb_init(x);
    arb_init(value);
    arb_init(slope);
    arb_init(power);
    arb_set_d(x, rough_root(times, of->down));
    arb_exp(x, x, BITS);
    for (int round = 0; round < 3; round++) {
        arb_poly_evaluate2_horner(value, slope, of->chances, x, BITS);
        arb_div(power, value, x, BITS);
        arb_submul_si(slope, power, of->down, BITS);
        arb_pow_ui(power, x, (ulong)of->down, BITS);
        arb_sub(value, value, power, BITS);
        arb_div(value, value, slope, BITS);
        arb_sub(x, x, value, BITS);
        arb_get_mid_arb(x, x);
    }
    arb_rsqrt(of->r, x, BITS);
    arb_get_mid_arb(of->r, of->r);
    arb_clear(x);
    arb_clear(value);
    arb_clear(slope);
    arb_clear(power);
}

static void pose(factors *of, const long_pmf *times) {
    arb_t scale, inverse;
    arb_init(scale);
    arb_init(inverse);
    for (long i = times->count - 1; i >= 0; i--) {
        arb_set_d(scale, times->mass[i]);
        arb_poly_set_coeff_arb(of->chances, i, scale);
    }
    norm_of(scale, of->chances);
    arb_poly_scalar_div(of->chances, of->chances, scale, BITS);
    find_radius(of, times);
    arb_poly_neg(of->f, of->chances);
    arb_inv(inverse, of->r, 2 * BITS);
    arb_pow_ui(scale, of->r, (ulong)of->down, 2 * BITS);
    for (long i = 0; i < times->count; i++) {
        arb_mul(of->f->coeffs + i, of->f->coeffs + i, scale, BITS);
        arb_mul(scale, scale, inverse, 2 * BITS);
    }
    arb_add_ui(of->f->coeffs + of->down, of->f->coeffs + of->down, 1, BITS);
    margin_of(scale, of->f, of->down); /* which is 1 - |1 - f| */
    arb_clear(scale);
    arb_clear(inverse);
}

static void evaluate(const guess *on, const arb_poly_t of, long down) {
    memset(on->terms, 0, on->size * sizeof *on->terms);
    for (long i = 0; i < of->length; i++)
        on->terms[(i - down + on->size) % on->size] =
            arf_get_d(arb_midref(of->coeffs + i), ARF_RND_NEAR);
    fftw_execute(on->evaluate);
}

/* Of the values. Returns the largest term half-way round, where none should be left. */
static double keep_positive_powers(const guess *on) {
    fftw_execute(on->interpolate);
    double left = 0;
    for (long k = 0; k < on->size; k++) {
        on->terms[k] = k > 0 && k < on->size / 2 ? on->terms[k] / (double)on->size : 0;
        if (k > on->size / 8 * 3 && fabs(on->terms[k]) > left)
            left = fabs(on->terms[k]);
    }
    fftw_execute(on->evaluate);
    return left;
}

/* Adds the `count` powers from `first` on of the series that has the values. */
static void add_terms(const guess *on, long first, long count, arb_poly_t to) {
    arb_t term;
    arb_init(term);
    fftw_execute(on->interpolate);
    arb_poly_fit_length(to, count);
    _arb_poly_set_length(to, count);
    for (long i = 0; i < count; i++) {
        arb_set_d(term, on->terms[(first + i + on->size) % on->size] / (double)on->size);
        arb_add(to->coeffs + i, to->coeffs + i, term, BITS);
        arb_get_mid_arb(to->coeffs + i, to->coeffs + i);
    }
    arb_clear(term);
}

static void clear_guess(const guess *on) {
    fftw_destroy_plan(on->evaluate);
    fftw_destroy_plan(on->interpolate);
    fftw_free(on->terms);
    fftw_free(on->values);
}

/* Splits the logarithm of P N, on the first circle that is large enough. */
static guess first_guess(factors *of, long size) {
    const long half = size / 2 + 1;
    guess on = {size, fftw_alloc_real(size), .values = fftw_alloc_complex(4 * half)};
    cr_assert(on.terms && on.values);
    on.f = on.values + half;
    on.p = on.f + half;
    on.n = on.p + half;
    on.evaluate = fftw_plan_dft_r2c_1d((int)size, on.terms, on.values, FFTW_ESTIMATE);
    on.interpolate = fftw_plan_dft_c2r_1d((int)size, on.values, on.terms, FFTW_ESTIMATE);
    evaluate(&on, of->f, of->down);
    const double r = arf_get_d(arb_midref(of->r), ARF_RND_NEAR);
    for (long j = 0; j < half; j++) {
        const double sine = sin(M_PI * (double)j / (double)size);
        on.f[j] = on.values[j];
        on.n[j] = on.f[j] / ((1 - r) * (1 - r) + 4 * r * sine * sine);
        on.values[j] = log(cabs(on.n[j])) + I * carg(on.n[j]);
    }
    if (keep_positive_powers(&on) * (double)size > 1e-6 && size < MOST_POINTS) {
        clear_guess(&on);
        return first_guess(of, 2 * size);
    }
    for (long j = 0; j < half; j++) {
        on.values[j] = on.p[j] = cexp(on.values[j]);
        on.n[j] /= on.p[j];
    }
    add_terms(&on, 0, of->up, of->p);
    memcpy(on.values, on.n, half * sizeof *on.n);
    add_terms(&on, 1 - of->down, of->down, of->n);
    return on;
}

/* Newton's step: P takes the positive powers of the relative residual, and N the others. */
static void improve(factors *of, const guess *on) {
    const long half = on->size / 2 + 1;
    double complex *const rest = malloc(half * sizeof *rest);
    cr_assert(rest);
    evaluate(on, of->residual, of->down);
    for (long j = 0; j < half; j++)
        rest[j] = on->values[j] /= on->f[j];
    keep_positive_powers(on);
    for (long j = 0; j < half; j++) {
        rest[j] = (rest[j] - on->values[j]) * on->n[j];
        on->values[j] *= on->p[j];
    }
    add_terms(on, 0, of->up, of->p);
    memcpy(on->values, rest, half * sizeof *rest);
    add_terms(on, 1 - of->down, of->down, of->n);
    free(rest);
}

static void find_residual(factors *of) {
    multiply_guesses(of, of->residual, of->p, of->n);
    with_root(of->residual, of->residual, of->r, true);
    with_root(of->residual, of->residual, of->r, false);
    arb_poly_sub(of->residual, of->f, of->residual, BITS);
}

/* From the residual. e^(2 d) is (1 - |e|)^-2. */
static void prove(factors *of) {
    arb_poly_t factor;
    arb_t margin;
    arb_poly_init(factor);
    arb_init(margin);
    with_root(factor, of->p, of->r, true);
    margin_of(of->margin, factor, 0);
    with_root(factor, of->n, of->r, false);
    margin_of(margin, factor, of->down);
    arb_mul(margin, margin, of->margin, BITS);
    norm_of(of->doubt, of->residual);
    arb_sub(of->doubt, margin, of->doubt, BITS);
    cr_assert(arb_is_positive(of->doubt), "the guess is too poor to prove anything");
    arb_div(of->doubt, margin, of->doubt, BITS);
    arb_sqr(of->doubt, of->doubt, BITS);
    arb_sub_ui(of->doubt, of->doubt, 1, BITS);
    arb_poly_clear(factor);
    arb_clear(margin);
}

static void factorise(factors *of, double width) {
    long size = 16;
    while (size < 3 * (of->down + of->up))
        size *= 2;
    const guess on = first_guess(of, size);
    find_residual(of);
    for (int round = 0; round == 0 || (round < MOST_ROUNDS && upper(of->doubt) > width); round++) {
        improve(of, &on);
        find_residual(of);
        prove(of);
    }
    clear_guess(&on);
}

/* The first `length` terms R of 1 / P, by Newton's method. With P R = 1 + s, the terms of s below
 * `length` add to the doubt. If all of s is small sooner, R stands for all of 1 / P. Returns how
 * many terms there are. */
static long invert(factors *of, long length, double width, arb_poly_t inverse) {
    arb_poly_t s, step;
    arb_t rest;
    arb_poly_init(s);
    arb_poly_init(step);
    arb_init(rest);
    arb_inv(rest, of->p->coeffs, BITS);
    arb_poly_set_arb(inverse, rest);
    long terms = 1;
    for (;;) {
        /* Terms of P from twice as far on matter only to whether R can stand for all. */
        arb_poly_set_trunc(s, of->p, 2 * terms);
        multiply_guesses(of, s, s, inverse);
        arb_poly_add_si(s, s, -1, BITS);
        arb_poly_truncate(s, length);
        norm_of(rest, s);
        if (terms == length || (2 * terms >= of->p->length && upper(rest) <= width))
            break;
        terms = 2 * terms < length ? 2 * terms : length;
        arb_poly_truncate(s, terms);
        multiply_guesses(of, step, s, inverse);
        arb_poly_truncate(step, terms);
        arb_poly_sub(inverse, inverse, step, BITS);
    }
    /* (1 + doubt) (1 + |s|) - 1 */
    arb_addmul(rest, rest, of->doubt, BITS);
    arb_add(of->doubt, of->doubt, rest, BITS);
    arb_poly_clear(s);
    arb_poly_clear(step);
    arb_clear(rest);
    return terms;
}

/* P(w <= x), from `within` up to its end. From there on each mass is r^2 times the one before, and
 * `later` is the sum of them all. */
typedef struct backlog {
    arb_ptr within;
    long count;
    arb_t later, error;
} backlog;

static void find_backlog(factors *of, long length, double width, backlog *found) {
    arb_poly_t inverse;
    arb_t scale, mass, ratio, term;
    arb_poly_init(inverse);
    arb_init(scale);
    arb_init(mass);
    arb_init(ratio);
    arb_init(term);
    found->count = invert(of, length, width, inverse);
    found->within = _arb_vec_init(found->count);
    arb_sqr(ratio, of->r, 2 * BITS);
    arb_poly_evaluate_horner(scale, of->p, of->r, BITS);
    arb_set(term, scale);
    arb_submul(scale, term, ratio, BITS); /* U(r) */
    arb_div(found->error, scale, of->margin, BITS);
    arb_mul(found->error, found->error, of->doubt, BITS);
    for (long x = 0; x < found->count; x++) {
        arb_poly_get_coeff_arb(term, inverse, x);
        arb_mul(mass, mass, ratio, BITS);
        arb_addmul(mass, term, scale, BITS);
        arb_mul(scale, scale, of->r, BITS);
        arb_add(found->within + x, found->within + (x > 0 ? x - 1 : 0), mass, BITS);
    }
    arb_sub_ui(term, ratio, 1, BITS);
    arb_div(mass, mass, term, BITS);
    arb_submul(found->later, mass, ratio, BITS);
    arb_poly_clear(inverse);
    arb_clear(scale);
    arb_clear(mass);
    arb_clear(ratio);
    arb_clear(term);
}

/* `room` is the limit less the least time. */
static interval miss_with(const factors *of, const backlog *known, long room) {
    arb_t miss, within;
    arf_t end;
    arb_init(miss);
    arb_init(within);
    arf_init(end);
    arb_one(miss);
    for (long i = 0; i < of->chances->length && i <= room; i++) {
        const long x = room - i;
        if (arb_is_zero(of->chances->coeffs + i))
            continue;
        if (x >= known->count) {
            arb_pow_ui(within, of->r, 2 * (ulong)(x - known->count + 1), BITS);
            arb_sub_ui(within, within, 1, BITS);
            arb_mul(within, within, known->later, BITS);
            arb_sub(within, known->within + known->count - 1, within, BITS);
        }
        arb_submul(miss, of->chances->coeffs + i, x < known->count ? known->within + x : within,
                   BITS);
    }
    arb_add_error(miss, known->error);
    interval found;
    arb_get_lbound_arf(end, miss, BITS);
    found.low = arf_get_d(end, ARF_RND_FLOOR);
    arb_get_ubound_arf(end, miss, BITS);
    found.high = arf_get_d(end, ARF_RND_CEIL);
    arb_clear(miss);
    arb_clear(within);
    arf_clear(end);
    return found;
}

void certified_misses(const long_pmf *times, long supply, const long *limits, int count,
                      double width, interval *misses) {
    factors of = {.down = supply - times->first, .up = times->first + times->count - 1 - supply};
    backlog known;
    arb_poly_struct *const polynomials[] = {of.chances, of.f, of.p, of.n, of.residual};
    arb_struct *const numbers[] = {of.r, of.margin, of.doubt, known.later, known.error};
    for (int i = 0; i < 5; i++) {
        arb_poly_init(polynomials[i]);
        arb_init(numbers[i]);
    }
    of.places = 28 - ilogb(width);
    pose(&of, times);
    factorise(&of, width);
    find_backlog(&of, limits[count - 1] - times->first + 1, width, &known);
    for (int i = 0; i < count; i++)
        misses[i] = miss_with(&of, &known, limits[i] - times->first);
    _arb_vec_clear(known.within, known.count);
    for (int i = 0; i < 5; i++) {
        arb_poly_clear(polynomials[i]);
        arb_clear(numbers[i]);
    }
    flint_cleanup();
}
