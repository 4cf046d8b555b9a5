#include "base/context.h"
#include "base/units.h"
#include "host/verify/run.h"

#include <stdlib.h>

enum {
    MOST_BUSY_THREADS = 4096
};

qosopt_run *qosopt_run_new(void) {
    qosopt_run *const run = malloc(sizeof *run);
    if (run)
        *run = (qosopt_run){.duration = QOSOPT_DEFAULT_DURATION};
    return run;
}

void qosopt_run_free(qosopt_run *run) {
    free(run);
}

qosopt_status qosopt_run_set(qosopt_context *context, qosopt_run *run, qosopt_run_setting setting,
                             int64_t value) {
    const qo_place nowhere = {0};
    switch (setting) {
    case QOSOPT_RUN_DURATION:
        if (value <= 0 || value > QOSOPT_LONGEST_DURATION)
            return qo_bad_input(&context->error, nowhere, "a run must last from 1ns to %s",
                                qo_show_time(QOSOPT_LONGEST_DURATION).text);
        run->duration = value;
        return QOSOPT_OK;
    case QOSOPT_RUN_BUSY_THREADS:
        if (value < 0 || value > MOST_BUSY_THREADS)
            return qo_bad_input(&context->error, nowhere,
                                "a run may have from 0 to %d busy threads", MOST_BUSY_THREADS);
        run->busy_threads = (int)value;
        return QOSOPT_OK;
    case QOSOPT_RUN_UNRESERVED:
        run->unreserved = value != 0;
        return QOSOPT_OK;
    default:
        return qo_bad_input(&context->error, nowhere, "there is no run setting %d", (int)setting);
    }
}

void qosopt_run_set_watcher(qosopt_run *run, qosopt_verify_watcher watcher, void *user) {
    run->watcher = watcher;
    run->user = user;
}
