#include "statistics/series.h"

#include "base/array.h"
#include "base/random.h"

#include <stdlib.h>

enum {
    MOST_SORTED = 1 << 15
};

/* A long trace is sampled at random, since a stride could lock on to its period. */
static bool find_knots(qo_series *series) {
    const size_t count = series->count < MOST_SORTED ? series->count : MOST_SORTED;
    double *const sorted = malloc(count * sizeof *sorted);
    if (!sorted)
        return false;
    qo_random random = {0};
    for (size_t i = 0; i < count; i++)
        sorted[i] =
            series->times[count == series->count ? i : qo_random_bits(&random) % series->count];
    qo_sort_doubles(sorted, count);
    for (size_t i = 0; i < QO_RANKS; i++)
        series->knots[i] = sorted[((i + 1) * count - 1) / QO_RANKS];
    free(sorted);
    return true;
}

bool qo_series_init(qo_series *series, const double *times, size_t count) {
    *series = (qo_series){.times = times, .count = count};
    if (!find_knots(series))
        return false;
    series->ranks = malloc(count * sizeof *series->ranks);
    for (size_t job = 0; series->ranks && job < count; job++) {
        size_t rank = 0;
        for (size_t step = QO_RANKS / 2; step > 0; step /= 2)
            rank += step * (series->knots[rank + step - 1] < times[job]);
        series->ranks[job] = (uint16_t)rank;
    }
    return series->ranks != NULL;
}
