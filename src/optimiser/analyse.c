#include "optimiser/optimise.h"

#include "optimiser/placement/cpus.h"

qosopt_status qo_analyse(const qo_lane *lane, qo_plan *plan) {
    qo_fit fit = QO_UNDECIDED;
    QO_TRY(qo_place_claims(lane, plan, QO_ANY_FIT, &fit));
    return qo_note_fit(lane, plan, fit);
}

qosopt_status qosopt_analyse(qosopt_context *context, const qosopt_scenario *scenario,
                             qosopt_result **result) {
    *result = NULL;
    for (size_t i = 0; i < scenario->task_count; i++) {
        const qo_task *const task = &scenario->tasks[i];
        if (!task->budget)
            return qo_bad_input(&context->error, task->place,
                                "task '%s' has no budget to analyse\n"
                                "  Give it one, such as `budget: 2ms`, or let optimise choose.",
                                task->name);
    }
    return qo_plan_once(context, scenario, qo_analyse, result);
}
