#include "support/chains.h"

#include "model/chain.h"

#include <criterion/criterion.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

chain random_chain(rng *from, bool cycle, int longest) {
    chain made = {.count = random_int(from, 2, cycle ? MOST_MODES : 4)};
    for (int i = 0; i < made.count; i++) {
        made.times[i] =
            random_pmf(from, random_int(from, 0, FAMILIES - 1), random_int(from, 3, longest));
        double *const row = made.transitions[i];
        row[(i + 1) % made.count] = 0.1 + random_unit(from);
        for (int j = 0; j < made.count && !cycle; j++)
            row[j] += random_unit(from) < 0.3 ? 0 : random_unit(from) * (i == j ? 20 : 1);
        double total = 0;
        for (int j = 0; j < made.count; j++)
            total += row[j];
        for (int j = 0; j < made.count; j++)
            row[j] /= total;
    }
    return made;
}

static double *packed_transitions(const chain *of) {
    double *const transitions = calloc((size_t)of->count * of->count, sizeof(double));
    cr_assert(transitions);
    for (int i = 0; i < of->count; i++)
        memcpy(&transitions[i * of->count], of->transitions[i], of->count * sizeof(double));
    return transitions;
}

double chain_mean(const chain *of) {
    double *const transitions = packed_transitions(of);
    double shares[MOST_MODES];
    double mean = 0;
    cr_assert(qo_stationary(transitions, of->count, shares));
    for (int i = 0; i < of->count; i++)
        mean += shares[i] * pmf_mean(&of->times[i]);
    free(transitions);
    return mean;
}

qo_task task_from_chain(const chain *of, int server_period, int n, int k) {
    const qo_modes modes = {.count = of->count,
                            .times = calloc(of->count, sizeof *modes.times),
                            .transitions = packed_transitions(of)};
    for (int i = 0; i < of->count; i++)
        modes.times[i] = distribution_of(&of->times[i]);
    qo_task task = task_from_pmf(&of->times[0], server_period, n, k);
    qo_workload_release(task.execution);
    task.execution = qo_workload_with_modes(modes);
    return task;
}
