/* Step 7 of docs/internals/exact-solver.md, for smooth times. With h = -log(1 - phi) - phi, and x
 * the slack,
 *
 *   a+ = phi+ + h+,   miss = W(0) P(X > x) + the mean of (W(z) - W(0)) phi(z) / (z^x (z - 1))
 *
 * Both h and that product are of second order where phi is small, so only a band of the circle's
 * points round z = 1 is visited. A short circle with every `stride`-th power has the same points
 * there. The band is the half of them that is nearest to 1, and lies at both ends of the values. */
#include "solver/wiener_hopf/band.h"

#include "solver/wiener_hopf/circle.h"
#include "solver/wiener_hopf/error_limit.h"
#include "solver/wiener_hopf/logarithm.h"

#include <string.h>

enum {
    LEAST_STRIDE = 4, /* below which the whole circle is as quick */
    FEWEST_CELLS = 256,
    MOST_PEAKS = 8,
    BLUR_REACH = 15, /* in strides, where the Gaussian has fallen to 1e-17 */
    ATTEMPTS = 3
};

/* In strides. What then folds into the band is at most 1e-12 of what lies outside it. */
static const double BLUR_WIDTH = 1.7;

/* The tilted steps on one side, from the power `first` on, with zeros before and after. */
typedef struct side {
    double *mass;
    int64_t first;
    size_t count;
} side;

typedef struct band {
    qo_walk
        walk; /* its tilted_sum counts the steps of 0, without which the masses are not smooth */
    side falling, rising;
    int64_t slack;
    double beyond; /* P(X > slack) */
    qo_band_sums sums;
    qo_circle circle;
    size_t stride;
    double *phi, *plus, *rest; /* complex, at the short circle's points */
} band;

static size_t blur_length(size_t stride) {
    return (2 * BLUR_REACH * stride / QO_STRIP + 1) * QO_STRIP;
}

typedef struct shape {
    double sum, energy, variation, peak;
} shape;

QO_VECTORISED static shape shape_of(const side *of) {
    enum {
        RUN = 256
    };
    long double energy = 0;
    double variation = 0;
    double peak = 0;
    for (size_t done = 0; done <= of->count; done += RUN) {
        const double *const mass = of->mass + done;
        double part = 0;
#pragma omp simd reduction(+ : part, variation) reduction(max : peak)
        for (int i = 0; i < RUN; i++) {
            part += mass[i] * mass[i];
            variation += fabs(mass[i] - mass[i - 1]);
            peak = mass[i] > peak ? mass[i] : peak;
        }
        energy += part;
    }
    return (shape){qo_sum(of->mass, of->count), (double)energy, variation, peak};
}

static bool tilt_side(const qo_walk *walk, int64_t first, int64_t end, size_t margin,
                      qo_scratch *scratch, side *made) {
    const size_t count = (size_t)(end - first);
    double *const room = qo_scratch_take(scratch, count + 2 * margin);
    if (!room)
        return false;
    *made = (side){room + margin, first, count};
    memset(room, 0, margin * sizeof *room);
    memset(made->mass + count, 0, margin * sizeof *room);
    qo_tilt(walk->mass + (first - walk->first), 1, walk->theta / 2, first, count, made->mass);
    return true;
}

/* Every stride-th value of the masses under a Gaussian blur, wrapped round the short circle. */
QO_VECTORISED static void thin_out(const band *on, const side *of, const double *blur,
                                   double *terms) {
    const int64_t stride = (int64_t)on->stride;
    const size_t size = on->circle.size;
    const size_t length = blur_length(on->stride);
    const int64_t last = (of->first + (int64_t)of->count) / stride + BLUR_REACH;
    memset(terms, 0, size * sizeof *terms);
    for (int64_t power = of->first / stride - BLUR_REACH; power <= last; power++) {
        const double *const mass = of->mass + ((power - BLUR_REACH) * stride - of->first);
        double sums[QO_STRIP] = {0};
        for (size_t done = 0; done < length; done += QO_STRIP)
#pragma GCC unroll 32
            for (size_t i = 0; i < QO_STRIP; i++)
                sums[i] += blur[done + i] * mass[done + i];
        double sum = 0;
#pragma omp simd reduction(+ : sum)
        for (size_t i = 0; i < QO_STRIP; i++)
            sum += sums[i];
        terms[(size_t)power & (size - 1)] += (size_t)power & size ? -sum : sum;
    }
}

QO_VECTORISED static void fill_blur(size_t stride, double *blur) {
    const int length = (int)blur_length(stride);
    const int middle = BLUR_REACH * (int)stride;
    const double width = BLUR_WIDTH * (double)stride;
#pragma omp simd
    for (int i = 0; i < length; i++)
        blur[i] =
            exp(-(i - middle) / width * (i - middle) / width / 2) / (BLUR_WIDTH * sqrt(2 * M_PI));
}

/* One of the band's two runs of points, with the sine and cosine of half of each point's angle. */
typedef struct run {
    size_t from;
    int count;
    double first; /* its angle, in spacings of the whole circle; the others follow at 2 each */
    double *sharpen, *half_cos, *half_sin;
} run;

static double spacing_of(const band *on) {
    return 2 * M_PI / (double)(on->circle.size * on->stride);
}

static bool start_run(const band *on, bool negative, qo_scratch *scratch, run *made) {
    const size_t count = on->circle.size / 8;
    double *const room = qo_scratch_take(scratch, 3 * count);
    if (!room)
        return false;
    *made = (run){negative ? 3 * count : 0,
                  (int)count,
                  0.5 - (negative ? 2 * (double)count : 0),
                  room,
                  room + count,
                  room + 2 * count};
    /* From the angle nearest to 0, so that small ones keep their precision. */
    const double spacing = spacing_of(on);
    qo_phases((negative ? 0.75 : 0.25) * spacing, spacing, count, made->half_cos, made->half_sin);
    for (size_t i = 0; negative && i < count / 2; i++) {
        const double cosine = made->half_cos[i];
        const double sine = made->half_sin[i];
        made->half_cos[i] = made->half_cos[count - 1 - i];
        made->half_sin[i] = -made->half_sin[count - 1 - i];
        made->half_cos[count - 1 - i] = cosine;
        made->half_sin[count - 1 - i] = -sine;
    }
    return true;
}

/* Undoes the blur, makes `phi` that of both sides, and leaves h in `rest`. Adds the band's share of
 * the energy to the sums, and returns its share of h+(1). */
QO_VECTORISED static double take_logarithms(band *on, run at) {
    double *const phi = on->phi + 2 * at.from;
    double *const plus = on->plus + 2 * at.from;
    double *const rest = on->rest + 2 * at.from;
    const double rate = BLUR_WIDTH * 2 * M_PI / (double)on->circle.size;
    const double above = expm1(on->walk.theta / 2);
    const double scale = 1 / (double)on->stride;
    double energy = 0;
    double sum = 0;
#pragma omp simd reduction(+ : energy, sum)
    for (int j = 0; j < at.count; j++) {
        const double angle = rate * (at.first + 2 * j);
        const double sharpen = exp(angle * angle / 2);
        const double re = (phi[2 * j] + plus[2 * j]) * sharpen;
        const double im = (phi[2 * j + 1] + plus[2 * j + 1]) * sharpen;
        const double h_re = qo_log_small(re, im) - re;
        const double h_im = qo_log_angle(re, im) - im;
        const double x = above - 2 * (above + 1) * at.half_sin[j] * at.half_sin[j];
        const double y = 2 * (above + 1) * at.half_sin[j] * at.half_cos[j];
        at.sharpen[j] = sharpen;
        phi[2 * j] = re;
        phi[2 * j + 1] = im;
        plus[2 * j] *= sharpen;
        plus[2 * j + 1] *= sharpen;
        rest[2 * j] = h_re;
        rest[2 * j + 1] = h_im;
        energy += re * re + im * im;
        sum += (h_re * x + h_im * y) / (x * x + y * y);
    }
    on->sums.band_energy += 2 * energy * scale / (double)on->circle.size;
    return 2 * sum * scale / (double)on->circle.size;
}

/* Keeps the powers 1 to M / 2 of the whole circle. On its points that is a convolution with 1 / 2
 * at distance 0 and (i cot(pi d / M) - 1) / M at each odd d, which here is a product of terms. */
static bool keep_positive_powers(const band *on, qo_scratch scratch) {
    const size_t half = on->circle.size / 2;
    const size_t count = half / 4;
    const double scale = 0.5 / (double)on->stride;
    qo_circle odd;
    double *const weights = qo_scratch_take(&scratch, half);
    if (!weights || !qo_circle_init(&odd, &scratch, half))
        return false;
    double *const cosine = odd.spare;
    double *const sine = odd.spare + 2 * count;
    qo_phases(spacing_of(on) / 2, spacing_of(on), 2 * count, cosine, sine);
    for (size_t j = 0; j < count; j++) {
        weights[2 * j] = weights[half - 2 - 2 * j] = -scale;
        weights[2 * j + 1] = scale * cosine[2 * j] / sine[2 * j];
        weights[half - 1 - 2 * j] = -scale * cosine[2 * j + 1] / sine[2 * j + 1];
    }
    if (!qo_circle_interpolate(&odd, weights, weights) ||
        !qo_circle_interpolate(&on->circle, on->rest, on->rest))
        return false;
    for (size_t k = 0; k < half; k++) {
        on->rest[k] *= 0.5 + weights[k];
        on->rest[half + k] *= 0.5 - weights[k];
    }
    return qo_circle_evaluate(&on->circle, on->rest, on->rest);
}

/* The run's share of the mean of (W / W(0) - 1) phi / (z - 1), turned by the slack. */
QO_VECTORISED static double sum_late(band *on, run at) {
    const size_t count = (size_t)at.count;
    const double *const phi = on->phi + 2 * at.from;
    double *const plus = on->plus + 2 * at.from;
    double *const cosine = on->rest + 2 * at.from;
    double *const sine = cosine + count;
    for (size_t i = 0; i < 2 * count; i++)
        plus[i] += cosine[i];
    qo_exponentiate(plus, count, cosine);
    const double turn = spacing_of(on) * (double)on->slack;
    const double first = at.first > 0 ? 0.5 : 1.5;
    qo_phases(turn * first, 2 * turn, count, on->circle.spare, on->circle.spare + count);
    for (size_t j = 0; j < count; j++) {
        const size_t from = at.first > 0 ? j : count - 1 - j;
        cosine[j] = on->circle.spare[from];
        sine[j] = copysign(1, at.first) * on->circle.spare[count + from];
    }
    const double above = expm1(on->walk.theta / 2);
    const double edge = (double)on->circle.size / 4 + 0.5;
    double sum = 0;
    double by_exponent = 0;
    double by_phi = 0;
    double by_outside = 0;
    double by_angle = 0;
#pragma omp simd reduction(+ : sum, by_exponent, by_phi, by_outside, by_angle)
    for (int j = 0; j < at.count; j++) {
        const double w_re = plus[2 * j];
        const double w_im = plus[2 * j + 1];
        const double re = w_re * phi[2 * j] - w_im * phi[2 * j + 1];
        const double im = w_re * phi[2 * j + 1] + w_im * phi[2 * j];
        const double x = above - 2 * (above + 1) * at.half_sin[j] * at.half_sin[j];
        const double y = 2 * (above + 1) * at.half_sin[j] * at.half_cos[j];
        const double near = 1 / (x * x + y * y);
        sum += ((re * x + im * y) * cosine[j] + (im * x - re * y) * sine[j]) * near;
        const double place = fabs(at.first + 2 * j);
        const double term = sqrt(qo_gap(-w_re, w_im) * near *
                                 (phi[2 * j] * phi[2 * j] + phi[2 * j + 1] * phi[2 * j + 1]));
        by_exponent += term * at.sharpen[j];
        by_phi += sqrt((w_re * w_re + w_im * w_im) * near) * at.sharpen[j];
        by_outside += term / (edge - place);
        by_angle += term * place;
    }
    const double share = spacing_of(on) / M_PI;
    on->sums.by_exponent += share * by_exponent;
    on->sums.by_phi += share * by_phi;
    on->sums.by_outside += by_outside;
    on->sums.by_angle += share * turn * by_angle;
    return share * sum;
}

static bool solve(band *on, size_t size, qo_scratch scratch, qo_estimate *miss) {
    double *const blur = qo_scratch_take(&scratch, blur_length(on->stride));
    double *const room = qo_scratch_take(&scratch, 3 * size);
    run runs[2];
    if (!blur || !room || !qo_circle_init(&on->circle, &scratch, size) ||
        !start_run(on, false, &scratch, &runs[0]) || !start_run(on, true, &scratch, &runs[1]))
        return false;
    on->phi = room;
    on->plus = room + size;
    on->rest = room + 2 * size;
    qo_band_sums *const sums = &on->sums;
    sums->band_energy = sums->by_exponent = sums->by_phi = sums->by_outside = sums->by_angle = 0;
    sums->size = (double)(size * on->stride);
    sums->edge = M_PI / 2 / (double)on->stride;

    fill_blur(on->stride, blur);
    thin_out(on, &on->falling, blur, on->phi);
    thin_out(on, &on->rising, blur, on->plus);
    if (!qo_circle_evaluate(&on->circle, on->phi, on->phi) ||
        !qo_circle_evaluate(&on->circle, on->plus, on->plus))
        return false;
    memset(on->rest, 0, size * sizeof *on->rest);
    sums->idle = exp(-on->walk.rising * on->walk.moving - take_logarithms(on, runs[0]) -
                     take_logarithms(on, runs[1]));
    if (!keep_positive_powers(on, scratch))
        return false;
    const double late = sum_late(on, runs[0]) + sum_late(on, runs[1]);
    sums->miss = sums->idle * (on->beyond + sums->discount * late);
    *miss = (qo_estimate){sums->miss, qo_band_error(&on->walk, sums)};
    return true;
}

/* Leaves the stride at 0 if the steps have many peaks, as measured ones do. */
static bool prepare(band *on, qo_scratch *scratch) {
    const qo_walk *const walk = &on->walk;
    const int64_t first = qo_walk_deepest_step(walk);
    const int64_t end = walk->first + (int64_t)walk->count;
    const size_t most = (size_t)(end - first) / FEWEST_CELLS;
    const size_t margin = blur_length(most) + most + FEWEST_CELLS;
    if (!tilt_side(walk, first, 1, margin, scratch, &on->falling) ||
        !tilt_side(walk, 1, end, margin, scratch, &on->rising))
        return false;
    const shape down = shape_of(&on->falling);
    const shape up = shape_of(&on->rising);
    on->walk.tilted_sum = down.sum + up.sum;
    on->sums = (qo_band_sums){.energy = down.energy + up.energy,
                              .variation = down.variation + up.variation -
                                           2 * fmin(on->rising.mass[0], on->falling.mass[-first]),
                              .rising_variation = up.variation,
                              .discount = exp(-walk->theta / 2 * (double)on->slack)};
    if (on->slack + 1 < end)
        on->beyond =
            qo_sum(walk->mass + (on->slack + 1 - walk->first), (size_t)(end - on->slack - 1));
    if (on->sums.variation <= 2 * MOST_PEAKS * fmax(down.peak, up.peak))
        on->stride = most;
    return true;
}

/* The error falls with the square of the stride where it is due to the jumps at the two ends. */
static size_t likely_stride(const band *on, double tolerance) {
    const double jump = hypot(on->falling.mass[0], on->rising.mass[on->rising.count - 1]);
    size_t stride = on->stride;
    for (; stride >= LEAST_STRIDE; stride = stride * 5 / 6) {
        const double edge = M_PI / 2 / (double)stride;
        if (qo_band_outside_error(&on->walk, &on->sums, edge, jump * jump / (M_PI * edge)) *
                (1 - on->walk.rising) <=
            tolerance)
            break;
    }
    return stride;
}

bool qo_miss_from_band(const qo_walk *walk, int64_t slack, qo_scratch scratch, qo_estimate *miss,
                       size_t *size) {
    band on = {.walk = *walk, .slack = slack};
    if (walk->count < LEAST_STRIDE * FEWEST_CELLS * 4)
        return true;
    if (!prepare(&on, &scratch))
        return false;
    const double likely = exp(-walk->theta * (double)slack) * walk->rising;
    double tolerance = qo_band_tolerance(fmax(likely, on.beyond));
    on.stride = likely_stride(&on, tolerance / 2);
    for (int attempt = 0; attempt < ATTEMPTS && on.stride >= LEAST_STRIDE; attempt++) {
        const double points = fmax(qo_walk_size_for(&on.walk, tolerance / (8 * QO_PLAIN_ALIASING)),
                                   2 * (double)(on.falling.count + on.rising.count));
        if (points > (double)(on.stride * walk->count))
            break;
        const size_t short_size = qo_power_of_two_from(points / (double)on.stride);
        on.stride = (size_t)ceil(points / (double)short_size);
        qo_estimate found;
        if (!solve(&on, short_size, scratch, &found))
            return false;
        if (found.error <= qo_band_tolerance(found.miss)) {
            *miss = found;
            *size = short_size;
            break;
        }
        tolerance = fmin(tolerance, qo_band_tolerance(found.miss));
        on.stride = (size_t)((double)on.stride * fmax(sqrt(tolerance / 2 / found.error), 0.25));
    }
    return true;
}
