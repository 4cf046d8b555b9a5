/* A problem's jobs one after another, drawn from a seed. */
#ifndef QO_SOLVER_JOBS_H
#define QO_SOLVER_JOBS_H

#include "base/random.h"
#include "solver/problem.h"

typedef struct qo_jobs qo_jobs;

/* NULL when out of memory. The problem must outlive it. Any number of cursors may share it. */
qo_jobs *qo_jobs_new(const qosopt_problem *problem);
void qo_jobs_free(qo_jobs *jobs);

typedef struct qo_job_cursor {
    qo_random random;
    bool in_order;
    size_t position; /* the mode, or the job of the trace */
} qo_job_cursor;

/* With `in_order`, a trace is played as recorded, over and over, and not drawn from. */
qo_job_cursor qo_jobs_start(const qo_jobs *jobs, bool in_order);

/* The same with a seed of its own, and never in order. */
qo_job_cursor qo_jobs_start_at(const qo_jobs *jobs, uint64_t seed);

/* Of the times between releases, as they are drawn. */
double qo_jobs_mean_gap(const qo_jobs *jobs);

/* On the problem's grid. */
typedef struct qo_drawn_job {
    qosopt_time work;
    qosopt_time gap; /* until the next release */
} qo_drawn_job;

qo_drawn_job qo_jobs_next(const qo_jobs *jobs, qo_job_cursor *cursor);

#endif
