#include "model/resources.h"

#include <math.h>
#include <string.h>

/* Ten times 0.1 fits in 1, though not in doubles. */
static const double ROUNDING = 1 + 1e-12;

const qo_amount *qo_find_amount(const qo_amounts *amounts, const char *name) {
    for (size_t i = 0; i < amounts->count; i++)
        if (strcmp(amounts->at[i].name, name) == 0)
            return &amounts->at[i];
    return NULL;
}

double qo_task_uses(const qo_task *task, const char *name) {
    const qo_amount *const each = qo_find_amount(&task->uses, name);
    return each ? each->value : 0;
}

static double used_beside(const qosopt_scenario *scenario, const qo_task *without,
                          const char *name) {
    long double sum = 0;
    for (const qo_task *at = scenario->tasks; at < scenario->tasks + scenario->task_count; at++)
        sum += at != without ? qo_task_uses(at, name) * (double)at->count : 0;
    return (double)sum;
}

double qo_amount_used(const qosopt_scenario *scenario, const qo_amount *has) {
    return used_beside(scenario, NULL, has->name);
}

bool qo_runs_out(const qosopt_scenario *scenario, const qo_amount *has) {
    return qo_amount_used(scenario, has) > has->value * ROUNDING;
}

bool qo_anything_runs_out(const qosopt_scenario *scenario) {
    for (size_t i = 0; i < scenario->has.count; i++)
        if (qo_runs_out(scenario, &scenario->has.at[i]))
            return true;
    return false;
}

size_t qo_copies_within(const qosopt_scenario *scenario, const qo_task *task, size_t most,
                        const qo_amount **limit) {
    *limit = NULL;
    for (size_t i = 0; i < scenario->has.count; i++) {
        const qo_amount *const has = &scenario->has.at[i];
        const qo_amount *const each = qo_find_amount(&task->uses, has->name);
        const double left = has->value * ROUNDING - used_beside(scenario, task, has->name);
        const double copies = each && each->value > 0 ? floor(left / each->value) : INFINITY;
        if (copies <= (double)most) {
            most = (size_t)fmax(copies, 0);
            *limit = has;
        }
    }
    return most;
}

qo_label qo_show_amount(double value, const qo_amount *like) {
    return qo_label_of("%.10g%s", value / like->multiple, like->unit);
}
