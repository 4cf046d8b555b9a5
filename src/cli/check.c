#include "destination.h"
#include "scenario.h"

static qo_exit run(qo_call *call) {
    QO_STEP(qo_choose_format(call, &call->format));
    if (qo_operand(call, 0)) {
        QO_STEP(qo_load_scenario(call));
        QO_STEP(qo_allocate_machine(call));
    }
    QO_CHECK(call, qosopt_host_check_new(call->context, call->machine, &call->check));
    QO_CHECK(call, qosopt_host_check_render(call->context, call->check, call->format, &call->text));
    QO_STEP(qo_write_text(qo_output_path(call), call->text));
    return qosopt_host_check_passed(call->check) ? QO_EXIT_DONE : QO_EXIT_NO;
}

const qo_command qo_command_check = {
    .name = "check",
    .operand = "[SCENARIO]",
    .optional_operand = true,
    .summary = "Say whether this host can run an allocation",
    .description =
        "Finds out how much CPU time this host's kernel lets tasks reserve, and which of\n"
        "its settings could cause more misses than predicted, and says how to fix each.\n"
        "With a scenario it answers yes or no, and exits with 3 for no. It leaves nothing\n"
        "changed.\n"
        "\n"
        "Examples:\n"
        "  sudo qosopt check\n"
        "  sudo qosopt check box.yaml\n",
    .options = QO_OPTIONS(&qo_option_machine, &qo_option_format, QO_SCENARIO_OPTIONS),
    .run = run,
};
