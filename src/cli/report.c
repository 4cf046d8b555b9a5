#include "destination.h"
#include "scenario.h"
#include "verify.h"

#include <unistd.h>

static const qo_option VARY = {"--vary", NULL, "PATH=VALUES",
                               "Sweep a,b,c or first..last:step; may be repeated"};
static const qo_option SWEEP = {"--sweep", NULL, NULL, "Report on the scenario's sweep block"};
static const qo_option VERIFY = {"--verify", NULL, NULL,
                                 "Run the tasks on this host, as verify does, and include that"};
static const qo_option VERIFIED = {"--verified", NULL, "FILE",
                                   "Include an earlier run, from the JSON of verify"};

static qo_exit check_run_options(const qo_call *call, bool swept) {
    const bool now = qo_value_of(call, &VERIFY);
    const bool earlier = qo_value_of(call, &VERIFIED);
    if (now && earlier)
        return qo_usage_error(call, "give --verify for a new run or --verified, not both");
    if (swept && (now || earlier))
        return qo_usage_error(call, "a sweep cannot be verified; choose one point with --set");
    for (const qo_option *const *option = QO_OPTIONS(QO_RUN_OPTIONS); !now && *option; option++)
        if (qo_value_of(call, *option))
            return qo_usage_error(call, "%s goes with --verify", (*option)->name);
    return qo_protect_file(call, qo_value_of(call, &VERIFIED));
}

static qo_exit add_run(qo_call *call, qosopt_report *report) {
    const char *const path = qo_value_of(call, &VERIFIED);
    if (qo_value_of(call, &VERIFY) && qo_has_budgets(call))
        return qo_verify(call);
    if (qo_value_of(call, &VERIFY))
        qo_remark(call, "Nothing was run: there are no budgets to verify.");
    if (!path)
        return QO_EXIT_DONE;
    QO_CHECK(call, qosopt_result_read_verification(call->context, call->result, path));
    return qo_check(call, qosopt_report_add_input(call->context, report, path));
}

static qo_exit add_inputs(const qo_call *call, qosopt_report *report, const qosopt_files *files) {
    qosopt_status status = qosopt_report_add_input(call->context, report, qo_operand(call, 0));
    for (size_t i = 0; status == QOSOPT_OK && qosopt_files_path(files, i); i++)
        status = qosopt_report_add_input(call->context, report, qosopt_files_path(files, i));
    return qo_check(call, status);
}

/* What it takes for another command to see the same scenario. */
static qo_exit add_arguments(const qo_call *call, qosopt_report *report) {
    QO_CHECK(call, qosopt_report_add_argument(call->context, report, qo_operand(call, 0)));
    for (size_t i = 0; i < call->argument_count; i++) {
        const qo_option *const option = call->arguments[i].option;
        if (option != &qo_option_set && option != &qo_option_solver &&
            option != &qo_option_resolution && option != &VARY)
            continue;
        QO_CHECK(call, qosopt_report_add_argument(call->context, report, option->name));
        QO_CHECK(call, qosopt_report_add_argument(call->context, report, call->arguments[i].value));
    }
    return QO_EXIT_DONE;
}

static const char *answer_of(const qosopt_result *result) {
    if (qosopt_result_verdict(result) == QOSOPT_INFEASIBLE)
        return "the scenario is infeasible";
    return qosopt_result_finding(result) == QOSOPT_WORSE_THAN_PREDICTED
               ? "the tasks fit in the model, but the real run did worse"
               : "the tasks fit";
}

static qo_exit report_result(qo_call *call, const qosopt_report *report) {
    qo_exit code =
        qo_check(call, qosopt_report_render(call->context, report, call->result, &call->text));
    if (code == QO_EXIT_DONE)
        code = qo_value_of(call, &VERIFY) ? qo_save_run(call)
                                          : qo_write_text(qo_output_path(call), call->text);
    if (code == QO_EXIT_DONE)
        qo_announce_file(call, answer_of(call->result), "open it in a browser");
    qo_print_warnings(call);
    QO_STEP(code);
    const qo_exit finding = qo_assess_run(call, call->result, true);
    if (qosopt_result_verdict(call->result) != QOSOPT_INFEASIBLE)
        return finding;
    qo_print_reasons(call);
    return QO_EXIT_NO;
}

static qo_exit report_scenario(qo_call *call, qosopt_report *report) {
    QO_STEP(add_arguments(call, report));
    QO_STEP(qo_choose_run(call));
    QO_CHECK(call, qosopt_scenario_build(call->context, call->document, &call->scenario));
    QO_STEP(qo_list_data(call));
    QO_STEP(add_inputs(call, report, call->files));
    if (qosopt_scenario_has_machines(call->scenario) &&
        (qo_value_of(call, &VERIFY) || qo_value_of(call, &VERIFIED)))
        return qo_usage_error(call, "a fleet cannot be verified on one host; add --set "
                                    "machines=null, with the CPUs and counts of one machine");
    QO_STEP(qo_allocate_all(call));
    QO_STEP(add_run(call, report));
    return report_result(call, report);
}

static qo_exit report_sweep(qo_call *call, qosopt_report *report) {
    QO_STEP(add_arguments(call, report));
    QO_CHECK(call, qosopt_sweep_new(call->context, call->document, qo_all_values(call, &VARY),
                                    &call->sweep));
    QO_STEP(qo_protect_files(call, qosopt_sweep_files(call->sweep)));
    QO_STEP(add_inputs(call, report, qosopt_sweep_files(call->sweep)));
    QO_CHECK(call, qosopt_report_render_sweep(call->context, report, call->sweep, &call->text));
    QO_STEP(qo_write_text(qo_output_path(call), call->text));
    qo_announce_file(call, "the plots of the sweep", "open it in a browser");
    return QO_EXIT_DONE;
}

static qo_exit run(qo_call *call) {
    if (!qo_value_of(call, &qo_option_output) && isatty(STDOUT_FILENO))
        return qo_usage_error(call,
                              "the report is an HTML page; name a file, as in -o report.html");
    const bool swept = qo_value_of(call, &VARY) || qo_value_of(call, &SWEEP);
    qosopt_report *report = NULL;
    QO_STEP(check_run_options(call, swept));
    QO_STEP(qo_load_document(call));
    QO_CHECK(call, qosopt_report_new(call->context, &report));
    const qo_exit code = (swept ? report_sweep : report_scenario)(call, report);
    qosopt_report_free(report);
    qo_honour_interrupt();
    return code;
}

const qo_command qo_command_report = {
    .name = "report",
    .operand = "SCENARIO",
    .summary = "Write a report for whoever deploys the result",
    .description =
        "Writes one self-contained HTML page: the verdict, the reservations, their\n"
        "margins and the settings to apply. When every task has a budget, it is about\n"
        "those budgets. With --vary or --sweep it plots a sweep instead.\n"
        "\n"
        "Examples:\n"
        "  qosopt report server.yaml -o server.html\n"
        "  qosopt report server.yaml --vary platform.bandwidth=60%..90%:2% -o caps.html\n",
    .options = QO_OPTIONS(&VARY, &SWEEP, &VERIFIED, &VERIFY, QO_RUN_OPTIONS, QO_SCENARIO_OPTIONS),
    .run = run,
};
