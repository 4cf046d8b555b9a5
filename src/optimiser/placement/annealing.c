/* Simulated annealing (Kirkpatrick, Gelatt and Vecchi) on the sum of what the CPUs are over the
 * cap. A step that adds d to it is taken with the probability exp(-d / temperature). */
#include "optimiser/placement/annealing.h"

#include "base/random.h"

#include <math.h>
#include <stdlib.h>

/* The temperature falls this many times over, from a twentieth of the range of sizes. */
static const double COOLING = 300;

static qo_share excess(const qo_bins *bins, qo_share load) {
    return load > bins->packing.cap ? load - bins->packing.cap : 0;
}

static size_t pick(uint64_t bits, size_t count) {
    return (size_t)((bits & UINT32_MAX) * count >> 32);
}

static bool anneal(const qo_bins *bins, size_t steps, int *cpus) {
    qo_item *const *const items = bins->loose;
    const size_t count = bins->loose_count;
    qo_share *const loads = bins->loads;
    qo_share total = 0;
    for (int cpu = 0; cpu < bins->packing.cpus; cpu++)
        total += excess(bins, loads[cpu]);
    qo_random random = {1};
    double temperature = (double)(items[0]->size - items[count - 1]->size) / 20 + 1;
    const double factor = pow(COOLING, -1 / (double)steps);
    for (size_t step = 0; step < steps && total > 0; step++, temperature *= factor) {
        const uint64_t bits = qo_random_bits(&random);
        const size_t a = pick(bits, count);
        /* Items are in order of size, and swaps between near ones are the likeliest to be taken. */
        const size_t b =
            step % 2 ? pick(bits >> 32, count) : (a + 1 + pick(bits >> 32, count / 8 + 1)) % count;
        const bool swaps = step % 16 != 1;
        const int from = cpus[a];
        const int to = swaps ? cpus[b] : (int)pick(bits >> 32, (size_t)bins->packing.cpus);
        const qo_share moved = items[a]->size - (swaps ? items[b]->size : 0);
        const qo_share change = excess(bins, loads[from] - moved) +
                                excess(bins, loads[to] + moved) - excess(bins, loads[from]) -
                                excess(bins, loads[to]);
        if (from == to ||
            (change > 0 && ((double)change > 16 * temperature ||
                            qo_random_unit(&random) > exp(-(double)change / temperature))))
            continue;
        loads[from] -= moved;
        loads[to] += moved;
        total += change;
        cpus[a] = to;
        cpus[b] = swaps ? from : cpus[b];
    }
    return total == 0;
}

qosopt_status qo_bins_anneal(const qo_bins *bins, size_t steps, qo_error *error) {
    int *const cpus = malloc(bins->loose_count * sizeof *cpus);
    if (!cpus)
        return qo_no_memory(error);
    for (size_t i = 0; i < bins->loose_count; i++)
        cpus[i] = bins->loose[i]->cpu;
    const bool found = anneal(bins, steps, cpus);
    for (size_t i = 0; found && i < bins->loose_count; i++)
        bins->loose[i]->cpu = cpus[i];
    free(cpus);
    qo_bins_weigh(bins);
    return QOSOPT_OK;
}
