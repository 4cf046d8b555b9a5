/* Plots of one figure of every task, in rank order. */
#include "report/result/sections.h"

#include <math.h>
#include <stdlib.h>

static double figure_of(qo_ranking ranking, const qo_reservation *reservation) {
    return ranking == QO_BY_QUALITY ? reservation->quality
           : ranking == QO_BY_MISS  ? reservation->miss
                                    : reservation->bandwidth;
}

static void draw_steps(qo_plot *plot, qo_ranking ranking, const qosopt_result *result,
                       size_t series) {
    double *const figures = calloc(result->count + 1, sizeof *figures);
    if (!figures) {
        plot->page->failed = true;
        return;
    }
    size_t count = 0;
    for (size_t i = 0; i < result->count; i++)
        if (!isnan(figure_of(ranking, &result->reservations[i])))
            figures[count++] = figure_of(ranking, &result->reservations[i]);
    qo_sort_doubles(figures, count);
    qo_line_begin(plot, series);
    for (size_t i = 0; i < count; i++) {
        const double figure = figures[ranking == QO_BY_QUALITY ? i : count - 1 - i];
        qo_line_to(plot, (double)i, figure);
        qo_line_to(plot, (double)i + 1, figure);
    }
    qo_line_end(plot);
    free(figures);
}

void qo_plot_ranking(qo_text *page, qo_ranking ranking, const qosopt_result *const *results,
                     const char *const *names, size_t count) {
    const char *caption = "CPU share of every task";
    qo_axis x = qo_axis_new(QO_WHOLE, "Tasks, worst first");
    qo_axis y = qo_axis_new(QO_PERCENT, "Share of a CPU");
    if (ranking == QO_BY_BANDWIDTH) {
        x.title = "Tasks, largest first";
        qo_axis_hold(&y, 0);
    } else if (ranking == QO_BY_MISS) {
        caption = "Miss rate of every task";
        y = qo_axis_new(QO_LOGARITHMIC, "Miss rate (log scale)");
    } else if (qo_qualities_are_probabilities(results[0])) {
        caption = "On-time rate of every task";
        y.title = "Jobs on time";
    } else {
        caption = "Quality of every task";
        y = qo_axis_new(QO_PLAIN, "Quality");
    }
    x.tight = true;
    qo_axis_hold(&x, 0);
    qo_axis_hold(&x, (double)results[0]->count);
    for (size_t i = 0; i < count; i++)
        for (size_t k = 0; results[i] && k < results[i]->count; k++)
            qo_axis_hold(&y, figure_of(ranking, &results[i]->reservations[k]));
    qo_plot plot = qo_plot_begin(page, caption, x, y);
    for (size_t i = 0; i < count; i++)
        if (results[i])
            draw_steps(&plot, ranking, results[i], i);
    qo_plot_end(&plot);
    if (names)
        qo_plot_key(page, names, count);
    qo_figure_end(page);
}
