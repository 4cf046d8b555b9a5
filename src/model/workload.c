#include "model/workload.h"

#include "model/chain.h"

#include <math.h>
#include <stdlib.h>

qo_workload *qo_workload_new(qo_distribution *times) {
    qo_workload *const workload = calloc(1, sizeof *workload);
    if (!workload) {
        qo_distribution_clear(times);
        return NULL;
    }
    workload->references = 1;
    workload->times = *times;
    *times = qo_distribution_new(QO_POINTS);
    return workload;
}

static void clear_modes(qo_modes *modes) {
    for (size_t i = 0; i < modes->count; i++)
        qo_distribution_clear(&modes->times[i]);
    free(modes->times);
    free(modes->transitions);
    free(modes->shares);
}

qo_workload *qo_workload_with_modes(qo_modes modes) {
    qo_workload *const workload = calloc(1, sizeof *workload);
    modes.shares = malloc(modes.count * sizeof *modes.shares);
    if (!workload || !modes.shares ||
        !qo_stationary(modes.transitions, modes.count, modes.shares)) {
        clear_modes(&modes);
        free(workload);
        return NULL;
    }
    workload->references = 1;
    workload->modes = modes;
    return workload;
}

double qo_workload_shortest(const qo_workload *workload) {
    double shortest = workload->modes.count ? INFINITY : qo_distribution_shortest(&workload->times);
    for (size_t i = 0; i < workload->modes.count; i++)
        shortest = fmin(shortest, qo_distribution_shortest(&workload->modes.times[i]));
    return shortest;
}

double qo_workload_longest(const qo_workload *workload) {
    double longest = workload->modes.count ? 0 : qo_distribution_longest(&workload->times);
    for (size_t i = 0; i < workload->modes.count; i++)
        longest = fmax(longest, qo_distribution_longest(&workload->modes.times[i]));
    return longest;
}

qo_workload *qo_workload_share(qo_workload *workload) {
    if (workload)
        workload->references++;
    return workload;
}

void qo_workload_release(qo_workload *workload) {
    if (!workload || --workload->references > 0)
        return;
    qo_distribution_clear(&workload->times);
    clear_modes(&workload->modes);
    free(workload);
}
