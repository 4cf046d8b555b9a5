#include "model/scenario.h"

#include "base/units.h"

#include <float.h>
#include <math.h>
#include <stdlib.h>

qosopt_scenario *qo_scenario_new(void) {
    qosopt_scenario *const scenario = calloc(1, sizeof *scenario);
    if (!scenario)
        return NULL;
    scenario->references = 1;
    scenario->name = "";
    scenario->cpus = 1;
    scenario->cap = QO_WHOLE_CPU / 10 * 9;
    return scenario;
}

qosopt_scenario *qo_scenario_share(const qosopt_scenario *scenario) {
    qosopt_scenario *const shared = (qosopt_scenario *)scenario;
    shared->references++;
    return shared;
}

void qosopt_scenario_free(qosopt_scenario *scenario) {
    if (!scenario || --scenario->references > 0)
        return;
    for (size_t i = 0; i < scenario->task_count; i++)
        qo_workload_release(scenario->tasks[i].execution);
    qo_notes_clear(&scenario->warnings);
    qo_arena_clear(&scenario->arena);
    free(scenario);
}

size_t qo_scenario_copies(const qosopt_scenario *scenario) {
    size_t copies = 0;
    for (size_t i = 0; i < scenario->task_count; i++)
        copies += scenario->tasks[i].count;
    return copies;
}

const char *qo_objective_name(qo_objective objective) {
    static const char *const names[] = {"max-min", "weighted-sum", "min-bandwidth"};
    return names[objective];
}

qo_task qo_task_default(void) {
    return (qo_task){.count = 1,
                     .quality = qo_quality_default(),
                     .min_quality = -INFINITY,
                     .max_miss = 1,
                     .max_quality = INFINITY,
                     .weight = 1,
                     .cpu = QO_ANY_CPU,
                     .solver = "exact"};
}

/* The share of `time` that whole server periods do not cover. */
static double wasted(qosopt_time time, qosopt_time server_period) {
    return (double)(time % server_period) / (double)time;
}

/* The longest step that wastes under 0.1% of both times, or failing that the least. Short server
 * periods cost context switches and, near the kernel's tick, accuracy. */
qosopt_time qo_task_auto_server_period(const qo_task *task) {
    enum {
        MOST_PARTS = 20
    };
    const qosopt_time kernel_shortest = 100 * QO_US;
    const qosopt_time shorter = task->period < task->deadline ? task->period : task->deadline;
    const qosopt_time longer = task->period + task->deadline - shorter;
    qosopt_time best = shorter;
    double least_waste = INFINITY;
    for (int64_t parts = 1; parts <= MOST_PARTS && least_waste >= 1e-3; parts++) {
        const qosopt_time part = shorter / parts;
        if (parts > 1 && part < kernel_shortest)
            break;
        const qosopt_time candidates[] = {part, longer / ((longer + part - 1) / part)};
        for (size_t i = 0; i < 2 && least_waste >= 1e-3; i++) {
            const double waste =
                fmax(wasted(shorter, candidates[i]), wasted(longer, candidates[i]));
            if (waste < least_waste - 1e-6) {
                least_waste = waste;
                best = candidates[i];
            }
        }
    }
    return best;
}

bool qo_task_has_floor(const qo_task *task) {
    return task->max_miss < 1 || task->min_quality > -INFINITY;
}

/* A floor of 90% is met by a distribution with 0.1 in its tail, although neither is a double. */
bool qo_task_meets_floor(const qo_task *task, double miss) {
    const double slack = 4 * DBL_EPSILON;
    return miss <= task->max_miss * (1 + slack) &&
           qo_task_quality(task, miss * (1 - slack)) >= task->min_quality;
}

double qo_task_quality(const qo_task *task, double miss) {
    return qo_quality_at(&task->quality, qo_probability_from_miss(miss));
}
