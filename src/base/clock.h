/* Reading the system's clocks. */
#ifndef QO_BASE_CLOCK_H
#define QO_BASE_CLOCK_H

#include <qosopt/types.h>

#include <time.h>

qosopt_time qo_read_clock(clockid_t clock);

#endif
