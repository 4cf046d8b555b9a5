#include "destination.h"
#include "scenario.h"

static const qo_option TASK = {"--task", NULL, "NAME", "The task to make copies of"};

static qo_exit run(qo_call *call) {
    const char *const task = qo_value_of(call, &TASK);
    if (!task)
        return qo_usage_error(call, "capacity needs --task NAME, the task to make copies of");
    QO_STEP(qo_choose_format(call, &call->format));
    QO_STEP(qo_load_scenario(call));
    QO_CHECK(call, qosopt_capacity(call->context, call->scenario, task, &call->result));
    return qo_write_result(call);
}

const qo_command qo_command_capacity = {
    .name = "capacity",
    .operand = "SCENARIO",
    .summary = "Find how many copies of a task fit",
    .description = "Finds the most copies of a task that fit beside the others with every floor\n"
                   "met, says what stops one more, and optimises with that many.\n"
                   "\n"
                   "Examples:\n"
                   "  qosopt capacity server.yaml --task camera\n"
                   "  qosopt capacity server.yaml --task camera --set platform.cpus=16\n",
    .options = QO_OPTIONS(&TASK, &qo_option_format, QO_SCENARIO_OPTIONS),
    .run = run,
};
