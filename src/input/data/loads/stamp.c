#include "input/data/loads/stamp.h"

#include "base/array.h"
#include "base/units.h"
#include "input/text/decimal.h"

#include <math.h>

static qo_stamp time_of_day(qo_span text) {
    const char *const colon = memchr(text.start, ':', qo_span_length(text));
    if (!colon || colon == text.start || !qo_is_digit(colon[-1]))
        return (qo_stamp){0};
    text.start = colon - 1 - (colon - 1 > text.start && qo_is_digit(colon[-2]));
    double parts[3] = {0};
    size_t count = 0;
    while (count < 3 && (count == 0 || qo_take(&text, ":")) && qo_take_number(&text, &parts[count]))
        count++;
    if (count < 2 || parts[0] > 24 || fabs(parts[1]) >= 60 || fabs(parts[2]) > 60)
        return (qo_stamp){0};
    const bool half_day = qo_has_prefix(text, "am") || qo_has_prefix(text, "pm");
    return (qo_stamp){3600 * parts[0] + 60 * parts[1] + parts[2], half_day ? 43200 : 86400};
}

qo_stamp qo_stamp_of(qo_span text) {
    qo_span rest = text;
    double number = 0;
    if (!qo_take_number(&rest, &number) || rest.start < rest.end)
        return time_of_day(text);
    /* From 2001 to 2100. */
    for (int step = 0; step < 4; step++) {
        const double seconds = number / pow(1000, step);
        if (seconds >= 1e9 && seconds < 4.1e9)
            return (qo_stamp){seconds, INFINITY};
    }
    return (qo_stamp){0};
}

void qo_stamps_add(qo_stamps *stamps, qo_stamp stamp) {
    if (stamp.cycle != 0 && stamp.cycle == stamps->last.cycle && stamps->count < QO_MOST_GAPS) {
        const double gap = fabs(remainder(stamp.seconds - stamps->last.seconds, stamp.cycle));
        stamps->gaps[stamps->count] = gap;
        stamps->count += gap >= 1e-3;
        stamps->repeats += gap < 1e-3;
    }
    stamps->last = stamp;
}

double qo_stamps_interval(qo_stamps *stamps) {
    if (stamps->count == 0)
        return 0;
    qo_sort_doubles(stamps->gaps, stamps->count);
    const double median = stamps->gaps[stamps->count / 2] * (double)QO_SECOND;
    const double step = pow(10, floor(log10(median)) - 2);
    return fmin(round(median / step) * step, (double)QO_MAX_TIME);
}
