/* A pool simulated in the plainest way, with nothing from the library but random numbers: at every
 * event the CPUs are shared out afresh, and every stream moves on. */
#ifndef TESTS_POOL_PLAIN_H
#define TESTS_POOL_PLAIN_H

#include "base/text.h"
#include "support/random.h"

/* The scenarios of tests take their paths from the source tree. */
#define PLAIN_TRACE "/proc/self/cwd/trace.csv"

/* Times are in milliseconds. A job's time is uniform from half to one and a half times its mean. */
typedef struct plain_task {
    int count, threads;
    double period, deadline;
    double mean;
    int gop;      /* every so many jobs one is heavy; or 0 */
    double heavy; /* its mean */
    bool aligned;
    double floor; /* the least share of jobs on time */
    double weight;
    const double *trace; /* in place of the means, played in a loop */
    int trace_jobs;
} plain_task;

typedef struct plain_figures {
    double miss;
    double long_runs; /* the share of jobs that end a run of more than two late ones */
} plain_figures;

/* The rate of each of some busy streams: its part by weight, but at most its threads. */
void plain_rates(const double *weights, const double *threads, int count, double cpus,
                 double *rates);

/* Over `rounds` draws of the phases, each of which runs for `duration` after a warm-up. */
void plain_simulate(const plain_task *tasks, int count, double cpus, int rounds, double duration,
                    plain_figures *figures);

/* Appends the task as an item of `tasks`. A trace is to be in PLAIN_TRACE. */
void plain_write(qo_text *yaml, const plain_task *task, const char *name, const char *more_keys);

#endif
