#include "model/workload.h"

#include "model/chain.h"

#include <math.h>
#include <stdlib.h>

const char *const qo_order_names[] = {
    [QO_BOTH] = "both", [QO_RECORDED] = "recorded", [QO_INDEPENDENT] = "independent"};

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
    workload->times = qo_distribution_new(QO_POINTS);
    return workload;
}

static void rescale(qo_distribution *times, double scale, double overhead) {
    times->scale *= scale;
    times->overhead = times->overhead * scale + overhead;
}

qo_workload *qo_workload_scaled(qo_workload *source, double scale, double overhead) {
    const size_t modes = source->modes.count;
    qo_workload *const scaled = calloc(1, sizeof *scaled + modes * sizeof(qo_distribution));
    if (!scaled)
        return NULL;
    scaled->references = 1;
    scaled->origin = qo_workload_share(source);
    scaled->order = source->order;
    scaled->times = source->times;
    scaled->modes = source->modes;
    scaled->modes.times = (qo_distribution *)(scaled + 1);
    rescale(&scaled->times, scale, overhead);
    for (size_t i = 0; i < modes; i++) {
        scaled->modes.times[i] = source->modes.times[i];
        rescale(&scaled->modes.times[i], scale, overhead);
    }
    return scaled;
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
    if (workload->origin) {
        qo_workload_release(workload->origin);
    } else {
        qo_distribution_clear(&workload->times);
        clear_modes(&workload->modes);
        free(workload->dealt);
    }
    free(workload);
}

double qo_workload_rough_mean(const qo_workload *workload) {
    const qo_modes *const modes = &workload->modes;
    double mean = modes->count ? 0 : qo_distribution_rough_mean(&workload->times);
    for (size_t i = 0; i < modes->count; i++)
        mean += modes->shares[i] * qo_distribution_rough_mean(&modes->times[i]);
    return mean;
}

double qo_workload_scale(const qo_workload *workload) {
    double least = workload->modes.count ? INFINITY : workload->times.scale;
    for (size_t i = 0; i < workload->modes.count; i++)
        least = fmin(least, workload->modes.times[i].scale);
    return least;
}
