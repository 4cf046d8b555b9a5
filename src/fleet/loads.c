#include "fleet/loads.h"

#include "analysis/final_check.h"
#include "analysis/reasons.h"
#include "analysis/solve.h"
#include "base/array.h"
#include "base/cleanup.h"

#include <stdlib.h>
#include <string.h>

typedef struct division {
    qo_machine_loads *loads;
    size_t *surplus; /* of each task */
    size_t *key;     /* the copies of each way, and then the type */
    bool is_first;
} division;

static bool add_load(const division *state, const qo_pattern *pattern, size_t machines) {
    qo_machine_loads *const loads = state->loads;
    const size_t ways = loads->catalogue->problem.way_count;
    state->key[ways] = pattern->type;
    const void **const slot = qo_index_slot(&loads->index, state->key, (ways + 1) * sizeof(size_t));
    qo_machine_load *load = slot ? (qo_machine_load *)*slot : NULL;
    if (!load) {
        size_t *const copies = qo_arena_alloc(&loads->arena, ways, sizeof *copies);
        if (!slot || !copies || !(load = qo_arena_alloc(&loads->arena, 1, sizeof *load)) ||
            !qo_reserve(&loads->at, &loads->capacity, loads->count + 1, sizeof(qo_machine_load *)))
            return false;
        *load =
            (qo_machine_load){loads->count, pattern->type,
                              memcpy(copies, state->key, ways * sizeof *copies), .result = NULL};
        *slot = loads->at[loads->count++] = load;
    }
    load->pattern = pattern;
    load->machines += state->is_first ? machines : 0;
    return true;
}

/* Takes as much surplus off a machine as it has, and the same off as many more as can bear it. */
static bool divide_use(const division *state, qo_pattern_use use) {
    const qo_fleet_problem *const problem = &state->loads->catalogue->problem;
    const qo_pattern *const pattern = use.pattern;
    const qo_task_copies *const end = pattern->terms + pattern->term_count;
    for (size_t alike = 0; use.machines > 0; use.machines -= alike) {
        memset(state->key, 0, problem->way_count * sizeof *state->key);
        for (const qo_lot *at = pattern->lots; at < pattern->lots + pattern->lot_count; at++)
            state->key[at->way] += at->copies * (size_t)at->cpus;
        alike = use.machines;
        for (const qo_task_copies *at = pattern->terms; at < end; at++)
            if (state->surplus[at->task] > 0)
                alike = qo_fewer(alike, qo_more(state->surplus[at->task] / at->copies, 1));
        size_t kept = 0;
        for (size_t way = 0; way < problem->way_count; kept += state->key[way++]) {
            size_t *const surplus = &state->surplus[problem->ways[way].task];
            const size_t dropped = qo_fewer(state->key[way], *surplus / alike);
            state->key[way] -= dropped;
            *surplus -= dropped * alike;
        }
        if (kept > 0 && !add_load(state, pattern, alike))
            return false;
    }
    return true;
}

qosopt_status qo_divide_plans(qo_machine_loads *loads, const qo_fleet_plan *const *plans,
                              size_t count, qo_error *error) {
    const qo_fleet_problem *const problem = &loads->catalogue->problem;
    QO_CLEARED_BY(qo_arena_clear) qo_arena arena = {0};
    division state = {loads, qo_arena_alloc(&arena, problem->task_count, sizeof(size_t)),
                      qo_arena_alloc(&arena, problem->way_count + 1, sizeof(size_t)), true};
    bool has_memory = state.surplus && state.key;
    for (size_t i = 0; i < loads->count; i++) {
        loads->at[i]->pattern = NULL;
        loads->at[i]->machines = 0;
    }
    for (size_t i = 0; i < count && has_memory; i++, state.is_first = false) {
        const qo_pattern_use *const uses = plans[i]->uses;
        for (size_t task = 0; task < problem->task_count; task++)
            state.surplus[task] = 0 - problem->demand[task];
        for (const qo_pattern_use *at = uses; at < uses + plans[i]->count; at++)
            for (size_t k = 0; k < at->pattern->term_count; k++)
                state.surplus[at->pattern->terms[k].task] +=
                    at->pattern->terms[k].copies * at->machines;
        for (size_t k = plans[i]->count; k-- > 0 && has_memory;)
            has_memory = divide_use(&state, uses[k]);
    }
    return has_memory ? QOSOPT_OK : qo_no_memory(error);
}

/* Each copy gets the least that meets its floors, and a place that the pattern has for it. */
static void place(const qo_catalogue *catalogue, const qo_machine_load *load) {
    const qo_pattern *const pattern = load->pattern;
    qo_reservation *first = load->result->reservations;
    for (size_t way = 0; way < catalogue->problem.way_count; first += load->copies[way++]) {
        const qo_reservation *const floor = &catalogue->floors[load->type]->reservations[way];
        qo_reservation *copy = first;
        for (const qo_lot *at = pattern->lots; at < pattern->lots + pattern->lot_count; at++)
            for (size_t i = 0; at->way == way && i < at->copies * (size_t)at->cpus &&
                               copy < first + load->copies[way];
                 i++, copy++) {
                copy->budget = floor->budget;
                copy->claim = floor->claim;
                copy->cpu = at->cpu + (int)(i / at->copies);
            }
    }
}

typedef struct checking {
    const qo_machine_loads *loads;
    qo_wanted wanted;
} checking;

static qosopt_status check_placed(const qo_worker *worker, const checking *state,
                                  const qosopt_scenario *machine, qo_machine_load *load) {
    QO_TRY(qo_result_new(machine, &load->result, worker->error));
    load->result->optimised = true;
    place(state->loads->catalogue, load);
    QO_TRY(qo_check_result(worker, load->result, state->wanted));
    return qo_add_warnings(worker, load->result);
}

static qosopt_status check_load(const qo_worker *worker, void *data, size_t item) {
    const checking *const state = data;
    qo_machine_load *const load = state->loads->at[item];
    if (!load->pattern || load->result)
        return QOSOPT_OK;
    qosopt_scenario *const machine =
        qo_machine_scenario(state->loads->catalogue, load->type, load->copies);
    const qosopt_status status =
        !machine          ? qo_no_memory(worker->error)
        : machine->pooled ? qo_solve(worker, machine, qo_optimise, state->wanted, &load->result)
                          : check_placed(worker, state, machine, load);
    qosopt_scenario_free(machine);
    return status;
}

qosopt_status qo_check_loads(const qo_worker *worker, const qo_machine_loads *loads,
                             qo_wanted wanted) {
    checking state = {loads, wanted};
    if (!loads->catalogue->problem.is_pooled)
        return qo_worker_run_brief(worker, loads->count, check_load, &state);
    /* A replay uses all the threads itself. */
    for (size_t i = 0; i < loads->count; i++)
        QO_TRY(check_load(worker, &state, i));
    return QOSOPT_OK;
}

qo_share qo_load_size(const qo_catalogue *catalogue, const qo_machine_load *load) {
    const qo_fleet_type *const type = &catalogue->problem.types[load->type];
    qo_share size = 0;
    for (size_t way = 0; way < catalogue->problem.way_count; way++)
        size += qo_least_share(type->sizes[way], type->cap) * (qo_share)load->copies[way];
    return size;
}

void qo_machine_loads_clear(qo_machine_loads *loads) {
    for (size_t i = 0; i < loads->count; i++)
        qosopt_result_free(loads->at[i]->result);
    free(loads->at);
    qo_index_clear(&loads->index);
    qo_arena_clear(&loads->arena);
}
