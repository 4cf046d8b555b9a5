/* The largest number that passes a costly test, which smaller numbers pass too. */
#ifndef QO_ANALYSIS_POOL_LARGEST_H
#define QO_ANALYSIS_POOL_LARGEST_H

#include "base/error.h"

#include <stdbool.h>

typedef qosopt_status (*qo_number_test)(void *data, size_t number, bool *passes);

/* From `least`, which is taken to pass, to `most`. `*found` comes in as a guess, and the steps away
 * from it start at `stride` and double. One more than the answer was tested, unless that is `most`.
 */
static inline qosopt_status qo_find_largest(qo_number_test test, void *data, size_t least,
                                            size_t most, size_t stride, size_t *found) {
    size_t tried = *found;
    for (; least < most; stride *= stride < most ? 2 : 1) {
        tried = tried <= least ? least + 1 : tried > most ? most : tried;
        bool passes = false;
        QO_TRY(test(data, tried, &passes));
        least = passes ? tried : least;
        most = passes ? most : tried - 1;
        const size_t half = (most - least + 1) / 2;
        const size_t step = stride < half ? stride : half;
        tried = passes ? tried + step : tried - step;
    }
    *found = least;
    return QOSOPT_OK;
}

#endif
