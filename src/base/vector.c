#include "base/vector.h"

QO_VECTORISED double qo_sum(const double *values, size_t count) {
    enum {
        RUN = 512
    };
    long double total = 0;
    for (size_t done = 0; done < count; done += RUN) {
        const size_t end = count - done < RUN ? count : done + RUN;
        double part = 0;
#pragma omp simd reduction(+ : part)
        for (size_t i = done; i < end; i++)
            part += values[i];
        total += part;
    }
    return (double)total;
}
