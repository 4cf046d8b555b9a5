/* Putting reservations on CPUs. */
#ifndef QO_OPTIMISER_PLACEMENT_PACKING_H
#define QO_OPTIMISER_PLACEMENT_PACKING_H

#include "optimiser/placement/bins.h"

typedef enum qo_packing_aim {
    QO_ANY_FIT,      /* stop at the first placement under the cap */
    QO_EVEN_LOADS,   /* by heuristics alone */
    QO_EVEN_OR_PROOF /* and when those fail, search the placements */
} qo_packing_aim;

/* Places every item, whether or not they fit. */
qosopt_status qo_pack(const qo_worker *worker, const qo_packing *packing, qo_packing_aim aim,
                      qo_fit *fit);

#endif
