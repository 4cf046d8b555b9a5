/* The plots of a sweep. */
#include "report/sweep/sections.h"

#include <math.h>

typedef enum qo_measure {
    QO_OBJECTIVE,
    QO_WORST_MISS,
    QO_RESERVED,
    QO_STREAM_COST,
    QO_MEASURES
} qo_measure;

qo_goal qo_sweep_goal(const qo_sweep_report_data *report) {
    return report->is_fleet ? QO_COST : qo_goal_for(report->objective, report->only_probabilities);
}

/* False where it would repeat another, or mix objectives. */
static bool measure_applies(const qo_sweep_report_data *report, qo_measure measure) {
    if (report->is_fleet || measure == QO_STREAM_COST)
        return report->is_fleet && (measure == QO_OBJECTIVE || measure == QO_STREAM_COST);
    if (report->mixed_objectives)
        return measure != QO_OBJECTIVE;
    return measure != QO_RESERVED || report->objective != QO_MIN_BANDWIDTH;
}

/* NaN at an infeasible point. */
static double measure_at(const qo_sweep_report_data *report, qo_measure measure, size_t point) {
    const qo_key_figures *const at = &report->points[point];
    if (at->verdict == QOSOPT_INFEASIBLE)
        return NAN;
    return measure == QO_OBJECTIVE     ? at->value
           : measure == QO_WORST_MISS  ? at->worst_miss
           : measure == QO_STREAM_COST ? at->stream_cost
                                       : at->used;
}

/* Titled, and with room for every point. */
static qo_axis measure_axis(const qo_sweep_report_data *report, qo_measure measure) {
    const qo_goal goal = qo_sweep_goal(report);
    const bool percent = goal == QO_BANDWIDTH || goal == QO_WORST_PROBABILITY;
    qo_axis axis = qo_axis_new(percent ? QO_PERCENT : QO_PLAIN, qo_goal_name(goal));
    if (measure == QO_WORST_MISS)
        axis = qo_axis_new(QO_LOGARITHMIC, "Worst miss rate (log scale)");
    if (measure == QO_RESERVED)
        axis = qo_axis_new(QO_PERCENT, qo_goal_name(QO_BANDWIDTH));
    if (measure == QO_STREAM_COST)
        axis = qo_axis_new(QO_PLAIN, "Cost for each stream");
    if (report->is_fleet)
        qo_axis_hold(&axis, 0);
    for (size_t i = 0; i < report->point_count; i++)
        qo_axis_hold(&axis, measure_at(report, measure, i));
    return axis;
}

/* A sweep of one value. */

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
        return measure_at(report, measure, point);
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
        if (!measure_applies(report, measure))
            continue;
        const qo_axis y = measure_axis(report, measure);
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

/* A sweep of two values or more, as heat maps. */

enum {
    MOST_COLUMNS = 50,
    MOST_LINES = 25,
    MOST_MAPS = 12,
    SHADES = 40
};

typedef struct heat_map {
    const qo_sweep_report_data *report;
    qo_measure measure;
    qo_axis scale;
    qo_ticks ticks;
    size_t wide, high; /* points in a cell */
} heat_map;

/* Stops of van der Walt and Smith's viridis, whose lightness rises evenly, even in grey. */
static unsigned shade(double fraction) {
    static const double stops[][3] = {
        {68, 1, 84}, {59, 82, 139}, {33, 145, 140}, {94, 201, 98}, {253, 231, 37}};
    const double place = fraction * 4;
    const int stop = place < 3 ? (int)place : 3;
    unsigned colour = 0;
    for (int i = 0; i < 3; i++)
        colour =
            colour << 8 | (unsigned)lround(stops[stop][i] +
                                           (place - stop) * (stops[stop + 1][i] - stops[stop][i]));
    return colour;
}

static bool more_is_better(const heat_map *map) {
    return map->measure == QO_OBJECTIVE && map->report->objective != QO_MIN_BANDWIDTH;
}

/* Better is always lighter. */
static double lightness(const heat_map *map, double fraction) {
    return more_is_better(map) ? fraction : 1 - fraction;
}

/* The worst of a cell's points; NaN when any is infeasible. */
static double worst_in(const heat_map *map, size_t origin, size_t column, size_t line) {
    const qo_swept_axis *const across = map->report->across;
    const qo_swept_axis *const down = map->report->down;
    double worst = NAN;
    for (size_t x = column; x < column + map->wide && x < across->count; x++) {
        for (size_t y = line; y < line + map->high && y < down->count; y++) {
            const double value = measure_at(map->report, map->measure,
                                            origin + x * across->stride + y * down->stride);
            if (isnan(value))
                return NAN;
            worst = more_is_better(map) ? fmin(worst, value) : fmax(worst, value);
        }
    }
    return worst;
}

static qo_label brief(const heat_map *map, double value) {
    const qo_direction safe = more_is_better(map) ? QO_DOWNWARD : QO_UPWARD;
    if (map->scale.kind != QO_PERCENT)
        return qo_show_digits(value, map->measure == QO_WORST_MISS ? 2 : 3, safe);
    return qo_label_of(
        "%s%%",
        qo_show_digits(safe == QO_DOWNWARD && value < 1 ? fmin(100 * value, 99.9) : 100 * value, 3,
                       safe)
            .text);
}

static void draw_cell(const qo_plot *plot, const heat_map *map, size_t origin, size_t column,
                      size_t line) {
    qo_text *const page = plot->page;
    const double value = worst_in(map, origin, column, line);
    const double left = qo_plot_x(plot, (double)column - 0.5);
    const double top = qo_plot_y(plot, (double)(line + map->high) - 0.5);
    const double width = qo_plot_x(plot, (double)(column + map->wide) - 0.5) - left;
    const double height = qo_plot_y(plot, (double)line - 0.5) - top;
    const double light = lightness(map, qo_axis_fraction(&map->scale, value));
    qo_text_printf(page, "<path d=\"M%.1f %.1fh%.1fv%.1fh%.1fz\" ", left, top, width + 0.2,
                   height + 0.2, -width - 0.2);
    if (isnan(value)) {
        qo_text_puts(page, "class=\"void\"/>");
        qo_draw_cross(page, left + width / 2, top + height / 2, fmin(fmin(width, height) / 5, 3));
        return;
    }
    const qo_label label = brief(map, value);
    qo_text_printf(page, "fill=\"#%06x\"><title>%s</title></path>\n", shade(light), label.text);
    if (height >= 11 && width >= (map->measure == QO_WORST_MISS ? 36 : 26))
        qo_text_printf(page, "<text class=\"mid %s\" x=\"%.1f\" y=\"%.1f\">%s</text>\n",
                       light < 0.45 ? "light" : "dark", left + width / 2, top + height / 2 + 3.2,
                       label.text);
}

static void draw_scale(const qo_plot *plot, const heat_map *map) {
    qo_text *const page = plot->page;
    const double width = plot->right - plot->left - 8;
    qo_text_puts(page, "<svg viewBox=\"0 0 380 28\" aria-hidden=\"true\">");
    for (int i = 0; i < SHADES; i++)
        qo_text_printf(page,
                       "<rect x=\"%.1f\" y=\"2\" width=\"%.1f\" height=\"8\" fill=\"#%06x\"/>",
                       plot->left + width * i / SHADES, width / SHADES + 0.4,
                       shade(lightness(map, (i + 0.5) / SHADES)));
    for (size_t i = 0; i < map->ticks.count; i++)
        qo_text_printf(page, "<text class=\"mid\" x=\"%.1f\" y=\"22\">%s</text>",
                       plot->left + width * qo_axis_fraction(&map->scale, map->ticks.at[i]),
                       map->ticks.labels[i]);
    qo_text_puts(page, "</svg>\n");
}

static qo_axis axis_of(const qo_swept_axis *axis) {
    return (qo_axis){.kind = QO_NAMED,
                     .title = axis->path,
                     .low = -0.5,
                     .high = (double)axis->count - 0.5,
                     .names = axis->values,
                     .count = axis->count};
}

static void draw_map(qo_text *page, const heat_map *map, size_t origin, const char *caption) {
    const qo_sweep_report_data *const report = map->report;
    const qo_plot plot =
        qo_plot_begin(page, caption, axis_of(report->across), axis_of(report->down));
    qo_text_puts(page, "<g class=\"cells\">");
    for (size_t line = 0; line < report->down->count; line += map->high)
        for (size_t column = 0; column < report->across->count; column += map->wide)
            draw_cell(&plot, map, origin, column, line);
    qo_text_puts(page, "</g>");
    qo_plot_end(&plot);
    draw_scale(&plot, map);
    qo_figure_end(page);
}

static heat_map map_of(const qo_sweep_report_data *report, qo_measure measure) {
    heat_map map = {.report = report,
                    .measure = measure,
                    .scale = measure_axis(report, measure),
                    .wide = (report->across->count - 1) / MOST_COLUMNS + 1,
                    .high = (report->down->count - 1) / MOST_LINES + 1};
    map.ticks = qo_axis_settle(&map.scale, 0.16, 0);
    return map;
}

/* The map for one combination of the other axes' values. */
static void draw_slice(qo_text *page, const heat_map *map, size_t slice) {
    const qo_sweep_report_data *const report = map->report;
    size_t origin = 0;
    qo_text caption = {0};
    for (size_t i = 0; i < report->axis_count; i++) {
        const qo_swept_axis *const axis = &report->axes[i];
        if (axis == report->across || axis == report->down)
            continue;
        origin += slice % axis->count * axis->stride;
        qo_text_printf(&caption, "%s%s = %s", caption.length ? ", " : "", axis->path,
                       axis->values[slice % axis->count]);
        slice /= axis->count;
    }
    draw_map(page, map, origin, qo_text_string(&caption));
    qo_text_clear_part(&caption, page);
}

void qo_report_maps(qo_text *page, const qo_sweep_report_data *report) {
    const size_t slices = report->point_count / report->across->count / report->down->count;
    const size_t shown = slices < MOST_MAPS ? slices : MOST_MAPS;
    const heat_map first = map_of(report, report->mixed_objectives ? QO_WORST_MISS : QO_OBJECTIVE);
    qo_text_puts(page, "<p class=lead>");
    if (slices > 1)
        qo_html_say(page, "%s, with a map for %zu of the %zu combinations of the other values. ",
                    first.scale.title, shown, slices);
    qo_html_say(page,
                "Yellow is best and dark purple is worst. A cross marks an infeasible point.");
    if (first.wide * first.high > 1)
        qo_html_say(page, " A cell shows the worst of %zu by %zu points.", first.wide, first.high);
    qo_text_puts(page, "</p>\n<div class=plots>\n");
    for (size_t i = 0; slices > 1 && i < shown; i++)
        draw_slice(page, &first, i * (slices - 1) / (shown - 1));
    for (qo_measure measure = 0; slices == 1 && measure < QO_MEASURES; measure++) {
        const heat_map map = map_of(report, measure);
        if (measure_applies(report, measure))
            draw_map(page, &map, 0, map.scale.title);
    }
    qo_text_puts(page, "</div>\n");
}
