/* What the reservations did on a real kernel. */
#include "output/report/html.h"
#include "output/report/page.h"
#include "output/report/sections.h"
#include "output/report/words.h"

static const struct {
    qo_tone tone;
    const char *headline, *tag, *word;
} FINDINGS[] = {[QOSOPT_AS_PREDICTED] = {QO_GOOD, "The run went as predicted, or better",
                                         "span class=\"tag good\"", "as predicted"},
                [QOSOPT_WORSE_THAN_PREDICTED] = {QO_BAD,
                                                 "The run missed more deadlines than predicted",
                                                 "span class=\"tag bad\"", "worse"},
                [QOSOPT_TOO_FEW_JOBS] = {QO_MIXED, "The run was too short to tell",
                                         "span class=\"tag mixed\"", "too few jobs"}};

static void add_misses(qo_sheet *sheet, size_t missed, size_t jobs) {
    if (jobs == 0)
        qo_sheet_cell(sheet, "–");
    else
        qo_sheet_cell(sheet, "%zu (%s)", missed, qo_word_load((double)missed / (double)jobs).text);
}

static void add_trial(qo_sheet *sheet, const qo_reservation *held, const qo_trial *trial) {
    qo_sheet_open(sheet);
    qo_html_element(sheet->page, "bdi", "%s", held->name);
    qo_html_element(sheet->page, FINDINGS[trial->finding].tag, "%s", FINDINGS[trial->finding].word);
    qo_sheet_cell(sheet, "%zu", trial->jobs);
    add_misses(sheet, trial->missed, trial->jobs);
    if (trial->jobs == 0)
        qo_sheet_cell(sheet, "–");
    else
        qo_sheet_cell(sheet, "%s to %s", qo_show_share(trial->low, 2, QO_DOWNWARD).text,
                      qo_word_load(trial->high).text);
    add_misses(sheet, trial->predicted, trial->jobs);
    qo_sheet_cell(sheet, "%s", qo_word_load(held->miss).text);
}

void qo_report_verification(qo_text *page, const qosopt_result *result) {
    static const char *const headings[] = {"<Task",        "Jobs",      "Missed",
                                           "95% interval", "Predicted", "Long run"};
    const qo_verification *const run = result->verification;
    if (!run)
        return;
    qo_html_section(page, "verification", "Measured on a real kernel");
    qo_page_verdict(page, FINDINGS[run->finding].tone, FINDINGS[run->finding].headline);
    qo_html_element(page, "p",
                    "Each task's workload was replayed under SCHED_DEADLINE for %s, on Linux %s "
                    "with %d CPU%s.%s%s",
                    qo_word_rough_time((double)run->duration).text, run->kernel, run->host_cpus,
                    qo_plural((size_t)run->host_cpus),
                    run->interrupted ? " The run was interrupted." : "",
                    run->placement_enforced ? "" : " The tasks were not held to their CPUs.");
    qo_html_list(page, run->notes, run->note_count);
    qo_text_puts(page, "</div>\n");
    qo_sheet sheet = qo_sheet_begin(page, headings, sizeof headings / sizeof *headings, true);
    for (size_t i = 0; i < result->count; i++)
        add_trial(&sheet, &result->reservations[i], &run->trials[i]);
    qo_sheet_end(&sheet);
    qo_html_element(page, "p class=note",
                    "The interval is for the measured miss rate. Predicted is the model's count of "
                    "misses for those same jobs, and long run is its steady-state miss rate.");
}
