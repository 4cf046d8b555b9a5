/* The backlog's recursion run over a sequence of jobs that repeats for ever. */
#ifndef QO_SOLVER_REPLAY_H
#define QO_SOLVER_REPLAY_H

#include "solver/problem.h"

/* Jobs in order, in grid steps. The arrays are borrowed. */
typedef struct qo_sequence {
    const double *times;
    qo_step_rule rule;       /* which gives them in steps, less `shortest` */
    const int32_t *periods;  /* server periods until the next release; NULL if always the same */
    const qo_blocks *blocks; /* the same times; NULL when `periods` is not */
    size_t count;
    int64_t shortest;
    int64_t total_time;    /* of those steps */
    int64_t total_periods; /* likewise, or the count times their one value */
    int64_t deadline_periods;
    int64_t split; /* as in a problem; only where `periods` is NULL */
} qo_sequence;

/* The trace of a periodic problem, as recorded. */
qo_sequence qo_recorded_sequence(const qosopt_problem *problem);

/* A replay in progress. Times are less the shortest, so the supply and the limit are too. */
typedef struct qo_replay {
    const qo_sequence *jobs;
    int64_t budget, lost, supply, limit;
    int64_t backlog;
} qo_replay;

/* Starts in the steady state, with `lost` steps less served between any two releases. False when
 * the backlog grows without end. */
bool qo_replay_start(qo_replay *replay, const qo_sequence *jobs, int64_t budget, int64_t lost);

/* The same from no backlog. */
bool qo_replay_begin(qo_replay *replay, const qo_sequence *jobs, int64_t budget, int64_t lost);

/* From now on every job takes this many steps longer. */
static inline void qo_replay_slow_down(qo_replay *replay, int64_t steps) {
    replay->lost += steps;
    replay->supply -= steps;
    replay->limit -= steps;
}

/* Whether the job is late. Call it for each job in turn. */
QO_INLINE bool qo_replay_serve(qo_replay *replay, size_t job) {
    const qo_sequence *const jobs = replay->jobs;
    const int64_t supply =
        jobs->periods ? jobs->periods[job] * replay->budget - replay->lost : replay->supply;
    const int64_t pending = replay->backlog + qo_steps_of(jobs->rule, jobs->times[job]);
    replay->backlog = pending > supply ? pending - supply : 0;
    return pending > replay->limit;
}

/* The share of late jobs, for a periodic problem with a trace. */
double qo_replay_miss(const qosopt_problem *problem, int64_t budget);

/* The number of late jobs in a row that end with the last job, which a new pass carries on from.
 * It is the count of jobs when all are late. */
int64_t qo_replay_final_run(qo_replay replay);

#endif
