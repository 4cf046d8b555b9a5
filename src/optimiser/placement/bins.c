#include "optimiser/placement/bins.h"

#include <stdlib.h>
#include <string.h>

static int largest_first(const void *left, const void *right) {
    const qo_item *const a = *(qo_item *const *)left;
    const qo_item *const b = *(qo_item *const *)right;
    if (a->size != b->size)
        return a->size > b->size ? -1 : 1;
    return (a > b) - (a < b);
}

qosopt_status qo_bins_init(const qo_worker *worker, qo_bins *bins, const qo_packing *packing,
                           qo_arena *arena) {
    const size_t cpus = (size_t)packing->cpus;
    *bins = (qo_bins){.packing = *packing,
                      .tuning = worker->tuning,
                      .loose = qo_arena_alloc(arena, packing->count, sizeof(void *)),
                      .pinned = qo_arena_alloc(arena, cpus, sizeof(qo_share)),
                      .loads = qo_arena_alloc(arena, cpus, sizeof(qo_share)),
                      .heap = qo_arena_alloc(arena, cpus, sizeof(int))};
    if (!bins->loose || !bins->pinned || !bins->loads || !bins->heap)
        return qo_no_memory(worker->error);
    for (size_t i = 0; i < packing->count; i++) {
        qo_item *const item = &packing->items[i];
        item->cpu = item->pin;
        if (item->pin == QO_ANY_CPU)
            bins->loose[bins->loose_count++] = item;
        else
            bins->pinned[item->pin] += item->size;
    }
    qsort(bins->loose, bins->loose_count, sizeof(void *), largest_first);
    return QOSOPT_OK;
}

static void empty(const qo_bins *bins) {
    memcpy(bins->loads, bins->pinned, (size_t)bins->packing.cpus * sizeof(qo_share));
}

static void put(const qo_bins *bins, qo_item *item, int cpu) {
    item->cpu = cpu;
    bins->loads[cpu] += item->size;
}

void qo_bins_weigh(const qo_bins *bins) {
    empty(bins);
    for (size_t i = 0; i < bins->loose_count; i++)
        put(bins, bins->loose[i], bins->loose[i]->cpu);
}

static int heaviest_cpu(const qo_bins *bins) {
    int heaviest = 0;
    for (int cpu = 1; cpu < bins->packing.cpus; cpu++)
        heaviest = bins->loads[cpu] > bins->loads[heaviest] ? cpu : heaviest;
    return heaviest;
}

qo_share qo_bins_heaviest(const qo_bins *bins) {
    return bins->loads[heaviest_cpu(bins)];
}

static bool is_lighter(const qo_bins *bins, int a, int b) {
    return bins->loads[a] != bins->loads[b] ? bins->loads[a] < bins->loads[b] : a < b;
}

static void sift_down(const qo_bins *bins, int at) {
    int *const heap = bins->heap;
    const int cpu = heap[at];
    for (int child; (child = 2 * at + 1) < bins->packing.cpus; at = child) {
        child += child + 1 < bins->packing.cpus && is_lighter(bins, heap[child + 1], heap[child]);
        if (!is_lighter(bins, heap[child], cpu))
            break;
        heap[at] = heap[child];
    }
    heap[at] = cpu;
}

void qo_bins_spread(const qo_bins *bins) {
    empty(bins);
    for (int cpu = bins->packing.cpus - 1; cpu >= 0; cpu--) {
        bins->heap[cpu] = cpu;
        sift_down(bins, cpu);
    }
    for (size_t i = 0; i < bins->loose_count; i++) {
        put(bins, bins->loose[i], bins->heap[0]);
        sift_down(bins, 0);
    }
}

/* Or the emptiest, when none has room. */
static int fullest_with_room(const qo_bins *bins, qo_share size) {
    int emptiest = 0;
    int fullest = -1;
    for (int cpu = 0; cpu < bins->packing.cpus; cpu++) {
        emptiest = is_lighter(bins, cpu, emptiest) ? cpu : emptiest;
        if (bins->loads[cpu] + size <= bins->packing.cap &&
            (fullest < 0 || bins->loads[cpu] > bins->loads[fullest]))
            fullest = cpu;
    }
    return fullest < 0 ? emptiest : fullest;
}

void qo_bins_fill(const qo_bins *bins) {
    empty(bins);
    for (size_t i = 0; i < bins->loose_count; i++) {
        qo_item *const item = bins->loose[i];
        const qo_item *const last = i > 0 ? bins->loose[i - 1] : NULL;
        const bool follows = last && last->size == item->size &&
                             bins->loads[last->cpu] + item->size <= bins->packing.cap;
        put(bins, item, follows ? last->cpu : fullest_with_room(bins, item->size));
    }
}

/* `out` leaves the heaviest CPU for `cpu`, and `in`, unless NULL, comes back. */
typedef struct exchange {
    qo_item *out, *in;
    int cpu;
    qo_share peak; /* the heavier of the two CPUs afterwards */
} exchange;

static void consider(const qo_bins *bins, exchange *best, qo_item *out, qo_item *in, int cpu) {
    const qo_share moved = out->size - (in ? in->size : 0);
    const qo_share here = bins->loads[out->cpu] - moved;
    const qo_share there = bins->loads[cpu] + moved;
    if (here < best->peak && there < best->peak)
        *best = (exchange){out, in, cpu, here > there ? here : there};
}

static exchange best_exchange(const qo_bins *bins, int heaviest, size_t *work) {
    exchange best = {.peak = bins->loads[heaviest]};
    qo_share tried = -1;
    *work += bins->loose_count + (size_t)bins->packing.cpus;
    for (size_t i = 0; i < bins->loose_count; i++) {
        qo_item *const out = bins->loose[i];
        if (out->cpu != heaviest || out->size == tried)
            continue;
        tried = out->size;
        for (int cpu = 0; cpu < bins->packing.cpus; cpu++)
            consider(bins, &best, out, NULL, cpu);
        for (size_t j = i + 1; j < bins->loose_count; j++)
            consider(bins, &best, out, bins->loose[j], bins->loose[j]->cpu);
        *work += bins->loose_count - i + (size_t)bins->packing.cpus;
    }
    return best;
}

void qo_bins_level(const qo_bins *bins, qo_share enough) {
    for (size_t work = 0; work < bins->tuning->most_comparisons;) {
        const int heaviest = heaviest_cpu(bins);
        if (bins->loads[heaviest] <= enough)
            return;
        const exchange best = best_exchange(bins, heaviest, &work);
        if (!best.out)
            return;
        bins->loads[heaviest] -= best.out->size;
        put(bins, best.out, best.cpu);
        if (best.in) {
            bins->loads[best.cpu] -= best.in->size;
            put(bins, best.in, heaviest);
        }
    }
}

/* A CPU holds no more of the items of some size or larger than that size goes into its room. */
static bool too_many_large(const qo_bins *bins) {
    size_t sizes = 0;
    for (size_t i = 0; i < bins->loose_count && sizes < bins->tuning->most_sizes; i++) {
        const qo_share size = bins->loose[i]->size;
        if (i + 1 < bins->loose_count && bins->loose[i + 1]->size == size)
            continue;
        qo_share places = 0;
        for (int cpu = 0; cpu < bins->packing.cpus; cpu++)
            places += (bins->packing.cap - bins->pinned[cpu]) / size;
        if (places <= (qo_share)i)
            return true;
        sizes++;
    }
    return false;
}

/* Of the k * cpus + 1 largest items some k + 1 share a CPU, and weigh at least the smallest. */
static bool must_crowd(const qo_bins *bins) {
    for (size_t k = 0, last = 0; last < bins->loose_count && k < 16 * bins->tuning->most_sizes;
         k++, last += (size_t)bins->packing.cpus) {
        qo_share least = 0;
        for (size_t i = 0; i <= k; i++)
            least += bins->loose[last - i]->size;
        if (least > bins->packing.cap)
            return true;
    }
    return false;
}

bool qo_bins_plainly_overflow(const qo_bins *bins) {
    qo_share room = 0;
    for (int cpu = 0; cpu < bins->packing.cpus; cpu++) {
        if (bins->pinned[cpu] > bins->packing.cap)
            return true;
        room += bins->packing.cap - bins->pinned[cpu];
    }
    for (size_t i = 0; i < bins->loose_count; i++)
        room -= bins->loose[i]->size;
    return room < 0 || too_many_large(bins) || must_crowd(bins);
}
