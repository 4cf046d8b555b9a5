/* FFTW finds its best plans by timing them, which takes long and is not repeatable. Its untimed
 * plans are good while the data fit the first cache, and then take twice as long as they need. So
 * it does only short transforms here, and rounds of Cooley and Tukey's radix 4 join them:
 *
 *   X[k + q n / 4] = sum over r < 4 of i^(q r) w^(r k) X_r[k],   w = exp(2 pi i / n)
 *
 * where X_r is the transform of every fourth number from r on. */
#include "solver/fft.h"

#include "base/vector.h"

#include <fftw3.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

enum {
    SHORT = 2048,
    LONGEST_JOINED = 1 << 19
};

/* The cosines of w^k for k < size / 4, and then the sines. */
static const double *twiddles_for(qo_plans *plans, size_t size) {
    double **const table = &plans->twiddles[__builtin_ctzll(size)];
    const size_t quarter = size / 4;
    if (*table || !(*table = malloc(2 * quarter * sizeof **table)))
        return *table;
    (*table)[0] = 1;
    (*table)[quarter] = 0;
    for (size_t k = 1; k < quarter; k++)
        (*table)[quarter - k] = (*table)[quarter + k] = sin(2 * M_PI * (double)k / (double)size);
    return *table;
}

QO_VECTORISED static void join(const double *in, size_t quarter, const double *twiddles,
                               double *out) {
    const double *const a = in;
    const double *const b = a + 2 * quarter;
    const double *const c = b + 2 * quarter;
    const double *const d = c + 2 * quarter;
    double *const first = out;
    double *const second = first + 2 * quarter;
    double *const third = second + 2 * quarter;
    double *const fourth = third + 2 * quarter;
#pragma omp simd
    for (size_t k = 0; k < quarter; k++) {
        const double cos1 = twiddles[k];
        const double sin1 = twiddles[quarter + k];
        const double cos2 = (cos1 - sin1) * (cos1 + sin1);
        const double sin2 = 2 * cos1 * sin1;
        const double cos3 = cos1 * cos2 - sin1 * sin2;
        const double sin3 = sin1 * cos2 + cos1 * sin2;
        const double b_re = b[2 * k] * cos1 - b[2 * k + 1] * sin1;
        const double b_im = b[2 * k] * sin1 + b[2 * k + 1] * cos1;
        const double c_re = c[2 * k] * cos2 - c[2 * k + 1] * sin2;
        const double c_im = c[2 * k] * sin2 + c[2 * k + 1] * cos2;
        const double d_re = d[2 * k] * cos3 - d[2 * k + 1] * sin3;
        const double d_im = d[2 * k] * sin3 + d[2 * k + 1] * cos3;
        const double a_re = a[2 * k];
        const double a_im = a[2 * k + 1];
        first[2 * k] = (a_re + c_re) + (b_re + d_re);
        first[2 * k + 1] = (a_im + c_im) + (b_im + d_im);
        second[2 * k] = (a_re - c_re) - (b_im - d_im);
        second[2 * k + 1] = (a_im - c_im) + (b_re - d_re);
        third[2 * k] = (a_re + c_re) - (b_re + d_re);
        third[2 * k + 1] = (a_im + c_im) - (b_im + d_im);
        fourth[2 * k] = (a_re - c_re) + (b_im - d_im);
        fourth[2 * k + 1] = (a_im - c_im) - (b_re - d_re);
    }
}

/* With a fixed stride, the compiler can move whole vectors. */
QO_VECTORISED static void deal_to_four(const double *in, size_t length, double *out) {
    double *const first = out;
    double *const second = first + 2 * length;
    double *const third = second + 2 * length;
    double *const fourth = third + 2 * length;
#pragma omp simd
    for (size_t n = 0; n < length; n++) {
        for (size_t i = 0; i < 2; i++) {
            first[2 * n + i] = in[8 * n + i];
            second[2 * n + i] = in[8 * n + 2 + i];
            third[2 * n + i] = in[8 * n + 4 + i];
            fourth[2 * n + i] = in[8 * n + 6 + i];
        }
    }
}

/* Copies every `parts`-th number into runs of `length`, in the order in which they are joined. */
static void deal(const double *in, size_t parts, size_t length, double *out) {
    enum {
        RUN = 16
    };
    for (size_t first = 0; first < length; first += RUN) {
        for (size_t part = 0; part < parts; part++) {
            size_t run = 0;
            for (size_t digits = part, left = parts; left > 1; left /= 4, digits /= 4)
                run = 4 * run + digits % 4;
            for (size_t n = first; n < first + RUN; n++)
                memcpy(out + 2 * (run * length + n), in + 2 * (n * parts + part), 2 * sizeof *in);
        }
    }
}

/* Only complex transforms are planned: that takes microseconds, and real ones milliseconds. */
static bool transform(qo_plans *plans, size_t size, double *in, double *out) {
    fftw_plan *const plan = &plans->fftw[__builtin_ctzll(size)];
    /* FFTW aborts when an allocation fails, so first see that there is more than it will ask for.
     */
    if (!*plan && qo_has_room(sizeof(fftw_complex) * size + (2 << 20))) {
        fftw_make_planner_thread_safe();
        *plan = fftw_plan_dft_1d((int)size, (fftw_complex *)in, (fftw_complex *)out, FFTW_BACKWARD,
                                 FFTW_ESTIMATE);
    }
    if (*plan)
        fftw_execute_dft(*plan, (fftw_complex *)in, (fftw_complex *)out);
    return *plan != NULL;
}

/* `result` is `dealt` or `work`, and must be `work` for a short transform. */
static bool transform_dealt(qo_plans *plans, size_t size, double *dealt, double *work,
                            double *result) {
    if (size <= SHORT)
        return transform(plans, size, dealt, work);
    const double *const twiddles = twiddles_for(plans, size);
    for (size_t at = 0; twiddles && at < 2 * size; at += size / 2)
        if (!transform_dealt(plans, size / 4, dealt + at, work + at, work + at))
            return false;
    if (twiddles)
        join(work, size / 4, twiddles, result);
    return twiddles != NULL;
}

bool qo_fft(qo_plans *plans, size_t size, double *in, double *out) {
    if (size <= SHORT || size > LONGEST_JOINED)
        return transform(plans, size, in, out);
    size_t parts = 4;
    while (size / parts > SHORT)
        parts *= 4;
    if (parts == 4)
        deal_to_four(in, size / 4, out);
    else
        deal(in, parts, size / parts, out);
    return transform_dealt(plans, size, out, in, out);
}
