#include "fleet/fleet.h"

#include "base/cleanup.h"
#include "curve/cache.h"
#include "fleet/bill.h"
#include "fleet/correction.h"
#include "fleet/counts.h"
#include "fleet/refusal.h"
#include "model/resources.h"

#include <qosopt/fleet.h>

#include <math.h>
#include <string.h>

typedef struct finding {
    const qo_worker *worker;
    qo_wanted wanted;
    qosopt_result *result;
    qo_catalogue catalogue;
    qo_machine_loads loads;
    qo_correction correction;
    qo_cover cover;
    qo_fleet_counts counts;
    double bound; /* NaN until the first search, whose sizes no machine can beat */
} finding;

static void finding_clear(finding *state) {
    qo_cover_clear(&state->cover);
    qo_machine_loads_clear(&state->loads);
    qo_catalogue_clear(&state->catalogue);
}

/* It ends with checked loads, or with no machines in `counts`. */
static qosopt_status search(finding *state) {
    const qo_worker *const worker = state->worker;
    const qo_fleet_problem *const problem = &state->catalogue.problem;
    qo_fleet_counts *const counts = &state->counts;
    for (bool all_hold = false; !all_hold;) {
        qo_cover_clear(&state->cover);
        *counts = (qo_fleet_counts){.bound = INFINITY};
        QO_TRY(qo_explain_misfits(&state->catalogue, state->result, worker->error));
        if (state->result->reasons.count == 0) {
            QO_TRY(qo_cover_start(worker, problem, &state->cover));
            QO_TRY(qo_count_machines(&state->cover, counts));
        }
        state->bound = isnan(state->bound) ? counts->bound : state->bound;
        if (!counts->machines)
            return QOSOPT_OK;
        /* Only in a pool do the plans for failures rest on more than sums. */
        QO_TRY(qo_divide_plans(&state->loads, counts->plans,
                               problem->is_pooled ? counts->plan_count : 1, worker->error));
        QO_TRY(
            qo_correct_sizes(worker, &state->loads, state->wanted, &state->correction, &all_hold));
    }
    return QOSOPT_OK;
}

static qosopt_status refuse(finding *state) {
    qosopt_result *const result = state->result;
    const qosopt_scenario *const scenario = result->scenario;
    result->verdict = QOSOPT_INFEASIBLE;
    result->placement_open = isfinite(state->bound);
    result->rests_on_estimates = !state->catalogue.is_proved;
    if (result->reasons.count > 0)
        return QOSOPT_OK;
    for (size_t type = 0; type < scenario->type_count; type++)
        state->catalogue.problem.stock[type] = qo_scenario_copies(scenario) + scenario->spare;
    QO_TRY(search(state));
    return state->counts.machines ? qo_explain_stock(&state->catalogue, state->counts.machines,
                                                     result, state->worker->error)
                                  : QOSOPT_OK;
}

/* A limit that `record` met on one machine would otherwise cap every type unnoticed. */
static qosopt_status warn_of_common_limits(qosopt_result *result, qo_error *error) {
    const qosopt_scenario *const scenario = result->scenario;
    for (const qo_amount *has = scenario->has.at; has < scenario->has.at + scenario->has.count;
         has++) {
        bool binds = false;
        for (size_t type = 0; type < scenario->type_count; type++) {
            const char *const limit = result->fleet->bill[type].limit;
            binds |= limit && strcmp(limit, has->name) == 0 &&
                     qo_find_amount(&scenario->types[type].has, limit)->value == has->value;
        }
        if (binds)
            QO_TRY(qo_notes_add(
                &result->warnings, error,
                "'%s' runs out, and `platform.has` gives a machine of any size the same %s. If "
                "that "
                "is only what one machine was tried with, this fleet may be far too large: delete "
                "'%s' from `platform.has` and `uses`, or give each type its own.",
                has->name, qo_show_amount(has->value, has).text, has->name));
    }
    return QOSOPT_OK;
}

static qosopt_status find(const qo_worker *worker, qo_wanted wanted, qosopt_result *result) {
    QO_CLEARED_BY(finding_clear) finding state = {worker, wanted, result, .bound = NAN};
    state.loads.catalogue = &state.catalogue;
    QO_TRY(qo_catalogue_fill(worker, result->scenario, &state.catalogue));
    QO_TRY(search(&state));
    if (!state.counts.machines)
        return refuse(&state);
    QO_TRY(qo_notes_add(&result->warnings, worker->error,
                        "Each machine's `speed` is your own figure, and 1 unless given. To measure "
                        "it, run `qosopt record` with the same program on that machine, and divide "
                        "the load of the first recording by the new one."));
    QO_TRY(qo_write_bill(&state.loads, state.counts.machines, result, worker->error));
    QO_TRY(warn_of_common_limits(result, worker->error));
    const double bound = state.catalogue.is_proved ? state.bound : 0;
    const bool is_open = qo_is_cheaper(bound, result->value);
    result->verdict = is_open ? QOSOPT_FEASIBLE : QOSOPT_OPTIMAL;
    result->bound = is_open ? bound : result->value;
    return QOSOPT_OK;
}

qosopt_status qo_find_fleet(const qo_worker *worker, const qosopt_scenario *scenario,
                            qo_wanted wanted, qosopt_result **result) {
    *result = NULL;
    if (scenario->type_count == 0)
        return qo_bad_input(worker->error, (qo_place){.file = scenario->tasks->place.file},
                            "the scenario has no `machines` to choose from\n  List their types, as "
                            "in `machines: [{name: small, cpus: 4, cost: 0.17}]`.");
    QO_TRY(qo_fleet_result_new(scenario, result, worker->error));
    const qosopt_status status = find(worker, wanted, *result);
    if (status != QOSOPT_OK) {
        qosopt_result_free(*result);
        *result = NULL;
    }
    return status;
}

qosopt_status qosopt_fleet(qosopt_context *context, const qosopt_scenario *scenario,
                           qosopt_result **result) {
    qo_worker worker;
    *result = NULL;
    QO_TRY(qo_worker_start(context, &worker));
    const qosopt_status status = qo_find_fleet(&worker, scenario, QO_BRIEF_RESULT, result);
    qo_worker_stop(&worker);
    return status;
}

bool qosopt_scenario_has_machines(const qosopt_scenario *scenario) {
    return scenario->type_count > 0;
}

size_t qosopt_fleet_machine_count(const qosopt_result *result) {
    return result->fleet ? result->fleet->machine_count : 0;
}

static const qo_machine_group *group_of(const qosopt_result *result, size_t machine) {
    return machine < qosopt_fleet_machine_count(result) ? result->fleet->machines[machine].group
                                                        : NULL;
}

const char *qosopt_fleet_machine_text(const qosopt_result *result, size_t machine,
                                      qosopt_machine_text text) {
    const qo_machine_group *const group = group_of(result, machine);
    return !group                         ? NULL
           : text == QOSOPT_MACHINE_NAME  ? result->fleet->machines[machine].name
           : text == QOSOPT_MACHINE_TYPE  ? group->type->name
           : text == QOSOPT_MACHINE_LIMIT ? group->limit
                                          : NULL;
}

double qosopt_fleet_machine_cost(const qosopt_result *result, size_t machine) {
    const qo_machine_group *const group = group_of(result, machine);
    return group ? group->type->cost : NAN;
}

const qosopt_result *qosopt_fleet_machine(const qosopt_result *result, size_t machine) {
    const qo_machine_group *const group = group_of(result, machine);
    return group ? group->result : NULL;
}
