/* Putting every copy on a stock of machines, at a low cost. */
#ifndef QO_FLEET_COVER_H
#define QO_FLEET_COVER_H

#include "fleet/cut.h"
#include "fleet/patterns.h"
#include "fleet/pricing.h"
#include "optimiser/placement/bins.h"

/* What is learnt of one problem. Its plans live as long as it does. */
typedef struct qo_cover {
    const qo_worker *worker;
    const qo_fleet_problem *problem;
    qo_arena arena;
    qo_pricer pricer;
    qo_patterns patterns;
    qo_cut *cuts;
    size_t cut_count, cut_capacity;
    struct qo_covering *work;
} qo_cover;

/* To be cleared even if this fails. */
qosopt_status qo_cover_start(const qo_worker *worker, const qo_fleet_problem *problem,
                             qo_cover *cover);
void qo_cover_clear(qo_cover *cover);

/* `*plan` is NULL unless they fit. Every task must fit on some type. */
qosopt_status qo_cover_tasks(qo_cover *cover, const size_t *stock, bool any_will_do,
                             const qo_fleet_plan **plan, qo_fit *fit);

/* The least that the cuts allow a plan within that stock to cost; INFINITY if they allow none. */
double qo_cover_bound(const qo_cover *cover, const size_t *stock);

#endif
