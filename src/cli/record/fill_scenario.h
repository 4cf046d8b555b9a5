/* What filling the machine adds to a scenario, calibrated against `capacity`. */
#ifndef QO_CLI_RECORD_FILL_SCENARIO_H
#define QO_CLI_RECORD_FILL_SCENARIO_H

#include "cli/command.h"
#include "yaml/writer.h"

typedef struct qo_filled {
    const qosopt_fill *fill;
    size_t copies; /* that held */
    double scale;
    size_t capacity; /* of the task alone, at that scale */

    /* A limit that is not the CPU, or "": each copy uses `each` of it, in `unit`. */
    char limit[140];
    const char *unit;
    double each;
    bool untried; /* that limit is only the count that held */
} qo_filled;

/* Some count must have held. */
qo_filled qo_filled_from(const qosopt_fill *fill);

/* Sets the limit of the task `name`, unless the copies ran out of CPU. */
void qo_find_limit(qo_filled *filled, const char *name);

/* How much of it the copies that held took. */
static inline double qo_limit_of(const qo_filled *filled) {
    return filled->each * (double)filled->copies;
}

/* Into a task that has its name and pace. */
void qo_write_filled_task(qo_yaml *yaml, const qo_filled *filled, qosopt_time period,
                          const char *trace);

/* Sets a scale, and a limit if need be, with which the copies that held fit, and no more. The
 * scale covers the slowest trial, and goes no further than `usual_scale` when there is a limit
 * already. `scenario` has only the task `name`, and its trace is in `folder`. */
qo_exit qo_calibrate(const qo_call *call, const char *scenario, const char *folder,
                     const char *name, double usual_scale, qo_filled *filled);

/* Says what was calibrated, and what the scenario `old`, unless it is empty, lacks for it. */
void qo_explain_filled(const qo_call *call, const qo_filled *filled, const qo_text *old);

#endif
