/* Runs of late jobs. A job's run is the number of late jobs in a row that end with it, or 0. */
#ifndef QO_SOLVER_RUNS_H
#define QO_SOLVER_RUNS_H

#include "solver/confidence.h"

/* The least run that all but a share `tail` of the jobs stay within is sought up to `most`. */
typedef struct qo_run_query {
    int64_t budget;
    double tail;
    int64_t most;
    bool any; /* any run up to `most` that they stay within will do */
} qo_run_query;

/* Each gives QO_UNBOUNDED when it finds none, and never less than the truth. */

/* For a problem's distributions, in the steady state. */
qosopt_status qo_model_run(const qosopt_problem *problem, qo_run_query query, qo_scratch scratch,
                           int64_t *run, qo_error *error);

/* For a trace repeated for ever. */
qosopt_status qo_recorded_run(const qosopt_problem *problem, qo_run_query query, int64_t *run,
                              qo_error *error);

/* For a trace's source, with this confidence. Where the trace is too short to establish so small a
 * tail, for the smallest that it can. */
int64_t qo_established_run(const qo_trace_sample *sample, qo_run_query query, double confidence);

#endif
