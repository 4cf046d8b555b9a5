/* Guesses find a good allocation, and on several CPUs the sizes to place. Each CPU's budgets are
 * then chosen on the solver's own answers, and the pooled knapsack bounds the whole. */
#include "optimiser/objective/choice.h"
#include "optimiser/objective/objective.h"
#include "optimiser/objective/refine.h"

#include <math.h>
#include <stdlib.h>

/* In evaluations of the exact solver: for the whole scenario, and for each kind of task. */
static const double BASE_EFFORT = 3000;
static const double TASK_EFFORT = 24;
static const double GUESS_EFFORT = 4;

enum {
    NODES_TO_PROVE = 4000,
    NODES_TO_IMPROVE = 100
};

static qo_knapsack knapsack_of(const qo_plan *plan, qo_layer layer) {
    return (qo_knapsack){.scale = &plan->scale,
                         .layer = layer,
                         .claims = plan->claims,
                         .count = plan->count,
                         .groups = plan->groups,
                         .room = qo_plan_room(plan)};
}

/* False when the floors do not fit on this layer. */
static bool start_at_floors(const qo_knapsack *sack) {
    for (size_t i = 0; i < sack->count; i++)
        qo_claim_level(&sack->claims[i], sack->layer, QO_FLOOR_LEVEL);
    return qo_claims_value(sack->claims, sack->count) > -INFINITY &&
           qo_claims_cost(sack->claims, sack->count) <= sack->room;
}

static qosopt_status guess(const qo_lane *lane, qo_knapsack sack) {
    bool closed = false;
    sack.layer = QO_GUESSED;
    QO_TRY(qo_settle_level(lane, sack.groups, QO_GUESSED, QO_FLOOR_LEVEL));
    if (!start_at_floors(&sack))
        return QOSOPT_OK;
    return qo_refine(lane, &sack, GUESS_EFFORT * (double)sack.groups.count, &closed);
}

/* Keeps the guessed budgets if the solver agrees that they meet the floors. */
static qosopt_status confirm(const qo_lane *lane, const qo_knapsack *sack) {
    qo_probe *const probes = malloc(sack->count * sizeof *probes);
    if (!probes)
        return qo_no_memory(lane->error);
    size_t count = 0;
    for (size_t i = 0; i < sack->count; i++) {
        const qo_claim *const claim = &sack->claims[i];
        if (i == 0 || !qo_claims_alike(claim, claim - 1))
            probes[count++] = (qo_probe){claim->demand, {.budget = claim->budget}};
    }
    const qosopt_status status = qo_run_probes(lane, probes, count, QO_PROVED);
    free(probes);
    QO_TRY(status);
    for (size_t i = 0; i < sack->count; i++) {
        qo_claim *const claim = &sack->claims[i];
        qo_claim_level(claim, QO_PROVED,
                       fmax(qo_demand_known_rank(claim->demand, claim->budget), QO_FLOOR_LEVEL));
    }
    if (qo_claims_cost(sack->claims, sack->count) > sack->room)
        start_at_floors(sack);
    return QOSOPT_OK;
}

static qosopt_status close_gap(const qo_lane *lane, qo_knapsack *sack, int cpus, double effort,
                               bool *proved) {
    bool closed = false;
    QO_TRY(qo_refine(lane, sack, effort + TASK_EFFORT * (double)sack->groups.count, &closed));
    /* Placing over samples that cannot prove anything costs much and gains little. */
    if (closed || cpus == 1)
        QO_TRY(qo_choose_exactly(lane, sack, cpus, closed ? NODES_TO_PROVE : NODES_TO_IMPROVE,
                                 proved));
    *proved &= closed;
    return QOSOPT_OK;
}

static qosopt_status solve_one_cpu(const qo_lane *lane, qo_knapsack *sack, double effort,
                                   bool *proved) {
    QO_TRY(guess(lane, *sack));
    QO_TRY(confirm(lane, sack));
    return close_gap(lane, sack, 1, effort, proved);
}

/* The figure is -INFINITY when the floors do not fit. */
static qosopt_status share_cpu(const qo_lane *lane, const qo_plan *plan, qo_claim *claims,
                               size_t count, double *figure) {
    qo_knapsack sack = {.scale = &plan->scale,
                        .layer = QO_PROVED,
                        .claims = claims,
                        .count = count,
                        .groups = {malloc(count * sizeof(qo_group)), 0},
                        .room = plan->scale.cap};
    if (!sack.groups.at)
        return qo_no_memory(lane->error);
    qo_group_claims(claims, count, &sack.groups);
    bool proved = false;
    *figure = start_at_floors(&sack) ? 0 : -INFINITY;
    const qosopt_status status =
        *figure == 0 ? solve_one_cpu(lane, &sack, BASE_EFFORT / 2 / plan->scenario->cpus, &proved)
                     : QOSOPT_OK;
    free(sack.groups.at);
    return status;
}

/* The claims are placed at their floors, which is the placement to fall back on. */
static qosopt_status solve_several_cpus(const qo_lane *lane, qo_plan *plan, qo_knapsack *sack,
                                        bool *proved) {
    qo_fit fit = QO_UNDECIDED;
    double figure = 0;
    qo_plan_keep(plan);
    QO_TRY(guess(lane, *sack));
    QO_TRY(qo_place_claims(lane, plan, QO_EVEN_LOADS, &fit));
    QO_TRY(qo_for_each_cpu(lane, plan, share_cpu, &figure));
    if (figure == -INFINITY) {
        qo_plan_restore(plan);
        QO_TRY(qo_for_each_cpu(lane, plan, share_cpu, &figure));
    }
    sack->placed = true;
    return close_gap(lane, sack, plan->scenario->cpus, BASE_EFFORT / 2, proved);
}

qosopt_status qo_plan_weighted_sum(const qo_lane *lane, qo_plan *plan) {
    qo_fit fit = QO_UNDECIDED;
    QO_TRY(qo_place_floors(lane, plan, &fit));
    if (fit != QO_FITS)
        return QOSOPT_OK;
    qo_knapsack sack = knapsack_of(plan, QO_PROVED);
    bool proved = false;
    QO_TRY(plan->scenario->cpus == 1 ? solve_one_cpu(lane, &sack, BASE_EFFORT, &proved)
                                     : solve_several_cpus(lane, plan, &sack, &proved));
    qosopt_result *const result = plan->result;
    result->verdict = proved ? QOSOPT_OPTIMAL : QOSOPT_FEASIBLE;
    result->bound = result->relaxation = sack.bound + sack.slack;
    result->price = sack.price;
    return QOSOPT_OK;
}
