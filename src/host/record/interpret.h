/* From samples to jobs, with all that is known to be wrong with them. It reads no clock or file. */
#ifndef QO_HOST_RECORD_INTERPRET_H
#define QO_HOST_RECORD_INTERPRET_H

#include "base/text.h"
#include "host/record/periods.h"

typedef struct qo_recorded {
    qo_periods cut; /* its jobs are in nanoseconds */
    qosopt_time period;
    qosopt_time burst;          /* the time between bursts of work, or 0 */
    qosopt_time opening, close; /* left out before the first job, and after the last */
    int threads;
    double floor;
    qo_notes warnings;
} qo_recorded;

/* `period` is 0 to find it. Start `recorded` from {0}, and clear it even if this fails. */
qosopt_status qo_interpret(const qo_samples *samples, qosopt_time period, qo_recorded *recorded,
                           qo_error *error);
void qo_recorded_clear(qo_recorded *recorded);

#endif
