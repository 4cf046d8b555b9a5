/* The jobs of a task in a pool: its trace in order, or draws from its distributions. */
#ifndef QO_POOL_SOURCE_H
#define QO_POOL_SOURCE_H

#include "solver/jobs.h"

/* Times are in nanoseconds. Any number of threads may read one. */
typedef struct qo_source {
    const qo_distribution *trace; /* or NULL */
    bool in_order;
    double period; /* 0 with random arrivals */

    /* With `shared_spells`: the load of the second around each job over the mean load, and the job
     * at which that is greatest. */
    float *spells;
    size_t slowest;

    qosopt_problem problem; /* with `drawn`, unless the trace is all that there is to draw */
    qo_jobs *drawn;

    double mean_work, mean_gap;
    double mean_error;    /* the standard error of a trace's mean */
    double memory;        /* the time over which the order of the jobs matters */
    double longest_spell; /* in jobs: the pool sets it, by spell.h */
} qo_source;

static inline double qo_time_in_trace(const qo_distribution *trace, size_t job) {
    return trace->trace[job] * trace->scale + trace->overhead;
}

/* It is to be cleared even if this fails. */
qosopt_status qo_source_init(qo_source *source, const qo_task *task, qo_error *error);
void qo_source_clear(qo_source *source);

/* One copy's place in a source. */
typedef struct qo_source_cursor {
    qo_job_cursor draws;
    size_t position;      /* in the trace */
    size_t spell;         /* the place that all copies share */
    double shared, own;   /* the weights of the two places' spells */
    size_t last_position; /* what the last job is put down to: `spell` if it has one */
} qo_source_cursor;

/* Moves to a random place, from the seed. `since_slowest` is the time from the slowest spell. */
void qo_source_jump(const qo_source *source, qo_source_cursor *cursor, uint64_t seed,
                    double since_slowest);

/* The work of the next job, and the time from its release to the following one. */
double qo_source_next(const qo_source *source, qo_source_cursor *cursor, double *gap);

#endif
