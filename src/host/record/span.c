#include "host/record/span.h"

#include "base/array.h"
#include "base/units.h"

enum {
    LONGEST_START_UP = 3 /* seconds */
};

double qo_mean_load(const float *used, size_t from, size_t to) {
    double sum = 0;
    for (size_t i = from; i < to; i++)
        sum += used[i];
    return to > from ? sum / (double)(to - from) : 0;
}

/* A second, or a little more if the load settles by then. An opening that stays busy is work. */
static size_t end_of_start_up(const float *used, size_t count, size_t second) {
    const size_t most = qo_fewer(count / 3, LONGEST_START_UP * second);
    const size_t least = qo_fewer(second, most);
    const double usual = qo_mean_load(used, most, qo_fewer(count, most + 10 * second));
    for (size_t end = least; end <= most && end + second / 4 <= count; end += second / 4) {
        const double load = qo_mean_load(used, end, end + second / 4);
        if (load < 1.5 * usual)
            return end;
    }
    return least;
}

/* Idle time at an end would thin out the jobs. It is told from a slow program's rest by being far
 * longer than any pause within the work. */
static void trim_idle_ends(const float *used, size_t second, qo_span *span) {
    const size_t bin = second / 10;
    const double idle = qo_mean_load(used, span->from, span->to) / 10;
    size_t first = span->to;
    size_t last = span->from;
    for (size_t at = span->from; at + bin <= span->to; at += bin) {
        if (qo_mean_load(used, at, at + bin) <= idle)
            continue;
        if (first < at && at - last > span->pause)
            span->pause = at - last;
        first = qo_fewer(first, at);
        last = at + bin;
    }
    /* Less than a second of work may be a single job, and its rest is then part of the period. */
    if (last < first + second)
        return;
    span->began_late = first - span->from > second + 2 * span->pause;
    span->stopped_early = span->to - last > second + 2 * span->pause;
    if (span->began_late)
        span->from = first;
    if (span->stopped_early)
        span->to = last - bin;
}

qo_span qo_working_span(const qo_samples *samples) {
    const size_t second = (size_t)(QO_SECOND / samples->step);
    qo_span span = {.to = samples->count};
    /* A program that ends flushes its queues first. */
    if (samples->ended)
        span.to -= qo_fewer(second / 2, span.to / 4);
    if (samples->fresh)
        span.from = end_of_start_up(samples->used, span.to, second);
    trim_idle_ends(samples->used, second, &span);
    return span;
}
