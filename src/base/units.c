#include "base/units.h"

#include "base/text.h"

#include <inttypes.h>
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

/* `label` holds a number of `length` characters with a decimal point. */
static void trim_and_suffix(qo_label *label, size_t length, const char *suffix) {
    if (length >= sizeof label->text)
        return;
    while (label->text[length - 1] == '0')
        length--;
    if (label->text[length - 1] == '.')
        length--;
    qo_format(label->text + length, sizeof label->text - length, "%s", suffix);
}

qo_label qo_label_of(const char *format, ...) {
    qo_label label;
    QO_WITH_ARGUMENTS(format, qo_vformat(label.text, sizeof label.text, format, arguments));
    return label;
}

qo_label qo_show_time(qosopt_time time) {
    if (time != 0 && time % QO_SECOND == 0)
        return qo_label_of("%" PRId64 "s", time / QO_SECOND);
    if (time != 0 && time % QO_MS == 0)
        return qo_label_of("%" PRId64 "ms", time / QO_MS);
    if (time != 0 && time < QO_US)
        return qo_label_of("%" PRId64 "ns", time);
    qo_label label = qo_label_of("%" PRId64 ".%03" PRId64, time / QO_US, time % QO_US);
    trim_and_suffix(&label, strlen(label.text), "us");
    return label;
}

qo_label qo_show_percent(double share, int decimals) {
    qo_label label;
    trim_and_suffix(&label,
                    qo_format(label.text, sizeof label.text, "%#.*f", decimals, 100 * share), "%");
    return label;
}
