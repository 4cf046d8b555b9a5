#include "optimiser/plan.h"

#include <stdlib.h>

/* The first CPU with room, or else the emptiest. */
static int first_fit(const qo_plan *plan, const qo_share *loads, qo_share cost) {
    int emptiest = 0;
    for (int cpu = 0; cpu < plan->scenario->cpus; cpu++) {
        if (loads[cpu] + cost <= plan->scale.cap)
            return cpu;
        emptiest = loads[cpu] < loads[emptiest] ? cpu : emptiest;
    }
    return emptiest;
}

static qosopt_status place(const qo_lane *lane, qo_plan *plan) {
    qo_share *const loads = calloc((size_t)plan->scenario->cpus, sizeof *loads);
    if (!loads)
        return qo_no_memory(lane->error);
    for (int pinned = 1; pinned >= 0; pinned--) {
        for (size_t i = 0; i < plan->count; i++) {
            qo_claim *const claim = &plan->claims[i];
            const int pin = claim->demand->task->cpu;
            const qo_share cost = qo_demand_cost(claim->demand, claim->budget);
            if ((pin != QO_ANY_CPU) != pinned)
                continue;
            claim->cpu = pinned ? pin : first_fit(plan, loads, cost);
            loads[claim->cpu] += cost;
        }
    }
    free(loads);
    return QOSOPT_OK;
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
    return qo_plan_once(context, scenario, place, result);
}
