/* Plots in SVG, all of one size, which suits a phone's width and half of a page's. */
#ifndef QO_REPORT_PAGE_PLOT_H
#define QO_REPORT_PAGE_PLOT_H

#include "report/page/axis.h"

enum {
    QO_SERIES = 6 /* that have a colour and a dash of their own */
};

typedef struct qo_plot {
    qo_text *page;
    qo_axis x, y;
    double left, right, top, bottom;
    bool pen_down;
    double pen_x, pen_y;
} qo_plot;

/* Opens a figure, and draws its axes. */
qo_plot qo_plot_begin(qo_text *page, const char *caption, qo_axis x, qo_axis y);

/* Ends the drawing. A key or a note may follow before qo_figure_end. */
void qo_plot_end(const qo_plot *plot);
void qo_figure_end(qo_text *page);

/* Where a value is drawn; those beyond an axis are at its end. */
double qo_plot_x(const qo_plot *plot, double value);
double qo_plot_y(const qo_plot *plot, double value);

/* A line, which breaks at NaN. */
void qo_line_begin(qo_plot *plot, size_t series);
void qo_line_to(qo_plot *plot, double x, double y);
void qo_line_end(const qo_plot *plot);

void qo_plot_dot(const qo_plot *plot, size_t series, double x, double y);
void qo_plot_box(const qo_plot *plot, const char *style, double x0, double x1, double y0,
                 double y1);

/* The chosen point, and dashed limits across and up the plot. NaN draws nothing. */
void qo_plot_choice(const qo_plot *plot, double x, double y, const char *label);
void qo_plot_level(const qo_plot *plot, double y, const char *label);
void qo_plot_limit(const qo_plot *plot, double x, const char *label);

/* A point with its name, drawn as the chosen one or else as a plain dot. */
void qo_plot_named(const qo_plot *plot, double x, double y, const char *name, bool is_chosen);

/* At a place in the drawing, not at values. */
void qo_draw_cross(qo_text *page, double x, double y, double radius);

/* Names the series from 0 on; a NULL name is left out. */
void qo_plot_key(qo_text *page, const char *const *names, size_t count);

#endif
