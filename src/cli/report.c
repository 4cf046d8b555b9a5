#include "destination.h"
#include "scenario.h"
#include "verify.h"

#include <stdlib.h>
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
    static const qo_option *const for_runs[] = {QO_RUN_OPTIONS, NULL};
    for (const qo_option *const *option = for_runs; !now && *option; option++)
        if (qo_value_of(call, *option))
            return qo_usage_error(call, "%s goes with --verify", (*option)->name);
    return qo_protect_file(call, qo_value_of(call, &VERIFIED));
}

static qo_exit add_run(const qo_call *call, qosopt_report *report, qosopt_result *result,
                       bool has_budgets, qosopt_run *settings) {
    const char *const path = qo_value_of(call, &VERIFIED);
    if (qo_value_of(call, &VERIFY) && has_budgets)
        return qo_verify(call, result, settings);
    if (qo_value_of(call, &VERIFY))
        qo_remark(call, "Nothing was run: there are no budgets to verify.");
    if (!path)
        return QO_EXIT_DONE;
    qosopt_status status = qosopt_result_read_verification(call->context, result, path);
    if (status == QOSOPT_OK)
        status = qosopt_report_add_input(call->context, report, path);
    return qo_check(call, status);
}

static qo_exit add_inputs(const qo_call *call, qosopt_report *report, const qosopt_files *files) {
    qosopt_status status = qosopt_report_add_input(call->context, report, qo_operand(call, 0));
    for (size_t i = 0; status == QOSOPT_OK && qosopt_files_path(files, i); i++)
        status = qosopt_report_add_input(call->context, report, qosopt_files_path(files, i));
    return qo_check(call, status);
}

/* What it takes for another command to see the same scenario. */
static qo_exit add_arguments(const qo_call *call, qosopt_report *report) {
    qosopt_status status = qosopt_report_add_argument(call->context, report, qo_operand(call, 0));
    for (size_t i = 0; status == QOSOPT_OK && i < call->argument_count; i++) {
        const qo_option *const option = call->arguments[i].option;
        if (option != &qo_option_set && option != &qo_option_solver &&
            option != &qo_option_resolution && option != &VARY)
            continue;
        status = qosopt_report_add_argument(call->context, report, option->name);
        if (status == QOSOPT_OK)
            status = qosopt_report_add_argument(call->context, report, call->arguments[i].value);
    }
    return qo_check(call, status);
}

static qo_exit write_page(const qo_call *call, qosopt_status rendered, char *html) {
    qo_exit code = qo_check(call, rendered);
    if (code == QO_EXIT_DONE)
        code = qo_value_of(call, &VERIFY) ? qo_save_run(call, html)
                                          : qo_write_text(qo_output_path(call), html);
    qosopt_text_free(html);
    return code;
}

static qo_exit report_result(const qo_call *call, const qosopt_report *report,
                             qosopt_result *result) {
    char *html = NULL;
    const qosopt_status status = qosopt_report_render(call->context, report, result, &html);
    const qo_exit code = write_page(call, status, html);
    qo_print_warnings(call, result);
    if (code != QO_EXIT_DONE)
        return code;
    const qo_exit finding = qo_assess_run(call, result, true);
    if (qosopt_result_verdict(result) != QOSOPT_INFEASIBLE)
        return finding;
    qo_print_reasons(call, result);
    return QO_EXIT_NO;
}

static qo_exit report_scenario(const qo_call *call, const qosopt_document *document,
                               qosopt_report *report) {
    qosopt_scenario *scenario = NULL;
    qosopt_files *files = NULL;
    qosopt_result *result = NULL;
    qosopt_run *settings = NULL;
    qo_exit code = qo_choose_run(call, &settings);
    if (code == QO_EXIT_DONE)
        code = qo_check(call, qosopt_scenario_build(call->context, document, &scenario));
    if (code == QO_EXIT_DONE)
        code = qo_check(call, qosopt_document_files(call->context, document, &files));
    if (code == QO_EXIT_DONE)
        code = add_inputs(call, report, files);
    if (code == QO_EXIT_DONE)
        code = qo_allocate(call, scenario, &result);
    if (code == QO_EXIT_DONE)
        code = add_run(call, report, result, qo_has_budgets(scenario, result), settings);
    if (code == QO_EXIT_DONE)
        code = report_result(call, report, result);
    qosopt_result_free(result);
    qosopt_files_free(files);
    qosopt_run_free(settings);
    qosopt_scenario_free(scenario);
    return code;
}

static qo_exit report_sweep(const qo_call *call, const qosopt_document *document,
                            qosopt_report *report) {
    const char **const axes = qo_values_of(call, &VARY);
    if (!axes)
        return qo_out_of_memory();
    qosopt_sweep *sweep = NULL;
    qo_exit code = qo_check(call, qosopt_sweep_new(call->context, document, axes, &sweep));
    if (code == QO_EXIT_DONE)
        code = qo_protect_files(call, qosopt_sweep_files(sweep));
    if (code == QO_EXIT_DONE)
        code = add_inputs(call, report, qosopt_sweep_files(sweep));
    if (code == QO_EXIT_DONE) {
        char *html = NULL;
        const qosopt_status status =
            qosopt_report_render_sweep(call->context, report, sweep, &html);
        code = write_page(call, status, html);
    }
    qosopt_sweep_free(sweep);
    free(axes);
    return code;
}

static qo_exit run(const qo_call *call) {
    if (!qo_value_of(call, &qo_option_output) && isatty(STDOUT_FILENO))
        return qo_usage_error(call,
                              "the report is an HTML page; name a file, as in -o report.html");
    const bool swept = qo_value_of(call, &VARY) || qo_value_of(call, &SWEEP);
    qosopt_document *document = NULL;
    qosopt_report *report = NULL;
    qo_exit code = check_run_options(call, swept);
    if (code == QO_EXIT_DONE)
        code = qo_load_document(call, &document);
    if (code == QO_EXIT_DONE)
        code = qo_check(call, qosopt_report_new(call->context, &report));
    if (code == QO_EXIT_DONE)
        code = add_arguments(call, report);
    if (code == QO_EXIT_DONE)
        code = (swept ? report_sweep : report_scenario)(call, document, report);
    qosopt_report_free(report);
    qosopt_document_free(document);
    qo_honour_interrupt();
    return code;
}

static const qo_option *const OPTIONS[] = {
    &VARY, &SWEEP, &VERIFIED, &VERIFY, QO_RUN_OPTIONS, QO_SCENARIO_OPTIONS, NULL};

const qo_command qo_command_report = {
    .name = "report",
    .operand = "SCENARIO",
    .summary = "Write a report for whoever deploys the result",
    .description =
        "Writes one self-contained HTML page: the verdict, the reservations, their margins\n"
        "and the settings to apply. When every task has a budget, it is about those\n"
        "budgets. With --vary or --sweep it plots a sweep instead.\n"
        "\n"
        "Examples:\n"
        "  qosopt report server.yaml -o server.html\n"
        "  qosopt report server.yaml --vary platform.bandwidth=60%..90%:2% -o caps.html\n",
    .options = OPTIONS,
    .run = run,
};
