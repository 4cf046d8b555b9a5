/* Things besides the CPU that run out, such as memory: what tasks use, and what a machine has. */
#ifndef QO_MODEL_RESOURCES_H
#define QO_MODEL_RESOURCES_H

#include "base/units.h"
#include "model/scenario.h"

/* NULL when there is none of that name. */
const qo_amount *qo_find_amount(const qo_amounts *amounts, const char *name);

/* 0 when it uses none. */
double qo_task_uses(const qo_task *task, const char *name);

/* How much all the copies of all the tasks use of something that the platform has. */
double qo_amount_used(const qosopt_scenario *scenario, const qo_amount *has);

bool qo_runs_out(const qosopt_scenario *scenario, const qo_amount *has);
bool qo_anything_runs_out(const qosopt_scenario *scenario);

/* The most copies of a task that fit beside the other tasks, and what stops one more. That is NULL,
 * and the number is `most`, if nothing stops so many. */
size_t qo_copies_within(const qosopt_scenario *scenario, const qo_task *task, size_t most,
                        const qo_amount **limit);

/* In the unit that `like` was given in. */
qo_label qo_show_amount(double value, const qo_amount *like);

#endif
