#include "report/page/axis.h"

#include "base/unicode.h"
#include "base/units.h"

#include <math.h>
#include <string.h>

enum {
    LONGEST_NAME = 14
};

static const double LEAST_SHOWN = 1e-9;

qo_axis qo_axis_new(qo_axis_kind kind, const char *title) {
    return (qo_axis){.kind = kind, .title = title, .low = INFINITY, .high = -INFINITY};
}

void qo_axis_hold(qo_axis *axis, double value) {
    if (!isfinite(value))
        return;
    if (axis->kind == QO_LOGARITHMIC && value < LEAST_SHOWN) {
        axis->has_less = true;
        return;
    }
    axis->low = fmin(axis->low, value);
    axis->high = fmax(axis->high, value);
}

double qo_axis_fraction(const qo_axis *axis, double value) {
    const double fraction =
        axis->kind == QO_LOGARITHMIC
            ? log(fmax(value, axis->low) / axis->low) / log(axis->high / axis->low)
            : (value - axis->low) / (axis->high - axis->low);
    return fmin(fmax(fraction, 0), 1);
}

size_t qo_shorten(char *label, size_t size, const char *text, size_t most) {
    const char *cut = text;
    const char *end = text;
    size_t length = 0;
    for (; *end && length < most; length++) {
        cut = end;
        qo_next_character(&end);
    }
    qo_format(label, size, "%.*s%s", (int)((*end ? cut : end) - text), text, *end ? "…" : "");
    return length;
}

static void add_tick(qo_ticks *ticks, double at, const char *label) {
    if (ticks->count == QO_MOST_TICKS)
        return;
    const size_t length =
        qo_shorten(ticks->labels[ticks->count], sizeof *ticks->labels, label, LONGEST_NAME);
    ticks->widest = length > ticks->widest ? length : ticks->widest;
    ticks->at[ticks->count++] = at;
}

static void settle_logarithmic(qo_axis *axis, double gap, qo_ticks *ticks) {
    if (axis->low > axis->high)
        axis->low = axis->high = 1;
    const int top = (int)ceil(log10(axis->high) - 1e-9);
    const int least = (int)floor(log10(axis->low) + 1e-9);
    const int decades = top - least + (axis->has_less || least == top);
    const int step = (int)ceil(decades * gap);
    const int foot = top - (decades + step - 1) / step * step;
    axis->low = pow(10, foot);
    axis->high = pow(10, top);
    for (int power = foot; power <= top; power += step) {
        const char *const sign = power == foot && axis->has_less ? "≤" : "";
        const qo_label label = power < -3 ? qo_label_of("%s1e%d", sign, power)
                                          : qo_label_of("%s%g", sign, pow(10, power));
        add_tick(ticks, pow(10, power), label.text);
        for (int times = 2; decades == 1 && power == foot && times <= 5; times += 3)
            add_tick(ticks, times * axis->low, qo_label_of("%g", times * axis->low).text);
    }
}

static double round_step(double least) {
    const double power = pow(10, floor(log10(least)));
    const double ratio = least / power - 1e-9;
    return power * (ratio <= 1 ? 1 : ratio <= 2 ? 2 : ratio <= 5 ? 5 : 10);
}

static void widen_point(qo_axis *axis) {
    if (axis->low > axis->high)
        axis->low = axis->high = 0;
    const double size = fmax(fabs(axis->low), fabs(axis->high));
    if (axis->high - axis->low > fmax(size * 1e-5, 1e-100))
        return;
    const double margin = size > 1e-100 ? size / 50 : 1;
    if (axis->low != 0)
        axis->low -= margin;
    if (axis->kind != QO_PERCENT || axis->high > 1 || axis->high + margin <= 1)
        axis->high += margin;
}

static void settle_linear(qo_axis *axis, double gap, qo_ticks *ticks) {
    static const char *const units[] = {"ns", "µs", "ms", "s"};
    widen_point(axis);
    double step = round_step(axis->high * gap - axis->low * gap);
    step = axis->kind == QO_WHOLE ? fmax(step, 1) : step;
    if (!axis->tight) {
        axis->low = floor(axis->low / step + 1e-9) * step;
        axis->high = ceil(axis->high / step - 1e-9) * step;
    }
    double unit = axis->kind == QO_PERCENT ? 0.01 : 1;
    if (axis->kind == QO_DURATION) {
        const int thousands = (axis->high >= 2e3) + (axis->high >= 2e6) + (axis->high >= 2e9);
        unit = pow(1e3, thousands);
        ticks->unit = units[thousands];
    }
    const double first = ceil(axis->low / step - 1e-9);
    for (int i = 0; i < QO_MOST_TICKS && (first + i - 1e-9) * step <= axis->high; i++) {
        const double at = (first + i) * step;
        add_tick(ticks, at,
                 qo_label_of("%.8g%s", at / unit + 0.0, axis->kind == QO_PERCENT ? "%" : "").text);
    }
}

static void settle_named(qo_axis *axis, double gap, double per_character, qo_ticks *ticks) {
    widen_point(axis);
    size_t widest = 0;
    for (size_t i = 0; i < axis->count; i++)
        widest = strlen(axis->names[i]) > widest ? strlen(axis->names[i]) : widest;
    const double room = gap + per_character * fmin((double)widest, LONGEST_NAME);
    /* Every first, second, fifth or tenth value is likelier to be a round one. */
    const size_t stride = (size_t)round_step(fmax(1, room * (double)(axis->count - 1)));
    double last = -1;
    for (size_t i = 0; i < axis->count; i += stride) {
        const double place = axis->places ? axis->places[i] : (double)i;
        const double fraction = qo_axis_fraction(axis, place);
        if (fabs(fraction - last) < room * 0.8)
            continue;
        add_tick(ticks, place, axis->names[i]);
        last = fraction;
    }
}

qo_ticks qo_axis_settle(qo_axis *axis, double gap, double per_character) {
    qo_ticks ticks = {.unit = ""};
    if (axis->kind == QO_LOGARITHMIC)
        settle_logarithmic(axis, gap, &ticks);
    else if (axis->kind == QO_NAMED)
        settle_named(axis, gap / 2, per_character, &ticks);
    else
        settle_linear(axis, gap, &ticks);
    return ticks;
}
