/* Choosing the weights of a pool, by guesses. Only their ratios matter to the pool, but they are
 * also the tasks' shares, and so add up to no more than its CPUs. */
#ifndef QO_POOL_WEIGHTS_H
#define QO_POOL_WEIGHTS_H

#include "pool/replay.h"

typedef enum qo_pool_aim {
    QO_BEST,  /* the scenario's objective */
    QO_SAFEST /* the widest margin over the floors */
} qo_pool_aim;

/* For a pool with a member for each task, starting from the shares that `isolated` gives those
 * tasks, in any numbers. `*holds` says whether the last guess met every floor, and may be NULL when
 * no guess is wanted for its own sake. */
qosopt_status qo_choose_weights(const qo_worker *worker, qo_cpu_pool *pool,
                                const qosopt_result *isolated, qo_pool_aim aim, bool *holds);

#endif
