#include "base/number.h"

#include <float.h>
#include <inttypes.h>
#include <locale.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

/* Below this, the powers of ten that scale a value would overflow. */
static const double TINY = 1e-290;

static bool reads_back(const char *text, double value) {
    const locale_t plain = newlocale(LC_ALL_MASK, "C", (locale_t)0);
    if (!plain)
        return false;
    const bool same = strtod_l(text, NULL, plain) == value;
    freelocale(plain);
    return same;
}

qo_label qo_show_exact(double value) {
    qo_label label;
    /* %g drops trailing zeros, so DBL_DIG digits also find every shorter form of a normal value. */
    for (int digits = isnormal(value) ? DBL_DIG : 1; digits <= DBL_DECIMAL_DIG; digits++) {
        qo_format(label.text, sizeof label.text, "%.*g", digits, value == 0 ? 0 : value);
        if (reads_back(label.text, value))
            break;
    }
    return label;
}

static double round_magnitude(double value, int digits, qo_direction direction) {
    if (value < TINY)
        return direction == QO_UPWARD && value > 0 ? TINY : 0;
    const double scale = pow(10, digits - 1 - floor(log10(value)));
    if (direction == QO_UPWARD)
        return (double)qo_round_up(value * scale) / scale;
    const double rounded = (double)qo_round_down(value * scale) / scale;
    return value < 1 && rounded >= 1 ? 1 - pow(10, -digits) : rounded;
}

qo_label qo_show_digits(double value, int digits, qo_direction direction) {
    double rounded = value;
    if (isfinite(value) && value < 0)
        rounded =
            0 - round_magnitude(-value, digits, direction == QO_UPWARD ? QO_DOWNWARD : QO_UPWARD);
    else if (isfinite(value))
        rounded = round_magnitude(value, digits, direction);
    return qo_label_of("%.*g", fabs(rounded) >= 1 ? 9 : digits, rounded);
}

static int64_t power_of_ten(int exponent) {
    int64_t power = 1;
    while (exponent-- > 0)
        power *= 10;
    return power;
}

/* `count` is in units of the last decimal. */
static qo_label show_fixed_percent(int64_t count, int decimals) {
    const int64_t unit = power_of_ten(decimals);
    return qo_label_of("%" PRId64 ".%0*" PRId64 "%%", count / unit, decimals, count % unit);
}

qo_label qo_show_probability(double probability, int decimals) {
    if (probability >= 1)
        return (qo_label){"100%"};
    const int64_t whole = power_of_ten(decimals + 2);
    const int64_t count = qo_round_down(fmax(probability, 0) * (double)whole);
    return show_fixed_percent(count < whole ? count : whole - 1, decimals);
}

int qo_probability_decimals(double miss) {
    int decimals = 2;
    while (decimals < 6 && miss > 0 && miss * (double)power_of_ten(decimals + 2) < 1)
        decimals++;
    return decimals;
}

qo_label qo_show_interval_top(double miss, double miss_error, int decimals) {
    if (!(miss_error > 1e-8))
        return (qo_label){""};
    return miss_error >= miss ? (qo_label){"100%"}
                              : qo_show_share(1 - miss + miss_error, decimals, QO_UPWARD);
}

qo_label qo_show_miss(double miss) {
    return qo_show_digits(miss, 3, QO_UPWARD);
}

qo_label qo_show_odds(double miss) {
    if (miss < QO_TOO_RARE)
        return miss <= 0 ? (qo_label){"never"} : (qo_label){"under 1 in a billion"};
    const double jobs = 1 / miss;
    const double rounded = round_magnitude(jobs, jobs < 100 ? 2 : 3, QO_DOWNWARD);
    if (rounded < 999.5)
        return qo_label_of("1 in %.3g", rounded);
    if (rounded < 0.9995e6)
        return qo_label_of("1 in %ld,%03ld", lround(rounded) / 1000, lround(rounded) % 1000);
    return rounded < 0.9995e9 ? qo_label_of("1 in %.3g million", rounded / 1e6)
                              : (qo_label){"1 in a billion"};
}

qo_label qo_show_cpus(double cpus, qo_direction direction) {
    /* As with shares, the error is absolute. */
    const double parts = round(cpus * (double)QO_WHOLE_CPU) / (double)QO_WHOLE_CPU;
    if (parts > 0 && parts < 0.001)
        return direction == QO_UPWARD ? (qo_label){"0.001 CPUs"} : (qo_label){"0 CPUs"};
    const qo_label count = qo_show_digits(parts, parts < 1000 ? 3 : 6, direction);
    return qo_label_of("%s CPU%s", count.text, strcmp(count.text, "1") == 0 ? "" : "s");
}

qo_label qo_show_share(double share, int decimals, qo_direction direction) {
    /* Shares are sums and differences, whose error is absolute: take the nearest whole part. */
    const int64_t parts = llround(fmin(fmax(share, 0), 1e6) * (double)QO_WHOLE_CPU);
    const int64_t step = QO_WHOLE_CPU / power_of_ten(decimals + 2);
    const int64_t count = (parts + (direction == QO_UPWARD ? step - 1 : 0)) / step;
    return show_fixed_percent(count + (direction == QO_UPWARD && count == 0 && share > 0),
                              decimals);
}

qo_label qo_show_percent_up(double share, int decimals) {
    const double scale = (double)power_of_ten(decimals + 2);
    return qo_show_percent((double)qo_round_up(share * scale) / scale, decimals);
}

qo_label qo_show_freeze(qosopt_time freeze) {
    if (freeze == 0 || freeze == QO_UNBOUNDED)
        return freeze == 0 ? (qo_label){"none"} : (qo_label){"unbounded"};
    const bool seconds = freeze >= QO_SECOND;
    return qo_label_of(
        "%s%s",
        qo_show_digits((double)freeze / (double)(seconds ? QO_SECOND : QO_MS), 3, QO_UPWARD).text,
        seconds ? "s" : "ms");
}
