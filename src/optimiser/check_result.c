#include "optimiser/check_result.h"

#include "base/units.h"

#include "optimiser/freezes.h"
#include "solver/registry.h"

#include <math.h>
#include <stdlib.h>

static qosopt_status exact_probability(const qo_worker *worker, qo_reservation *reservation) {
    qo_task task = *reservation->task;
    qosopt_time resolution = 0;
    qo_curve *curve = NULL;
    qo_answer answer;
    /* A grid chosen to suit a slow solver says nothing about the true probability. */
    task.resolution = task.resolution < QO_US ? task.resolution : 0;
    if (qo_resolution_for(&task, &qo_exact_solver, &resolution, worker->error) != QOSOPT_OK ||
        reservation->resolution < resolution)
        resolution = reservation->resolution;
    if (qo_problem_points(&task, resolution) > (double)qo_exact_solver.max_points)
        return QOSOPT_OK;
    QO_TRY(qo_cached_curve(worker, &task, &qo_exact_solver, resolution, &curve));
    QO_TRY(qo_curve_at(worker, curve, QO_PROVED, reservation->budget / resolution, &answer));
    reservation->exact_probability = qo_probability_from_miss(fmin(answer.miss, reservation->miss));
    return QOSOPT_OK;
}

static qosopt_status fill_reservation(const qo_worker *worker, void *data, size_t item) {
    const qo_plan *const plan = data;
    qo_allocation *const allocation = &plan->allocations[item];
    const qo_task_search *const search = allocation->search;
    const qo_task *const task = search->task;
    qo_reservation *const reservation = &plan->result->reservations[item];
    qo_answer answer;
    QO_TRY(qo_search_try(worker, search, QO_PROVED, allocation->budget, &answer));

    reservation->cpu = allocation->cpu;
    reservation->budget = qo_search_time(search, allocation->budget);
    reservation->resolution = search->resolution;
    reservation->bandwidth = (double)reservation->budget / (double)task->server_period;
    reservation->miss = answer.miss;
    reservation->miss_error = answer.error;
    reservation->probability = qo_probability_from_miss(answer.miss);
    reservation->quality = qo_task_quality(task, answer.miss);
    reservation->meets_floor = qo_task_meets_floor(task, answer.miss);
    allocation->capped_quality = fmin(reservation->quality, task->max_quality);
    reservation->load = search->curve->problem.execution.mean /
                        (search->curve->problem.releases.mean * (double)allocation->budget);
    const bool freeze_is_shown = task->wants_freeze || !(plan->only_figures || plan->for_row);
    if (!qo_plan_repeats(plan, item) && freeze_is_shown)
        QO_TRY(qo_find_freeze(worker, search, allocation->budget, reservation));
    return search->solver->kind == QOSOPT_SOLVER_BOUND ? exact_probability(worker, reservation)
                                                       : QOSOPT_OK;
}

static qosopt_status fill_loads(const qo_plan *plan, qo_error *error) {
    qosopt_result *const result = plan->result;
    const size_t cpus = (size_t)plan->scenario->cpus;
    qo_share *const loads = calloc(cpus, sizeof *loads);
    if (!loads)
        return qo_no_memory(error);
    qo_share used = 0;
    for (size_t i = 0; i < plan->count; i++)
        loads[plan->allocations[i].cpu] +=
            qo_search_cost(plan->allocations[i].search, plan->allocations[i].budget);
    for (size_t cpu = 0; cpu < cpus; cpu++) {
        used += loads[cpu];
        result->cpus_used += loads[cpu] > 0;
        result->loads[cpu] =
            (qo_cpu_load){qo_scale_fraction(&plan->scale, loads[cpu]),
                          qo_scale_fraction(&plan->scale, plan->scale.cap - loads[cpu])};
    }
    /* Of a pool, the CPUs that it takes to hold them under the cap. */
    const qo_share each = plan->scale.cap / plan->scenario->width;
    if (plan->scenario->width > 1)
        result->cpus_used =
            (int)qo_least((double)(qo_share)((used + each - 1) / each), plan->scenario->width);
    free(loads);
    result->used = qo_scale_fraction(&plan->scale, used);
    result->spare = qo_scale_fraction(&plan->scale, qo_plan_room(plan) - used);
    return QOSOPT_OK;
}

/* Copies are alike, so number them by CPU, and the better served first. */
static int in_reading_order(const void *left, const void *right) {
    const qo_allocation *const a = left;
    const qo_allocation *const b = right;
    if (a->search != b->search)
        return a->search < b->search ? -1 : 1;
    return a->cpu != b->cpu ? a->cpu - b->cpu : (a->budget < b->budget) - (a->budget > b->budget);
}

static bool breaks_a_requirement(const qosopt_result *result) {
    for (size_t i = 0; i < result->count; i++)
        if (!result->reservations[i].meets_floor)
            return true;
    for (int cpu = 0; cpu < result->scenario->cpus; cpu++)
        if (result->loads[cpu].spare < 0)
            return true;
    return false;
}

qosopt_status qo_check_result(const qo_worker *worker, qo_plan *plan) {
    qosopt_result *const result = plan->result;
    qsort(plan->allocations, plan->count, sizeof *plan->allocations, in_reading_order);
    QO_TRY(qo_worker_run_brief(worker, plan->count, fill_reservation, plan));
    QO_TRY(fill_loads(plan, worker->error));
    result->value = qo_plan_value(plan);
    for (size_t i = 0; i < plan->count; i++) {
        qo_reservation *const reservation = &result->reservations[i];
        reservation->limiting = plan->scenario->objective == QO_MAX_MIN &&
                                plan->allocations[i].capped_quality == result->value;
        if (qo_plan_repeats(plan, i))
            reservation->freeze = reservation[-1].freeze;
        reservation->meets_floor &= reservation->freeze <= reservation->task->max_freeze;
    }

    if (breaks_a_requirement(result)) {
        result->verdict = QOSOPT_INFEASIBLE;
        result->bound = result->relaxation = result->price = NAN;
        result->needed = result->used;
        result->rests_on_estimates = !qo_plan_has_proof(plan);
        for (size_t i = 0; i < plan->groups.count; i++)
            result->rests_on_estimates |= plan->searches[i].solver->kind != QOSOPT_SOLVER_EXACT;
        /* These budgets are shown to explain the failure; no allowed ones reach their value. */
        if (result->optimised)
            result->value = NAN;
    } else if (result->verdict == QOSOPT_OPTIMAL) {
        result->bound = result->value;
    }
    return QOSOPT_OK;
}
