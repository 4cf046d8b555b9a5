#include "base/units.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

int64_t qo_round_up(double value) {
    const int64_t whole = (int64_t)value;
    return whole + (value - (double)whole > QO_SNAP * value);
}

int64_t qo_round_down(double value) {
    const int64_t whole = (int64_t)value;
    return whole + (value > (double)whole && (double)(whole + 1) - value <= QO_SNAP * value);
}

int64_t qo_gcd(int64_t a, int64_t b) {
    while (b != 0) {
        const int64_t rest = a % b;
        a = b;
        b = rest;
    }
    return a < 0 ? -a : a;
}

/* `label` holds a number with a decimal point. */
static qo_label trim_and_suffix(qo_label label, const char *suffix) {
    int length = (int)strlen(label.text);
    if (length + 1 == (int)sizeof label.text)
        return label; /* it was cut */
    while (label.text[length - 1] == '0')
        length--;
    return qo_label_of("%.*s%s", length - (label.text[length - 1] == '.'), label.text, suffix);
}

qo_label qo_label_of(const char *format, ...) {
    qo_label label;
    QO_WITH_ARGUMENTS(format, qo_vformat(label.text, sizeof label.text, format, arguments));
    return label;
}

qo_label qo_show_microseconds(qosopt_time time) {
    return trim_and_suffix(
        qo_label_of("%s%lld.%03lld", time < 0 ? "-" : "", llabs(time / QO_US), llabs(time % QO_US)),
        "");
}

qo_label qo_show_time(qosopt_time time) {
    if (time != 0 && time % QO_SECOND == 0)
        return qo_label_of("%" PRId64 "s", time / QO_SECOND);
    if (time != 0 && time % QO_MS == 0)
        return qo_label_of("%" PRId64 "ms", time / QO_MS);
    if (time != 0 && time < QO_US)
        return qo_label_of("%" PRId64 "ns", time);
    return qo_label_of("%sus", qo_show_microseconds(time).text);
}

qo_label qo_show_percent(double share, int decimals) {
    return trim_and_suffix(qo_label_of("%#.*f", decimals, 100 * share), "%");
}
