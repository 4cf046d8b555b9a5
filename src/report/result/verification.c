/* What the reservations did on a real kernel. */
#include "model/verification.h"
#include "report/result/sections.h"

#include <math.h>

static const struct {
    qo_tone tone;
    const char *headline, *tag, *word;
} FINDINGS[] = {[QOSOPT_AS_PREDICTED] = {QO_GOOD, "The run went as predicted, or better",
                                         "span class=\"tag good\"", "as predicted"},
                [QOSOPT_WORSE_THAN_PREDICTED] = {QO_BAD, "The run did worse than predicted",
                                                 "span class=\"tag bad\"", "worse"},
                [QOSOPT_TOO_FEW_JOBS] = {QO_MIXED, "The run was too short to tell",
                                         "span class=\"tag mixed\"", "too few jobs"}};

static void add_misses(qo_html_table *table, const char *heading, size_t missed, size_t jobs) {
    if (jobs == 0)
        qo_html_cell(table, heading, "–");
    else
        qo_html_say(qo_html_open_cell(table, heading), "%zu (%s)", missed,
                    qo_word_load((double)missed / (double)jobs).text);
}

static void add_psnr(qo_html_table *table, const char *heading, double psnr) {
    qo_html_cell(table, heading, isnan(psnr) ? "–" : qo_show_psnr(psnr).text);
}

static void add_trial(qo_html_table *table, const qo_reservation *reservation,
                      const qo_trial *trial, bool freezes) {
    const bool decoded = trial->is_decoded;
    const bool kept = decoded && trial->finding == QOSOPT_AS_PREDICTED;
    qo_html_row(table);
    qo_text *const name = qo_html_open_cell(table, decoded ? "<Stream" : "<Task");
    qo_html_element(name, "bdi", "%s", reservation->name);
    qo_html_element(name, FINDINGS[trial->finding].tag, "%s",
                    kept ? "as promised" : FINDINGS[trial->finding].word);
    qo_html_say(qo_html_open_cell(table, decoded ? "Frames" : "Jobs"), "%zu", trial->jobs);
    add_misses(table, "Missed", trial->missed, trial->jobs);
    if (!decoded) {
        const qo_label interval =
            qo_label_of("%s to %s", qo_show_share(trial->low, 2, QO_DOWNWARD).text,
                        qo_word_load(trial->high).text);
        qo_html_cell(table, "95% interval", trial->jobs > 0 ? interval.text : "–");
        add_misses(table, "Predicted", trial->predicted, trial->jobs);
    }
    qo_html_cell(table, decoded ? "Promised miss rate" : "Long run",
                 qo_word_load(reservation->miss).text);
    if (freezes)
        qo_html_cell(table, "Longest freeze", qo_word_freeze(trial->longest_freeze).text);
    if (decoded) {
        qo_html_cell(table, "Promised freeze", qo_word_freeze(reservation->freeze).text);
        add_psnr(table, "PSNR", trial->decoded.psnr);
        add_psnr(table, "Promised PSNR", trial->decoded.promised_psnr);
    }
}

static void write_trials(qo_text *page, const qosopt_result *result, bool decoded,
                         const char *note) {
    if (qo_decoded_trials(result) == (decoded ? 0 : result->count))
        return;
    const bool freezes = decoded || qo_has_column(result, "freeze_us");
    qo_html_table table = {.stacked = true};
    for (size_t i = 0; i < result->count; i++)
        if (result->verification->trials[i].is_decoded == decoded)
            add_trial(&table, &result->reservations[i], &result->verification->trials[i], freezes);
    qo_html_table_end(&table, page);
    qo_html_note(page, "%s", note);
}

static void write_unreserved(qo_text *page, const qosopt_result *result) {
    const char *const psnr = qo_decoded_trials(result) > 0 ? "PSNR" : NULL;
    qo_html_element(page, "h3", "The same jobs with no reservations");
    qo_html_table table = {.stacked = true};
    for (size_t i = 0; i < result->count; i++) {
        const qo_trial *const trial = &result->verification->trials[i];
        qo_html_row(&table);
        qo_html_cell(&table, "<Task", result->reservations[i].name);
        qo_html_say(qo_html_open_cell(&table, "Jobs"), "%zu", trial->unreserved.jobs);
        add_misses(&table, "Missed", trial->unreserved.missed, trial->unreserved.jobs);
        qo_html_cell(&table, "Longest freeze",
                     qo_word_freeze(trial->unreserved.longest_freeze).text);
        add_psnr(&table, psnr, trial->is_decoded ? trial->unreserved.psnr : NAN);
    }
    qo_html_table_end(&table, page);
}

static void write_circumstances(qo_text *page, const qosopt_result *result) {
    const qo_verification *const run = result->verification;
    qo_text_puts(page, "<p>");
    qo_html_say(page, "%s under %s for %s, on Linux %s with %d CPU%s.",
                qo_decoded_trials(result) == result->count ? "Every stream was decoded"
                                                           : "Each task's workload was replayed",
                result->scenario->platform->mechanism,
                qo_word_rough_time((double)run->duration).text, run->kernel, run->host_cpus,
                qo_plural((size_t)run->host_cpus));
    if (run->busy_threads > 0)
        qo_html_say(page, " %d busy thread%s competed for the CPUs.", run->busy_threads,
                    qo_plural((size_t)run->busy_threads));
    qo_html_say(page, "%s%s", run->interrupted ? " The run was interrupted." : "",
                run->placement_enforced ? "" : " The tasks were not held to their CPUs.");
    qo_text_puts(page, "</p>\n");
}

void qo_report_verification(qo_text *page, const qosopt_result *result) {
    const qo_verification *const run = result->verification;
    if (!run)
        return;
    qo_html_section(page, "verification", "Measured on a real kernel");
    qo_page_verdict(page, FINDINGS[run->finding].tone, FINDINGS[run->finding].headline);
    write_circumstances(page, result);
    qo_html_list(page, run->notes, run->note_count);
    qo_text_puts(page, "</div>\n");
    write_trials(page, result, true,
                 "Each stream decoded its own clip. The promised columns repeat this report's "
                 "figures. The promised freeze is a percentile, so a rare freeze may be longer.");
    write_trials(page, result, false,
                 "The interval is a 95% confidence interval for the measured miss rate. "
                 "Predicted is how many of those same jobs the model says would miss. Long run "
                 "is the model's miss rate over an endless run.");
    if (run->has_unreserved)
        write_unreserved(page, result);
}
