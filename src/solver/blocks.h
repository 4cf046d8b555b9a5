/* A trace cut into blocks that are replayed side by side, one in each lane of a vector. Lindley's
 * recursion is linear in (max, +), so a block that starts with the backlog w ends with
 *
 *   max(what it ends with from no backlog,  w + its work - its supply)
 *
 * and one pass from no backlog gives every block's true start. The true backlog soon falls to that
 * of the first pass, and only the jobs up to there are replayed again. */
#ifndef QO_SOLVER_BLOCKS_H
#define QO_SOLVER_BLOCKS_H

#include "model/grid.h"

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum {
    QO_BLOCKS = 16
};

typedef struct qo_blocks {
    size_t jobs;
    int32_t longest;
    int64_t work[QO_BLOCKS];
    qo_step_rule rule;
    const double *dealt; /* borrowed */
} qo_blocks;

static inline size_t qo_block_start(size_t jobs, size_t block) {
    return jobs * block / QO_BLOCKS;
}

/* The first job of each block, then the second, and so on. For the caller to free; NULL when out of
 * memory. */
double *qo_deal_jobs(const double *times, size_t jobs);

qo_blocks qo_blocks_of(const double *dealt, size_t jobs, qo_step_rule rule);

/* The steps of all the jobs. */
int64_t qo_blocks_work(const qo_blocks *blocks);

/* In the steady state: the backlog at the start of each block, and how many of its jobs have a time
 * and backlog that pass `limit`. The supply must suffice. */
void qo_blocks_replay(const qo_blocks *blocks, int64_t supply, int64_t limit,
                      int64_t starts[QO_BLOCKS], int64_t late[QO_BLOCKS]);

/* The same counts from given backlogs, for any supply. */
void qo_blocks_count_late(const qo_blocks *blocks, int64_t supply, int64_t limit,
                          const int64_t starts[QO_BLOCKS], int64_t late[QO_BLOCKS]);

#endif
