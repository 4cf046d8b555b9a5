#include "verify.h"

#include "destination.h"
#include "scenario.h"

const qo_option qo_option_duration = {"--duration", NULL, "TIME",
                                      "Run the tasks this long; 10s by default, 3600s at most"};

const qo_option qo_option_load = {"--load", NULL, "N",
                                  "Run N busy threads that compete with the tasks"};
const qo_option qo_option_unreserved = {"--unreserved", NULL, NULL,
                                        "Then run the same jobs again with no reservations"};

qo_exit qo_choose_run(qo_call *call) {
    const char *const text = qo_value_of(call, &qo_option_duration);
    qosopt_time duration = QOSOPT_DEFAULT_DURATION;
    size_t busy = 0;
    call->run = qosopt_run_new();
    if (!call->run)
        return qo_out_of_memory();
    QO_STEP(qo_whole_number_of(call, &qo_option_load, 4096, &busy));
    if (text)
        QO_CHECK(call, qosopt_duration_parse(call->context, text, "--duration", &duration));
    QO_CHECK(call, qosopt_run_set(call->context, call->run, QOSOPT_RUN_DURATION, duration));
    QO_CHECK(call,
             qosopt_run_set(call->context, call->run, QOSOPT_RUN_BUSY_THREADS, (int64_t)busy));
    const bool unreserved = qo_value_of(call, &qo_option_unreserved);
    return qo_check(call,
                    qosopt_run_set(call->context, call->run, QOSOPT_RUN_UNRESERVED, unreserved));
}

qo_exit qo_verify(const qo_call *call) {
    qo_watch watch;
    qo_watch_begin(&watch, "Verifying");
    qosopt_run_set_watcher(call->run, qo_keep_watch, &watch);
    const qosopt_status status = qosopt_result_run(call->context, call->result, call->run);
    qo_watch_end(&watch);
    return qo_check(call, status);
}

static void explain_worse(const qo_call *call, const qosopt_result *result, size_t task) {
    const char *const name = qosopt_result_task_name(result, task);
    const double missed = qosopt_result_trial_figure(result, task, QOSOPT_TRIAL_MISSED);
    const double allowed = qosopt_result_trial_figure(result, task, QOSOPT_TRIAL_ALLOWED);
    if (missed > allowed)
        qo_remark(
            call, "worse than predicted: '%s' missed %.0f of %.0f deadlines, and %.0f are allowed",
            name, missed, qosopt_result_trial_figure(result, task, QOSOPT_TRIAL_JOBS), allowed);
    else
        qo_remark(call,
                  "worse than predicted: '%s' had a lower PSNR or more long freezes than promised",
                  name);
}

qo_exit qo_assess_run(const qo_call *call, const qosopt_result *result, bool aloud) {
    for (size_t i = 0; aloud && i < qosopt_result_task_count(result); i++)
        if (qosopt_result_task_finding(result, i) == QOSOPT_WORSE_THAN_PREDICTED)
            explain_worse(call, result, i);
    if (aloud && qosopt_result_finding(result) == QOSOPT_TOO_FEW_JOBS)
        qo_remark(call, "warning: the run had too few jobs to tell; use a longer --duration");
    return qosopt_result_finding(result) == QOSOPT_WORSE_THAN_PREDICTED ? QO_EXIT_NO : QO_EXIT_DONE;
}

qo_exit qo_save_run(const qo_call *call) {
    const char *const path = qo_output_path(call);
    const qo_exit code = qo_write_text(path, call->text);
    if (code != QO_EXIT_DONE && path && qo_write_text(NULL, call->text) == QO_EXIT_DONE)
        qo_remark(call, "  The result went to standard output, so that the run is not lost.");
    return code;
}

static qo_exit write_run(qo_call *call, const qosopt_result *result) {
    QO_STEP(qo_verify(call));
    QO_CHECK(call, qosopt_verification_render(call->context, result, call->format, &call->text));
    QO_STEP(qo_save_run(call));
    const bool unseen = qo_output_path(call) || call->format == QOSOPT_FORMAT_CSV;
    for (size_t i = 0; unseen && qosopt_result_verification_note(result, i); i++)
        qo_remark(call, "note: %s", qosopt_result_verification_note(result, i));
    if (unseen)
        qo_print_reasons(call);
    const qo_exit code = qo_assess_run(call, result, unseen);
    return qosopt_result_verdict(result) == QOSOPT_INFEASIBLE ? QO_EXIT_NO : code;
}

static qo_exit run(qo_call *call) {
    QO_STEP(qo_choose_format(call, &call->format));
    QO_STEP(qo_choose_run(call));
    QO_STEP(qo_load_scenario(call));
    QO_STEP(qo_allocate(call));
    if (!qo_has_budgets(call)) {
        const qo_exit code = qo_write_result(call);
        qo_remark(call, "Nothing was run: there are no budgets to verify.");
        return code;
    }
    qo_print_warnings(call);
    const qo_exit code = write_run(call, call->result);
    qo_honour_interrupt();
    return code;
}

const qo_command qo_command_verify = {
    .name = "verify",
    .operand = "SCENARIO",
    .summary = "Run the tasks on this host, and check the prediction",
    .description =
        "Runs each task under the real scheduler, with its budget or its cgroup share. A\n"
        "task with a `video` decodes it, and its misses, freezes and PSNR are compared\n"
        "with the predicted ones. Any other task spins for as long as each job takes, and\n"
        "its misses are compared with the model's prediction for the same jobs.\n"
        "Unless every task has a budget, it optimises first. It needs root or\n"
        "CAP_SYS_NICE, and leaves no setting changed. Ctrl-C gives the results so far.\n"
        "\n"
        "Examples:\n"
        "  sudo qosopt verify box.yaml\n"
        "  sudo qosopt verify box.yaml --load 16 --unreserved\n"
        "  sudo qosopt verify box.yaml --duration 60s -o run.json\n"
        "  qosopt report box.yaml --verified run.json -o box.html\n",
    .options = QO_OPTIONS(QO_RUN_OPTIONS, &qo_option_format, QO_SCENARIO_OPTIONS),
    .run = run,
};
