#include "fleet/catalogue.h"

#include "analysis/solve.h"
#include "base/array.h"
#include "base/cleanup.h"
#include "model/platform.h"
#include "model/resources.h"
#include "pool/pool.h"

#include <math.h>

/* Ten times 0.1 fits in 1. This is within what the final check allows. */
static const double ROUNDING = 1 + 5e-13;

/* Tasks that shared a workload still do, and so share its curves. */
static qosopt_status change_speed(qosopt_scenario *ways, double speed, qo_error *error) {
    QO_CLEARED_BY(qo_index_clear) qo_index made = {0};
    for (qo_task *at = ways->tasks; speed != 1 && at < ways->tasks + ways->task_count; at++) {
        const uintptr_t key = (uintptr_t)at->execution;
        const void **const slot = qo_index_slot(&made, &key, sizeof key);
        qo_workload *const scaled = !slot   ? NULL
                                    : *slot ? qo_workload_share((qo_workload *)*slot)
                                            : qo_workload_scaled(at->execution, 1 / speed, 0);
        if (!scaled)
            return qo_no_memory(error);
        qo_workload_release(at->execution);
        *slot = at->execution = scaled;
    }
    return QOSOPT_OK;
}

static qosopt_status prepare_ways(qosopt_scenario *ways, double speed, qo_error *error) {
    ways->cpus = ways->width = 1;
    ways->has.count = 0;
    for (qo_task *at = ways->tasks; at < ways->tasks + ways->task_count; at++) {
        if (at->cpu != QO_ANY_CPU)
            return qo_bad_input(error, at->place,
                                "task '%s' is pinned to a CPU, and in a fleet it has no machine "
                                "yet\n  Remove its `cpu`.",
                                at->name);
        QO_TRY(qo_require_floor(at, error));
    }
    return change_speed(ways, speed, error);
}

static size_t first_with_speed(const qosopt_scenario *scenario, size_t type) {
    size_t first = 0;
    while (scenario->types[first].speed != scenario->types[type].speed)
        first++;
    return first;
}

static qosopt_status find_floors(const qo_worker *worker, qo_catalogue *catalogue, size_t type) {
    const qosopt_scenario *const scenario = catalogue->scenario;
    if (first_with_speed(scenario, type) < type) {
        catalogue->floors[type] = catalogue->floors[first_with_speed(scenario, type)];
        return QOSOPT_OK;
    }
    qosopt_scenario *const ways =
        qo_scenario_of_ways(scenario, scenario->tasks, scenario->task_count);
    qosopt_status status = ways ? prepare_ways(ways, scenario->types[type].speed, worker->error)
                                : qo_no_memory(worker->error);
    if (status == QOSOPT_OK)
        status = qo_solve(worker, ways, qo_meet_floors, QO_ONLY_FIGURES, &catalogue->floors[type]);
    qosopt_scenario_free(ways);
    return status;
}

qo_share qo_isolated_size(const qo_catalogue *catalogue, size_t type, size_t way) {
    const qo_reservation *const floor = &catalogue->floors[type]->reservations[way];
    return floor->meets_floor ? qo_reservation_share(&catalogue->scale, floor) : QO_MOST_SHARE;
}

/* No pool holds more than its mean load, or shares that are pinned to more than its CPUs. */
static qosopt_status take_mean_loads(const qo_worker *worker, const qo_catalogue *catalogue,
                                     size_t type) {
    const qosopt_result *const floors = catalogue->floors[type];
    QO_CLEARED_BY(qo_cpu_pool_clear) qo_cpu_pool pool = {0};
    QO_TRY(qo_pool_of_tasks(worker, floors->scenario, &pool));
    for (size_t way = 0; way < pool.count; way++) {
        const qo_task *const task = pool.members[way].task;
        const double load =
            qo_must_keep_up(task) ? QO_GRID_LOSS * qo_member_load(&pool, &pool.members[way]) : 0;
        const qo_share pinned = qo_scale_rate(&catalogue->scale, task->server_period) *
                                (task->budget ? task->budget : qo_budget_unit(task));
        const qo_share mean = load > qo_task_threads(task) || !qo_task_meets_floor(task, 0)
                                  ? QO_MOST_SHARE
                                  : (qo_share)(load * (double)catalogue->scale.whole);
        catalogue->problem.types[type].sizes[way] = mean > pinned ? mean : pinned;
    }
    return QOSOPT_OK;
}

/* Whether `a` takes no more of anything. Of two that take the same, the better quality wins. */
static bool makes_needless(const qo_catalogue *catalogue, size_t type, size_t a, size_t b) {
    const qo_fleet_problem *const problem = &catalogue->problem;
    const qo_share *const sizes = problem->types[type].sizes;
    const qo_reservation *const floors = catalogue->floors[type]->reservations;
    bool is_less = sizes[a] < sizes[b];
    for (size_t i = 0; i < problem->thing_count; i++) {
        if (problem->ways[a].uses[i] > problem->ways[b].uses[i])
            return false;
        is_less |= problem->ways[a].uses[i] < problem->ways[b].uses[i];
    }
    return sizes[a] <= sizes[b] && (is_less || (floors[a].quality != floors[b].quality
                                                    ? floors[a].quality > floors[b].quality
                                                    : a < b));
}

static void leave_out_ways(const qo_catalogue *catalogue, size_t type) {
    const qo_fleet_problem *const problem = &catalogue->problem;
    const qo_fleet_type *const machine = &problem->types[type];
    for (size_t way = 0, first = 0; way < problem->way_count; way++) {
        const size_t task = problem->ways[way].task;
        first = problem->ways[first].task == task ? first : way;
        bool is_out = machine->sizes[way] > machine->cap;
        for (size_t i = 0; i < problem->thing_count; i++)
            is_out |= problem->ways[way].uses[i] > machine->has[i];
        for (size_t other = first;
             !problem->is_pooled && other < problem->way_count && problem->ways[other].task == task;
             other++)
            is_out |= makes_needless(catalogue, type, other, way);
        machine->sizes[way] = is_out ? QO_MOST_SHARE : machine->sizes[way];
    }
}

static qosopt_status add_type(const qo_worker *worker, qo_catalogue *catalogue, size_t type) {
    const qosopt_scenario *const scenario = catalogue->scenario;
    const qo_machine_type *const given = &scenario->types[type];
    qo_fleet_problem *const problem = &catalogue->problem;
    QO_TRY(find_floors(worker, catalogue, type));
    catalogue->scale = qo_scale_for(catalogue->floors[type]->scenario);
    catalogue->is_proved &= catalogue->floors[type]->capacity.proved;
    double *const has = qo_arena_alloc(&catalogue->arena, problem->thing_count, sizeof *has);
    qo_share *const sizes = qo_arena_alloc(&catalogue->arena, problem->way_count, sizeof *sizes);
    if (!has || !sizes)
        return qo_no_memory(worker->error);
    const int width = scenario->platform->is_fluid ? given->cpus : 1;
    problem->types[type] = (qo_fleet_type){
        given->cost, given->speed, given->cpus / width, catalogue->scale.cap * width, has, sizes};
    problem->stock[type] =
        qo_fewer(given->available, qo_scenario_copies(scenario) + scenario->spare);
    for (size_t i = 0; i < problem->thing_count; i++)
        has[i] = given->has.at[i].value * ROUNDING;
    for (size_t way = 0; way < problem->way_count; way++)
        sizes[way] = qo_isolated_size(catalogue, type, way);
    if (scenario->pooled)
        QO_TRY(take_mean_loads(worker, catalogue, type));
    leave_out_ways(catalogue, type);
    return QOSOPT_OK;
}

static bool list_ways(qo_catalogue *catalogue) {
    const qosopt_scenario *const scenario = catalogue->scenario;
    const qo_amounts *const things = &scenario->types[0].has;
    qo_arena *const arena = &catalogue->arena;
    size_t count = 0;
    for (size_t task = 0; task < scenario->task_count; task++)
        count += qo_way_count(&scenario->tasks[task]);
    size_t *const demand = qo_arena_alloc(arena, scenario->task_count, sizeof *demand);
    qo_fleet_way *way = qo_arena_alloc(arena, count, sizeof *way);
    double *uses = qo_arena_alloc(arena, count * things->count, sizeof *uses);
    catalogue->problem =
        (qo_fleet_problem){scenario->task_count,
                           count,
                           scenario->type_count,
                           things->count,
                           demand,
                           way,
                           qo_arena_alloc(arena, scenario->type_count, sizeof(qo_fleet_type)),
                           qo_arena_alloc(arena, scenario->type_count, sizeof(size_t)),
                           scenario->spare,
                           scenario->pooled};
    if (!demand || !way || !uses || !catalogue->problem.types || !catalogue->problem.stock)
        return false;
    for (size_t task = 0; task < scenario->task_count; task++) {
        demand[task] = scenario->tasks[task].count;
        for (size_t k = 0; k < qo_way_count(&scenario->tasks[task]); k++) {
            *way++ = (qo_fleet_way){task, uses};
            for (size_t i = 0; i < things->count; i++)
                *uses++ = qo_task_uses(qo_way(&scenario->tasks[task], k), things->at[i].name);
        }
    }
    return true;
}

qosopt_status qo_catalogue_fill(const qo_worker *worker, const qosopt_scenario *scenario,
                                qo_catalogue *catalogue) {
    *catalogue = (qo_catalogue){scenario, .is_proved = true, .empty = qo_scenario_derive(scenario)};
    catalogue->floors =
        qo_arena_alloc(&catalogue->arena, scenario->type_count, sizeof(qosopt_result *));
    if (!catalogue->empty || !catalogue->floors || !list_ways(catalogue))
        return qo_no_memory(worker->error);
    qo_scenario_set_tasks(catalogue->empty, catalogue->empty->tasks, 0);
    for (size_t type = 0; type < scenario->type_count; type++)
        QO_TRY(add_type(worker, catalogue, type));
    return QOSOPT_OK;
}

void qo_catalogue_clear(qo_catalogue *catalogue) {
    for (size_t type = 0; catalogue->floors && type < catalogue->scenario->type_count; type++)
        if (first_with_speed(catalogue->scenario, type) == type)
            qosopt_result_free(catalogue->floors[type]);
    qosopt_scenario_free(catalogue->empty);
    qo_arena_clear(&catalogue->arena);
}

qosopt_scenario *qo_machine_scenario(const qo_catalogue *catalogue, size_t type,
                                     const size_t *copies) {
    const qo_fleet_problem *const problem = &catalogue->problem;
    const qo_machine_type *const given = &catalogue->scenario->types[type];
    size_t count = 0;
    for (size_t way = 0; way < problem->way_count; way++)
        count += copies[way] > 0;
    qosopt_scenario *const machine = qo_scenario_derive(catalogue->empty);
    qo_task *const tasks = machine ? qo_arena_alloc(&machine->arena, count, sizeof *tasks) : NULL;
    if (!tasks) {
        qosopt_scenario_free(machine);
        return NULL;
    }
    for (size_t way = 0, at = 0, earlier = 0; way < problem->way_count; earlier += copies[way++]) {
        earlier = way > 0 && problem->ways[way].task == problem->ways[way - 1].task ? earlier : 0;
        if (copies[way] == 0)
            continue;
        tasks[at] = catalogue->floors[type]->scenario->tasks[way];
        tasks[at].count = copies[way];
        tasks[at++].first_copy = earlier;
    }
    qo_scenario_set_tasks(machine, tasks, count);
    machine->cpus = problem->types[type].cpus;
    machine->width = given->cpus / machine->cpus;
    machine->has = given->has;
    machine->objective = machine->pooled ? machine->objective : QO_MIN_BANDWIDTH;
    machine->type_count = 0;
    machine->is_in_fleet = true;
    return machine;
}
