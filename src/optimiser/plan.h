/* A scenario being worked on: a search for each task and an allocation for each copy. */
#ifndef QO_OPTIMISER_PLAN_H
#define QO_OPTIMISER_PLAN_H

#include "model/result.h"
#include "optimiser/leximin.h"

typedef struct qo_plan {
    const qosopt_scenario *scenario;
    qo_scale scale;
    qo_task_search *searches;
    qo_groups groups;           /* every task with all of its copies */
    qo_allocation *allocations; /* in the result's order */
    qo_allocation *kept;
    size_t count;
    bool brief;               /* the relaxation is not wanted */
    bool only_figures;        /* no proof, interval or sentence is wanted */
    bool for_row;             /* see qo_optimise_for_row */
    bool fewer_cpus_might_do; /* min-bandwidth could not prove otherwise */
    qosopt_result *result;
} qo_plan;

/* Sets each allocation's budget and CPU, and may fill in the bound and the verdict. */
typedef qosopt_status (*qo_planner)(const qo_worker *worker, qo_plan *plan);

/* Seeds the searches and makes an empty result. The plan is to be cleared even if this fails, and
 * its result is then the caller's to free. */
qosopt_status qo_plan_start(const qo_worker *worker, const qosopt_scenario *scenario,
                            qo_plan *plan);
void qo_plan_clear(qo_plan *plan);

/* Finds the true value of each top that is only a bound, and at most `level`. */
qosopt_status qo_plan_settle_tops(const qo_worker *worker, qo_plan *plan, double level,
                                  bool *changed);

/* Whether any task's curve is costly to evaluate. */
bool qo_plan_is_costly(const qo_plan *plan);

/* False when a solver only estimates, or missed its accuracy where that mattered. */
bool qo_plan_has_proof(const qo_plan *plan);

/* The bandwidth of all CPUs together. */
qo_share qo_plan_room(const qo_plan *plan);

/* Saves the allocations, and brings the saved ones back. */
void qo_plan_keep(qo_plan *plan);
void qo_plan_restore(qo_plan *plan);

/* Whether the allocation is a copy of the one before it, with the same budget. */
static inline bool qo_plan_repeats(const qo_plan *plan, size_t allocation) {
    return allocation > 0 &&
           qo_allocations_alike(&plan->allocations[allocation], &plan->allocations[allocation - 1]);
}

/* The objective's value at the allocations. */
double qo_plan_value(const qo_plan *plan);

#endif
