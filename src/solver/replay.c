/* Lindley's recursion, w' = max(0, w + c - supply), with a job late when w + c > limit. When a pass
 * brings no more work than supply, the backlog that the first pass leaves is the one that every
 * later pass leaves too, so the second pass is the steady state. */
#include "solver/replay.h"

qo_sequence qo_recorded_sequence(const qosopt_problem *problem) {
    const size_t count = problem->key.execution->times.count;
    return (qo_sequence){.times = problem->trace,
                         .rule = problem->trace_blocks.rule,
                         .blocks = &problem->trace_blocks,
                         .count = count,
                         .shortest = problem->execution.first,
                         .total_time = qo_blocks_work(&problem->trace_blocks),
                         .total_periods = problem->releases.first * (int64_t)count,
                         .deadline_periods = problem->deadline_periods,
                         .split = problem->split};
}

bool qo_replay_begin(qo_replay *replay, const qo_sequence *jobs, int64_t budget, int64_t lost) {
    __extension__ typedef __int128 wide;
    lost += jobs->shortest;
    const int64_t supply =
        qo_supply(jobs->split, jobs->total_periods / (int64_t)jobs->count, budget);
    *replay = (qo_replay){.jobs = jobs,
                          .budget = budget,
                          .lost = lost,
                          .supply = supply - lost,
                          .limit = qo_supply(jobs->split, jobs->deadline_periods, budget) -
                                   jobs->shortest};
    const wide total =
        jobs->periods ? (wide)jobs->total_periods * budget : (wide)supply * (wide)jobs->count;
    return jobs->total_time <= total - (wide)lost * (wide)jobs->count;
}

bool qo_replay_start(qo_replay *replay, const qo_sequence *jobs, int64_t budget, int64_t lost) {
    if (!qo_replay_begin(replay, jobs, budget, lost))
        return false;
    if (jobs->blocks) {
        int64_t starts[QO_BLOCKS];
        int64_t late[QO_BLOCKS];
        qo_blocks_replay(jobs->blocks, replay->supply, replay->limit, starts, late);
        replay->backlog = starts[0];
        return true;
    }
    qo_replay pass = *replay;
    for (size_t job = 0; job < jobs->count; job++)
        qo_replay_serve(&pass, job);
    *replay = pass;
    return true;
}

double qo_replay_miss(const qosopt_problem *problem, int64_t budget) {
    const qo_sequence jobs = qo_recorded_sequence(problem);
    qo_replay first;
    if (!qo_replay_begin(&first, &jobs, budget, 0))
        return 1;
    if (budget >= qo_problem_sure_budget(problem))
        return 0;
    int64_t starts[QO_BLOCKS];
    int64_t late[QO_BLOCKS];
    qo_blocks_replay(jobs.blocks, first.supply, first.limit, starts, late);
    int64_t misses = 0;
    for (size_t block = 0; block < QO_BLOCKS; block++)
        misses += late[block];
    return (double)misses / (double)jobs.count;
}

QO_VECTORISED int64_t qo_replay_final_run(qo_replay replay) {
    int64_t run = 0;
    for (size_t job = 0; job < replay.jobs->count; job++)
        run = qo_replay_serve(&replay, job) ? run + 1 : 0;
    return run;
}
