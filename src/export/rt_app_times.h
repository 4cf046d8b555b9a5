/* Reservations in the whole microseconds that rt-app takes. A longer runtime and a shorter period
 * can only help the task, but they take more of its CPU. */
#ifndef QO_EXPORT_RT_APP_TIMES_H
#define QO_EXPORT_RT_APP_TIMES_H

#include "export/export.h"

static inline int64_t qo_microseconds_above(qosopt_time time) {
    return (time + QO_US - 1) / QO_US;
}

static inline int64_t qo_microseconds_below(qosopt_time time) {
    return time / QO_US;
}

/* Refuses times that overflow in rt-app, and rounding that breaks the cap or a kernel rule. */
qosopt_status qo_check_rt_app_times(const qo_exporter *exporter);

#endif
