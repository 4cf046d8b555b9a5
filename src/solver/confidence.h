/* What a trace establishes about the source that it was recorded from. */
#ifndef QO_SOLVER_CONFIDENCE_H
#define QO_SOLVER_CONFIDENCE_H

#include "solver/replay.h"

/* A trace's jobs in the order in which they are replayed. */
typedef struct qo_trace_sample {
    qo_sequence jobs;
    double mean_error; /* the standard error of the mean time, in grid steps */

    /* What a shuffled sample owns. */
    double *shuffled, *dealt;
    int32_t *periods;
    qo_blocks *blocks;
} qo_trace_sample;

/* For a problem whose times are a trace. With `shuffled`, and always under random arrivals, the
 * jobs are put in an order drawn from the task's seed. The problem must outlive the sample. */
qosopt_status qo_trace_sample_init(qo_trace_sample *sample, const qosopt_problem *problem,
                                   bool shuffled, qo_error *error);
void qo_trace_sample_clear(qo_trace_sample *sample);

/* A limit that the source's share of jobs that end more than `run` late ones in a row stays under,
 * with this confidence. A run of 0 gives the miss probability. It never rises with the budget. */
double qo_upper_confidence(const qo_trace_sample *sample, int64_t budget, int64_t run,
                           double confidence);

/* The same kind of limit on the mean of independent shares of late jobs, which are of so many jobs
 * in all. `shares` has room for one more. */
double qo_upper_share(double *shares, size_t count, double jobs, double confidence);

/* For a confidence of at least a half. */
double qo_normal_quantile(double confidence);

/* Fewer jobs than this often lack a kind of slow spell altogether. */
enum {
    QO_FEW_JOBS = 500
};

typedef struct qo_interval {
    double low, high;
} qo_interval;

/* A two-sided interval for the miss probability. With few jobs it allows for a whole block of late
 * ones that the trace happens to lack. */
qo_interval qo_miss_interval(const qo_trace_sample *sample, int64_t budget, double confidence);

/* The least upper limit that any budget gives with this many jobs, and the fewest jobs that can
 * give this limit. */
double qo_best_confidence(size_t jobs, double confidence);
double qo_jobs_to_establish(double miss, double confidence);

#endif
