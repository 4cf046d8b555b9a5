/* The report of a sweep. */
#include "output/fleet.h"
#include "report/sweep/sections.h"

#include <math.h>

enum {
    MOST_LISTED = 60,
    MOST_VALUES = 12
};

static const char *swept_value(const qo_swept_axis *axis, size_t point) {
    return axis->values[point / axis->stride % axis->count];
}

static void say_point(qo_text *page, const qo_sweep_report_data *report, size_t point) {
    for (size_t i = 0; i < report->axis_count; i++)
        qo_html_say(page, "%s%s = %s", i ? ", " : "", report->axes[i].path,
                    swept_value(&report->axes[i], point));
}

/* When one value varies and the feasible points are one run, its ends are the answer. */
static void say_range(qo_text *page, const qo_sweep_report_data *report) {
    const size_t count = report->feasible_count;
    if (report->down || count < 2 || count == report->point_count)
        return;
    size_t first = 0;
    while (report->points[first].verdict == QOSOPT_INFEASIBLE)
        first++;
    for (size_t i = first; i < first + count; i++)
        if (report->points[i].verdict == QOSOPT_INFEASIBLE)
            return;
    qo_html_say(page, " The scenario is feasible with %s from %s to %s.", report->across->path,
                report->across->values[first], report->across->values[first + count - 1]);
}

static void warn_of_caps(qo_text *page, const qo_sweep_report_data *report) {
    double highest = 0;
    for (size_t i = 0; i < report->point_count; i++)
        highest = fmax(highest, report->points[i].cap);
    for (size_t i = 0; i < QO_PLATFORMS; i++)
        if (report->platforms[i] && highest > qo_platforms[i]->safe_cap)
            qo_html_element(page, "p", "%s", qo_platforms[i]->report.cap_warning);
}

static void write_verdict(qo_text *page, const qo_sweep_report_data *report) {
    const size_t feasible = report->feasible_count;
    const qo_goal goal = qo_sweep_goal(report);
    char headline[100];
    qo_format(headline, sizeof headline, "%zu of %zu point%s meet%s every requirement", feasible,
              report->point_count, qo_plural(report->point_count), feasible == 1 ? "s" : "");
    qo_page_verdict(page,
                    feasible == report->point_count ? QO_GOOD
                    : feasible                      ? QO_MIXED
                                                    : QO_BAD,
                    headline);
    qo_text_printf(page, "<p>A point is one choice of the values that were varied, and %s at each.",
                   report->is_fleet ? "the cheapest fleet was sought"
                                    : "the budgets were optimised");
    say_range(page, report);
    if (feasible > 0 && !report->mixed_objectives) {
        qo_html_say(page, " The %s is best at ", qo_goal_noun(goal));
        say_point(page, report, report->best);
        qo_html_say(page, ", where it is %s.",
                    qo_word_value(goal, report->points[report->best].value,
                                  report->points[report->best].cap)
                        .text);
    }
    qo_text_puts(page, "</p>\n");
    if (feasible < report->point_count) {
        qo_text_puts(page, "<p>The first infeasible point is ");
        say_point(page, report, report->first_infeasible);
        qo_text_puts(page, ":</p>\n");
        qo_html_notes(page, &report->reasons);
    }
    for (size_t i = 0; i < QO_PLATFORMS; i++)
        for (size_t pooled = 0; pooled < 2; pooled++)
            if (report->caveats[i][pooled])
                qo_html_element(page, "p", "Under %s: %s", qo_platforms[i]->mechanism,
                                report->caveats[i][pooled]);
    qo_text_puts(page, "</div>\n");
}

static void write_axes(qo_text *page, const qo_sweep_report_data *report) {
    qo_html_table table = {0};
    for (size_t i = 0; i < report->axis_count; i++) {
        const qo_swept_axis *const axis = &report->axes[i];
        const size_t listed = axis->count > MOST_VALUES ? 3 : axis->count;
        qo_html_row(&table);
        qo_html_cell(&table, "<Varied", axis->path);
        qo_text *const cell = qo_html_open_cell(&table, "<Values");
        for (size_t k = 0; k < listed; k++)
            qo_html_say(cell, "%s%s", k ? ", " : "", axis->values[k]);
        if (listed < axis->count)
            qo_html_say(cell, ", …, %s", axis->values[axis->count - 1]);
        qo_html_say(qo_html_open_cell(&table, "Count"), "%zu", axis->count);
    }
    qo_html_table_end(&table, page);
}

static void write_points(qo_text *page, const qo_sweep_report_data *report) {
    const qo_goal goal = qo_sweep_goal(report);
    const size_t count = report->point_count;
    const size_t shown = count > MOST_LISTED ? MOST_LISTED / 3 : count;
    const bool valued = !report->mixed_objectives && goal != QO_BANDWIDTH;
    qo_text paths = {0};
    for (size_t k = 0; k < report->axis_count; k++)
        qo_text_printf(&paths, "%s%s", k ? " · " : "<", report->axes[k].path);
    qo_html_section(page, "points", "Points");
    if (shown < count)
        qo_html_lead(page,
                     "These are %zu of the %zu points, evenly spaced. The command at the end of "
                     "the page lists them all.",
                     shown, count);
    qo_html_table table = {0};
    for (size_t i = 0; i < shown; i++) {
        const size_t point = shown < count ? i * (count - 1) / (shown - 1) : i;
        const qo_key_figures *const at = &report->points[point];
        qo_html_row(&table);
        qo_text *const cell = qo_html_open_cell(&table, qo_text_string(&paths));
        for (size_t k = 0; k < report->axis_count; k++)
            qo_html_say(cell, "%s%s", k ? " · " : "", swept_value(&report->axes[k], point));
        qo_html_cell(&table, valued ? qo_goal_name(goal) : NULL,
                     qo_word_value(goal, at->value, at->cap).text);
        qo_html_cell(&table, report->is_fleet ? "For each stream" : NULL,
                     isnan(at->stream_cost) ? "" : qo_show_stream_cost(at->stream_cost).text);
        qo_html_cell(&table, report->is_fleet ? NULL : "Worst miss rate",
                     qo_word_odds(at->worst_miss).text);
        qo_html_cell(&table, report->is_fleet ? NULL : "CPU reserved",
                     qo_word_total(at->used, at->cap, report->most_cpus).text);
        qo_say_outcome(qo_html_open_cell(&table, "Verdict"), at);
    }
    qo_html_table_end(&table, page);
    if (report->feasible_count < count && !report->is_fleet)
        qo_html_note(page, "For an infeasible point, the CPU shown is what the tasks would need.");
    qo_text_clear_part(&paths, page);
}

static void write_choices(qo_text *page, const qo_sweep_report_data *report) {
    qo_html_section(page, "choices", report->is_fleet ? "Which machines" : "Which choices to run");
    qo_html_table table = {0};
    for (size_t point = 0; point < report->point_count; point++) {
        qo_html_row(&table);
        say_point(qo_html_open_cell(&table, "<At"), report, point);
        qo_html_cell(&table, report->is_fleet ? "<Machines" : "<Choices",
                     report->choices[point] ? report->choices[point] : "infeasible");
    }
    qo_html_table_end(&table, page);
}

void qo_write_sweep_report(qo_text *page, const qo_sweep_report_data *report) {
    qo_page_begin(page, "What-if report", report->name, report->sources);
    write_verdict(page, report);
    write_axes(page, report);
    if (report->feasible_count > 0) {
        qo_html_section(page, "plots", "What changes");
        if (report->down)
            qo_report_maps(page, report);
        else
            qo_report_lines(page, report);
    }
    if (report->choices)
        write_choices(page, report);
    write_points(page, report);
    qo_page_assumptions(page, report->platforms, &report->warnings);
    if (report->warnings.count == QO_MOST_WARNINGS)
        qo_html_note(page, "Only the first %d warnings are shown.", QO_MOST_WARNINGS);
    warn_of_caps(page, report);
    qo_page_end(page, report->sources, "sweep");
}
