/* One seeded run of a pool's jobs through the fair scheduler. */
#ifndef QO_POOL_RUN_H
#define QO_POOL_RUN_H

#include "pool/pool.h"

enum {
    QO_RUN_LENGTHS = 24
};

/* What a run needs to know of a member beyond the member itself. */
typedef struct qo_player {
    qo_job_margin margin;
    double load;                     /* of one copy, in CPUs */
    bool is_overloaded;              /* it is always busy, and none of its jobs counts */
    int64_t lengths[QO_RUN_LENGTHS]; /* of runs of late jobs, rising from 0 */
} qo_player;

/* Times are in nanoseconds. At the start of each epoch every copy takes a new phase and a new place
 * in its jobs, and keeps its backlog. Jobs count from `settle` after that, and from `warm_up` after
 * the start of the run. */
typedef struct qo_run_plan {
    const qo_cpu_pool *pool;
    const qo_player *players;
    double duration, epoch, settle, warm_up;
    double spell_span; /* the longest trace that has shared spells */
    uint64_t seed;
    size_t runs;
} qo_run_plan;

/* Of a member's streams together. */
typedef struct qo_tally {
    uint32_t jobs[QO_BLOCKS],
        late[QO_BLOCKS];           /* by the part of its trace, if it has a confidence */
    uint32_t runs[QO_RUN_LENGTHS]; /* late jobs whose run passes this length, and no later one */
} qo_tally;

/* Aligned copies are one stream. */
static inline size_t qo_streams_of(const qo_member *member) {
    return member->task->aligned ? 1 : member->count;
}

/* Adds to a tally for each member. False when out of memory. */
bool qo_run_pool(const qo_run_plan *plan, size_t run, qo_tally *tallies);

#endif
