#include "destination.h"
#include "scenario.h"

static qo_exit run(qo_call *call) {
    QO_STEP(qo_choose_format(call, &call->format));
    QO_STEP(qo_load_scenario(call));
    QO_CHECK(call, qosopt_fleet(call->context, call->scenario, &call->result));
    return qo_write_result(call);
}

const qo_command qo_command_fleet = {
    .name = "fleet",
    .operand = "SCENARIO",
    .summary = "Find the cheapest machines that hold every task",
    .description =
        "Finds the cheapest set of the scenario's `machines` that holds every task at its\n"
        "floors, and says what goes on each. For such a scenario, report, sweep and\n"
        "export are about the fleet too.\n"
        "\n"
        "Examples:\n"
        "  qosopt fleet site.yaml\n"
        "  qosopt fleet site.yaml --set tasks.camera.count=500 --set spare=1\n"
        "  qosopt fleet site.yaml --set machines.large.available=4 -o fleet.json\n",
    .options = QO_OPTIONS(&qo_option_format, QO_SCENARIO_OPTIONS),
    .run = run,
};
