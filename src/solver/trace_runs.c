/* Runs of late jobs in a trace. */
#include "solver/runs.h"

#include "base/units.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* The whole runs, by their length. */
typedef struct run_counts {
    size_t *of_length;
    size_t longest;
} run_counts;

static bool add_run(run_counts *runs, size_t length) {
    if (length > runs->longest) {
        size_t *const grown = reallocarray(runs->of_length, length + 1, sizeof *grown);
        if (!grown)
            return false;
        memset(grown + runs->longest + 1, 0, (length - runs->longest) * sizeof *grown);
        *runs = (run_counts){grown, length};
    }
    runs->of_length[length]++;
    return true;
}

/* The run at the end of the trace goes on at its start. False when out of memory. */
QO_VECTORISED static bool count_runs(qo_replay replay, run_counts *runs) {
    const size_t jobs = replay.jobs->count;
    size_t first = 0;
    while (first < jobs && qo_replay_serve(&replay, first))
        first++;
    size_t run = 0;
    for (size_t job = first + 1; job < jobs; job++) {
        if (qo_replay_serve(&replay, job)) {
            run++;
        } else if (run > 0) {
            if (!add_run(runs, run))
                return false;
            run = 0;
        }
    }
    return run + first == 0 || add_run(runs, run + first);
}

qosopt_status qo_recorded_run(const qosopt_problem *problem, qo_run_query query, int64_t *run,
                              qo_error *error) {
    const qo_sequence jobs = qo_recorded_sequence(problem);
    qo_replay replay;
    *run = QO_UNBOUNDED;
    if (!qo_replay_start(&replay, &jobs, query.budget, 0))
        return QOSOPT_OK;
    run_counts runs = {0};
    const bool counted = count_runs(replay, &runs);
    /* Each run of at least `within` jobs has one job whose own run is that long. */
    size_t allowed = (size_t)qo_round_down(query.tail * (double)jobs.count);
    size_t within = runs.longest;
    for (size_t reaching = 0; within > 0 && (reaching += runs.of_length[within]) <= allowed;
         within--)
        allowed -= reaching;
    free(runs.of_length);
    if (runs.longest < jobs.count && (int64_t)within <= query.most)
        *run = (int64_t)within;
    return counted ? QOSOPT_OK : qo_no_memory(error);
}

int64_t qo_established_run(const qo_trace_sample *sample, qo_run_query query, double confidence) {
    const int64_t jobs = (int64_t)sample->jobs.count;
    const double tail = fmax(query.tail, qo_best_confidence(sample->jobs.count, confidence));
    int64_t high = query.most < jobs ? query.most : jobs - 1;
    if (tail >= 1 || qo_upper_confidence(sample, query.budget, high, confidence) > tail)
        return QO_UNBOUNDED;
    for (int64_t low = 0; low < high && !query.any;) {
        const int64_t middle = low + (high - low) / 2;
        if (qo_upper_confidence(sample, query.budget, middle, confidence) <= tail)
            high = middle;
        else
            low = middle + 1;
    }
    return high;
}
