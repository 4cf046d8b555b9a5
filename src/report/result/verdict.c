/* The top of a result's report: the answer, and the figures that back it. */
#include "model/verification.h"
#include "report/result/sections.h"

#include <math.h>

static const double THIN_HEADROOM = 1.02;

static bool any_reservation(const qosopt_result *result, bool (*test)(const qo_reservation *)) {
    for (size_t i = 0; i < result->count; i++)
        if (test(&result->reservations[i]))
            return true;
    return false;
}

static bool is_bounded(const qo_reservation *reservation) {
    return !isnan(reservation->exact_probability);
}

static bool has_floor(const qo_reservation *reservation) {
    return qo_task_has_floor(reservation->task);
}

static bool breaks_floor(const qo_reservation *reservation) {
    return !reservation->meets_floor;
}

static bool is_starved(const qo_reservation *reservation) {
    return reservation->miss >= 1;
}

static void write_remedy(qo_text *page, const qo_report_data *report) {
    const qosopt_result *const result = report->result;
    const qo_platform *const platform = result->scenario->platform;
    const qo_outcome *const optimised = &report->outcomes[QO_OPTIMISED];
    const qo_outcome *const more = &report->outcomes[QO_MORE_CPU];
    if (optimised->result && optimised->key_figures.verdict != QOSOPT_INFEASIBLE)
        qo_html_element(page, "p",
                        "Other budgets would meet every requirement. Leave the budgets "
                        "out of the scenario, and qosopt chooses them.");
    else if (result->optimised && qo_scenario_total_cpus(result->scenario) == 1 &&
             result->needed > result->cap && result->needed <= 1 &&
             !any_reservation(result, breaks_floor))
        qo_html_element(page, "p", "With a cap of %s, every floor could be met.%s",
                        qo_word_total(result->needed, result->cap, 1).text,
                        result->needed > platform->safe_cap ? platform->report.cap_remark : "");
    else if (more->result && more->key_figures.verdict != QOSOPT_INFEASIBLE)
        qo_html_element(page, "p", "With a cap of %s, every requirement could be met.",
                        qo_word_percent(more->key_figures.cap).text);
    else
        qo_html_element(page, "p",
                        "What can help: lower floors, longer deadlines or a faster CPU; "
                        "and where CPU time is short, fewer tasks or more CPUs.");
}

static void write_refusal(qo_text *page, const qo_report_data *report) {
    const qosopt_result *const result = report->result;
    char headline[100];
    qo_format(headline, sizeof headline, "Infeasible%s: %s", qo_verdict_proviso(result),
              result->placement_open ? "no placement was found, though one may exist"
              : result->optimised && result->scenario->pooled
                  ? "no weights were found that meet every requirement"
              : result->optimised ? "no budgets meet every requirement"
                                  : "these budgets break a requirement");
    qo_page_verdict(page, QO_BAD, headline);
    const size_t shown =
        result->reasons.count > QO_MOST_ROWS ? QO_WORST_ROWS : result->reasons.count;
    qo_html_list(page, (const char *const *)result->reasons.items, shown);
    if (shown < result->reasons.count)
        qo_html_element(page, "p", "There are %zu more reasons.", result->reasons.count - shown);
    write_remedy(page, report);
}

static void write_thin_headroom(qo_text *page, const qo_report_data *report) {
    const qosopt_scenario *const scenario = report->result->scenario;
    qo_html_say(page, " There is little headroom: slightly longer jobs would %s.",
                has_floor(report->tightest->reservation) ? "break a floor" : "overload a task");
    double scale = INFINITY;
    for (size_t i = 0; i < scenario->task_count; i++)
        scale = fmin(scale, scenario->tasks[i].execution->times.scale);
    if (scale > 1)
        qo_html_say(page,
                    " But the figures already assume that every job takes at least %s times as "
                    "long as measured.",
                    qo_show_digits(scale, 6, QO_DOWNWARD).text);
}

static void write_proof(qo_text *page, const qosopt_result *result) {
    const qo_goal goal = qo_goal_of(result);
    if (!result->optimised) {
        qo_html_say(page, "The budgets are the scenario's own.");
    } else if (result->verdict == QOSOPT_OPTIMAL) {
        qo_html_say(page, "The budgets are proved optimal, to within the solver's time step.");
    } else if (!isfinite(result->bound) || result->scenario->pooled) {
        qo_html_say(page, "The budgets are not proved optimal.");
    } else {
        qo_html_say(page,
                    "The budgets are not proved optimal: the %s is %s, and no budgets can do "
                    "better than %s.",
                    qo_goal_noun(goal), qo_word_value(goal, result->value, result->cap).text,
                    qo_show_bound(result).text);
    }
}

/* What should stop a signature, although the model's requirements hold. */
static const char *caveat_for(const qo_report_data *report) {
    const qosopt_result *const result = report->result;
    if (result->verification && result->verification->finding == QOSOPT_WORSE_THAN_PREDICTED)
        return "Feasible in the model, but a real run did worse";
    if (report->kernel.refusals.count > 0)
        return "Feasible in the model, but Linux would refuse the settings";
    if (any_reservation(result, is_starved))
        return "Feasible, but some task may miss every deadline";
    return NULL;
}

static void write_approval(qo_text *page, const qo_report_data *report) {
    const qosopt_result *const result = report->result;
    const char *const caveat = caveat_for(report);
    const size_t cpus = (size_t)result->cpus_used;
    qo_page_verdict(page, caveat ? QO_MIXED : QO_GOOD,
                    caveat ? caveat
                    : result->scenario->platform->caveat
                        ? "Feasible by estimate: every requirement holds"
                        : "Feasible: every requirement holds");
    qo_text_puts(page, "<p>");
    qo_html_say(
        page, "%zu task%s fit%s on %zu CPU%s, within the cap of %s%s. %s ", result->count,
        qo_plural(result->count), result->count == 1 ? "s" : "", cpus, qo_plural(cpus),
        qo_word_percent(result->cap).text, cpus > 1 ? " on each" : "",
        any_reservation(result, has_floor)
            ? "No task falls below its floor, the worst service that the scenario accepts for it."
            : "The scenario sets no floors, so no task is required to be on time.");
    write_proof(page, result);
    if (result->verification && result->verification->finding == QOSOPT_AS_PREDICTED)
        qo_html_say(page, " A run on the real kernel did as well as predicted.");
    if (report->tightest && report->tightest->headroom < THIN_HEADROOM)
        write_thin_headroom(page, report);
    qo_text_puts(page, "</p>\n");
}

static void write_tiles(qo_text *page, const qo_report_data *report) {
    const qosopt_result *const result = report->result;
    const qo_key_figures *const key_figures = &report->outcomes[QO_AS_REPORTED].key_figures;
    const qo_goal goal = qo_goal_of(result);
    const size_t cpus = (size_t)qo_scenario_total_cpus(result->scenario);
    const qo_label cap = qo_word_percent(result->cap);
    const qo_label room = cpus > 1 ? qo_label_of("%zu × %s", cpus, cap.text) : cap;
    qo_text_puts(page, "<div class=tiles>\n");
    if (qo_lacks_budgets(result)) {
        if (isfinite(result->needed))
            qo_html_tile(page, "CPU needed",
                         qo_word_total(result->needed, result->cap, (int)cpus).text,
                         "by the budgets below");
        qo_html_tile(page, "CPU available", room.text, "%zu CPU%s with a cap of %s", cpus,
                     qo_plural(cpus), cap.text);
        qo_html_tile(page, "Tasks", qo_show_exact((double)result->count).text, "copies included");
    } else {
        if (goal != QO_BANDWIDTH)
            qo_html_tile(page, qo_goal_name(goal), qo_show_objective(result).text, "%s",
                         goal == QO_QUALITY_SUM ? "summed over the tasks" : "no task does worse");
        qo_html_tile(page, "Worst miss rate", qo_word_odds(key_figures->worst_miss).text,
                     "of any task, in the long run");
        qo_html_tile(page, "CPU reserved", qo_word_total(result->used, result->cap, (int)cpus).text,
                     "of the %s allowed", room.text);
        if (report->tightest)
            qo_html_tile(page, "Headroom", qo_word_headroom(report->tightest->headroom).text,
                         "more time for each job before %s",
                         has_floor(report->tightest->reservation) ? "a floor breaks"
                                                                  : "a task is overloaded");
    }
    qo_text_puts(page, "</div>\n");
}

void qo_report_verdict(qo_text *page, const qo_report_data *report) {
    const qosopt_result *const result = report->result;
    const size_t warnings = result->warnings.count;
    if (result->verdict == QOSOPT_INFEASIBLE)
        write_refusal(page, report);
    else
        write_approval(page, report);
    if (result->scenario->platform->caveat)
        qo_html_element(page, "p", "%s", qo_caveat_of(result->scenario));
    if (any_reservation(result, is_bounded))
        qo_html_element(page, "p",
                        "This verdict comes from a solver that may overstate the miss rates. With "
                        "--solver exact, the result may be better.");
    if (report->kernel.refusals.count + report->kernel.warnings.count > 0)
        qo_text_printf(page, "<p>%s: see the <a href=\"#settings\">settings</a>.</p>\n",
                       report->kernel.refusals.count > 0
                           ? "The budgets break a limit of the kernel"
                           : "Check the target machine&#39;s kernel before deploying");
    if (warnings > 0)
        qo_text_printf(page,
                       "<p>The analysis raised <a href=\"#assumptions\">%zu warning%s</a>.</p>\n",
                       warnings, qo_plural(warnings));
    qo_text_puts(page, "</div>\n");
    write_tiles(page, report);
}
