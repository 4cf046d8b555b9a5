#include "destination.h"
#include "scenario.h"

static qo_exit check_host(const qo_call *call, const qosopt_result *result, qosopt_format format) {
    qosopt_host_check *check = NULL;
    char *text = NULL;
    qo_exit code = qo_check(call, qosopt_host_check_new(call->context, result, &check));
    if (code == QO_EXIT_DONE)
        code = qo_check(call, qosopt_host_check_render(call->context, check, format, &text));
    if (code == QO_EXIT_DONE)
        code = qo_write_text(qo_output_path(call), text);
    if (code == QO_EXIT_DONE && !qosopt_host_check_passed(check))
        code = QO_EXIT_NO;
    qosopt_text_free(text);
    qosopt_host_check_free(check);
    return code;
}

static qo_exit run(const qo_call *call) {
    qosopt_format format = QOSOPT_FORMAT_TABLE;
    qosopt_scenario *scenario = NULL;
    qosopt_result *result = NULL;
    qo_exit code = qo_choose_format(call, &format);
    if (code == QO_EXIT_DONE && qo_operand(call, 0))
        code = qo_load_scenario(call, &scenario);
    if (code == QO_EXIT_DONE && scenario)
        code = qo_allocate(call, scenario, &result);
    if (code == QO_EXIT_DONE)
        code = check_host(call, result, format);
    qosopt_result_free(result);
    qosopt_scenario_free(scenario);
    return code;
}

static const qo_option *const OPTIONS[] = {&qo_option_format, QO_SCENARIO_OPTIONS, NULL};

const qo_command qo_command_check = {
    .name = "check",
    .operand = "[SCENARIO]",
    .optional_operand = true,
    .summary = "Say whether this host can run an allocation",
    .description =
        "Finds out how much CPU time this host's kernel lets tasks reserve, and which of\n"
        "its settings could cause more misses than predicted, and says how to mend each.\n"
        "With a scenario it answers yes or no, and exits with 3 for no. It leaves nothing\n"
        "changed.\n"
        "\n"
        "Examples:\n"
        "  sudo qosopt check\n"
        "  sudo qosopt check box.yaml\n",
    .options = OPTIONS,
    .run = run,
};
