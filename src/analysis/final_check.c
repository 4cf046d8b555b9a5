#include "analysis/final_check.h"

#include "analysis/trace_findings.h"
#include "base/cleanup.h"
#include "curve/readings.h"
#include "model/platform.h"
#include "model/resources.h"
#include "pool/check.h"
#include "solver/registry.h"

#include <math.h>
#include <stdlib.h>

/* No run of a model is sought beyond this, unless a floor allows it. */
enum {
    LONGEST_RUN = 1 << 14
};

typedef struct checking {
    qosopt_result *result;
    qo_wanted wanted;
    size_t *distinct; /* the first reservation with each pair of task and budget */
    size_t *source;   /* that one, for every reservation */
    size_t count;
} checking;

qosopt_status qo_curve_of(const qo_worker *worker, const qo_reservation *reservation,
                          qo_curve **curve) {
    const qosopt_solver *solver = NULL;
    QO_TRY(qo_solver_for(worker->context, reservation->task, &solver, worker->error));
    return qo_checked_curve(worker, reservation->task, solver, reservation->resolution, curve);
}

/* A coarse grid may show the floor to hold for a smaller budget, and fail to for this one. So the
 * budget that the search names is tried too, since runs only shorten as the budget grows. */
static qosopt_status find_run(const qo_worker *worker, qo_curve *curve,
                              const qo_reservation *reservation, int64_t *run) {
    const qo_task *const task = reservation->task;
    qo_question question = {QO_ASK_RUN, reservation->budget / reservation->budget_step,
                            qo_task_allowed_run(task), task->freeze_tail};
    qo_answer answer = {.run = QO_UNBOUNDED};
    bool met = false;
    if (task->max_freeze != QO_UNBOUNDED)
        QO_TRY(qo_curve_ask(worker, curve, question, &answer));
    const qosopt_time smaller = reservation->claim.freeze_budget;
    if (answer.run == QO_UNBOUNDED && smaller > 0 && smaller < reservation->budget)
        QO_TRY(
            qo_meets_freeze_floor(worker, curve, task, smaller / reservation->budget_step, &met));
    *run = met ? question.size : answer.run;
    if (*run != QO_UNBOUNDED)
        return QOSOPT_OK;
    question.size = qo_curve_order(curve) == QO_INDEPENDENT ? LONGEST_RUN : QO_UNBOUNDED - 1;
    QO_TRY(qo_curve_ask(worker, curve, question, &answer));
    *run = answer.run;
    return QOSOPT_OK;
}

/* One that the task does not ask for is given where it is cheap. */
static qosopt_status find_freeze(const qo_worker *worker, qo_curve *curve, qo_wanted wanted,
                                 qo_reservation *reservation) {
    const qo_task *const task = reservation->task;
    const bool is_rare = reservation->miss <= task->freeze_tail;
    reservation->freeze = QO_FREEZE_UNKNOWN;
    if (!task->wants_freeze &&
        (wanted >= QO_TABLE_ROW || (!is_rare && qo_curve_order(curve) == QO_INDEPENDENT)))
        return QOSOPT_OK;
    int64_t run = 0;
    if (!is_rare)
        QO_TRY(find_run(worker, curve, reservation, &run));
    const qosopt_time frame = qo_task_frame_time(task);
    reservation->freeze = run < QO_UNBOUNDED / frame ? run * frame : QO_UNBOUNDED;
    return QOSOPT_OK;
}

static qosopt_status find_exact_probability(const qo_worker *worker, qo_reservation *reservation) {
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
    QO_TRY(qo_checked_curve(worker, &task, &qo_exact_solver, resolution, &curve));
    QO_TRY(qo_curve_miss(worker, curve, reservation->budget / curve->key.problem.budget_step, false,
                         &answer));
    reservation->exact_probability = qo_probability_from_miss(fmin(answer.miss, reservation->miss));
    return QOSOPT_OK;
}

static qosopt_status check_reservation(const qo_worker *worker, void *data, size_t item) {
    const checking *const state = data;
    qo_reservation *const reservation = &state->result->reservations[state->distinct[item]];
    const qo_task *const task = reservation->task;
    const qosopt_solver *solver = NULL;
    qo_curve *curve = NULL;
    qo_answer answer;
    QO_TRY(qo_method_for(worker->context, task, &solver, &reservation->resolution, worker->error));
    QO_TRY(qo_checked_curve(worker, task, solver, reservation->resolution, &curve));
    reservation->budget_step = curve->key.problem.budget_step;
    const int64_t budget = reservation->budget / reservation->budget_step;
    QO_TRY(qo_curve_miss(worker, curve, budget, !task->budget, &answer));

    const qosopt_problem *const problem = &curve->problem;
    reservation->bandwidth = (double)reservation->budget / (double)task->server_period;
    reservation->miss = answer.miss;
    reservation->miss_error = answer.error;
    reservation->probability = qo_probability_from_miss(answer.miss);
    reservation->quality = qo_task_quality(task, answer.miss);
    reservation->load = problem->execution.mean * (double)problem->split /
                        (problem->releases.mean * (double)budget);
    reservation->claim.imprecise |= qo_answer_misleads(solver, task, answer);
    QO_TRY(find_freeze(worker, curve, state->wanted, reservation));
    reservation->meets_floor =
        qo_task_meets_floor(task, answer.miss) && reservation->freeze <= task->max_freeze;
    if (solver->kind == QOSOPT_SOLVER_BOUND)
        QO_TRY(find_exact_probability(worker, reservation));
    return state->wanted == QO_ONLY_FIGURES || state->result->scenario->pooled
               ? QOSOPT_OK
               : qo_find_trace_findings(worker, curve, state->wanted == QO_TABLE_ROW, reservation);
}

static void find_distinct(checking *state) {
    const qo_reservation *const all = state->result->reservations;
    for (size_t i = 0; i < state->result->count; i++) {
        state->source[i] = i;
        for (size_t at = state->count; at-- > 0 && all[state->distinct[at]].task == all[i].task;)
            if (all[state->distinct[at]].budget == all[i].budget)
                state->source[i] = state->distinct[at];
        if (state->source[i] == i)
            state->distinct[state->count++] = i;
    }
}

/* The claim is held to the best that the solver's error allows, since it may rest on a bound. */
static bool keeps_claim(const qosopt_scenario *scenario, const qo_reservation *reservation,
                        double claimed) {
    const qo_task *const task = reservation->task;
    const double best = qo_task_quality(task, reservation->miss - reservation->miss_error);
    return reservation->cpu >= 0 && reservation->cpu < scenario->cpus &&
           (task->cpu == QO_ANY_CPU || reservation->cpu == task->cpu) &&
           (task->budget ? reservation->budget == task->budget
                         : reservation->budget <= qo_task_most_budget(task)) &&
           (claimed == -INFINITY || (reservation->meets_floor && best >= claimed));
}

static qosopt_status check_reservations(const qo_worker *worker, checking *state) {
    qosopt_result *const result = state->result;
    find_distinct(state);
    QO_TRY(qo_worker_run_brief(worker, state->count, check_reservation, state));
    for (size_t i = 0; i < result->count; i++) {
        qo_reservation *const reservation = &result->reservations[i];
        const qo_reservation own = *reservation;
        *reservation = result->reservations[state->source[i]];
        reservation->name = own.name;
        reservation->cpu = own.cpu;
        if (!keeps_claim(result->scenario, reservation, own.claim.quality))
            return qo_failed(worker->error,
                             "the final check does not bear out what the search found for task "
                             "'%s' with %s\n  This is a fault in qosopt: please report it.",
                             own.name, qo_describe_allocation(own.task, own.budget).text);
    }
    return QOSOPT_OK;
}

static void add_up_loads(qosopt_result *result, qo_share *loads) {
    const qosopt_scenario *const scenario = result->scenario;
    const qo_scale scale = qo_scale_for(scenario);
    qo_share used = 0;
    for (size_t i = 0; i < result->count; i++)
        loads[result->reservations[i].cpu] +=
            qo_reservation_share(&scale, &result->reservations[i]);
    for (int cpu = 0; cpu < scenario->cpus; cpu++) {
        used += loads[cpu];
        result->cpus_used += loads[cpu] > 0;
        result->loads[cpu] = (qo_cpu_load){qo_scale_fraction(&scale, loads[cpu]),
                                           qo_scale_fraction(&scale, scale.cap - loads[cpu])};
    }
    /* Of a pool, the CPUs that it takes to hold them under the cap. */
    const qo_share each = scale.cap / scenario->width;
    if (scenario->width > 1)
        result->cpus_used =
            (int)qo_least((double)(qo_share)((used + each - 1) / each), scenario->width);
    result->used = qo_scale_fraction(&scale, used);
    result->spare = qo_scale_fraction(&scale, scale.cap * scenario->cpus - used);
}

static double capped_quality(const qo_reservation *reservation) {
    return fmin(reservation->quality, reservation->task->max_quality);
}

static void find_value(qosopt_result *result) {
    const qo_objective objective = result->scenario->objective;
    long double sum = 0;
    double worst = INFINITY;
    for (const qo_reservation *at = result->reservations; at < result->reservations + result->count;
         at++) {
        sum += (long double)at->task->weight * capped_quality(at);
        worst = fmin(worst, capped_quality(at));
    }
    result->value = objective == QO_MAX_MIN        ? worst
                    : objective == QO_WEIGHTED_SUM ? (double)sum
                                                   : result->used;
    for (qo_reservation *at = result->reservations; at < result->reservations + result->count;
         at++) {
        at->limiting = objective == QO_MAX_MIN && capped_quality(at) == worst;
        if (objective != QO_MIN_BANDWIDTH && !qo_has_known_quality(at))
            result->value = NAN;
    }
}

static qosopt_status give_verdict(const qo_worker *worker, qosopt_result *result) {
    bool holds = true;
    for (size_t i = 0; i < result->count; i++)
        holds &= result->reservations[i].meets_floor;
    for (int cpu = 0; cpu < result->scenario->cpus; cpu++)
        holds &= result->loads[cpu].spare >= 0;
    const bool runs_out = qo_anything_runs_out(result->scenario);
    if (holds && !runs_out) {
        result->bound = result->verdict == QOSOPT_OPTIMAL ? result->value : result->bound;
        return QOSOPT_OK;
    }
    if (!holds && result->verdict == QOSOPT_OPTIMAL)
        return qo_failed(worker->error, "the final check finds that the search broke a floor or "
                                        "the cap\n  This is a fault in qosopt: please report it.");
    result->verdict = QOSOPT_INFEASIBLE;
    result->bound = result->relaxation = result->price = NAN;
    result->needed = result->used;
    for (const qo_reservation *at = result->reservations; at < result->reservations + result->count;
         at++)
        result->rests_on_estimates |=
            at->claim.imprecise ||
            qosopt_solver_find(worker->context, at->solver)->kind != QOSOPT_SOLVER_EXACT;
    if (result->scenario->pooled) {
        result->needed = result->spare < 0 ? result->used : NAN;
        result->rests_on_estimates =
            !result->pool.is_overloaded && (result->optimised || result->spare >= 0);
    }
    result->rests_on_estimates &= !runs_out;
    result->placement_open &= !runs_out;
    /* These budgets are shown to explain the failure; no allowed ones reach their value. */
    if (result->optimised)
        result->value = NAN;
    return QOSOPT_OK;
}

qosopt_status qo_check_result(const qo_worker *worker, qosopt_result *result, qo_wanted wanted) {
    QO_CLEARED_BY(qo_arena_clear) qo_arena arena = {0};
    checking state = {result, wanted, qo_arena_alloc(&arena, result->count, sizeof(size_t)),
                      qo_arena_alloc(&arena, result->count, sizeof(size_t)), 0};
    qo_share *const loads = qo_arena_alloc(&arena, (size_t)result->scenario->cpus, sizeof *loads);
    if (!state.distinct || !state.source || !loads)
        return qo_no_memory(worker->error);
    QO_TRY(check_reservations(worker, &state));
    add_up_loads(result, loads);
    if (result->scenario->pooled)
        QO_TRY(qo_check_pool(worker, result));
    find_value(result);
    return give_verdict(worker, result);
}
