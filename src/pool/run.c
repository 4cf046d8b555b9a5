#include "pool/run.h"

#include "base/index.h"
#include "pool/fair_share.h"

#include <math.h>
#include <string.h>

/* Times are whole nanoseconds, so this is only rounding. */
static const double ON_TIME = 0.25;

/* Only the job at the head of a stream's queue is known: the next is drawn when that one ends. */
typedef struct stream {
    const qo_source *source;
    const qo_player *player;
    qo_tally *tally;
    qo_source_cursor cursor;
    uint64_t seed;
    double release, gap;
    double counts_from, epoch_end;
    int64_t late;  /* jobs in a row */
    size_t passed; /* of the player's lengths, by those */
    bool keeps_phase;
} stream;

typedef struct playing {
    const qo_run_plan *plan;
    size_t run;
    stream *streams;
    size_t count;
} playing;

static uint64_t mix(uint64_t seed, uint64_t more) {
    qo_random random = {seed + 0x632be59bd9b4e019U * more};
    return qo_random_bits(&random);
}

/* The runs start at even steps through the shared spells, so that none is passed over. */
static void start_epoch(const playing *state, stream *of) {
    const qo_run_plan *const plan = state->plan;
    const double epoch = floor(of->release / plan->epoch);
    qo_random shared = {mix(plan->seed, (uint64_t)epoch)};
    const double place = ((double)state->run + qo_random_unit(&shared)) / (double)plan->runs;
    qo_random own = {mix(of->seed, (uint64_t)epoch)};
    qo_source_jump(of->source, &of->cursor, qo_random_bits(&own), (place - 0.5) * plan->spell_span);
    /* A new phase may bring two jobs together, which a steady load would take long to work off. */
    if (!of->keeps_phase || epoch == 0)
        of->release = epoch * plan->epoch + qo_random_unit(&own) * of->source->mean_gap;
    of->counts_from = fmax(epoch * plan->epoch + plan->settle, plan->warm_up);
    of->epoch_end = (epoch + 1) * plan->epoch;
}

/* Returns its work. */
static inline double next_job(const playing *state, stream *of) {
    of->release += of->gap;
    if (of->release >= of->epoch_end)
        start_epoch(state, of);
    const qo_job_margin *const margin = &of->player->margin;
    return qo_source_next(of->source, &of->cursor, &of->gap) * margin->factor + margin->extra;
}

static inline void end_job(const playing *state, stream *of, double time) {
    const qo_player *const player = of->player;
    const bool is_late = time - of->release > player->margin.deadline + ON_TIME;
    of->late = is_late ? of->late + 1 : 0;
    of->passed = is_late ? of->passed : 0;
    while (of->passed < QO_RUN_LENGTHS && of->late > player->lengths[of->passed])
        of->passed++;
    if (of->release < of->counts_from || of->release >= state->plan->duration)
        return;
    const size_t block = player->margin.confidence > 0
                             ? of->cursor.last_position * QO_BLOCKS / of->source->trace->count
                             : 0;
    of->tally->jobs[block]++;
    if (is_late) {
        of->tally->late[block]++;
        of->tally->runs[of->passed - 1]++;
    }
}

/* A copy's jobs depend on its task's name and its number, and not on what else is in the pool. */
static void add_streams(playing *state, size_t index, qo_tally *tally, qo_stream_shape *shapes) {
    const qo_member *const member = &state->plan->pool->members[index];
    const qo_task *const task = member->task;
    const uint64_t seed =
        mix(mix(state->plan->seed, state->run),
            qo_hash(task->name, strlen(task->name)) + (uint64_t)task->options.seed);
    for (size_t copy = 0; copy < qo_streams_of(member); copy++, state->count++) {
        stream *const added = &state->streams[state->count];
        *added = (stream){
            .source = member->source,
            .player = &state->plan->players[index],
            .tally = tally,
            .keeps_phase = task->load.given,
            .cursor = {.shared = sqrt(task->shared_spells), .own = sqrt(1 - task->shared_spells)},
            .seed = mix(seed, task->aligned ? 0 : task->first_copy + member->first + copy)};
        if (member->source->drawn)
            added->cursor.draws = qo_jobs_start_at(member->source->drawn, added->seed);
        shapes[state->count] = (qo_stream_shape){member->weight, qo_task_threads(task),
                                                 task->aligned ? (double)member->count : 1};
    }
}

static void play(const playing *state, qo_fair_share *scheduler) {
    const double limit = state->plan->duration + state->plan->settle;
    for (size_t i = 0; i < state->count; i++) {
        stream *const each = &state->streams[i];
        const double work = next_job(state, each);
        qo_fair_share_give(scheduler, i, each->release,
                           each->player->is_overloaded ? INFINITY : work);
    }
    size_t index = 0;
    for (double time = 0; qo_fair_share_run(scheduler, limit, &index, &time);) {
        stream *const ended = &state->streams[index];
        end_job(state, ended, time);
        const double work = next_job(state, ended);
        qo_fair_share_give(scheduler, index, ended->release, work);
    }
    /* What is still queued has passed its deadline. */
    for (stream *at = state->streams; at < state->streams + state->count; at++)
        for (; !at->player->is_overloaded && at->release < state->plan->duration;
             next_job(state, at))
            end_job(state, at, INFINITY);
}

bool qo_run_pool(const qo_run_plan *plan, size_t run, qo_tally *tallies) {
    const qo_cpu_pool *const pool = plan->pool;
    size_t streams = 0;
    for (size_t i = 0; i < pool->count; i++)
        streams += qo_streams_of(&pool->members[i]);
    qo_arena arena = {0};
    playing state = {plan, run, qo_arena_alloc(&arena, streams, sizeof(stream)), 0};
    qo_stream_shape *const shapes = qo_arena_alloc(&arena, streams, sizeof *shapes);
    for (size_t i = 0; state.streams && shapes && i < pool->count; i++)
        add_streams(&state, i, &tallies[i], shapes);
    qo_fair_share *const scheduler =
        state.count > 0 ? qo_fair_share_new(shapes, streams, pool->cpus, &arena) : NULL;
    if (scheduler)
        play(&state, scheduler);
    qo_arena_clear(&arena);
    return scheduler != NULL;
}
