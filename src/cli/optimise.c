#include "details.h"
#include "scenario.h"

static qo_exit run(const qo_call *call) {
    return qo_solve_and_write(call, qosopt_optimise);
}

static const qo_option *const OPTIONS[] = {&qo_option_format, QO_SCENARIO_OPTIONS,
                                           QO_DETAIL_OPTIONS, NULL};

const qo_command qo_command_optimise = {
    .name = "optimise",
    .alias = "optimize",
    .operand = "SCENARIO",
    .summary = "Choose the best budgets",
    .description =
        "Chooses the budgets that best serve the scenario's objective, with every floor\n"
        "met and no CPU loaded past the cap. A task that has a budget keeps it.\n"
        "SCENARIO is a YAML file, or - for standard input.\n"
        "\n"
        "Examples:\n"
        "  qosopt optimise server.yaml\n"
        "  qosopt optimise server.yaml --set platform.bandwidth=80% -o budgets.json\n"
        "  qosopt optimise server.yaml --set 'tasks.*.execution.scale=1.2'\n",
    .options = OPTIONS,
    .run = run,
};
