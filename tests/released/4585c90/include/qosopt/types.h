/* What every other header needs: the export mark, time, and the outcome of a call. */
#ifndef QOSOPT_TYPES_H
#define QOSOPT_TYPES_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
#define QOSOPT_API extern "C" __attribute__((visibility("default")))
#else
#define QOSOPT_API __attribute__((visibility("default")))
#endif

/* Nanoseconds. */
typedef int64_t qosopt_time;

/* Whether a call worked. An infeasible scenario is an answer, not a failure: see result.h.
 * A call that fails leaves its output pointer NULL. Later releases may add values. */
typedef enum qosopt_status {
    QOSOPT_OK = 0,
    QOSOPT_BAD_INPUT = 1, /* the caller can mend it; the message says where and how */
    QOSOPT_NO_MEMORY = 2,
    QOSOPT_FAILED = 3 /* the system or a numerical method gave up */
} qosopt_status;

#endif
