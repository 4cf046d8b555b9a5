/* The axes of a plot. */
#ifndef QO_REPORT_PAGE_AXIS_H
#define QO_REPORT_PAGE_AXIS_H

#include "base/text.h"

typedef enum qo_axis_kind {
    QO_PLAIN,
    QO_WHOLE,       /* ticks at whole numbers */
    QO_PERCENT,     /* of fractions */
    QO_DURATION,    /* of nanoseconds; the title gains the unit */
    QO_LOGARITHMIC, /* of probabilities; the foot also holds all that is less */
    QO_NAMED        /* ticks at `places`, or at 0, 1, 2, ... without them */
} qo_axis_kind;

typedef struct qo_axis {
    qo_axis_kind kind;
    const char *title;
    double low, high;
    bool tight;    /* does not grow to round ends */
    bool has_less; /* than a logarithmic axis shows */
    const char *const *names;
    const double *places;
    size_t count;
} qo_axis;

/* An empty axis, and making room on it for a value unless that is not finite. */
qo_axis qo_axis_new(qo_axis_kind kind, const char *title);
void qo_axis_hold(qo_axis *axis, double value);

enum {
    QO_MOST_TICKS = 16
};

typedef struct qo_ticks {
    size_t count;
    double at[QO_MOST_TICKS];
    char labels[QO_MOST_TICKS][64];
    size_t widest;    /* in characters */
    const char *unit; /* for the title; may be empty */
} qo_ticks;

/* Gives the axis its final ends. Ticks are at least `gap` of its length apart, and a further
 * `per_character` for each character of a name. */
qo_ticks qo_axis_settle(qo_axis *axis, double gap, double per_character);

/* From 0 at the low end to 1 at the high one. */
double qo_axis_fraction(const qo_axis *axis, double value);

/* Copies at most `most` characters, the last an ellipsis if it is cut, and returns how many. `size`
 * is over four times `most`. */
size_t qo_shorten(char *label, size_t size, const char *text, size_t most);

#endif
