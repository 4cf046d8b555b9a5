/* Reading the system's clocks. */
#ifndef QO_BASE_CLOCK_H
#define QO_BASE_CLOCK_H

#include "base/units.h"

#include <time.h>

static inline qosopt_time qo_read_clock(clockid_t clock) {
    struct timespec now = {0};
    clock_gettime(clock, &now);
    return now.tv_sec * QO_SECOND + now.tv_nsec;
}

static inline struct timespec qo_timespec(qosopt_time time) {
    return (struct timespec){.tv_sec = time / QO_SECOND, .tv_nsec = time % QO_SECOND};
}

/* On the monotonic clock. A signal may cut it short. */
static inline void qo_sleep_until(qosopt_time time) {
    const struct timespec until = qo_timespec(time);
    clock_nanosleep(CLOCK_MONOTONIC, TIMER_ABSTIME, &until, NULL);
}

#endif
