#include "report/page/plot.h"

#include "report/page/html.h"

#include <math.h>

enum {
    WIDTH = 380,
    HEIGHT = 200
};

static const double CHARACTER = 6; /* a little over the width of a digit */

double qo_plot_x(const qo_plot *plot, double value) {
    return plot->left + qo_axis_fraction(&plot->x, value) * (plot->right - plot->left);
}

double qo_plot_y(const qo_plot *plot, double value) {
    return plot->bottom - qo_axis_fraction(&plot->y, value) * (plot->bottom - plot->top);
}

static void draw_text(qo_text *page, const char *style, double x, double y, const char *text) {
    qo_text_printf(page, "<text class=\"%s\" x=\"%.1f\" y=\"%.1f\">", style, x, y);
    qo_html_say(page, "%s", text);
    qo_text_puts(page, "</text>\n");
}

static void draw_stroke(qo_text *page, const char *style, double x0, double y0, double x1,
                        double y1) {
    qo_text_printf(page, "<path class=\"%s\" d=\"M%.1f %.1fL%.1f %.1f\"/>", style, x0, y0, x1, y1);
}

static void draw_title(qo_text *page, const char *title, const char *unit, size_t most, double x,
                       double y) {
    char brief[256];
    char whole[sizeof brief + 8];
    qo_shorten(brief, sizeof brief, title, most);
    qo_format(whole, sizeof whole, "%s%s%s%s", brief, *unit ? " (" : "", unit, *unit ? ")" : "");
    draw_text(page, "mid", x, y, whole);
}

static void draw_axes(const qo_plot *plot, const qo_ticks *across, const qo_ticks *up) {
    qo_text *const page = plot->page;
    for (size_t i = 0; i < up->count; i++) {
        const double y = qo_plot_y(plot, up->at[i]);
        draw_stroke(page, "grid", plot->left, y, plot->right, y);
        draw_text(page, "end", plot->left - 5, y + 3.5, up->labels[i]);
    }
    for (size_t i = 0; i < across->count; i++) {
        const double x = qo_plot_x(plot, across->at[i]);
        draw_stroke(page, "frame", x, plot->bottom, x, plot->bottom + 4);
        draw_text(page, "mid", x, plot->bottom + 15, across->labels[i]);
    }
    qo_text_printf(page, "<path class=\"frame\" d=\"M%.1f %.1fV%.1fH%.1f\"/>\n", plot->left,
                   plot->top, plot->bottom, plot->right);
    draw_title(page, plot->x.title, across->unit, 55, (plot->left + plot->right) / 2, HEIGHT - 5);
    qo_text_puts(page, "<g transform=\"rotate(-90)\">");
    draw_title(page, plot->y.title, up->unit, 31, -(plot->top + plot->bottom) / 2, 10);
    qo_text_puts(page, "</g>\n");
}

qo_plot qo_plot_begin(qo_text *page, const char *caption, qo_axis x, qo_axis y) {
    qo_plot plot = {.page = page, .x = x, .y = y, .top = 14, .bottom = HEIGHT - 35};
    const qo_ticks up = qo_axis_settle(&plot.y, 0.16, 0);
    plot.left = fmax(54, 22 + CHARACTER * (double)up.widest);
    const qo_ticks across = qo_axis_settle(&plot.x, 0.125, CHARACTER / (WIDTH - plot.left - 40));
    plot.right = WIDTH - fmax(14, CHARACTER * (double)across.widest / 2);
    qo_text_puts(page, "<figure>");
    qo_html_element(page, "figcaption", "%s", caption);
    qo_text_printf(page, "<svg viewBox=\"0 0 %d %d\" role=\"img\" aria-label=\"", WIDTH, HEIGHT);
    qo_html_say(page, "%s: %s against %s", caption, y.title, x.title);
    qo_text_puts(page, "\">\n");
    draw_axes(&plot, &across, &up);
    return plot;
}

void qo_plot_end(const qo_plot *plot) {
    qo_text_puts(plot->page, "</svg>\n");
}

void qo_figure_end(qo_text *page) {
    qo_text_puts(page, "</figure>\n");
}

void qo_line_begin(qo_plot *plot, size_t series) {
    qo_text_printf(plot->page, "<path class=\"line s%zu\" d=\"", series);
    plot->pen_down = false;
}

void qo_line_to(qo_plot *plot, double x, double y) {
    if (isnan(x) || isnan(y)) {
        plot->pen_down = false;
        return;
    }
    const double across = qo_plot_x(plot, x);
    const double down = qo_plot_y(plot, y);
    /* Steps too small to see would only make the file large. */
    if (plot->pen_down && fabs(across - plot->pen_x) < 0.3 && fabs(down - plot->pen_y) < 0.3)
        return;
    qo_text_printf(plot->page, "%c%.1f %.1f", plot->pen_down ? 'L' : 'M', across, down);
    plot->pen_down = true;
    plot->pen_x = across;
    plot->pen_y = down;
}

void qo_line_end(const qo_plot *plot) {
    qo_text_puts(plot->page, "\"/>\n");
}

void qo_plot_dot(const qo_plot *plot, size_t series, double x, double y) {
    if (!isnan(y))
        qo_text_printf(plot->page,
                       "<circle class=\"fill s%zu\" cx=\"%.1f\" cy=\"%.1f\" r=\"2.2\"/>", series,
                       qo_plot_x(plot, x), qo_plot_y(plot, y));
}

void qo_plot_box(const qo_plot *plot, const char *style, double x0, double x1, double y0,
                 double y1) {
    qo_text_printf(plot->page, "<path class=\"%s\" d=\"M%.1f %.1fH%.1fV%.1fH%.1fz\"/>\n", style,
                   qo_plot_x(plot, x0), qo_plot_y(plot, y0), qo_plot_x(plot, x1),
                   qo_plot_y(plot, y1), qo_plot_x(plot, x0));
}

void qo_plot_choice(const qo_plot *plot, double x, double y, const char *label) {
    qo_plot_named(plot, x, y, label, true);
}

void qo_plot_named(const qo_plot *plot, double x, double y, const char *name, bool is_chosen) {
    if (isnan(y))
        return;
    const double across = qo_plot_x(plot, x);
    const double down = qo_plot_y(plot, y);
    const bool leftward = across > plot->right - 110;
    /* Qualities rise and miss rates fall, so this side is clear of the curve. */
    const bool above = (plot->y.kind == QO_LOGARITHMIC) != leftward || down > plot->bottom - 18;
    static const char *const styles[2][2] = {{"", "end"}, {"halo", "halo end"}};
    qo_text_printf(plot->page, "<circle class=\"%s\" cx=\"%.1f\" cy=\"%.1f\" r=\"%s\"/>",
                   is_chosen ? "chosen" : "fill s0", across, down, is_chosen ? "4" : "2.2");
    draw_text(plot->page, styles[is_chosen][leftward], across + (leftward ? -7 : 7),
              down + (above ? -5 : 14), name);
}

void qo_plot_level(const qo_plot *plot, double y, const char *label) {
    if (isnan(y))
        return;
    const double down = qo_plot_y(plot, y);
    draw_stroke(plot->page, "rule", plot->left, down, plot->right, down);
    const bool below = plot->y.kind == QO_LOGARITHMIC && down < plot->bottom - 14;
    draw_text(plot->page, "halo", plot->left + 4, down + (below ? 12 : -4), label);
}

void qo_plot_limit(const qo_plot *plot, double x, const char *label) {
    if (isnan(x))
        return;
    const double across = qo_plot_x(plot, x);
    const bool leftward = across > (plot->left + plot->right) / 2;
    draw_stroke(plot->page, "rule", across, plot->top - 11, across, plot->bottom);
    draw_text(plot->page, leftward ? "halo end" : "halo", across + (leftward ? -4 : 4),
              plot->top - 4, label);
}

void qo_draw_cross(qo_text *page, double x, double y, double radius) {
    const double side = 2 * radius;
    qo_text_printf(page, "<path class=\"cross\" d=\"M%.1f %.1fl%.1f %.1fm0 %.1fl%.1f %.1f\"/>\n",
                   x - radius, y - radius, side, side, -side, -side, side);
}

void qo_plot_key(qo_text *page, const char *const *names, size_t count) {
    qo_text_puts(page, "<p class=key>");
    for (size_t i = 0; i < count; i++) {
        if (!names[i])
            continue;
        qo_text_printf(page,
                       "<span><svg width=\"28\" height=\"12\">"
                       "<path class=\"line s%zu\" d=\"M0 6H28\"/></svg>",
                       i);
        qo_html_element(page, "bdi", "%s", names[i]);
        qo_text_puts(page, "</span>");
    }
    qo_text_puts(page, "</p>\n");
}
