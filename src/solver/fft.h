/* The complex fast Fourier transform. */
#ifndef QO_SOLVER_FFT_H
#define QO_SOLVER_FFT_H

#include "solver/workspace.h"

/* out[m] = sum over n of in[n] * exp(2 pi i m n / size), for `size` complex numbers, a power of
 * two, between two scratch buffers. `in` is overwritten. False when out of memory. */
bool qo_fft(qo_plans *plans, size_t size, double *in, double *out);

#endif
