/* Margins, and what other allocations would give. */
#include "report/result/sections.h"

#include <math.h>
#include <stdlib.h>

enum {
    FEWEST_RANKED = 4 /* tasks */
};

static double margin_of(const qo_batch *batch) {
    return isnan(batch->headroom) ? -1 : batch->headroom - 1;
}

static int tightest_first(const void *a, const void *b) {
    const qo_batch *const left = a;
    const qo_batch *const right = b;
    if (margin_of(left) != margin_of(right))
        return margin_of(left) < margin_of(right) ? -1 : 1;
    return (left->reservation > right->reservation) - (left->reservation < right->reservation);
}

static void add_margin(qo_html_table *table, const qo_batch *batch, double widest) {
    const bool floor = qo_task_has_floor(batch->reservation->task);
    qo_html_row(table);
    qo_say_batch(qo_html_open_cell(table, "<Task"), batch);
    qo_html_cell(table, "Headroom", qo_word_headroom(batch->headroom).text);
    qo_text_printf(qo_html_open_cell(table, "<"),
                   "<svg class=\"meter\" height=\"10\" aria-hidden=\"true\">"
                   "<rect class=\"fill s0\" width=\"%.1f%%\" height=\"10\"/></svg>",
                   100 * fmax(margin_of(batch), 0) / widest);
    if (isnan(batch->headroom))
        qo_html_cell(table, "<Limited by", floor ? "already below floor" : "already always late");
    else
        qo_html_cell(table, "<Limited by", floor ? "its floor" : "overload");
}

void qo_report_headroom(qo_text *page, const qo_report_data *report) {
    if (qo_lacks_budgets(report->result))
        return;
    const size_t count = report->batch_count;
    qo_batch *const order = calloc(count, sizeof *order);
    if (!order) {
        page->failed = true;
        return;
    }
    bool floorless = false;
    for (size_t i = 0; i < count; i++) {
        order[i] = report->batches[i];
        floorless |= !qo_task_has_floor(order[i].reservation->task);
    }
    qsort(order, count, sizeof *order, tightest_first);
    const size_t shown = count > QO_MOST_ROWS ? QO_WORST_ROWS : count;
    qo_html_section(page, "headroom", "Headroom");
    qo_html_lead(
        page,
        "Headroom is how much more CPU time every job of a task could take, with the same budget, "
        "before the task falls below its floor. It is on top of any scaling in the scenario. "
        "Misses rise and quality falls as it is used up.%s",
        report->result->scenario->pooled
            ? " In a pool, the jobs of all the tasks may grow by the least of these together."
        : floorless
            ? " For a task with no floor, the limit is overload, where nearly every job is late."
            : "");
    qo_html_table table = {0};
    for (size_t i = 0; i < shown; i++)
        add_margin(&table, &order[i], fmax(margin_of(&order[shown - 1]), 0.1));
    qo_html_table_end(&table, page);
    if (shown < count)
        qo_html_note(
            page,
            "These are the %zu with the least headroom, out of %zu. The most that any has is %s.",
            shown, count, qo_word_headroom(order[count - 1].headroom).text);
    free(order);
}

static void add_difference(qo_html_table *table, qo_goal goal, double difference) {
    const bool percent = goal == QO_BANDWIDTH || goal == QO_WORST_PROBABILITY;
    const char *const heading = goal == QO_BANDWIDTH ? "Change in CPU"
                                : percent            ? "Change in on-time rate"
                                                     : "Change in quality";
    if (!isfinite(difference) || fabs(difference) < 1e-6)
        qo_html_cell(table, heading,
                     !isfinite(difference) ? "–"
                     : difference == 0     ? "none"
                                           : "next to none");
    else if (goal == QO_BANDWIDTH)
        qo_html_say(qo_html_open_cell(table, heading), "%s%s", difference > 0 ? "+" : "−",
                    qo_show_cpus(fabs(difference), QO_DOWNWARD).text);
    else
        qo_html_say(qo_html_open_cell(table, heading), "%s%s%s", difference > 0 ? "+" : "−",
                    qo_show_digits(fabs(difference) * (percent ? 100 : 1), 3, QO_DOWNWARD).text,
                    percent ? " points" : "");
}

static void add_outcome(qo_html_table *table, const qo_report_data *report, int kind,
                        const char *name) {
    const qo_key_figures *const key_figures = &report->outcomes[kind].key_figures;
    const qo_goal goal = qo_goal_of(report->result);
    if (!report->outcomes[kind].result)
        return;
    qo_html_row(table);
    qo_text *const cell = qo_html_open_cell(table, "<Case");
    qo_html_element(cell, kind == QO_AS_REPORTED ? "b" : "span", "%s", name);
    if (kind < QO_EQUAL_SHARES || kind >= QO_ALTERNATIVES)
        qo_html_element(cell, "small", "cap\u00a0%s", qo_word_percent(key_figures->cap).text);
    qo_say_outcome(cell, key_figures);
    qo_html_cell(table, goal == QO_BANDWIDTH ? NULL : qo_goal_name(goal),
                 qo_word_value(goal, key_figures->value, key_figures->cap).text);
    qo_html_cell(table, "Worst miss rate", qo_word_odds(key_figures->worst_miss).text);
    qo_html_cell(table, "CPU taken",
                 qo_word_total(key_figures->used, key_figures->cap,
                               qo_scenario_total_cpus(report->result->scenario))
                     .text);
    add_difference(table, goal,
                   kind == QO_AS_REPORTED
                       ? NAN
                       : key_figures->value - report->outcomes[QO_AS_REPORTED].key_figures.value);
}

static void write_caps(qo_text *page, const qo_report_data *report) {
    qo_html_section(page, "cpu", "With 5% more or less CPU");
    const qo_outcome *const more = &report->outcomes[QO_MORE_CPU];
    if (qo_lacks_budgets(report->result) && more->result && qo_lacks_budgets(more->result)) {
        qo_html_element(page, "p", "The scenario is still infeasible with a cap of %s.",
                        qo_word_percent(more->key_figures.cap).text);
        return;
    }
    qo_html_lead(
        page,
        "The cap is the share of each CPU that the tasks may reserve. Here it is five percentage "
        "points lower, and five higher (at most 100%%), and the budgets are optimised again.");
    qo_html_table table = {.stacked = true};
    add_outcome(&table, report, QO_LESS_CPU, "Less CPU");
    add_outcome(&table, report, QO_AS_REPORTED, "This report");
    add_outcome(&table, report, QO_OPTIMISED, "Optimised budgets");
    add_outcome(&table, report, QO_MORE_CPU, "More CPU");
    qo_html_table_end(&table, page);
}

static qo_label value_in_words(qo_goal goal, const qosopt_result *result) {
    return isnan(result->value) ? (qo_label){"unknown (a floor is broken)"}
                                : qo_word_value(goal, result->value, result->cap);
}

static void write_shares(qo_text *page, const qo_report_data *report) {
    static const char *const names[] = {"This report", "Equal shares", "Shares by mean load"};
    const qosopt_result *const results[] = {report->result,
                                            report->outcomes[QO_EQUAL_SHARES].result,
                                            report->outcomes[QO_MEAN_SHARES].result};
    if (!results[1] || !results[2] || report->result->count < 2)
        return;
    const qo_goal goal = qo_goal_of(report->result);
    qo_html_section(page, "gain", "Compared with simple shares");
    qo_html_lead(
        page,
        "Two rules of thumb divide each CPU's cap among its tasks. The %s is %s in this report, %s "
        "with equal shares, and %s with shares in proportion to each task's mean load.",
        qo_goal_noun(goal), value_in_words(goal, results[0]).text,
        value_in_words(goal, results[1]).text, value_in_words(goal, results[2]).text);
    qo_html_table table = {.stacked = true};
    add_outcome(&table, report, QO_AS_REPORTED, names[0]);
    add_outcome(&table, report, QO_EQUAL_SHARES, names[1]);
    add_outcome(&table, report, QO_MEAN_SHARES, names[2]);
    qo_html_table_end(&table, page);
    if (report->result->count < FEWEST_RANKED)
        return;
    qo_text_puts(page, "<div class=plots>\n");
    if (!isnan(results[1]->value + results[2]->value))
        qo_plot_ranking(page, QO_BY_QUALITY, results, names, QO_COUNT_OF(names));
    qo_plot_ranking(page, QO_BY_MISS, results, names, QO_COUNT_OF(names));
    qo_text_puts(page, "</div>\n");
}

static void write_rules(qo_text *page, const qo_report_data *report) {
    if (!report->outcomes[QO_MEAN_RULE].result)
        return;
    qo_html_section(page, "rules", "Compared with the usual sizing rules");
    qo_html_lead(page,
                 "Containers are often sized by their mean load, by their peak (enough to end "
                 "the longest job within one period), or as Kubernetes' Vertical Pod Autoscaler "
                 "(VPA) does: 1.15 times the 90th percentile of one-minute means. None of these "
                 "looks at deadlines. Each row shows the CPU that the rule asks for, and the "
                 "miss rate with that much when the other containers are busy.");
    qo_html_table table = {.stacked = true};
    add_outcome(&table, report, QO_AS_REPORTED, "This report");
    add_outcome(&table, report, QO_MEAN_RULE, "The mean");
    add_outcome(&table, report, QO_VPA_RULE, "VPA");
    add_outcome(&table, report, QO_PEAK_RULE, "The peak");
    qo_html_table_end(&table, page);
}

void qo_report_alternatives(qo_text *page, const qo_report_data *report) {
    write_rules(page, report);
    write_caps(page, report);
    write_shares(page, report);
    if (report->is_rough)
        qo_html_element(
            page, "p",
            "To save time, the plots and these comparisons use a longer time step than the result "
            "does. That can only make an on-time rate look lower than it is.");
}
