/* A run under the real scheduler, for people. */
#include "model/verification.h"
#include "model/platform.h"
#include "output/result.h"
#include "output/table.h"
#include "output/wording.h"

#include <math.h>
#include <string.h>

enum {
    LINE_WIDTH = 96
};

static size_t count_of(const qosopt_result *result, qosopt_finding finding) {
    size_t count = 0;
    for (size_t i = 0; i < result->count; i++)
        count += result->verification->trials[i].finding == finding;
    return count;
}

static void write_verdict(qo_text *text, const qosopt_result *result) {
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
        qo_text_printf(text,
                       "Worse than promised: %s did worse than allowed. The notes below say why.\n",
                       tasks);
    else if (finding == QOSOPT_AS_PREDICTED)
        qo_text_printf(text,
                       "As predicted: under %s, no task missed more deadlines than allowed.\n",
                       result->scenario->platform->mechanism);
    else if (finding == QOSOPT_WORSE_THAN_PREDICTED)
        qo_text_printf(text, "Worse than predicted: %s missed more deadlines than allowed.\n",
                       tasks);
    else
        qo_text_printf(text,
                       "Too few jobs to tell: %s had fewer than %d. Use a longer --duration.\n",
                       tasks, QO_FEWEST_JOBS);
    if (result->verdict == QOSOPT_INFEASIBLE)
        qo_text_puts(text, "These budgets break a requirement, whatever the run shows:\n");
    qo_write_reasons(text, result);
}

static void add_misses(qo_table *table, size_t misses, size_t jobs) {
    if (jobs == 0)
        qo_table_cell(table, "-");
    else
        qo_table_printf(table, "%zu (%s)", misses,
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

static void add_freeze(qo_table *table, bool wanted, qosopt_time freeze) {
    qo_table_cell(table, wanted && freeze != QO_FREEZE_UNKNOWN ? qo_show_freeze(freeze).text : "");
}

/* The columns that only the other kind of trial has are left empty. */
static void add_trial(qo_table *table, const qo_reservation *reservation, const qo_trial *trial,
                      bool freezes) {
    qo_table_cell(table, reservation->name);
    const qo_task *const task = reservation->task;
    qo_table_cell(table, task->platform->show_in_full(task, reservation->budget).text);
    qo_table_printf(table, "%zu", trial->jobs);
    add_misses(table, trial->missed, trial->jobs);
    if (trial->is_decoded) {
        qo_table_cell(table, "");
        qo_table_cell(table, "");
    } else {
        add_misses(table, trial->predicted, trial->jobs);
        qo_table_printf(table, "%s-%s", qo_show_share(trial->low, 1, QO_DOWNWARD).text,
                        qo_show_share(trial->high, 1, QO_UPWARD).text);
    }
    qo_table_cell(table, qo_show_share(reservation->miss, 2, QO_UPWARD).text);
    add_freeze(table, freezes, trial->longest_freeze);
    add_freeze(table, freezes, reservation->freeze);
    qo_table_cell(table, qo_show_psnr(trial->is_decoded ? trial->decoded.psnr : NAN).text);
    qo_table_cell(table, qo_show_psnr(trial->is_decoded ? trial->decoded.promised_psnr : NAN).text);
    qo_table_cell(table, verdict_of(trial));
}

static void write_trials(qo_text *text, const qosopt_result *result, bool decoded) {
    const qo_column columns[] = {{"Task", QO_LEFT},
                                 {"Budget", QO_RIGHT},
                                 {"Jobs", QO_RIGHT},
                                 {"Missed", QO_RIGHT},
                                 {"Predicted", QO_RIGHT},
                                 {"95% interval", QO_RIGHT},
                                 {decoded ? "promised" : "Steady state", QO_RIGHT},
                                 {"Longest freeze", QO_RIGHT},
                                 {"promised", QO_RIGHT},
                                 {"PSNR", QO_RIGHT},
                                 {"promised", QO_RIGHT},
                                 {"Verdict", QO_LEFT}};
    if (qo_decoded_trials(result) == (decoded ? 0 : result->count))
        return;
    const bool freezes = decoded || qo_has_column(result, "freeze_us");
    qo_table table = qo_table_new(columns, sizeof columns / sizeof *columns);
    for (size_t i = 0; i < result->count; i++)
        if (result->verification->trials[i].is_decoded == decoded)
            add_trial(&table, &result->reservations[i], &result->verification->trials[i], freezes);
    qo_table_finish(&table, text);
    qo_text_puts(text, "\n");
}

static void write_unreserved(qo_text *text, const qosopt_result *result) {
    static const qo_column columns[] = {{"With no reservations", QO_LEFT},
                                        {"Jobs", QO_RIGHT},
                                        {"Missed", QO_RIGHT},
                                        {"Longest freeze", QO_RIGHT},
                                        {"PSNR", QO_RIGHT}};
    if (!result->verification->has_unreserved)
        return;
    qo_table table = qo_table_new(columns, sizeof columns / sizeof *columns);
    for (size_t i = 0; i < result->count; i++) {
        const qo_trial *const trial = &result->verification->trials[i];
        qo_table_cell(&table, result->reservations[i].name);
        qo_table_printf(&table, "%zu", trial->unreserved.jobs);
        add_misses(&table, trial->unreserved.missed, trial->unreserved.jobs);
        add_freeze(&table, true, trial->unreserved.longest_freeze);
        qo_table_cell(&table, qo_show_psnr(trial->is_decoded ? trial->unreserved.psnr : NAN).text);
    }
    qo_table_finish(&table, text);
    qo_text_puts(text, "\n");
}

/* Broken at spaces, with the label on the first line only. */
static void add_paragraph(qo_table *table, const char *label, const char *words) {
    for (const size_t width = LINE_WIDTH - 10; *words; label = "") {
        const char *const space = strlen(words) > width ? memrchr(words, ' ', width + 1) : NULL;
        const size_t length = space ? (size_t)(space - words) : strlen(words);
        qo_table_cell(table, label);
        qo_table_printf(table, "%.*s", (int)length, words);
        words += length + (space != NULL);
    }
}

static void write_circumstances(qo_text *text, const qosopt_result *result) {
    static const qo_column columns[] = {{"", QO_LEFT}, {"", QO_LEFT}};
    const qo_verification *const run = result->verification;
    qo_table table = qo_table_new(columns, 2);
    if (*result->scenario->name) {
        qo_table_cell(&table, "Scenario");
        qo_table_cell(&table, result->scenario->name);
    }
    qo_table_cell(&table, "Run");
    const qo_label load = run->busy_threads > 0
                              ? qo_label_of(", beside %d busy thread%s", run->busy_threads,
                                            qo_plural((size_t)run->busy_threads))
                              : (qo_label){""};
    qo_table_printf(&table, "%s%s%s%s", run->interrupted ? "interrupted after " : "",
                    qo_show_time(run->duration).text,
                    result->scenario->reclaim ? ", reclaiming" : "", load.text);
    qo_table_cell(&table, "Host");
    qo_table_printf(&table, "Linux %s, %d CPU%s, %s", run->kernel, run->host_cpus,
                    qo_plural((size_t)run->host_cpus), run->machine);
    if (qo_decoded_trials(result) > 0)
        add_paragraph(&table, "Rule",
                      "A stream passes if missed <= P + max(2, min(P / 10, jobs / 100)), where P "
                      "is the promised number of misses, and if PSNR >= promised PSNR - 0.3 dB. "
                      "Jobs past `max_freeze` have the same allowance as misses. The promised "
                      "freeze is a percentile, so a rare freeze may be longer.");
    if (qo_decoded_trials(result) < result->count)
        add_paragraph(&table, "Rule",
                      "A task passes if missed <= P + max(2, min(P / 10, jobs / 100)), where P is "
                      "the number of misses that the model predicts for these same jobs.");
    for (size_t i = 0; i < run->note_count; i++)
        add_paragraph(&table, "Note", run->notes[i]);
    qo_table_finish(&table, text);
}

void qo_write_verification_summary(qo_text *text, const qosopt_result *result) {
    write_verdict(text, result);
    qo_text_puts(text, "\n");
    write_trials(text, result, true);
    write_trials(text, result, false);
    write_unreserved(text, result);
    write_circumstances(text, result);
}
