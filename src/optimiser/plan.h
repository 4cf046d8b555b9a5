/* A scenario being worked on: a menu for each task and an allocation for each copy. */
#ifndef QO_OPTIMISER_PLAN_H
#define QO_OPTIMISER_PLAN_H

#include "model/result.h"
#include "optimiser/leximin.h"

/* How much of a result its caller needs. Each leaves out more than the one before. */
typedef enum qo_wanted {
    QO_WHOLE_RESULT,
    QO_BRIEF_RESULT, /* without max-min's relaxation and price */
    QO_TABLE_ROW,    /* a freeze only where asked for; a trace's better reading only as a bound */
    QO_ONLY_FIGURES  /* no proof, interval or sentence */
} qo_wanted;

typedef struct qo_plan {
    const qosopt_scenario *scenario;
    qo_scale scale;
    qo_menu *menus; /* by name, so that the order of the scenario's list decides nothing */
    qo_task_search **searches; /* all of theirs */
    size_t search_count;
    qo_groups groups;           /* every task with all of its copies */
    qo_allocation *allocations; /* in the same order */
    qo_allocation *kept;
    size_t count;
    qo_wanted wanted;
    qosopt_result *result;
} qo_plan;

/* Sets each allocation's budget and CPU, and may fill in the bound and the verdict. */
typedef qosopt_status (*qo_planner)(const qo_worker *worker, qo_plan *plan);

/* The plan is to be cleared even if this fails. Its searches are seeded. `deferred` is NULL, or
 * says for each menu whether to leave out its floor on freezes. */
qosopt_status qo_plan_start(const qo_worker *worker, qosopt_result *result, qo_wanted wanted,
                            const bool *deferred, qo_plan *plan);
void qo_plan_clear(qo_plan *plan);

/* Gives the result's reservations their choices, budgets, CPUs and claims. It reorders the
 * allocations. */
qosopt_status qo_plan_write(qo_plan *plan, qo_error *error);

/* Finds the true value of each top that is only a bound, and at most `level` or the quality of one
 * of its task's allocations. */
qosopt_status qo_plan_settle_tops(const qo_worker *worker, qo_plan *plan, double level,
                                  bool *changed);

/* Whether a shortcut for all the tasks together is taken. It pays when any curve is costly. */
bool qo_plan_takes(const qo_worker *worker, const qo_plan *plan, qo_shortcut shortcut);

/* False when a solver only estimates, or missed its accuracy where that mattered. */
bool qo_plan_has_proof(const qo_plan *plan);

/* The bandwidth of all CPUs together. */
qo_share qo_plan_room(const qo_plan *plan);

/* Saves the allocations, and brings the saved ones back. */
void qo_plan_keep(qo_plan *plan);
void qo_plan_restore(qo_plan *plan);

/* The objective's value at the allocations. */
double qo_plan_value(const qo_plan *plan);

#endif
