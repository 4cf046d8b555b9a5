/* Late jobs come in clusters that take in many copies, so the observations are whole runs: their
 * shares of late jobs x[1..RUNS] are independent. The bound on their mean is that of confidence.c,
 * with one more run that is worse than the worst by one late job of every copy, or by one
 * spell of late jobs if that is more and the runs may have passed a spell over.
 *
 * With a `confidence` a trace is itself only a sample. Every job then takes z standard errors of
 * the mean longer, and the late jobs are also put down to the BLOCKS parts of the trace that they
 * came from, which gives a second bound of the same kind. The two margins are added:
 *
 *     miss <= (the bound by parts of the trace) + (the bound by runs - the mean of the runs). */
#include "pool/replay.h"

#include "pool/run.h"
#include "solver/confidence.h"

#include <math.h>
#include <stdlib.h>

enum {
    RUNS = 16,
    SLOW_GAPS = 4, /* times the streams' usual period, past which a slow task gets fewer */
    EPOCH_SETTLES = 16,
    LEAST_SETTLES = 8, /* in a run */
    WARM_UP_PART = 8,  /* of a run */
    PASSES = 6,        /* through a trace from random places, which leave no part of it out */
    JOBS_PER_MISS =
        24, /* a floor is given this many jobs of each copy for each miss that it allows */
    LEAST_PER_MISS = 10 /* and is too rare with fewer */
};

/* Of the replay alone, when the task has no confidence of its own. */
static const double USUAL_CONFIDENCE = 0.99;

static double jobs_in_a_nanosecond(const qo_cpu_pool *pool) {
    double rate = 0;
    for (const qo_member *at = pool->members; at < pool->members + pool->count; at++)
        rate += (double)qo_streams_of(at) / at->source->mean_gap;
    return rate;
}

/* The least bound that the member's trace allows. */
static double trace_limit(const qo_cpu_pool *pool, const qo_member *member) {
    const double confidence = qo_margin_of(pool, member).confidence;
    return confidence > 0 ? qo_best_confidence(member->source->trace->count, confidence) : 0;
}

/* As in isolation, a trace too short for the percentile establishes what it can. */
double qo_allowed_long_runs(const qo_cpu_pool *pool, const qo_member *member) {
    const double tail = member->task->freeze_tail;
    const double limit = trace_limit(pool, member);
    return limit < tail ? tail - limit : tail;
}

/* What the replay must establish, which is not positive when it cannot. */
static double rarest_share(const qo_cpu_pool *pool, const qo_member *member) {
    const double miss = qo_task_allowed_miss(member->task) - trace_limit(pool, member);
    return member->task->wants_freeze ? fmin(miss, qo_allowed_long_runs(pool, member)) : miss;
}

static double settling_time(const qo_member *member) {
    return 2 * ((double)member->task->deadline + member->source->mean_gap);
}

/* The spells of n copies also fall together, and the overload then makes about sqrt(n) of them
 * late. A `confidence` allows for that already, as long spells make the trace's mean uncertain. */
static bool spells_may_meet(const qo_member *member) {
    return qo_streams_of(member) > 1 && !(member->source->trace && member->task->confidence > 0);
}

/* The late jobs of one spell, spread over the member's streams. */
static double spell_of(const qo_member *member) {
    const double streams = (double)qo_streams_of(member);
    return member->source->longest_spell / (spells_may_meet(member) ? sqrt(streams) : streams);
}

/* This and the next are lengths of a run. */
static double time_to_cover(const qo_member *member) {
    const qo_source *const source = member->source;
    if (!source->trace || spells_may_meet(member))
        return INFINITY;
    return PASSES * (double)source->trace->count * source->mean_gap /
           (double)(RUNS * qo_streams_of(member));
}

static double time_to_establish(const qo_cpu_pool *pool, const qo_member *member, int per_miss) {
    const double share = rarest_share(pool, member);
    const double time = share > 0 ? per_miss * member->source->mean_gap / share / RUNS : INFINITY;
    return fmax(time, fmin(time * spell_of(member), time_to_cover(member)));
}

/* Beside much faster tasks, a run may end before the member's jobs have settled. */
static bool is_too_slow(const qo_member *member, double duration) {
    return LEAST_SETTLES * settling_time(member) > duration;
}

static bool is_beyond(const qo_cpu_pool *pool, const qo_member *member, double duration) {
    return is_too_slow(member, duration) ||
           time_to_establish(pool, member, LEAST_PER_MISS) > duration;
}

static double longest_run(const qo_tuning *tuning, const qo_cpu_pool *pool) {
    return tuning->most_pool_jobs / RUNS / jobs_in_a_nanosecond(pool);
}

bool qo_is_too_rare(const qo_worker *worker, const qo_cpu_pool *pool, const qo_member *member) {
    return qo_task_has_floor(member->task) &&
           is_beyond(pool, member, longest_run(worker->tuning, pool));
}

static void choose_times(const qo_tuning *tuning, qo_run_plan *plan) {
    const qo_cpu_pool *const pool = plan->pool;
    const double most = longest_run(tuning, pool);
    double wanted = most * tuning->pool_jobs / tuning->most_pool_jobs;
    double streams = 0;
    for (size_t i = 0; i < pool->count; i++)
        streams += (double)qo_streams_of(&pool->members[i]);
    const double slow_gap = SLOW_GAPS * streams / jobs_in_a_nanosecond(pool);
    for (const qo_member *at = pool->members; at < pool->members + pool->count; at++) {
        const qo_source *const source = at->source;
        if (is_too_slow(at, most))
            continue;
        plan->settle = fmax(plan->settle, settling_time(at));
        plan->epoch = fmax(plan->epoch, source->memory);
        plan->spell_span = fmax(plan->spell_span, source->spells ? source->memory : 0);
        wanted = fmax(wanted, tuning->pool_periods * fmin(source->mean_gap, slow_gap));
        if (!is_beyond(pool, at, most))
            wanted = fmax(wanted, time_to_establish(pool, at, JOBS_PER_MISS));
    }
    wanted = fmax(wanted, 1.25 * plan->spell_span / RUNS);
    plan->duration = fmax(fmin(wanted, most), LEAST_SETTLES * plan->settle);
    plan->epoch = fmax(plan->epoch, EPOCH_SETTLES * plan->settle);
    plan->warm_up = plan->duration / WARM_UP_PART;
}

/* Every short length, then ever fewer, and the one that `max_freeze` allows. */
static void choose_lengths(const qo_task *task, int64_t lengths[QO_RUN_LENGTHS]) {
    for (int64_t i = 0; i < QO_RUN_LENGTHS; i++)
        lengths[i] = i <= QO_RUN_LENGTHS / 2 ? i : lengths[i - 1] * 3 / 2;
    const int64_t allowed = qo_task_allowed_run(task);
    size_t at = 0;
    while (at + 1 < QO_RUN_LENGTHS && lengths[at] < allowed)
        at++;
    lengths[at] = allowed == QO_UNBOUNDED ? lengths[at] : allowed;
}

/* In the long run the pool gives each member the least of its load and its weight times one level.
 * A member that gets less than its load never catches up, however well a finite run goes. */
static void find_overloads(const qo_cpu_pool *pool, qo_player *players) {
    for (size_t i = 0; i < pool->count; i++)
        players[i].is_overloaded = true;
    for (bool changed = true; changed;) {
        double left = pool->cpus;
        double weight = 0;
        for (size_t i = 0; i < pool->count; i++) {
            const qo_member *const member = &pool->members[i];
            if (players[i].is_overloaded)
                weight += (double)member->count * member->weight;
            else
                left -=
                    (double)member->count * fmin(players[i].load, qo_task_threads(member->task));
        }
        changed = false;
        for (size_t i = 0; i < pool->count; i++) {
            const double used = fmin(players[i].load, qo_task_threads(pool->members[i].task));
            if (players[i].is_overloaded &&
                used * weight <= pool->members[i].weight * left * (1 + 1e-12)) {
                players[i].is_overloaded = false;
                changed = true;
            }
        }
    }
    for (size_t i = 0; i < pool->count; i++)
        players[i].is_overloaded |= players[i].load > qo_task_threads(pool->members[i].task);
}

typedef struct replaying {
    qo_run_plan plan;
    qo_tally *tallies; /* run by run */
} replaying;

static qosopt_status run_once(const qo_worker *worker, void *data, size_t run) {
    const replaying *const state = data;
    return qo_run_pool(&state->plan, run, state->tallies + run * state->plan.pool->count)
               ? QOSOPT_OK
               : qo_no_memory(worker->error);
}

static double sum_of(const uint32_t *counts, size_t from, size_t end) {
    double sum = 0;
    while (from < end)
        sum += counts[from++];
    return sum;
}

/* The bound on the share of jobs whose run passes one of the lengths. A guess takes the runs that
 * it lacks to be like those that it has. */
static double bound_by_runs(const replaying *state, size_t index, size_t length, double *mean) {
    const qo_run_plan *const plan = &state->plan;
    const qo_member *const member = &plan->pool->members[index];
    double shares[RUNS + 1];
    double jobs = 0;
    *mean = 0;
    for (size_t run = 0; run < RUNS; run++) {
        const qo_tally *const tally = &state->tallies[run % plan->runs * plan->pool->count + index];
        const double counted = sum_of(tally->jobs, 0, QO_BLOCKS);
        shares[run] = counted > 0 ? sum_of(tally->runs, length, QO_RUN_LENGTHS) / counted : 1;
        *mean += shares[run] / RUNS;
        jobs += counted / (double)qo_streams_of(member);
    }
    if (plan->duration < time_to_cover(member))
        jobs /= fmax(spell_of(member), 1);
    const double confidence = member->task->confidence;
    return qo_upper_share(shares, RUNS, fmax(jobs, 1),
                          confidence > 0 ? confidence : USUAL_CONFIDENCE);
}

static double bound_by_trace(const replaying *state, size_t index) {
    const qo_run_plan *const plan = &state->plan;
    double shares[QO_BLOCKS + 1];
    size_t blocks = 0;
    for (size_t block = 0; block < QO_BLOCKS; block++) {
        double jobs = 0;
        double late = 0;
        for (size_t run = 0; run < plan->runs; run++) {
            jobs += state->tallies[run * plan->pool->count + index].jobs[block];
            late += state->tallies[run * plan->pool->count + index].late[block];
        }
        if (jobs > 0)
            shares[blocks++] = late / jobs;
    }
    const double jobs = (double)plan->pool->members[index].source->trace->count;
    return blocks > 0 ? qo_upper_share(shares, blocks, jobs, plan->players[index].margin.confidence)
                      : 1;
}

static void sum_up(const replaying *state, size_t index, qo_member *member) {
    const qo_player *const player = &state->plan.players[index];
    double mean = 0;
    member->miss = bound_by_runs(state, index, 0, &mean);
    member->was_never_late = mean == 0;
    if (player->margin.confidence > 0)
        member->miss = fmin(member->miss + fmax(bound_by_trace(state, index) - mean, 0), 1);
    member->long_runs = 0;
    member->run = QO_UNBOUNDED;
    const double allowed = qo_allowed_long_runs(state->plan.pool, member);
    for (size_t i = QO_RUN_LENGTHS; member->task->wants_freeze && i-- > 0;) {
        const double share = bound_by_runs(state, index, i, &mean);
        if (player->lengths[i] == qo_task_allowed_run(member->task))
            member->long_runs = share;
        member->run = share <= allowed ? player->lengths[i] : member->run;
    }
}

static qosopt_status replay(const qo_worker *worker, qo_cpu_pool *pool, replaying *state,
                            qo_player *players) {
    bool all_overloaded = true;
    for (size_t i = 0; i < pool->count; i++) {
        players[i].margin = qo_margin_of(pool, &pool->members[i]);
        players[i].load = qo_member_load(pool, &pool->members[i]);
        choose_lengths(pool->members[i].task, players[i].lengths);
    }
    find_overloads(pool, players);
    const double most = longest_run(worker->tuning, pool);
    for (size_t i = 0; i < pool->count; i++) {
        players[i].is_overloaded |= is_too_slow(&pool->members[i], most);
        all_overloaded &= players[i].is_overloaded;
    }
    choose_times(worker->tuning, &state->plan);
    if (!all_overloaded)
        QO_TRY(qo_worker_run(worker, state->plan.runs, run_once, state));
    for (size_t i = 0; i < pool->count; i++)
        sum_up(state, i, &pool->members[i]);
    return QOSOPT_OK;
}

qo_tuning qo_tuning_for_questions(const qo_tuning *usual, const qosopt_result *result) {
    qo_tuning brief = *usual;
    brief.pool_periods /= 4;
    brief.guess_runs = 1;
    brief.count_parts = 200;
    return qo_is_large_pool(usual, result) ? brief : *usual;
}

qosopt_status qo_replay_pool(const qo_worker *worker, qo_cpu_pool *pool, qo_replay_kind kind) {
    const size_t runs = kind == QO_REPLAY_BOUND ? RUNS : worker->tuning->guess_runs;
    qo_player *const players = calloc(pool->count, sizeof *players);
    replaying state = {{.pool = pool, .players = players, .seed = kind, .runs = runs},
                       calloc(runs * pool->count, sizeof(qo_tally))};
    const qosopt_status status = players && state.tallies ? replay(worker, pool, &state, players)
                                                          : qo_no_memory(worker->error);
    free(players);
    free(state.tallies);
    return status;
}
