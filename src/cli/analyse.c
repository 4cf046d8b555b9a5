#include "details.h"
#include "scenario.h"

static qo_exit run(const qo_call *call) {
    return qo_solve_and_write(call, qosopt_analyse);
}

static const qo_option *const OPTIONS[] = {&qo_option_format, QO_SCENARIO_OPTIONS,
                                           QO_DETAIL_OPTIONS, NULL};

const qo_command qo_command_analyse = {
    .name = "analyse",
    .alias = "analyze",
    .operand = "SCENARIO",
    .summary = "Evaluate the budgets that the scenario gives",
    .description =
        "Finds how often each task meets its deadline with the budget that the scenario\n"
        "gives it, and checks the floors and the cap. Every task needs a budget.\n"
        "SCENARIO is a YAML file, or - for standard input.\n"
        "\n"
        "Examples:\n"
        "  qosopt analyse deployed.yaml\n"
        "  qosopt analyse deployed.yaml --set tasks.camera.budget=4ms --format csv\n"
        "  qosopt analyse deployed.yaml --response-times --curve --task camera\n",
    .options = OPTIONS,
    .run = run,
};
