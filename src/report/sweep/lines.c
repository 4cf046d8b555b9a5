/* A sweep of one value. */
#include "report/page/html.h"
#include "report/sweep/sections.h"

#include <math.h>

enum {
    MOST_DOTS = 40
};

static bool is_infeasible(const qo_sweep_report_data *report, size_t point) {
    return point < report->point_count && report->points[point].verdict == QOSOPT_INFEASIBLE;
}

/* Halfway to the point before, or the end of the axis. */
static double edge_before(const qo_swept_axis *axis, size_t point) {
    const double *const at = axis->places;
    const double outward = at[0] <= at[axis->count - 1] ? INFINITY : -INFINITY;
    return point == 0 ? -outward : point == axis->count ? outward : (at[point - 1] + at[point]) / 2;
}

static void mark_infeasible(const qo_plot *plot, const qo_sweep_report_data *report) {
    const qo_swept_axis *const axis = report->across;
    for (size_t first = 0; first < axis->count; first++) {
        size_t end = first;
        while (is_infeasible(report, end))
            end++;
        if (end > first)
            qo_plot_box(plot, "void", edge_before(axis, first), edge_before(axis, end), plot->y.low,
                        plot->y.high);
        first = end;
    }
    double last = -INFINITY;
    for (size_t i = 0; i < axis->count; i++) {
        const double x = qo_plot_x(plot, axis->places[i]);
        if (is_infeasible(report, i) && fabs(x - last) >= 8)
            qo_draw_cross(plot->page, last = x, plot->bottom - 8, 2.5);
    }
}

static qo_plot begin(qo_text *page, const qo_sweep_report_data *report, const char *caption,
                     qo_axis y) {
    const qo_swept_axis *const axis = report->across;
    qo_axis x = qo_axis_new(QO_NAMED, axis->path);
    x.names = axis->values;
    x.places = axis->places;
    x.count = axis->count;
    const double margin = (axis->places[axis->count - 1] - axis->places[0]) / 40;
    qo_axis_hold(&x, axis->places[0] - margin);
    qo_axis_hold(&x, axis->places[axis->count - 1] + margin);
    const qo_plot plot = qo_plot_begin(page, caption, x, y);
    mark_infeasible(&plot, report);
    return plot;
}

/* Of the whole scenario, when `task` is past the last. */
static double figure_at(const qo_sweep_report_data *report, qo_measure measure, size_t task,
                        size_t point) {
    if (task >= report->task_count)
        return qo_measure_at(report, measure, point);
    const qo_worst_copy *const at = &report->followed[point * report->task_count + task];
    return measure == QO_OBJECTIVE    ? at->quality
           : measure == QO_WORST_MISS ? at->miss
                                      : at->bandwidth;
}

static void draw_series(qo_plot *plot, const qo_sweep_report_data *report, qo_measure measure,
                        size_t task) {
    const qo_swept_axis *const axis = report->across;
    const size_t series = task < report->task_count ? task : 0;
    qo_line_begin(plot, series);
    for (size_t i = 0; i < axis->count; i++)
        qo_line_to(plot, axis->places[i], figure_at(report, measure, task, i));
    qo_line_end(plot);
    const bool dotted = axis->count <= (task < report->task_count ? MOST_DOTS / 4 : MOST_DOTS);
    for (size_t i = 0; i < axis->count; i++) {
        const bool alone = (i == 0 || is_infeasible(report, i - 1)) &&
                           (i + 1 == axis->count || is_infeasible(report, i + 1));
        if (dotted || alone)
            qo_plot_dot(plot, series, axis->places[i], figure_at(report, measure, task, i));
    }
}

static void plot_tasks(qo_text *page, const qo_sweep_report_data *report, qo_measure measure,
                       const char *caption, qo_axis y) {
    for (size_t task = 0; task < report->task_count; task++)
        for (size_t i = 0; i < report->point_count; i++)
            qo_axis_hold(&y, figure_at(report, measure, task, i));
    qo_plot plot = begin(page, report, caption, y);
    for (size_t task = 0; task < report->task_count; task++)
        draw_series(&plot, report, measure, task);
    qo_plot_end(&plot);
    qo_plot_key(page, report->task_names, report->task_count);
    qo_figure_end(page);
}

void qo_report_lines(qo_text *page, const qo_sweep_report_data *report) {
    if (report->feasible_count < report->point_count)
        qo_html_lead(page, "Shading and crosses mark the infeasible points.");
    qo_text_puts(page, "<div class=plots>\n");
    for (qo_measure measure = 0; measure < QO_MEASURES; measure++) {
        if (!qo_measure_applies(report, measure))
            continue;
        const qo_axis y = qo_measure_axis(report, measure);
        qo_plot plot = begin(page, report, y.title, y);
        draw_series(&plot, report, measure, SIZE_MAX);
        qo_plot_end(&plot);
        qo_figure_end(page);
    }
    if (report->task_count > 1) {
        plot_tasks(page, report, QO_RESERVED, "CPU share of each task (its worst copy)",
                   qo_axis_new(QO_PERCENT, "Share of a CPU"));
        if (!report->only_probabilities)
            plot_tasks(page, report, QO_OBJECTIVE, "Quality of each task",
                       qo_axis_new(QO_PLAIN, "Quality"));
        plot_tasks(page, report, QO_WORST_MISS, "Miss rate of each task",
                   qo_axis_new(QO_LOGARITHMIC, "Miss rate (log scale)"));
    }
    qo_text_puts(page, "</div>\n");
}
