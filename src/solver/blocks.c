#include "solver/blocks.h"

#include "base/array.h"
#include "base/vector.h"

#include <stdlib.h>
#include <string.h>

enum {
    CACHE_LINE = 64,
    MOST_ROWS = 256, /* at a time */
    /* A lane holds this much of a backlog, and over those rows it changes by no more than this. */
    LANE_BACKLOG = 1 << 29
};

/* A replay of all blocks, up to some row. */
typedef struct lanes {
    int64_t backlog[QO_BLOCKS], late[QO_BLOCKS];
} lanes;

static size_t length_of(const qo_blocks *blocks, size_t block) {
    return qo_block_start(blocks->jobs, block + 1) - qo_block_start(blocks->jobs, block);
}

double *qo_deal_jobs(const double *times, size_t jobs) {
    const size_t rows = jobs / QO_BLOCKS;
    double *const dealt = aligned_alloc(CACHE_LINE, (rows + 1) * QO_BLOCKS * sizeof *dealt);
    if (!dealt)
        return NULL;
    for (size_t row = 0; row < rows; row++)
#pragma GCC unroll 16
        for (size_t block = 0; block < QO_BLOCKS; block++)
            dealt[row * QO_BLOCKS + block] = times[qo_block_start(jobs, block) + row];
    for (size_t block = 0; block < QO_BLOCKS; block++)
        if (qo_block_start(jobs, block) + rows < qo_block_start(jobs, block + 1))
            dealt[rows * QO_BLOCKS + block] = times[qo_block_start(jobs, block) + rows];
    return dealt;
}

QO_VECTORISED static void measure(qo_blocks *blocks) {
    const qo_step_rule rule = blocks->rule;
    const size_t rows = blocks->jobs / QO_BLOCKS;
    const double *times = blocks->dealt;
    int64_t work[QO_BLOCKS] = {0};
    int32_t longest[QO_BLOCKS] = {0};
    for (size_t row = 0; row < rows; row++, times += QO_BLOCKS) {
#pragma omp simd
        for (size_t block = 0; block < QO_BLOCKS; block++) {
            const int32_t steps = qo_steps_of(rule, times[block]);
            work[block] += steps;
            longest[block] = steps > longest[block] ? steps : longest[block];
        }
    }
    for (size_t block = 0; block < QO_BLOCKS; block++) {
        const int32_t last = length_of(blocks, block) > rows ? qo_steps_of(rule, times[block]) : 0;
        const int32_t own = last > longest[block] ? last : longest[block];
        blocks->work[block] = work[block] + last;
        blocks->longest = own > blocks->longest ? own : blocks->longest;
    }
}

qo_blocks qo_blocks_of(const double *dealt, size_t jobs, qo_step_rule rule) {
    qo_blocks blocks = {.jobs = jobs, .rule = rule, .dealt = dealt};
    measure(&blocks);
    return blocks;
}

int64_t qo_blocks_work(const qo_blocks *blocks) {
    int64_t work = 0;
    for (size_t block = 0; block < QO_BLOCKS; block++)
        work += blocks->work[block];
    return work;
}

/* In 32 bits, which is twice as fast. The rest of a larger backlog cannot drain within these rows,
 * so it is set aside and taken off the limit. */
QO_VECTORISED static void serve_rows(const double *times, qo_step_rule rule, size_t rows,
                                     int32_t supply, int64_t limit, lanes *state) {
    int32_t backlog[QO_BLOCKS];
    int32_t limits[QO_BLOCKS];
    int32_t late[QO_BLOCKS] = {0};
    for (size_t block = 0; block < QO_BLOCKS; block++) {
        backlog[block] =
            state->backlog[block] < LANE_BACKLOG ? (int32_t)state->backlog[block] : LANE_BACKLOG;
        state->backlog[block] -= backlog[block];
        const int64_t left = limit - state->backlog[block];
        limits[block] = (left < -1                   ? -1
                         : left > 3LL * LANE_BACKLOG ? 3 * LANE_BACKLOG
                                                     : (int32_t)left) -
                        supply;
    }
    for (size_t row = 0; row < rows; row++, times += QO_BLOCKS) {
#pragma omp simd
        for (size_t block = 0; block < QO_BLOCKS; block++) {
            const int32_t pending = backlog[block] + (qo_steps_of(rule, times[block]) - supply);
            late[block] += pending > limits[block];
            backlog[block] = pending > 0 ? pending : 0;
        }
    }
    for (size_t block = 0; block < QO_BLOCKS; block++) {
        state->backlog[block] += backlog[block];
        state->late[block] += late[block];
    }
}

/* Serves some rows from this one on, and returns the next. Some blocks have no job in the last row.
 */
static size_t advance(const qo_blocks *blocks, size_t row, int64_t supply, int64_t limit,
                      lanes *state) {
    const double *const times = blocks->dealt + row * QO_BLOCKS;
    const size_t safe = (size_t)((LANE_BACKLOG - 1) / (blocks->longest + llabs(supply) + 1));
    const size_t rows = qo_fewer(qo_fewer(safe, MOST_ROWS), blocks->jobs / QO_BLOCKS - row);
    if (rows > 0) {
        serve_rows(times, blocks->rule, rows, (int32_t)supply, limit, state);
        return row + rows;
    }
    for (size_t block = 0; block < QO_BLOCKS; block++) {
        if (row >= length_of(blocks, block))
            continue;
        const int64_t pending = state->backlog[block] + qo_steps_of(blocks->rule, times[block]);
        state->late[block] += pending > limit;
        state->backlog[block] = pending > supply ? pending - supply : 0;
    }
    return row + 1;
}

static lanes replay_from(const qo_blocks *blocks, int64_t supply, int64_t limit,
                         const int64_t starts[QO_BLOCKS]) {
    lanes state = {0};
    memcpy(state.backlog, starts, sizeof state.backlog);
    for (size_t row = 0; row <= blocks->jobs / QO_BLOCKS;)
        row = advance(blocks, row, supply, limit, &state);
    return state;
}

/* The first round leaves the backlog that every later one leaves too. */
static void find_starts(const qo_blocks *blocks, int64_t supply, const int64_t ends[QO_BLOCKS],
                        int64_t starts[QO_BLOCKS]) {
    __extension__ typedef __int128 wide;
    int64_t backlog = 0;
    for (size_t at = 0; at < 2 * QO_BLOCKS; at++) {
        const size_t block = at % QO_BLOCKS;
        const wide carried =
            (wide)backlog + blocks->work[block] - (wide)supply * (wide)length_of(blocks, block);
        starts[block] = backlog;
        backlog = carried > ends[block] ? (int64_t)carried : ends[block];
    }
}

void qo_blocks_replay(const qo_blocks *blocks, int64_t supply, int64_t limit,
                      int64_t starts[QO_BLOCKS], int64_t late[QO_BLOCKS]) {
    lanes idle = {0};
    const lanes whole = replay_from(blocks, supply, limit, idle.backlog);
    find_starts(blocks, supply, whole.backlog, starts);
    lanes loaded = {0};
    memcpy(loaded.backlog, starts, sizeof loaded.backlog);
    for (size_t row = 0; row <= blocks->jobs / QO_BLOCKS &&
                         memcmp(idle.backlog, loaded.backlog, sizeof idle.backlog) != 0;) {
        advance(blocks, row, supply, limit, &idle);
        row = advance(blocks, row, supply, limit, &loaded);
    }
    for (size_t block = 0; block < QO_BLOCKS; block++)
        late[block] = whole.late[block] + loaded.late[block] - idle.late[block];
}

void qo_blocks_count_late(const qo_blocks *blocks, int64_t supply, int64_t limit,
                          const int64_t starts[QO_BLOCKS], int64_t late[QO_BLOCKS]) {
    const lanes state = replay_from(blocks, supply, limit, starts);
    memcpy(late, state.late, sizeof state.late);
}
