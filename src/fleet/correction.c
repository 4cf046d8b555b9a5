/* In a pool the sizes do not quite add up, and a replay is too slow to price patterns with. So a
 * size starts as the mean load, which no pool can beat. Once a plan relies on it, it is measured as
 * the machine over the copies that `capacity` finds. A mix that then fails its replay makes each of
 * its sizes larger, though never larger than in isolation, where sizes do add up. */
#include "fleet/correction.h"

#include "analysis/solve.h"
#include "base/cleanup.h"

#include <math.h>

enum {
    MOST_ROUNDS = 40
};

static const double FIRST_STEP = 0.005; /* and it doubles in each round */

/* A load that takes less of its machine is replayed before its sizes are measured. */
static const double LIGHT = 0.5;

static qo_share ceiling_of(const qo_catalogue *catalogue, size_t type, size_t way) {
    const qo_share cap = catalogue->problem.types[type].cap;
    return catalogue->problem.is_pooled
               ? qo_least_share(cap, qo_isolated_size(catalogue, type, way))
               : cap;
}

static void raise_size(const qo_catalogue *catalogue, size_t type, size_t way, double to) {
    qo_share *const size = &catalogue->problem.types[type].sizes[way];
    const qo_share ceiling = ceiling_of(catalogue, type, way);
    const qo_share raised = to < (double)ceiling ? (qo_share)to : ceiling;
    *size = raised > *size ? raised : *size;
}

/* The true limit lies between that count and the next, which matters to a mix. */
static qosopt_status measure(const qo_worker *worker, const qo_catalogue *catalogue, size_t type,
                             size_t way) {
    QO_CLEARED_BY(qo_arena_clear) qo_arena arena = {0};
    size_t *const copies = qo_arena_alloc(&arena, catalogue->problem.way_count, sizeof *copies);
    if (copies)
        copies[way] = 1;
    qosopt_scenario *const alone = copies ? qo_machine_scenario(catalogue, type, copies) : NULL;
    if (!alone)
        return qo_no_memory(worker->error);
    alone->has.count = 0;
    qosopt_result *result = NULL;
    const qosopt_status status = qo_find_capacity(worker, alone, 0, &result);
    const qo_fleet_type *const machine = &catalogue->problem.types[type];
    if (status == QOSOPT_OK && result->capacity.copies == 0)
        machine->sizes[way] = QO_MOST_SHARE;
    else if (status == QOSOPT_OK)
        raise_size(catalogue, type, way,
                   (double)machine->cap / ((double)result->capacity.copies + 0.5));
    qosopt_result_free(result);
    qosopt_scenario_free(alone);
    return status;
}

static qosopt_status measure_ways(const qo_worker *worker, const qo_catalogue *catalogue,
                                  const qo_machine_load *load, bool *is_measured, bool *changed) {
    const size_t ways = catalogue->problem.way_count;
    for (size_t way = 0; catalogue->problem.is_pooled && way < ways; way++) {
        if (load->copies[way] == 0 || is_measured[load->type * ways + way])
            continue;
        *changed = is_measured[load->type * ways + way] = true;
        QO_TRY(measure(worker, catalogue, load->type, way));
    }
    return QOSOPT_OK;
}

static double fullness(const qo_catalogue *catalogue, const qo_machine_load *load) {
    const qo_fleet_type *const type = &catalogue->problem.types[load->type];
    return (double)qo_load_size(catalogue, load) / (double)(type->cap * type->cpus);
}

static bool has_failed(const qo_machine_load *load) {
    return load->pattern && load->result->verdict == QOSOPT_INFEASIBLE;
}

/* So that the load no longer fits, unless that is so already. */
static void raise_sizes(const qo_catalogue *catalogue, const qo_machine_load *load, double step) {
    const qo_share *const sizes = catalogue->problem.types[load->type].sizes;
    const double factor = (1 + step) / fullness(catalogue, load);
    for (size_t way = 0; way < catalogue->problem.way_count; way++)
        if (load->copies[way] > 0)
            raise_size(catalogue, load->type, way, factor * (double)sizes[way]);
}

qosopt_status qo_correct_sizes(const qo_worker *worker, qo_machine_loads *loads, qo_wanted wanted,
                               qo_correction *correction, bool *all_hold) {
    const qo_catalogue *const catalogue = loads->catalogue;
    const qo_fleet_problem *const problem = &catalogue->problem;
    if (!correction->is_measured &&
        !(correction->is_measured = qo_arena_alloc(&loads->arena, problem->type_count,
                                                   problem->way_count * sizeof(bool))))
        return qo_no_memory(worker->error);
    bool changed = *all_hold = false;
    for (size_t i = 0; i < loads->count; i++)
        if (loads->at[i]->pattern && fullness(catalogue, loads->at[i]) > LIGHT)
            QO_TRY(
                measure_ways(worker, catalogue, loads->at[i], correction->is_measured, &changed));
    if (changed)
        return QOSOPT_OK;
    QO_TRY(qo_check_loads(worker, loads, wanted));
    for (size_t i = 0; i < loads->count; i++)
        if (has_failed(loads->at[i]))
            QO_TRY(
                measure_ways(worker, catalogue, loads->at[i], correction->is_measured, &changed));
    if (changed)
        return QOSOPT_OK;
    *all_hold = true;
    for (size_t i = 0; i < loads->count; i++) {
        if (!has_failed(loads->at[i]))
            continue;
        raise_sizes(catalogue, loads->at[i], ldexp(FIRST_STEP, correction->rounds));
        *all_hold = false;
    }
    if (!*all_hold && ++correction->rounds > MOST_ROUNDS)
        return qo_failed(worker->error, "no loads were found that pass the final check\n"
                                        "  This is a fault in qosopt: please report it.");
    return QOSOPT_OK;
}
