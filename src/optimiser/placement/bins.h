/* The heuristics of packing, and its quick proofs of failure. */
#ifndef QO_OPTIMISER_PLACEMENT_BINS_H
#define QO_OPTIMISER_PLACEMENT_BINS_H

#include "curve/worker.h"
#include "model/bandwidth.h"

typedef struct qo_item {
    qo_share size;
    int pin; /* or QO_ANY_CPU */
    int cpu;
} qo_item;

typedef struct qo_packing {
    qo_item *items;
    size_t count;
    int cpus;
    qo_share cap;
} qo_packing;

typedef enum qo_fit {
    QO_FITS,
    QO_CANNOT_FIT, /* proved */
    QO_UNDECIDED
} qo_fit;

typedef struct qo_bins {
    qo_packing packing;
    const qo_tuning *tuning;
    qo_item **loose; /* the items without a pin, largest first */
    size_t loose_count;
    qo_share *pinned, *loads; /* of each CPU */
    int *heap;
} qo_bins;

/* Places the pinned items. */
qosopt_status qo_bins_init(const qo_worker *worker, qo_bins *bins, const qo_packing *packing,
                           qo_arena *arena);

/* Adds up the loads from the items' CPUs. */
void qo_bins_weigh(const qo_bins *bins);
qo_share qo_bins_heaviest(const qo_bins *bins);

/* Largest first: onto the emptiest CPU, or onto the fullest that has room. */
void qo_bins_spread(const qo_bins *bins);
void qo_bins_fill(const qo_bins *bins);

/* Moves and swaps items off the heaviest CPU until it is down to `enough`, or nothing helps. */
void qo_bins_level(const qo_bins *bins, qo_share enough);

bool qo_bins_plainly_overflow(const qo_bins *bins);

#endif
