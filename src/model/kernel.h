/* What Linux, with its default settings, asks of SCHED_DEADLINE reservations. A budget is the
 * kernel's runtime, and a server period is both its deadline and its period. */
#ifndef QO_MODEL_KERNEL_H
#define QO_MODEL_KERNEL_H

#include "base/units.h"
#include "model/platform.h"

#define QO_KERNEL_MIN_RUNTIME ((qosopt_time)1024)
#define QO_KERNEL_MIN_PERIOD (100 * QO_US)
#define QO_KERNEL_MAX_PERIOD (4194304 * QO_US)

/* Admission counts in these units. Linux admits 95% of each CPU, less what its own servers book: 5%
 * from 6.12 to the last 6.x, and 10% in 7.0 and 7.1. */
enum {
    QO_KERNEL_WHOLE_CPU = 1 << 20,
    QO_KERNEL_LIMIT = QO_KERNEL_WHOLE_CPU * 95 / 100,
    QO_KERNEL_ONE_SERVER_LIMIT = QO_KERNEL_LIMIT - QO_KERNEL_WHOLE_CPU * 5 / 100,
    QO_KERNEL_TWO_SERVERS_LIMIT = QO_KERNEL_ONE_SERVER_LIMIT - QO_KERNEL_WHOLE_CPU * 5 / 100
};

/* floor(runtime * 2^20 / period). Rounding down means that reservations whose exact sum is at a
 * limit pass it. */
int64_t qo_kernel_units(qosopt_time runtime, qosopt_time period);

typedef enum qo_admission {
    QO_ADMITTED,
    QO_ADMITTED_AT_90, /* by a kernel that admits 90% */
    QO_ADMITTED_AT_95,
    QO_NOT_ADMITTED
} qo_admission;

#define QO_KERNEL_LIMITS                                                                           \
    "Linux 7.0 and 7.1 admit 85% of each CPU, 6.12 and later 6.x admit 90%, and other versions "   \
    "95%"

/* For one CPU that holds no other deadline task. */
qo_admission qo_kernel_admission(int64_t units);

/* Checks each reservation's times, and the load of each CPU. A load between 85% and 95% is a
 * warning. */
qosopt_status qo_check_reservations(const qosopt_result *result, qo_kernel_check *check,
                                    qo_error *error);

#endif
