#include "fleet/bill.h"

#include "base/array.h"
#include "model/resources.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum {
    CPU = QO_MAX_AMOUNTS, /* beside the indices of the things */
    NOTHING,
    MOST_WARNINGS = 32
};

typedef struct billing {
    const qo_catalogue *catalogue;
    qosopt_result *result;
    qo_error *error;
} billing;

static double taken_by(const qo_catalogue *catalogue, size_t type, size_t way, size_t thing) {
    const qo_fleet_problem *const problem = &catalogue->problem;
    return thing >= CPU ? qo_scale_fraction(&catalogue->scale, problem->types[type].sizes[way])
                        : problem->ways[way].uses[thing];
}

static double taken_by_load(const qo_catalogue *catalogue, const qo_machine_load *load,
                            size_t thing) {
    double sum = 0;
    for (size_t way = 0; way < catalogue->problem.way_count; way++)
        sum += (double)load->copies[way] * taken_by(catalogue, load->type, way, thing);
    return sum;
}

/* The thing that has no room for one more copy of the most of its tasks; of several, the fullest.
 */
static size_t find_limit(const qo_catalogue *catalogue, const qo_machine_load *load) {
    const qo_fleet_problem *const problem = &catalogue->problem;
    const qo_fleet_type *const type = &problem->types[load->type];
    size_t limit = NOTHING;
    double highest = 0;
    for (size_t i = 0; i <= problem->thing_count; i++) {
        const size_t thing = i < problem->thing_count ? i : CPU;
        const double has = thing == CPU
                               ? qo_scale_fraction(&catalogue->scale, type->cap * type->cpus)
                               : type->has[i];
        const double used = taken_by_load(catalogue, load, thing);
        double room = thing == CPU && type->cpus > 1 ? 0 : has - used;
        for (int cpu = 0; thing == CPU && type->cpus > 1 && cpu < type->cpus; cpu++)
            room = fmax(room, load->result->loads[cpu].spare);
        size_t stopped = 0;
        for (size_t way = 0; way < problem->way_count; way++)
            stopped += load->copies[way] > 0 &&
                       taken_by(catalogue, load->type, way, thing) > room + 1e-12 * has;
        if (stopped > 0 && (double)stopped + used / has / 2 > highest) {
            highest = (double)stopped + used / has / 2;
            limit = thing;
        }
    }
    return limit;
}

static const char *name_of(const qosopt_scenario *scenario, size_t limit) {
    return limit == NOTHING ? NULL : limit == CPU ? "CPU" : scenario->types[0].has.at[limit].name;
}

/* Its tasks pay for a machine by their parts of whatever limits it. */
static void charge(const billing *state, const qo_machine_load *load, size_t limit) {
    const qo_catalogue *const catalogue = state->catalogue;
    const qo_fleet_problem *const problem = &catalogue->problem;
    const double each = problem->types[load->type].cost * (double)load->machines /
                        taken_by_load(catalogue, load, limit);
    for (size_t way = 0; way < problem->way_count; way++)
        state->result->fleet->copy_costs[problem->ways[way].task] +=
            each * (double)load->copies[way] * taken_by(catalogue, load->type, way, limit);
}

static qosopt_status add_group(const billing *state, size_t type, size_t count,
                               qosopt_result **load, size_t limit) {
    qosopt_result *const result = state->result;
    qo_fleet *const fleet = result->fleet;
    qo_machine_group *const group = &fleet->groups[fleet->group_count++];
    *group = (qo_machine_group){&result->scenario->types[type], fleet->machine_count, count, *load,
                                name_of(result->scenario, limit)};
    *load = NULL;
    const size_t size = strlen(group->type->name) + 22;
    for (size_t i = 0; i < count; i++) {
        char *const name = qo_arena_alloc(&result->arena, size, 1);
        if (!name)
            return qo_no_memory(state->error);
        qo_format(name, size, "%s.%zu", group->type->name, ++fleet->bill[type].count);
        fleet->machines[fleet->machine_count++] = (qo_machine){name, group};
    }
    for (size_t i = 0; group->result && i < group->result->warnings.count &&
                       result->warnings.count < MOST_WARNINGS;
         i++)
        QO_TRY(
            qo_notes_add(&result->warnings, state->error, "%s", group->result->warnings.items[i]));
    return QOSOPT_OK;
}

static qosopt_status add_type(const billing *state, const qo_machine_loads *loads, size_t type,
                              size_t machines) {
    qo_bill_line *const line = &state->result->fleet->bill[type];
    size_t limited[NOTHING + 1] = {0};
    size_t usual = NOTHING;
    for (size_t i = 0; i < loads->count; i++) {
        qo_machine_load *const load = loads->at[i];
        if (load->type != type || load->machines == 0)
            continue;
        const size_t limit = find_limit(state->catalogue, load);
        limited[limit] += limit == NOTHING ? 0 : load->machines;
        usual = limited[limit] > limited[usual] ? limit : usual;
        charge(state, load, limit);
        QO_TRY(add_group(state, type, load->machines, &load->result, limit));
    }
    line->limit = name_of(state->result->scenario, usual);
    line->standby = state->catalogue->problem.spare > 0 ? machines - line->count : 0;
    return line->standby > 0
               ? add_group(state, type, line->standby, &(qosopt_result *){NULL}, NOTHING)
               : QOSOPT_OK;
}

/* The commonest first, and then the fullest. */
static int in_listed_order(const void *left, const void *right) {
    const qo_machine_load *const a = *(qo_machine_load *const *)left;
    const qo_machine_load *const b = *(qo_machine_load *const *)right;
    if (a->machines != b->machines || a->machines == 0)
        return (a->machines < b->machines) - (a->machines > b->machines);
    if (a->result->count != b->result->count)
        return a->result->count < b->result->count ? 1 : -1;
    return (a->number > b->number) - (a->number < b->number);
}

void qo_list_machines(qo_text *text, const qosopt_scenario *scenario, const size_t *machines) {
    const char *separator = "";
    for (size_t type = 0; type < scenario->type_count; type++) {
        if (machines[type] == 0)
            continue;
        qo_text_printf(text, "%s%zu %s", separator, machines[type], scenario->types[type].name);
        separator = ", ";
    }
}

/* To 12 digits, so that twice 0.68 is 1.36. */
static double as_decimal(long double cost) {
    const long double scale = cost > 0 ? powl(10, 11 - floorl(log10l(cost))) : 1;
    return (double)(roundl(cost * scale) / scale);
}

static qosopt_status add_up(const billing *state, size_t *counts) {
    qosopt_result *const result = state->result;
    const qosopt_scenario *const scenario = result->scenario;
    qo_fleet *const fleet = result->fleet;
    long double cost = 0;
    long double charged = 0;
    for (size_t type = 0; type < scenario->type_count; type++) {
        counts[type] = fleet->bill[type].count;
        cost += (long double)scenario->types[type].cost * counts[type];
        fleet->bill[type].cost = as_decimal((long double)scenario->types[type].cost * counts[type]);
    }
    result->value = as_decimal(cost);
    for (size_t task = 0; task < scenario->task_count; task++)
        charged += fleet->copy_costs[task];
    /* The machines that stand by are paid for in proportion. */
    for (size_t task = 0; task < scenario->task_count; task++)
        fleet->copy_costs[task] = as_decimal(
            cost / scenario->tasks[task].count *
            (charged > 0 ? fleet->copy_costs[task] / charged : 1.0L / scenario->task_count));
    fleet->stream_cost = as_decimal(cost / qo_scenario_copies(scenario));
    qo_text summary = {0};
    qo_list_machines(&summary, scenario, counts);
    fleet->summary =
        summary.failed ? NULL : qo_arena_copy(&result->arena, qo_text_string(&summary));
    qo_text_clear(&summary);
    return fleet->summary ? QOSOPT_OK : qo_no_memory(state->error);
}

qosopt_status qo_write_bill(qo_machine_loads *loads, const size_t *machines, qosopt_result *result,
                            qo_error *error) {
    const billing state = {loads->catalogue, result, error};
    const qosopt_scenario *const scenario = result->scenario;
    qo_fleet *const fleet = result->fleet;
    size_t total = 0;
    for (size_t type = 0; type < scenario->type_count; type++)
        total += machines[type];
    size_t *const counts = qo_arena_alloc(&result->arena, scenario->type_count, sizeof *counts);
    fleet->groups =
        qo_arena_alloc(&result->arena, loads->count + scenario->type_count, sizeof *fleet->groups);
    fleet->machines = qo_arena_alloc(&result->arena, total, sizeof *fleet->machines);
    fleet->bill = qo_arena_alloc(&result->arena, scenario->type_count, sizeof *fleet->bill);
    fleet->copy_costs = qo_arena_alloc(&result->arena, scenario->task_count, sizeof(double));
    if (!counts || !fleet->groups || !fleet->machines || !fleet->bill || !fleet->copy_costs)
        return qo_no_memory(error);
    qsort(loads->at, loads->count, sizeof(qo_machine_load *), in_listed_order);
    for (size_t type = 0; type < scenario->type_count; type++)
        QO_TRY(add_type(&state, loads, type, machines[type]));
    return add_up(&state, counts);
}
