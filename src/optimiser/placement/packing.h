/* Putting reservations on CPUs. */
#ifndef QO_OPTIMISER_PLACEMENT_PACKING_H
#define QO_OPTIMISER_PLACEMENT_PACKING_H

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

typedef enum qo_packing_aim {
    QO_ANY_FIT,      /* stop at the first placement under the cap */
    QO_EVEN_LOADS,   /* by heuristics alone */
    QO_EVEN_OR_PROOF /* and when those fail, search the placements */
} qo_packing_aim;

/* Places every item, whether or not they fit. */
qosopt_status qo_pack(const qo_worker *worker, const qo_packing *packing, qo_packing_aim aim,
                      qo_fit *fit);

#endif
