/* The recursion run over a trace that repeats for ever. */
#ifndef QO_SOLVER_REPLAY_H
#define QO_SOLVER_REPLAY_H

#include "solver/problem.h"

/* For a periodic problem with a trace. */
double qo_replay_miss(const qosopt_problem *problem, int64_t budget);

/* A 95% interval for the miss rate of the process that made the trace. */
typedef struct qo_interval {
    double low, high;
} qo_interval;

/* Resamples blocks of jobs long enough to hold whole spells of backlog. */
qo_interval qo_replay_interval(const qosopt_problem *problem, int64_t budget);

#endif
