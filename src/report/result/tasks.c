/* Four plots for each of the worst tasks. */
#include "report/result/sections.h"

#include <math.h>
#include <string.h>

/* The curves are those of a task in isolation. */
static double plotted_miss(const qo_reservation *reservation) {
    return isnan(reservation->isolated_miss) ? reservation->miss : reservation->isolated_miss;
}

static double plotted_quality(const qo_reservation *reservation) {
    return qo_has_known_quality(reservation)
               ? qo_task_quality(reservation->task, plotted_miss(reservation))
               : NAN;
}

static void plot_curve(qo_text *page, const qo_batch *batch, const char *caption, qo_axis y,
                       const char *reached) {
    const qo_reservation *const reservation = batch->reservation;
    const qo_detail *const curve = reservation->details[QOSOPT_BUDGET_CURVE];
    if (!curve)
        return;
    const bool misses = y.kind == QO_LOGARITHMIC;
    const double floor = misses ? batch->floor_miss : batch->floor_quality;
    const qo_platform *const platform = reservation->task->platform;
    const double unit = platform->report.unit ? (double)qo_budget_unit(reservation->task) : 1;
    qo_axis x =
        qo_axis_new(platform->report.unit ? QO_PLAIN : QO_DURATION, platform->report.heading);
    for (size_t i = 0; i < curve->count; i++) {
        qo_axis_hold(&x, (double)curve->rows[i].budget / unit);
        qo_axis_hold(&y, misses ? curve->rows[i].miss : curve->rows[i].quality);
    }
    qo_axis_hold(&y, floor);
    qo_plot plot = qo_plot_begin(page, caption, x, y);
    qo_line_begin(&plot, 0);
    for (size_t i = 0; i < curve->count; i++)
        qo_line_to(&plot, (double)curve->rows[i].budget / unit,
                   misses ? curve->rows[i].miss : curve->rows[i].quality);
    qo_line_end(&plot);
    qo_plot_level(&plot, floor, "floor");
    char label[100];
    qo_format(label, sizeof label, "%s at %s", reached,
              qo_word_allocation(reservation->task, reservation->budget).text);
    qo_plot_choice(&plot, (double)reservation->budget / unit,
                   misses ? plotted_miss(reservation) : plotted_quality(reservation), label);
    qo_plot_end(&plot);
    qo_figure_end(page);
}

static void plot_quality(qo_text *page, const qo_batch *batch) {
    const char *const unit = batch->reservation->task->quality.unit;
    const qo_label title = unit ? qo_label_of("Quality (%s)", unit) : (qo_label){"Quality"};
    plot_curve(page, batch, "Quality against budget", qo_axis_new(QO_PLAIN, title.text),
               qo_word_quality(plotted_quality(batch->reservation), unit).text);
}

static void plot_execution(qo_text *page, const qo_reservation *reservation,
                           const qo_histogram *times) {
    const qo_task *const task = reservation->task;
    const double start = (double)times->start;
    const double width = (double)times->width;
    const qosopt_time periods = qo_task_budgets_within(task, task->deadline);
    const double supply = (double)(periods * reservation->budget);
    qo_axis x = qo_axis_new(QO_DURATION, "CPU time of a job");
    qo_axis y = qo_axis_new(QO_PERCENT, "Share of jobs");
    qo_axis_hold(&x, 0);
    qo_axis_hold(&x, start + width * (double)times->count);
    const bool near = supply <= 3 * x.high;
    qo_axis_hold(&x, near ? supply : NAN);
    qo_axis_hold(&y, 0);
    for (size_t i = 0; i < times->count; i++)
        qo_axis_hold(&y, fmin(times->mass[i], 1));
    const qo_plot plot = qo_plot_begin(page, "Execution times", x, y);
    const double thinnest = plot.x.high / 250;
    for (size_t i = 0; i < times->count; i++) {
        const double end = start + width * (double)(i + 1);
        /* A rare slow job matters, so its bar is never too low to see. */
        if (times->mass[i] > 0)
            qo_plot_box(&plot, "fill s0", end - fmax(width * 0.88, thinnest), end, 0,
                        fmax(times->mass[i], times->mass[i] > 1e-6 ? plot.y.high / 120 : 0));
    }
    qo_plot_limit(&plot, near ? supply : NAN, "reserved by the deadline");
    qo_plot_end(&plot);
    qo_html_note(page, "Mean %s; 99%% within %s; longest %s.", qo_word_rough_time(times->mean).text,
                 qo_word_rough_time((double)times->p99).text,
                 qo_word_rough_time((double)times->longest).text);
    qo_figure_end(page);
}

static void write_percentiles(qo_text *page, const qo_detail *percentiles) {
    size_t said = 0;
    qo_text_puts(page, "<p class=note>");
    for (size_t i = 0; percentiles && i < percentiles->count; i++) {
        const qosopt_row *const row = &percentiles->rows[i];
        const bool implied = i + 1 < percentiles->count && row[1].deadline == row->deadline;
        if (!row->refusal && !implied && (row->percentile >= 99 || said == 0))
            qo_html_say(page, "%s%g%% within %s", said++ ? "; " : "", row->percentile,
                        qo_word_rough_time((double)row->deadline).text);
    }
    qo_text_puts(page,
                 said ? ".</p>\n" : "With this budget no response time can be promised.</p>\n");
}

static void plot_response(qo_text *page, const qo_reservation *reservation) {
    const qo_detail *const times = reservation->details[QOSOPT_RESPONSE_TIMES];
    if (!times)
        return;
    qo_axis x = qo_axis_new(QO_DURATION, "Time since arrival");
    qo_axis y = qo_axis_new(QO_LOGARITHMIC, "Jobs unfinished (log scale)");
    qo_axis_hold(&x, 0);
    qo_axis_hold(&x, 1.05 * (double)reservation->task->deadline);
    qo_axis_hold(&y, 1);
    for (size_t i = 0; i < times->count; i++) {
        qo_axis_hold(&x, (double)times->rows[i].deadline);
        qo_axis_hold(&y, times->rows[i].miss);
    }
    qo_plot plot = qo_plot_begin(page, "Response times", x, y);
    /* Steps, because nothing more is promised between the ends of server periods. */
    double unfinished = 1;
    qo_line_begin(&plot, 0);
    qo_line_to(&plot, 0, unfinished);
    for (size_t i = 0; i < times->count; i++) {
        qo_line_to(&plot, (double)times->rows[i].deadline, unfinished);
        unfinished = times->rows[i].miss;
        qo_line_to(&plot, (double)times->rows[i].deadline, unfinished);
    }
    qo_line_end(&plot);
    qo_plot_limit(&plot, (double)reservation->task->deadline, "deadline");
    qo_plot_end(&plot);
    write_percentiles(page, reservation->details[QOSOPT_PERCENTILES]);
    qo_figure_end(page);
}

static void write_workload(qo_text *page, const qo_reservation *reservation) {
    static const char *const orders[] = {
        [QO_BOTH] = "in the recorded order or a random one, whichever misses more",
        [QO_RECORDED] = "in the recorded order",
        [QO_INDEPENDENT] = "in a random order"};
    const qo_task *const task = reservation->task;
    const qo_workload *const workload = task->execution;
    qo_text_puts(page, "<p class=note>");
    if (task->arrivals)
        qo_html_say(page, "Each job arrives at a random time");
    else
        qo_html_say(page, "A job arrives every %s", qo_word_time(task->period).text);
    qo_html_say(page, " and must end within %s. ", qo_word_time(task->deadline).text);
    if (workload->modes.count > 0)
        qo_html_say(page, "CPU times follow a Markov model of %zu modes. ", workload->modes.count);
    else if (workload->times.shape == QO_TRACE)
        qo_html_say(page, "CPU times come from a trace of %zu jobs, taken %s. ",
                    workload->times.count, orders[workload->order]);
    else
        qo_html_say(page, "CPU times are assumed to be independent of each other. ");
    if (workload->times.scale != 1)
        qo_html_say(page, "Each time is multiplied by %s. ",
                    qo_show_exact(workload->times.scale).text);
    if (workload->times.shape == QO_TRACE && task->confidence > 0)
        qo_html_say(
            page,
            "A trace is only a sample, so the figures are bounds that hold with %s confidence. ",
            qo_word_percent(task->confidence).text);
    if (reservation->trace.jobs > 0 && isfinite(reservation->trace.high))
        qo_html_say(page,
                    "In the recorded order, the miss rate is between %s and %s (a two-sided 95%% "
                    "confidence interval). ",
                    qo_show_digits(reservation->trace.low, 3, QO_DOWNWARD).text,
                    qo_word_miss(reservation->trace.high).text);
    if (task->wants_freeze)
        qo_html_say(page, "Leaving out the worst %s of jobs, the longest freeze is %s. ",
                    qo_word_percent(task->freeze_tail).text,
                    qo_word_freeze(reservation->freeze).text);
    if (strcmp(reservation->solver, "exact") != 0)
        qo_html_say(page, "The solver is '%s', with a time step of %s.", reservation->solver,
                    qo_word_time(reservation->resolution).text);
    if (!isnan(reservation->exact_probability))
        qo_html_say(page, " The exact solver finds that %s of jobs are on time.",
                    qo_word_value(QO_WORST_PROBABILITY, reservation->exact_probability, 1).text);

    qo_text_puts(page, "</p>\n");
}

static void write_task(qo_text *page, const qo_report_data *report, const qo_batch *batch) {
    const qo_reservation *const reservation = batch->reservation;
    const qo_task *const task = reservation->task;
    qo_text_puts(page, "<article>\n<h3>");
    qo_say_task(page, task);
    if (task->count > 1)
        qo_html_element(page, "small", "(%s %zu copies)",
                        batch->copies < task->count ? "the worst of" : "each of", task->count);
    if (!reservation->meets_floor)
        qo_html_element(page, "span class=\"tag bad\"", "below floor");
    qo_text_puts(page, "</h3>\n");
    write_workload(page, reservation);
    qo_text_puts(page, "<div class=plots>\n");
    if (qo_qualities_are_probabilities(report->result))
        plot_curve(page, batch, "On-time rate against budget",
                   qo_axis_new(QO_PERCENT, "Jobs on time"),
                   qo_word_on_time(plotted_miss(reservation)).text);
    else
        plot_quality(page, batch);
    plot_curve(page, batch, "Miss rate against budget",
               qo_axis_new(QO_LOGARITHMIC, "Miss rate (log scale)"),
               qo_word_miss(plotted_miss(reservation)).text);
    plot_execution(page, reservation, &report->histograms[task - report->result->scenario->tasks]);
    plot_response(page, reservation);
    qo_text_puts(page, "</div>\n</article>\n");
}

void qo_report_tasks(qo_text *page, const qo_report_data *report) {
    const size_t tasks = report->result->scenario->task_count;
    qo_html_section(page, "tasks", "Task by task");
    qo_text_puts(page, "<p class=lead>");
    if (report->plotted_count < tasks)
        qo_html_say(page, "Plots are limited to the worst %zu of the %zu tasks. ",
                    report->plotted_count, tasks);
    if (report->result->scenario->pooled)
        qo_html_say(page,
                    "These plots show each task in isolation, when all the others use their "
                    "whole shares. In the pool it does better, as the table of shares says. ");
    qo_html_say(
        page,
        "In the first two plots of a task, the dot marks its budget, and the curve shows what a "
        "smaller or larger one would give. A dashed line marks a floor on quality or on-time rate, "
        "but a limit on freezes is not drawn. The execution time is the CPU time that a job needs. "
        "The response time runs from the job's arrival to its end, so it includes waiting.");
    qo_text_puts(page, "</p>\n");
    for (size_t i = 0; i < report->plotted_count; i++)
        write_task(page, report, report->plotted[i]);
}
