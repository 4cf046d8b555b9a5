#include "analysis/solve.h"

#include "analysis/choices/pool.h"
#include "analysis/choices/ration.h"
#include "analysis/final_check.h"
#include "analysis/pool/optimise.h"
#include "analysis/reasons.h"
#include "model/platform.h"

static qosopt_status fill_in(const qo_worker *worker, const qosopt_scenario *scenario,
                             qo_chooser choose, qo_wanted wanted, qosopt_result **result) {
    if (scenario->pooled && choose != qo_analyse) {
        QO_TRY((qo_has_open_task(scenario) ? qo_choose_for_pool
                                           : qo_optimise_pool)(worker, scenario, wanted, result));
    } else {
        QO_TRY(qo_choose_within(worker, scenario, choose, wanted, result));
        QO_TRY(qo_check_result(worker, *result, wanted));
    }
    if (wanted == QO_ONLY_FIGURES)
        return QOSOPT_OK;
    QO_TRY(qo_add_reasons(*result, worker->error));
    return qo_add_warnings(worker, *result);
}

qosopt_status qo_solve(const qo_worker *worker, const qosopt_scenario *scenario, qo_chooser choose,
                       qo_wanted wanted, qosopt_result **result) {
    *result = NULL;
    QO_TRY(qo_check_grids(worker->context, scenario, worker->error));
    const qosopt_status status = fill_in(worker, scenario, choose, wanted, result);
    if (status != QOSOPT_OK) {
        qosopt_result_free(*result);
        *result = NULL;
    }
    return status;
}

qosopt_status qo_solve_with_count(const qo_worker *worker, const qosopt_scenario *scenario,
                                  size_t task, size_t count, qo_chooser choose,
                                  qosopt_result **result) {
    qosopt_scenario *const changed = qo_scenario_derive(scenario);
    if (!changed)
        return qo_no_memory(worker->error);
    changed->tasks[task].count = count;
    changed->tasks[task].numbered = true;
    const qosopt_status status = qo_solve(worker, changed, choose, QO_WHOLE_RESULT, result);
    qosopt_scenario_free(changed);
    return status;
}

static qosopt_status solve_once(qosopt_context *context, const qosopt_scenario *scenario,
                                qo_chooser choose, qosopt_result **result) {
    qo_worker worker;
    *result = NULL;
    QO_TRY(qo_worker_start(context, &worker));
    const qosopt_status status = qo_solve(&worker, scenario, choose, QO_WHOLE_RESULT, result);
    qo_worker_stop(&worker);
    return status;
}

/* No other search follows, so the check may have the memory of this one's curves. */
static qosopt_status optimise_once(const qo_worker *worker, qosopt_result *result,
                                   qo_wanted wanted) {
    QO_TRY(qo_optimise(worker, result, wanted));
    qo_forget_curves(worker);
    return QOSOPT_OK;
}

qosopt_status qosopt_optimise(qosopt_context *context, const qosopt_scenario *scenario,
                              qosopt_result **result) {
    return solve_once(context, scenario, optimise_once, result);
}

qosopt_status qosopt_analyse(qosopt_context *context, const qosopt_scenario *scenario,
                             qosopt_result **result) {
    *result = NULL;
    for (size_t i = 0; i < scenario->task_count; i++) {
        const qo_task *const task = &scenario->tasks[i];
        if (task->is_open)
            return qo_bad_input(&context->error, task->place,
                                "task '%s' has several choices\n"
                                "  Pin one, as in `choice: %s`, or let optimise choose.",
                                task->name, task->choice);
        if (!task->budget)
            return qo_bad_input(&context->error, task->place,
                                "task '%s' has no budget to analyse\n"
                                "  Give it one, such as `%s`, or let optimise choose.",
                                task->name, scenario->platform->example);
    }
    return solve_once(context, scenario, qo_analyse, result);
}
