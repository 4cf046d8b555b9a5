/* Giving schedules their decoders, and scoring what they showed. */
#ifndef QO_HOST_VERIFY_STREAMS_H
#define QO_HOST_VERIFY_STREAMS_H

#include "host/verify/schedule.h"
#include "model/verification.h"

/* Start from {0}. */
typedef struct qo_streams {
    void *library;
    const qo_video_module *module;
    struct qo_video_sequence **sequences; /* for each of the scenario's tasks, or NULL */
    size_t count;
} qo_streams;

/* Reads the clip of every task that has one. To be cleared even if this fails. */
qosopt_status qo_streams_load(qo_streams *streams, const qosopt_scenario *scenario,
                              qosopt_time duration, qo_error *error);
void qo_streams_clear(qo_streams *streams);

/* Detach even if attaching fails. */
qosopt_status qo_streams_attach(const qo_streams *streams, const qosopt_scenario *scenario,
                                qo_schedules *schedules, qo_error *error);
void qo_streams_detach(qo_schedules *schedules);

/* Sets the PSNR of each decoded trial. */
qosopt_status qo_streams_score(const qo_streams *streams, const qosopt_scenario *scenario,
                               const qo_schedules *schedules, qo_trial *trials, qo_error *error);

#endif
