/* A run under the real scheduler, for people. */
#include "model/verification.h"
#include "base/unicode.h"
#include "model/platform.h"
#include "output/result.h"
#include "output/table.h"
#include "output/wording.h"

#include <math.h>

static size_t count_of(const qosopt_result *result, qosopt_finding finding) {
    size_t count = 0;
    for (size_t i = 0; i < result->count; i++)
        count += result->verification->trials[i].finding == finding;
    return count;
}

static void say_verdict(qo_text *text, const qosopt_result *result) {
    const qosopt_finding finding = result->verification->finding;
    const size_t count = count_of(result, finding);
    char tasks[64] = "the task";
    if (result->count > 1)
        qo_format(tasks, sizeof tasks, "%zu of the %zu tasks", count, result->count);
    const bool decoded = qo_decoded_trials(result) > 0;
    if (finding == QOSOPT_AS_PREDICTED && decoded)
        qo_text_printf(text, "As promised: decoding under %s, every stream kept its promise.\n",
                       result->scenario->platform->mechanism);
    else if (finding == QOSOPT_WORSE_THAN_PREDICTED && decoded)
        qo_text_printf(text, "Worse than promised: %s did worse than allowed.\n", tasks);
    else if (finding == QOSOPT_AS_PREDICTED)
        qo_text_printf(text,
                       "As predicted: under %s, no task missed more deadlines than allowed.\n",
                       result->scenario->platform->mechanism);
    else if (finding == QOSOPT_WORSE_THAN_PREDICTED)
        qo_text_printf(text, "Worse than predicted: %s missed more deadlines than allowed.\n",
                       tasks);
    else
        qo_text_printf(text, "Too few jobs to tell: %s had fewer than %d.\n", tasks,
                       QO_FEWEST_JOBS);
    if (result->verdict == QOSOPT_INFEASIBLE)
        qo_text_puts(text, "These budgets break a requirement, whatever the run shows:\n");
}

static void add_misses(qo_table *table, const char *heading, size_t misses, size_t jobs) {
    if (jobs == 0)
        qo_table_cell(table, heading, "-");
    else
        qo_table_printf(table, heading, "%zu (%s)", misses,
                        qo_show_share((double)misses / (double)jobs, 2, QO_UPWARD).text);
}

static const char *verdict_of(const qo_trial *trial) {
    if (trial->finding != QOSOPT_AS_PREDICTED)
        return trial->finding == QOSOPT_TOO_FEW_JOBS ? "too few jobs" : "WORSE";
    if (trial->is_decoded)
        return "kept";
    return 2 * trial->predicted > trial->missed + qo_trial_allowance(trial) ? "better"
                                                                            : "as predicted";
}

static qo_label show_freeze(qosopt_time freeze) {
    return freeze == QO_FREEZE_UNKNOWN ? (qo_label){""} : qo_show_freeze(freeze);
}

/* The columns that only the other kind of trial has are left out. */
static void add_trial(qo_table *table, const qo_reservation *reservation, const qo_trial *trial,
                      bool freezes) {
    const qo_task *const task = reservation->task;
    qo_table_row(table);
    qo_table_words(table, "Task", "%s", reservation->name);
    qo_table_cell(table, "Budget", task->platform->show_in_full(task, reservation->budget).text);
    qo_table_printf(table, "Jobs", "%zu", trial->jobs);
    add_misses(table, "Missed", trial->missed, trial->jobs);
    if (!trial->is_decoded) {
        add_misses(table, "Predicted", trial->predicted, trial->jobs);
        qo_table_printf(table, "95% interval", "%s-%s",
                        qo_show_share(trial->low, 1, QO_DOWNWARD).text,
                        qo_show_share(trial->high, 1, QO_UPWARD).text);
    }
    qo_table_cell(table, trial->is_decoded ? "promised" : "Steady state",
                  qo_show_share(reservation->miss, 2, QO_UPWARD).text);
    if (freezes) {
        qo_table_cell(table, "Longest freeze", show_freeze(trial->longest_freeze).text);
        qo_table_cell(table, "promised", show_freeze(reservation->freeze).text);
    }
    if (trial->is_decoded) {
        qo_table_cell(table, "PSNR", qo_show_psnr(trial->decoded.psnr).text);
        qo_table_cell(table, "promised", qo_show_psnr(trial->decoded.promised_psnr).text);
    }
    qo_table_words(table, "Verdict", "%s", verdict_of(trial));
}

static void write_trials(qo_text *text, const qosopt_result *result, bool decoded) {
    if (qo_decoded_trials(result) == (decoded ? 0 : result->count))
        return;
    const bool freezes = decoded || qo_has_column(result, "freeze_us");
    qo_table table = {0};
    for (size_t i = 0; i < result->count; i++)
        if (result->verification->trials[i].is_decoded == decoded)
            add_trial(&table, &result->reservations[i], &result->verification->trials[i], freezes);
    qo_table_finish(&table, text);
    qo_text_puts(text, "\n");
}

static void write_unreserved(qo_text *text, const qosopt_result *result) {
    if (!result->verification->has_unreserved)
        return;
    qo_table table = {0};
    for (size_t i = 0; i < result->count; i++) {
        const qo_trial *const trial = &result->verification->trials[i];
        qo_table_row(&table);
        qo_table_words(&table, "With no reservations", "%s", result->reservations[i].name);
        qo_table_printf(&table, "Jobs", "%zu", trial->unreserved.jobs);
        add_misses(&table, "Missed", trial->unreserved.missed, trial->unreserved.jobs);
        qo_table_cell(&table, "Longest freeze", show_freeze(trial->unreserved.longest_freeze).text);
        qo_table_cell(&table, "PSNR",
                      qo_show_psnr(trial->is_decoded ? trial->unreserved.psnr : NAN).text);
    }
    qo_table_finish(&table, text);
    qo_text_puts(text, "\n");
}

static void write_circumstances(qo_text *text, const qosopt_result *result) {
    const qo_verification *const run = result->verification;
    if (*result->scenario->name)
        qo_write_labelled(text, "Scenario", "%s", result->scenario->name);
    const qo_label load = run->busy_threads > 0
                              ? qo_label_of(", beside %d busy thread%s", run->busy_threads,
                                            qo_plural((size_t)run->busy_threads))
                              : (qo_label){""};
    qo_write_labelled(text, "Run", "%s%s%s%s", run->interrupted ? "interrupted after " : "",
                      qo_show_time(run->duration).text,
                      result->scenario->reclaim ? ", reclaiming" : "", load.text);
    qo_write_labelled(text, "Host", "Linux %s, %d CPU%s, %s", run->kernel, run->host_cpus,
                      qo_plural((size_t)run->host_cpus), run->machine);
    if (qo_decoded_trials(result) > 0)
        qo_write_labelled(
            text, "Rule",
            "A stream passes if missed <= P + max(2, min(P / 10, jobs / 100)), where P "
            "is the promised number of misses, and if PSNR >= promised PSNR - 0.3 dB. "
            "Jobs past `max_freeze` have the same allowance as misses. The promised "
            "freeze is a percentile, so a rare freeze may be longer.");
    if (qo_decoded_trials(result) < result->count)
        qo_write_labelled(
            text, "Rule",
            "A task passes if missed <= P + max(2, min(P / 10, jobs / 100)), where P is "
            "the number of misses that the model predicts for these same jobs.");
    for (size_t i = 0; i < run->note_count; i++)
        qo_write_labelled(text, "Note", "%s", run->notes[i]);
}

void qo_write_verification_summary(qo_text *text, const qosopt_result *result) {
    static const char *const next[] = {
        [QOSOPT_AS_PREDICTED] = "`qosopt report --verified` adds a run's JSON to the page to sign.",
        [QOSOPT_WORSE_THAN_PREDICTED] =
            "see the notes below, and `qosopt check` for what the host may add.",
        [QOSOPT_TOO_FEW_JOBS] = "run it again with a longer --duration."};
    qo_text words = {0};
    say_verdict(&words, result);
    qo_text_paragraph(text, &words);
    qo_write_reasons(text, result);
    qo_text_wrapped(text, "Next: ", 6,
                    result->verdict == QOSOPT_INFEASIBLE
                        ? "leave out the budgets, and `qosopt optimise` chooses them."
                        : next[result->verification->finding]);
    qo_text_puts(text, "\n");
    write_trials(text, result, true);
    write_trials(text, result, false);
    write_unreserved(text, result);
    write_circumstances(text, result);
}
