#include "verify.h"

#include "arguments.h"
#include "destination.h"
#include "files.h"
#include "messages.h"
#include "progress.h"
#include "scenario.h"

#include <signal.h>
#include <stdio.h>

const qo_option qo_option_duration = {"--duration", NULL, "TIME",
                                      "Run the tasks this long; 10s by default, 3600s at most"};

enum {
    STOP_SIGNALS = 2
};

static volatile sig_atomic_t interruption;

static void on_interrupt(int number) {
    interruption = number;
}

static bool watch(void *user, qosopt_time elapsed, qosopt_time duration) {
    qo_progress *const progress = user;
    if (progress->wanted) {
        fprintf(stderr, "\rVerifying: %.1f of %g s (Ctrl-C stops)\033[K", (double)elapsed / 1e9,
                (double)duration / 1e9);
        progress->shown = true;
    }
    return !interruption;
}

qo_exit qo_choose_duration(const qo_call *call, qosopt_time *duration) {
    const char *const text = qo_value_of(call, &qo_option_duration);
    *duration = QOSOPT_DEFAULT_DURATION;
    return text ? qo_check(call, qosopt_duration_parse(call->context, text, "--duration", duration))
                : QO_EXIT_DONE;
}

qo_exit qo_verify(const qo_call *call, qosopt_result *result, qosopt_time duration) {
    static const int signals[STOP_SIGNALS] = {SIGINT, SIGTERM};
    const struct sigaction stop = {.sa_handler = on_interrupt, .sa_flags = SA_RESTART};
    struct sigaction before[STOP_SIGNALS];
    for (size_t i = 0; i < STOP_SIGNALS; i++)
        if (sigaction(signals[i], NULL, &before[i]) == 0 && before[i].sa_handler != SIG_IGN)
            sigaction(signals[i], &stop, NULL);
    qo_progress progress;
    qo_progress_start(&progress, call, 0, 0, -1);
    const qosopt_status status =
        qosopt_result_verify(call->context, result, duration, watch, &progress);
    qo_progress_hide(&progress);
    for (size_t i = 0; i < STOP_SIGNALS; i++)
        sigaction(signals[i], &before[i], NULL);
    return qo_check(call, status);
}

void qo_honour_interrupt(void) {
    if (interruption)
        raise(interruption);
}

qo_exit qo_judge_run(const qo_call *call, const qosopt_result *result, bool aloud) {
    for (size_t i = 0; aloud && i < qosopt_result_task_count(result); i++)
        if (qosopt_result_task_finding(result, i) == QOSOPT_WORSE_THAN_PREDICTED)
            qo_remark(call, "worse than predicted: '%s' missed %.0f of %.0f deadlines, not %.0f",
                      qosopt_result_task_name(result, i),
                      qosopt_result_trial_figure(result, i, QOSOPT_TRIAL_MISSED),
                      qosopt_result_trial_figure(result, i, QOSOPT_TRIAL_JOBS),
                      qosopt_result_trial_figure(result, i, QOSOPT_TRIAL_PREDICTED));
    if (aloud && qosopt_result_finding(result) == QOSOPT_TOO_FEW_JOBS)
        qo_remark(call, "warning: the run had too few jobs to tell; use a longer --duration");
    return qosopt_result_finding(result) == QOSOPT_WORSE_THAN_PREDICTED ? QO_EXIT_NO : QO_EXIT_DONE;
}

qo_exit qo_save_run(const qo_call *call, const char *text) {
    const char *const path = qo_output_path(call);
    const qo_exit code = qo_write_text(path, text);
    if (code != QO_EXIT_DONE && path && qo_write_text(NULL, text) == QO_EXIT_DONE)
        qo_remark(call, "  The result went to standard output, so that the run is not lost.");
    return code;
}

static qo_exit write_run(const qo_call *call, const qosopt_result *result, qosopt_format format) {
    const char *const path = qo_output_path(call);
    char *text = NULL;
    qo_exit code = qo_check(call, qosopt_verification_render(call->context, result, format, &text));
    if (code == QO_EXIT_DONE)
        code = qo_save_run(call, text);
    qosopt_text_free(text);
    if (code != QO_EXIT_DONE)
        return code;

    const bool unseen = path || format == QOSOPT_FORMAT_CSV;
    for (size_t i = 0; unseen && qosopt_result_verification_note(result, i); i++)
        qo_remark(call, "note: %s", qosopt_result_verification_note(result, i));
    if (unseen)
        qo_print_reasons(call, result);
    code = qo_judge_run(call, result, unseen);
    return qosopt_result_verdict(result) == QOSOPT_INFEASIBLE ? QO_EXIT_NO : code;
}

static qo_exit solve_and_verify(const qo_call *call, const qosopt_scenario *scenario,
                                qosopt_format format, qosopt_time duration) {
    qosopt_result *result = NULL;
    bool found = false;
    qo_exit code = qo_allocate(call, scenario, &result, &found);
    if (code != QO_EXIT_DONE)
        return code;
    if (!found) {
        code = qo_write_result(call, result, format);
        qo_remark(call, "Nothing was run: there are no budgets to verify.");
    } else {
        qo_print_warnings(call, result);
        code = qo_verify(call, result, duration);
        if (code == QO_EXIT_DONE)
            code = write_run(call, result, format);
    }
    qosopt_result_free(result);
    return code;
}

static qo_exit run(const qo_call *call) {
    qosopt_format format = QOSOPT_FORMAT_TABLE;
    qosopt_time duration = 0;
    qosopt_scenario *scenario = NULL;
    qo_exit code = qo_choose_format(call, &format);
    if (code == QO_EXIT_DONE)
        code = qo_choose_duration(call, &duration);
    if (code == QO_EXIT_DONE)
        code = qo_load_scenario(call, &scenario);
    if (code == QO_EXIT_DONE)
        code = solve_and_verify(call, scenario, format, duration);
    qosopt_scenario_free(scenario);
    qo_honour_interrupt();
    return code;
}

static const qo_option *const OPTIONS[] = {&qo_option_duration, &qo_option_format,
                                           QO_SCENARIO_OPTIONS, NULL};

const qo_command qo_command_verify = {
    .name = "verify",
    .operand = "SCENARIO",
    .summary = "Run the allocation under the real SCHED_DEADLINE",
    .description = "Runs each task as a thread with its reservation, replays its workload, and\n"
                   "compares the missed deadlines with the model's prediction for the same jobs.\n"
                   "Unless every task has a budget, it optimises first. It needs root or\n"
                   "CAP_SYS_NICE, and changes no system setting. Ctrl-C gives the results so far.\n"
                   "\n"
                   "Examples:\n"
                   "  sudo qosopt verify box.yaml\n"
                   "  sudo qosopt verify box.yaml --duration 60s -o run.json\n"
                   "  qosopt report box.yaml --verified run.json -o box.html\n",
    .options = OPTIONS,
    .run = run,
};
