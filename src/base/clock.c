#include "base/clock.h"

#include "base/units.h"

qosopt_time qo_read_clock(clockid_t clock) {
    struct timespec now = {0};
    clock_gettime(clock, &now);
    return now.tv_sec * QO_SECOND + now.tv_nsec;
}
