/* Reading the CPU time of any number of programs, in one loop and at the same moments. */
#ifndef QO_HOST_RECORD_SAMPLER_H
#define QO_HOST_RECORD_SAMPLER_H

#include "host/record/meter.h"
#include "host/record/samples.h"

#include <qosopt/verify.h>

/* Start from {0}, and open the meter. */
typedef struct qo_target {
    qo_meter meter;
    pid_t keeper; /* a process of our own among those measured, or 0 */
    qo_samples samples;

    qosopt_time last_reading;
    size_t searched; /* the step of the last search */
    size_t counted;  /* the step of the last count of throttlings and crowding */
    int64_t throttlings_before;
} qo_target;

/* The step for programs of this period, which is 0 when it is not known. */
qosopt_time qo_sampling_step(qosopt_time period);

/* Fills each target's samples, at four bytes a step, until the duration is over, every target has
 * ended or the watcher, which may be NULL, returns false. False when out of memory. */
bool qo_sample(qo_target *targets, size_t count, qosopt_time step, qosopt_time duration,
               qosopt_verify_watcher watcher, void *user);

/* Closes the meter, and frees the samples. */
void qo_target_clear(qo_target *target);

#endif
