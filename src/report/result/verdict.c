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
              qo_refusal_of(result));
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
    char headline[100];
    qo_format(headline, sizeof headline, "Feasible%s: every requirement holds",
              result->scenario->platform->caveat ? " by estimate" : "");
    qo_page_verdict(page, caveat ? QO_MIXED : QO_GOOD, caveat ? caveat : headline);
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

static void write_room(qo_text *page, const qo_report_data *report) {
    const qosopt_result *const result = report->result;
    const bool pooled = result->scenario->pooled;
    const double room = qo_scenario_room(result->scenario);
    const double need = pooled                ? result->pool.load
                        : isnan(report->need) ? result->used
                                              : report->need;
    qo_html_tile(page,
                 pooled                ? "The mean load is"
                 : isnan(report->need) ? "The tasks have"
                                       : "The floors need",
                 qo_show_cpus(need, QO_UPWARD).text, "of the %s under the cap",
                 qo_show_room(result->scenario).text);
    qo_html_tile(page, "Spare", qo_show_cpus(fmax(room - need, 0), QO_DOWNWARD).text, "%s",
                 pooled                       ? "part of which the peaks need"
                 : result->used > need * 1.01 ? "which the settings below draw on"
                                              : "under the cap");
    if (report->largest)
        qo_html_tile(page, "Room for", qo_label_of("%zu more", report->further).text,
                     "of %s, at its floor%s", report->largest->name,
                     pooled || result->asked->task_count == 1 ? "" : "; it is the largest task");
}

static void write_tiles(qo_text *page, const qo_report_data *report) {
    const qosopt_result *const result = report->result;
    const qo_key_figures *const key_figures = &report->outcomes[QO_AS_REPORTED].key_figures;
    const qo_goal goal = qo_goal_of(result);
    const size_t cpus = (size_t)qo_scenario_total_cpus(result->scenario);
    const double need = result->scenario->pooled ? result->pool.load : result->needed;
    qo_text_puts(page, "<div class=tiles>\n");
    if (qo_lacks_budgets(result)) {
        if (isfinite(need))
            qo_html_tile(page, result->scenario->pooled ? "The mean load is" : "CPU needed",
                         qo_show_cpus(need, QO_UPWARD).text, "%s",
                         result->scenario->pooled ? "and the peaks need more"
                                                  : "by the budgets below");
        qo_html_tile(page, "CPU available", qo_show_room(result->scenario).text,
                     "%zu CPU%s with a cap of %s", cpus, qo_plural(cpus),
                     qo_word_percent(result->cap).text);
        qo_html_tile(page, "Tasks", qo_show_exact((double)result->count).text, "copies included");
    } else {
        if (result->verdict != QOSOPT_INFEASIBLE)
            write_room(page, report);
        if (goal == QO_WORST_QUALITY || goal == QO_QUALITY_SUM)
            qo_html_tile(page, qo_goal_name(goal), qo_show_objective(result).text, "%s",
                         goal == QO_QUALITY_SUM ? "summed over the tasks" : "no task does worse");
        qo_html_tile(page, "Worst miss rate", qo_word_odds(key_figures->worst_miss).text,
                     "of any task, in the long run");
        if (report->tightest)
            qo_html_tile(page, "Headroom", qo_word_headroom(report->tightest->headroom).text,
                         "more time for each job before %s, with these settings",
                         has_floor(report->tightest->reservation) ? "a floor breaks"
                                                                  : "a task is overloaded");
    }
    qo_text_puts(page, "</div>\n");
}

static void write_grounds(qo_text *page, const qosopt_result *result) {
    const char *const caveat = qo_caveat_of(result->scenario);
    size_t traces = 0;
    for (size_t i = 0; i < result->scenario->task_count; i++)
        traces += result->scenario->tasks[i].execution->times.shape == QO_TRACE;
    qo_text_puts(page, "<p class=grounds><b>What this rests on.</b> ");
    qo_html_say(page, "Jobs must take no longer than %s, also when the machine is full. %s ",
                traces == result->scenario->task_count ? "they did when the traces were recorded"
                                                       : "the scenario's execution times say",
                result->verification ? "" : "No run on the real machine is included.");
    qo_html_prose(page, caveat ? caveat : "");
    qo_text_puts(page, " See all the <a href=\"#assumptions\">assumptions");
    if (result->warnings.count > 0)
        qo_text_printf(page, ", and %zu warning%s", result->warnings.count,
                       qo_plural(result->warnings.count));
    qo_text_puts(page, "</a>.</p>\n");
}

void qo_report_verdict(qo_text *page, const qo_report_data *report) {
    const qosopt_result *const result = report->result;
    if (result->verdict == QOSOPT_INFEASIBLE)
        write_refusal(page, report);
    else
        write_approval(page, report);
    if (any_reservation(result, is_bounded))
        qo_html_element(page, "p",
                        "This verdict comes from a solver that may overstate the miss rates. With "
                        "--solver exact, the result may be better.");
    if (report->kernel.refusals.count + report->kernel.warnings.count > 0)
        qo_text_printf(page, "<p>%s: see the <a href=\"#settings\">settings</a>.</p>\n",
                       report->kernel.refusals.count > 0
                           ? "The budgets break a limit of the kernel"
                           : "Check the target machine&#39;s kernel before deploying");
    qo_text_puts(page, "</div>\n");
    write_tiles(page, report);
    write_grounds(page, result);
}
