#include "optimiser/placement/packing.h"

#include "base/array.h"
#include "optimiser/placement/annealing.h"
#include "optimiser/placement/patterns.h"

enum {
    MOST_ANNEALED = 300 /* items that each add to its steps */
};

static bool fits(const qo_bins *bins) {
    return qo_bins_heaviest(bins) <= bins->packing.cap;
}

static qosopt_status pack(const qo_worker *worker, const qo_bins *bins, qo_packing_aim aim,
                          qo_fit *fit) {
    const qo_share enough = aim == QO_ANY_FIT ? bins->packing.cap : 0;
    *fit = qo_bins_plainly_overflow(bins) ? QO_CANNOT_FIT : QO_UNDECIDED;
    qo_bins_spread(bins);
    if (*fit == QO_CANNOT_FIT && aim == QO_ANY_FIT)
        return QOSOPT_OK;
    qo_bins_level(bins, enough);
    if (*fit == QO_UNDECIDED && !fits(bins)) {
        qo_bins_fill(bins);
        if (!fits(bins))
            qo_bins_spread(bins);
        qo_bins_level(bins, enough);
    }
    if (*fit == QO_UNDECIDED && !fits(bins) && aim != QO_EVEN_LOADS) {
        QO_TRY(qo_pack_by_patterns(worker, bins, fit));
        qo_bins_weigh(bins);
        /* Whether the floors fit is worth more work than a slightly better level. */
        const size_t steps = qo_fewer(bins->loose_count, MOST_ANNEALED) *
                             (aim == QO_ANY_FIT ? worker->tuning->steps_for_floors
                                                : worker->tuning->steps_for_level);
        if (*fit == QO_UNDECIDED)
            QO_TRY(qo_bins_anneal(bins, steps, worker->error));
        qo_bins_level(bins, enough);
    }
    if (*fit != QO_CANNOT_FIT)
        *fit = fits(bins) ? QO_FITS : QO_UNDECIDED;
    return QOSOPT_OK;
}

qosopt_status qo_pack(const qo_worker *worker, const qo_packing *packing, qo_packing_aim aim,
                      qo_fit *fit) {
    qo_arena arena = {0};
    qo_bins bins;
    qosopt_status status = qo_bins_init(worker, &bins, packing, &arena);
    if (status == QOSOPT_OK)
        status = pack(worker, &bins, aim, fit);
    qo_arena_clear(&arena);
    return status;
}
