/* How full each CPU is. */
#include "report/result/sections.h"

#include <math.h>

enum {
    MOST_BARS = 8
};

static bool has_key(const qosopt_result *result) {
    return result->scenario->task_count <= QO_SERIES;
}

/* `start` and `width` are percentages of the bar. */
static void draw_part(qo_text *page, const qosopt_result *result, const qo_task *task, double start,
                      double width) {
    const size_t index = (size_t)(task - result->scenario->tasks);
    qo_text_printf(page,
                   "<rect class=\"part s%zu\" x=\"%.2f%%\" y=\"3\" width=\"%.2f%%\" height=\"20\">",
                   has_key(result) ? index : 0, start, width);
    qo_html_element(page, "title", "%s", qo_task_title(task));
    qo_text_puts(page, "</rect>");
    if (has_key(result) && width >= 3)
        qo_text_printf(page, "<text class=\"mid %s\" x=\"%.2f%%\" y=\"17\">%zu</text>",
                       index == 0 ? "light" : "dark", start + width / 2, index + 1);
}

static void draw_scale(qo_text *page, double full) {
    const bool in_cpus = full >= 2;
    const int step = in_cpus ? 100 * (int)ceil(full / 8) : 25 * (int)ceil(full - 0.25);
    for (int percent = 0; percent <= full * 100; percent += step)
        qo_text_printf(page, "<text class=\"%s\" x=\"%.2f%%\" y=\"38\">%d%s</text>",
                       percent == 0 ? "" : "mid", percent / full, in_cpus ? percent / 100 : percent,
                       in_cpus ? "" : "%");
}

/* With `cpu` negative, one bar holds every task. */
static void draw_bar(qo_text *page, const qosopt_result *result, int cpu, double cap, double full,
                     bool with_scale) {
    qo_text_printf(page,
                   "<svg class=\"meter\" height=\"%d\" role=\"img\" aria-label=\"Load by task\">"
                   "<rect class=\"track\" y=\"3\" width=\"100%%\" height=\"20\"/>",
                   with_scale ? 42 : 26);
    double start = 0;
    double width = 0;
    for (size_t i = 0; i < result->count; i++) {
        const qo_reservation *const reservation = &result->reservations[i];
        if ((cpu < 0 || reservation->cpu == cpu) && isfinite(reservation->bandwidth))
            width += 100 * reservation->bandwidth / full;
        if (width < 0.5 * !has_key(result) && i + 1 < result->count)
            continue;
        if (width > 0 && (i + 1 == result->count || reservation[1].task != reservation->task)) {
            draw_part(page, result, reservation->task, start, width);
            start += width;
            width = 0;
        }
    }
    qo_text_printf(page, "<line class=\"rule\" x1=\"%.2f%%\" x2=\"%.2f%%\" y2=\"28\"/>",
                   100 * cap / full, 100 * cap / full);
    if (with_scale)
        draw_scale(page, full);
    qo_text_puts(page, "</svg>");
}

static void write_key(qo_text *page, const qosopt_result *result) {
    qo_text_puts(page, "<p class=key>");
    for (size_t i = 0; has_key(result) && i < result->scenario->task_count; i++) {
        qo_text_printf(page,
                       "<span><svg width=\"15\" height=\"15\"><rect class=\"fill s%zu\" "
                       "width=\"15\" height=\"15\"/><text class=\"mid %s\" x=\"7.5\" y=\"11.5\">"
                       "%zu</text></svg>",
                       i, i == 0 ? "light" : "dark", i + 1);
        qo_say_task(page, &result->scenario->tasks[i]);
        qo_text_puts(page, "</span>");
    }
    qo_text_puts(page, "<span><svg width=\"6\" height=\"15\"><path class=\"rule\" d=\"M3 0V15\"/>"
                       "</svg>cap</span></p>\n");
}

/* With `cpu` negative, one row holds every task. */
static void add_bar(qo_html_table *table, const qosopt_result *result, int cpu, qo_cpu_load load,
                    double full) {
    const int cpus = qo_scenario_total_cpus(result->scenario);
    const bool over = load.spare < 0;
    qo_html_row(table);
    qo_html_cell(table, "<CPU", cpu >= 0 ? qo_label_of("%d", cpu).text : cpus > 1 ? "All" : "0");
    draw_bar(qo_html_open_cell(table, full >= 2 ? "<CPUs, by task" : "<Share of a CPU, by task"),
             result, cpu, result->cap * (cpu < 0 ? cpus : 1), full, cpu < 0 || cpu + 1 == cpus);
    qo_html_cell(table, qo_lacks_budgets(result) ? "Needed" : "Used",
                 qo_word_total(load.used, result->cap, cpu < 0 ? cpus : 1).text);
    qo_html_say(qo_html_open_cell(table, "Spare"), "%s%s", over ? "−" : "",
                (cpu < 0 && cpus > 1
                     ? qo_show_cpus(fabs(load.spare), over ? QO_UPWARD : QO_DOWNWARD)
                     : qo_show_load(fabs(load.spare), result->cap, over ? QO_UPWARD : QO_DOWNWARD))
                    .text);
}

static void write_bars(qo_text *page, const qosopt_result *result, bool pooled) {
    const int cpus = qo_scenario_total_cpus(result->scenario);
    qo_html_table table = {0};
    const double used = isfinite(result->needed) ? result->needed : result->used;
    if (pooled)
        add_bar(&table, result, -1, (qo_cpu_load){used, result->cap * cpus - used},
                fmax(used, cpus));
    double full = 1;
    for (int cpu = 0; !pooled && cpu < cpus; cpu++)
        full = fmax(full, result->loads[cpu].used);
    for (int cpu = 0; !pooled && cpu < cpus; cpu++)
        add_bar(&table, result, cpu, result->loads[cpu], full);
    qo_html_table_end(&table, page);
    write_key(page, result);
}

static void plot_columns(qo_text *page, const qosopt_result *result, const double *heights,
                         bool loads) {
    const int cpus = result->scenario->cpus;
    qo_axis x = qo_axis_new(QO_WHOLE, "CPU");
    qo_axis y = loads ? qo_axis_new(QO_PERCENT, "Share reserved") : qo_axis_new(QO_WHOLE, "Tasks");
    x.tight = true;
    qo_axis_hold(&x, -0.6);
    qo_axis_hold(&x, cpus - 0.4);
    qo_axis_hold(&y, 0);
    qo_axis_hold(&y, 1);
    for (int cpu = 0; cpu < cpus; cpu++)
        qo_axis_hold(&y, heights[cpu]);
    const qo_plot plot =
        qo_plot_begin(page, loads ? "Load of each CPU" : "Tasks on each CPU", x, y);
    for (int cpu = 0; cpu < cpus; cpu++)
        qo_plot_box(&plot, "fill s5", cpu - 0.4, cpu + 0.4, 0, heights[cpu]);
    qo_plot_level(&plot, loads ? result->cap : NAN, "cap");
    qo_plot_end(&plot);
    qo_figure_end(page);
}

static void write_columns(qo_text *page, const qosopt_result *result) {
    const size_t cpus = (size_t)result->scenario->cpus;
    qo_arena arena = {0};
    double *const loads = qo_arena_alloc(&arena, 2 * cpus, sizeof *loads);
    if (!loads) {
        page->failed = true;
        return;
    }
    double *const tasks = loads + cpus;
    double fullest = 0;
    for (size_t cpu = 0; cpu < cpus; cpu++) {
        loads[cpu] = result->loads[cpu].used;
        fullest = fmax(fullest, loads[cpu]);
    }
    for (size_t i = 0; i < result->count; i++)
        tasks[result->reservations[i].cpu]++;
    qo_html_lead(page, "%d of the %zu CPUs are in use. The fullest carries %s, and the cap is %s.",
                 result->cpus_used, cpus, qo_word_total(fullest, result->cap, 1).text,
                 qo_word_percent(result->cap).text);
    qo_text_puts(page, "<div class=plots>\n");
    plot_columns(page, result, loads, true);
    plot_columns(page, result, tasks, false);
    qo_text_puts(page, "</div>\n");
    qo_arena_clear(&arena);
}

void qo_report_load(qo_text *page, const qosopt_result *result) {
    const bool pooled = qo_lacks_budgets(result) || !result->scenario->platform->cpu_heading;
    if (!isfinite(result->used) && !isfinite(result->needed))
        return;
    qo_html_section(page, "load", "CPU load");
    if (pooled || result->scenario->cpus <= MOST_BARS)
        write_bars(page, result, pooled);
    else
        write_columns(page, result);
}
