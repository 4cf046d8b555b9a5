#include "analysis/solve.h"

#include "analysis/reasons.h"
#include "analysis/trace_interval.h"
#include "base/context.h"
#include "model/platform.h"
#include "optimiser/check_result.h"

static qosopt_status find_interval(const qo_worker *worker, void *data, size_t item) {
    const qo_plan *const plan = data;
    const qo_allocation *const allocation = &plan->allocations[item];
    return qo_plan_repeats(plan, item)
               ? QOSOPT_OK
               : qo_find_trace_interval(worker, allocation->search, allocation->budget,
                                        plan->for_row, &plan->result->reservations[item]);
}

static qosopt_status find_intervals(const qo_worker *worker, qo_plan *plan) {
    bool has_traces = false;
    for (size_t i = 0; i < plan->groups.count; i++)
        has_traces |= plan->searches[i].task->execution->times.shape == QO_TRACE;
    if (has_traces)
        QO_TRY(qo_worker_run_brief(worker, plan->count, find_interval, plan));
    for (size_t i = 0; has_traces && i < plan->count; i++)
        if (qo_plan_repeats(plan, i))
            plan->result->reservations[i].trace = plan->result->reservations[i - 1].trace;
    return QOSOPT_OK;
}

static qosopt_status solve(const qo_worker *worker, const qosopt_scenario *scenario,
                           qo_planner planner, qo_plan *plan) {
    QO_TRY(qo_plan_start(worker, scenario, plan));
    QO_TRY(planner(worker, plan));
    QO_TRY(qo_check_result(worker, plan));
    if (plan->only_figures)
        return QOSOPT_OK;
    QO_TRY(find_intervals(worker, plan));
    QO_TRY(qo_add_reasons(plan->result, worker->error));
    return qo_add_warnings(worker, plan);
}

qosopt_status qo_plan_run(const qo_worker *worker, const qosopt_scenario *scenario,
                          qo_planner planner, qosopt_result **result) {
    qo_plan plan;
    const qosopt_status status = solve(worker, scenario, planner, &plan);
    *result = status == QOSOPT_OK ? plan.result : NULL;
    qo_plan_clear(&plan);
    if (status != QOSOPT_OK)
        qosopt_result_free(plan.result);
    return status;
}

static qosopt_status solve_once(qosopt_context *context, const qosopt_scenario *scenario,
                                qo_planner planner, qosopt_result **result) {
    qo_worker worker;
    *result = NULL;
    QO_TRY(qo_worker_start(context, &worker));
    const qosopt_status status = qo_plan_run(&worker, scenario, planner, result);
    qo_worker_stop(&worker);
    return status;
}

qosopt_status qosopt_optimise(qosopt_context *context, const qosopt_scenario *scenario,
                              qosopt_result **result) {
    return solve_once(context, scenario, qo_optimise, result);
}

qosopt_status qosopt_analyse(qosopt_context *context, const qosopt_scenario *scenario,
                             qosopt_result **result) {
    *result = NULL;
    for (size_t i = 0; i < scenario->task_count; i++) {
        const qo_task *const task = &scenario->tasks[i];
        if (!task->budget)
            return qo_bad_input(&context->error, task->place,
                                "task '%s' has no budget to analyse\n"
                                "  Give it one, such as `%s`, or let optimise choose.",
                                task->name, scenario->platform->example);
    }
    return solve_once(context, scenario, qo_analyse, result);
}
