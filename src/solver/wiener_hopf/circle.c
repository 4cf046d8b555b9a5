/* The sampling of step 5 of docs/internals/exact-solver.md. For a real x of M terms,
 *
 *   value[j] = sum over k of x[k] e^(i w_j k),   w_j = 2 pi (2j + 1/2) / M,   j < M / 2
 *
 * which is one complex FFT of M / 2 points. */
#include "solver/wiener_hopf/circle.h"

#include "solver/fft.h"

#include <string.h>

/* Long tables are products of two short ones, which is as accurate and far cheaper. */
enum {
    BLOCK = 64,
    GROUP = 8
};

static size_t block_length(size_t done, size_t count) {
    return count - done < BLOCK ? count - done : BLOCK;
}

QO_VECTORISED void qo_tilt(const double *in, double scale, double rate, int64_t first, size_t count,
                           double *out) {
    if (fabs(rate) > 1) {
        for (size_t i = 0; i < count; i++)
            out[i] = in[i] * scale * exp(rate * (double)(first + (int64_t)i));
        return;
    }
    double within[BLOCK];
#pragma omp simd
    for (int i = 0; i < BLOCK; i++)
        within[i] = exp(rate * i);
    double starts[GROUP] = {0};
    for (size_t done = 0; done < count; done += BLOCK) {
        if (done / BLOCK % GROUP == 0) {
            const double power = (double)(first + (int64_t)done);
#pragma omp simd
            for (int i = 0; i < GROUP; i++)
                starts[i] = exp(rate * (power + i * BLOCK));
        }
        const double factor = scale * starts[done / BLOCK % GROUP];
        const size_t length = block_length(done, count);
#pragma omp simd
        for (size_t i = 0; i < length; i++)
            out[done + i] = in[done + i] * factor * within[i];
    }
}

/* Two loops, or the compiler would fuse them into a scalar sincos. */
QO_INLINE void direct_phases(double start, double step, size_t count, double *cosine,
                             double *sine) {
    const int padded = (int)(count + 7) / 8 * 8;
#pragma omp simd
    for (int i = 0; i < padded; i++)
        cosine[i] = cos(start + step * i);
#pragma omp simd
    for (int i = 0; i < padded; i++)
        sine[i] = sin(start + step * i);
}

QO_VECTORISED void qo_phases(double start, double step, size_t count, double *cosine,
                             double *sine) {
    double fine_cos[BLOCK] = {0};
    double fine_sin[BLOCK] = {0};
    double coarse_cos[BLOCK] = {0};
    double coarse_sin[BLOCK] = {0};
    direct_phases(0, step, block_length(0, count), fine_cos, fine_sin);
    const size_t blocks = (count + BLOCK - 1) / BLOCK;
    for (size_t block = 0; block < blocks; block++) {
        const size_t done = block * BLOCK;
        if (block % BLOCK == 0)
            direct_phases(start + step * (double)done, step * BLOCK, block_length(block, blocks),
                          coarse_cos, coarse_sin);
        const double c = coarse_cos[block % BLOCK];
        const double s = coarse_sin[block % BLOCK];
        const size_t length = block_length(done, count);
#pragma omp simd
        for (size_t i = 0; i < length; i++) {
            cosine[done + i] = c * fine_cos[i] - s * fine_sin[i];
            sine[done + i] = s * fine_cos[i] + c * fine_sin[i];
        }
    }
}

QO_VECTORISED void qo_multiply(double *values, const double *by, size_t count) {
#pragma omp simd
    for (size_t j = 0; j < count; j++) {
        const double re = values[2 * j];
        const double im = values[2 * j + 1];
        values[2 * j] = re * by[2 * j] - im * by[2 * j + 1];
        values[2 * j + 1] = re * by[2 * j + 1] + im * by[2 * j];
    }
}

QO_VECTORISED void qo_exponentiate(double *values, size_t count, double *spare) {
    double *const sines = spare;
#pragma omp simd
    for (size_t j = 0; j < count; j++)
        sines[j] = sin(values[2 * j + 1] / 2);
#pragma omp simd
    for (size_t j = 0; j < count; j++) {
        const double growth = expm1(values[2 * j]);
        const double chord = 2 * (growth + 1) * sines[j];
        values[2 * j] = growth - chord * sines[j];
        values[2 * j + 1] = chord * cos(values[2 * j + 1] / 2);
    }
}

bool qo_circle_init(qo_circle *circle, qo_scratch *scratch, size_t size) {
    *circle = (qo_circle){.plans = qo_plans_of(*scratch), .size = size};
    circle->cosine = qo_scratch_take(scratch, size / 2 + 1);
    circle->sine = qo_scratch_take(scratch, size / 2 + 1);
    circle->spare = qo_scratch_take(scratch, size);
    if (!circle->cosine || !circle->sine || !circle->spare)
        return false;
    qo_phases(0, M_PI / (double)size, size / 2 + 1, circle->cosine, circle->sine);
    return true;
}

/* At these points z^(size / 2) = i, so the upper half of the terms becomes an imaginary part. */
QO_VECTORISED bool qo_circle_evaluate(const qo_circle *circle, const double *terms,
                                      double *values) {
    const size_t half = circle->size / 2;
    const double *const cosine = circle->cosine;
    const double *const sine = circle->sine;
    double *const packed = circle->spare;
#pragma omp simd
    for (size_t k = 0; k < half; k++) {
        packed[2 * k] = terms[k] * cosine[k] - terms[half + k] * sine[k];
        packed[2 * k + 1] = terms[k] * sine[k] + terms[half + k] * cosine[k];
    }
    return qo_fft(circle->plans, half, packed, values);
}

/* The inverse transform is the same one between two conjugations. */
QO_VECTORISED bool qo_circle_interpolate(const qo_circle *circle, const double *values,
                                         double *terms) {
    const size_t half = circle->size / 2;
    const double *const cosine = circle->cosine;
    const double *const sine = circle->sine;
    double *const packed = circle->spare;
    const double scale = 1 / (double)half;
#pragma omp simd
    for (size_t j = 0; j < half; j++) {
        terms[2 * j] = values[2 * j] * scale;
        terms[2 * j + 1] = values[2 * j + 1] * -scale;
    }
    if (!qo_fft(circle->plans, half, terms, packed))
        return false;
#pragma omp simd
    for (size_t k = 0; k < half; k++) {
        terms[k] = packed[2 * k] * cosine[k] - packed[2 * k + 1] * sine[k];
        terms[half + k] = -packed[2 * k] * sine[k] - packed[2 * k + 1] * cosine[k];
    }
    return true;
}

QO_VECTORISED void qo_circle_wrap(const qo_circle *circle, const double *polynomial, int64_t first,
                                  size_t count, double *terms) {
    const size_t size = circle->size;
    memset(terms, 0, size * sizeof *terms);
    for (size_t done = 0; done < count;) {
        const size_t power = (size_t)first + done;
        const size_t at = power % size;
        const size_t length = count - done < size - at ? count - done : size - at;
        const double sign = power & size ? -1 : 1;
#pragma omp simd
        for (size_t i = 0; i < length; i++)
            terms[at + i] += sign * polynomial[done + i];
        done += length;
    }
}
