/* Each task's choices as quality against CPU, and what one choice for all would give. */
#include "report/result/sections.h"

#include <math.h>

static void plot_menu(qo_text *page, const qo_menu_entry *entries, const char *cpu) {
    const qo_task *const task = entries->choice;
    const qo_menu_entry *const end = entries + task->choice_count;
    const qo_label title = task->quality.unit ? qo_label_of("Quality (%s)", task->quality.unit)
                                              : (qo_label){"Quality"};
    qo_axis x = qo_axis_new(QO_PERCENT, cpu);
    qo_axis y = qo_axis_new(QO_PLAIN, title.text);
    qo_axis_hold(&x, 0);
    for (const qo_menu_entry *at = entries; at < end; at++) {
        for (size_t i = 0; i < (at->points ? at->points : at->is_possible); i++) {
            qo_axis_hold(&x, at->points ? at->shares[i] : at->cpu);
            qo_axis_hold(&y, at->points ? at->qualities[i] : at->best_quality);
        }
    }
    qo_plot plot = qo_plot_begin(page, "Quality against CPU", x, y);
    for (const qo_menu_entry *at = entries; at < end; at++) {
        qo_line_begin(&plot, (size_t)(at - entries) % QO_SERIES);
        for (size_t i = 0; i < at->points; i++)
            qo_line_to(&plot, at->shares[i], at->qualities[i]);
        qo_line_end(&plot);
    }
    for (const qo_menu_entry *at = entries; at < end; at++) {
        const size_t middle = at->points / 2;
        if (at->is_possible)
            qo_plot_named(&plot, at->points ? at->shares[middle] : at->cpu,
                          at->points ? at->qualities[middle] : at->best_quality, at->choice->choice,
                          at->copies > 0);
    }
    qo_plot_end(&plot);
    qo_figure_end(page);
}

static void list_menu(qo_text *page, const qo_menu_entry *entries, const char *cpu) {
    qo_html_table table = {0};
    for (const qo_menu_entry *at = entries; at < entries + entries->choice->choice_count; at++) {
        qo_html_row(&table);
        qo_text *const cell = qo_html_open_cell(&table, "<Choice");
        qo_html_element(cell, at->copies ? "b" : "bdi", "%s", at->choice->choice);
        if (!at->is_possible)
            qo_html_element(cell, "small", "cannot meet its floor");
        else if (at->beaten_by)
            qo_html_element(cell, "small", "never worth having: %s gives as much for less",
                            at->beaten_by->choice);
        qo_html_cell(&table, cpu, qo_word_load(at->is_possible ? at->cpu : NAN).text);
        qo_html_cell(&table, "Best quality",
                     qo_word_quality(at->best_quality, at->choice->quality.unit).text);
        qo_html_say(qo_html_open_cell(&table, "Copies"), "%zu", at->copies);
    }
    qo_html_table_end(&table, page);
}

static void compare_with_uniform(qo_text *page, const qosopt_result *result,
                                 const qo_menus *menus) {
    if (menus->uniform_count == 0)
        qo_html_element(page, "p",
                        "The tasks have no choice in common, so none could serve them all.");
    else if (!menus->uniform)
        qo_html_element(page, "p",
                        "No one choice for every stream was found to meet all the floors.");
    else if (result->verdict != QOSOPT_INFEASIBLE)
        qo_html_element(
            page, "p",
            "The best single choice for every stream is %s. With it the %s is %s, against %s here.",
            menus->uniform_name, qo_goal_noun(qo_goal_of(result)),
            qo_show_objective(menus->uniform).text, qo_show_objective(result).text);
}

void qo_report_choices(qo_text *page, const qo_report_data *report) {
    const qo_menus *const menus = &report->menus;
    const bool pooled = report->result->scenario->pooled;
    const char *const cpu = pooled ? "Mean load" : "CPU share";
    if (menus->count == 0)
        return;
    qo_html_section(page, "choices", "Choices");
    qo_html_lead(page,
                 "Each copy of these tasks runs in one of several ways, and the large dots mark "
                 "those that were picked. %s",
                 pooled ? "A choice's CPU is the mean load of one copy."
                        : "A table gives the least share with which one copy meets its floors.");
    compare_with_uniform(page, report->result, menus);
    for (size_t i = 0; i < menus->count; i++) {
        qo_text_puts(page, "<article>\n<h3>");
        qo_html_element(page, "bdi", "%s", menus->entries[i]->choice->name);
        qo_text_puts(page, "</h3>\n<div class=plots>\n");
        plot_menu(page, menus->entries[i], cpu);
        list_menu(page, menus->entries[i], cpu);
        qo_text_puts(page, "</div>\n</article>\n");
    }
    if (menus->left_out > 0)
        qo_html_note(page, "%zu more tasks have choices, which are not shown.", menus->left_out);
}
