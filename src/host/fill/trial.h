/* One count of copies, run for a while and judged. Times are in seconds. */
#ifndef QO_HOST_FILL_TRIAL_H
#define QO_HOST_FILL_TRIAL_H

#include "host/fill/group.h"

struct qosopt_trial {
    size_t copies;
    qosopt_trial_outcome outcome;
    size_t culprit;     /* the number of the worst copy */
    qo_judgement worst; /* of that copy */
    double length;
    double idle;   /* the share of the CPUs; NaN when the trial did not begin */
    double load;   /* of all the copies, in CPUs */
    double others; /* the share of the CPUs that went to other work */
    bool unseen;   /* much of their work was in threads too short-lived to follow */
    qo_line account;

    double *jobs; /* when it held */
    size_t job_count;
    double shared_spells;
};

/* What a copy must do. */
typedef struct qo_standard {
    double floor;
    double cpus;
    double lone_job;    /* the mean CPU time of a frame, alone */
    double lone_bursts; /* for each frame, alone; at most 1 */
} qo_standard;

/* A trial ends as soon as it holds after `least`, or can no longer hold by `most`. One that the end
 * of the run cuts short counts only if it has lasted `shortest`. */
typedef struct qo_trial_plan {
    size_t copies;
    double least, most, shortest;
} qo_trial_plan;

/* The `copies` of a trial that does not count is 0. */
qosopt_status qo_run_trial(qo_group *group, const qo_standard *standard, qo_trial_plan plan,
                           qosopt_trial *trial, qo_error *error);

#endif
