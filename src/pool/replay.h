/* A pool's miss probabilities and freezes, from independent runs of its jobs. */
#ifndef QO_POOL_REPLAY_H
#define QO_POOL_REPLAY_H

#include "pool/pool.h"

/* A guess takes a quarter of the work, and tells what the bounds are likely to be. It has random
 * numbers of its own, so a search by guesses cannot pick weights that are lucky for the bounds. */
typedef enum qo_replay_kind {
    QO_REPLAY_GUESS,
    QO_REPLAY_BOUND
} qo_replay_kind;

/* Sets the figures of every member. They depend on the pool alone, and not on the threads. */
qosopt_status qo_replay_pool(const qo_worker *worker, qo_cpu_pool *pool, qo_replay_kind kind);

static inline bool qo_is_large_pool(const qo_tuning *tuning, const qosopt_result *result) {
    return result->scenario->pooled && result->count >= tuning->large_pool;
}

/* For the searches that a report makes beside a result. In a large pool their replays are only as
 * long as the floors need, which gives looser bounds at the same confidence. */
qo_tuning qo_tuning_for_questions(const qo_tuning *usual, const qosopt_result *result);

/* Whether a floor of the member asks for rarer misses than a replay of this pool can establish. */
bool qo_is_too_rare(const qo_worker *worker, const qo_cpu_pool *pool, const qo_member *member);

/* The largest `long_runs` that meets the member's floor on freezes. */
double qo_allowed_long_runs(const qo_cpu_pool *pool, const qo_member *member);

#endif
