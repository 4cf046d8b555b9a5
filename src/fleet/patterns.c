#include "fleet/patterns.h"

#include "base/array.h"
#include "fleet/knapsack.h"
#include "optimiser/placement/packing.h"

#include <stdlib.h>
#include <string.h>

enum {
    MOST_LISTED_WAYS = 64,
    MOST_LISTED_COPIES = 256 /* on a machine whose CPUs they must be placed on */
};

static const void *copy_of(qo_arena *arena, const void *items, size_t count, size_t size) {
    void *const copy = qo_arena_alloc(arena, count, size);
    return copy ? memcpy(copy, items, count * size) : NULL;
}

const qo_pattern *qo_keep_pattern(qo_patterns *patterns, size_t type, const qo_lot *lots,
                                  size_t count) {
    const qo_fleet_problem *const problem = patterns->problem;
    qo_arena *const arena = &patterns->arena;
    if (!patterns->terms) {
        patterns->copies = qo_arena_alloc(arena, problem->task_count, sizeof(size_t));
        patterns->terms = qo_arena_alloc(arena, problem->task_count + 1, sizeof(qo_task_copies));
    }
    if (!patterns->copies || !patterns->terms)
        return NULL;
    for (const qo_lot *at = lots; at < lots + count; at++)
        patterns->copies[problem->ways[at->way].task] += at->copies * (size_t)at->cpus;
    size_t terms = 0;
    patterns->terms[0] = (qo_task_copies){type, 0};
    for (size_t task = 0; task < problem->task_count; patterns->copies[task++] = 0)
        if (patterns->copies[task] > 0)
            patterns->terms[++terms] = (qo_task_copies){task, patterns->copies[task]};
    const void **const slot =
        qo_index_slot(&patterns->index, patterns->terms, (terms + 1) * sizeof(qo_task_copies));
    if (!slot || *slot)
        return slot ? *slot : NULL;
    const qo_pattern made = {type, copy_of(arena, lots, count, sizeof *lots), count,
                             copy_of(arena, patterns->terms + 1, terms, sizeof(qo_task_copies)),
                             terms};
    if (made.lots && made.terms &&
        qo_reserve((void *)&patterns->at, &patterns->capacity, patterns->count + 1,
                   sizeof(qo_pattern *)) &&
        (*slot = copy_of(arena, &made, 1, sizeof made)))
        patterns->at[patterns->count++] = *slot;
    return *slot;
}

typedef struct listing {
    const qo_worker *worker;
    qo_patterns *patterns;
    size_t type;
    qo_fleet_knapsack free; /* what is left of the machine, with its CPUs as one */
    size_t copies[MOST_LISTED_WAYS];
    size_t visits;
    bool only_counts, is_decided;
} listing;

static size_t more_copies(const listing *state, size_t way) {
    const qo_fleet_type *const type = &state->patterns->problem->types[state->type];
    const qo_candidate candidate = {.way = way, .size = type->sizes[way]};
    return candidate.size > type->cap
               ? 0
               : qo_copies_fitting(&state->free, &candidate, state->free.room, SIZE_MAX);
}

static void change(listing *state, size_t way, long by) {
    const qo_fleet_problem *const problem = state->patterns->problem;
    if (by == 0)
        return;
    state->copies[way] += (size_t)by;
    state->free.room -= problem->types[state->type].sizes[way] * by;
    state->free.left[problem->ways[way].task] -= (size_t)by;
    for (size_t i = 0; i < problem->thing_count; i++)
        state->free.has[i] -= problem->ways[way].uses[i] * (double)by;
}

/* Places the copies as those of a single machine are, and keeps the load if they fit. */
static qosopt_status try_load(listing *state, bool *fits) {
    const qo_fleet_problem *const problem = state->patterns->problem;
    const qo_fleet_type *const type = &problem->types[state->type];
    qo_item items[MOST_LISTED_COPIES];
    qo_lot lots[MOST_LISTED_COPIES];
    qo_packing packing = {items, 0, type->cpus, type->cap};
    for (size_t way = 0; way < problem->way_count; way++) {
        const size_t together = type->cpus == 1 ? state->copies[way] : 1;
        for (size_t left = state->copies[way]; left > 0; left -= together) {
            if (packing.count == MOST_LISTED_COPIES) {
                state->is_decided = *fits = false;
                return QOSOPT_OK;
            }
            lots[packing.count] = (qo_lot){way, together, 0, 1};
            items[packing.count++] = (qo_item){type->sizes[way], QO_ANY_CPU, 0};
        }
    }
    qo_fit fit = QO_FITS;
    if (type->cpus > 1 && packing.count > 1)
        QO_TRY(qo_pack(state->worker, &packing, QO_ANY_FIT, &fit));
    state->is_decided &= fit != QO_UNDECIDED;
    *fits = fit == QO_FITS;
    for (size_t i = 0; i < packing.count; i++)
        lots[i].cpu = items[i].cpu;
    return !*fits || packing.count == 0 ||
                   qo_keep_pattern(state->patterns, state->type, lots, packing.count)
               ? QOSOPT_OK
               : qo_no_memory(state->worker->error);
}

/* Where the CPUs are one, a load that has room for another copy is within a larger one. */
static bool is_within_another(const listing *state) {
    const qo_fleet_problem *const problem = state->patterns->problem;
    for (size_t way = 0; problem->types[state->type].cpus == 1 && way < problem->way_count; way++)
        if (more_copies(state, way) > 0)
            return true;
    return false;
}

/* Every number of copies of each way, but of the last only the most that fit. */
static qosopt_status list_from(listing *state, size_t way) {
    const bool is_last = way + 1 == state->patterns->problem->way_count;
    state->visits += is_last;
    change(state, way, (long)more_copies(state, way));
    for (bool fits = false; state->visits <= state->worker->tuning->most_fleet_patterns;
         change(state, way, -1)) {
        if (!is_last)
            QO_TRY(list_from(state, way + 1));
        else if (!(fits = state->only_counts || is_within_another(state)))
            QO_TRY(try_load(state, &fits));
        if (fits || state->copies[way] == 0)
            break;
    }
    change(state, way, -(long)state->copies[way]);
    return QOSOPT_OK;
}

static qosopt_status list_all(listing *state, bool only_counts) {
    const qo_fleet_problem *const problem = state->patterns->problem;
    state->only_counts = only_counts;
    state->visits = 0;
    for (state->type = 0; state->type < problem->type_count; state->type++) {
        const qo_fleet_type *const type = &problem->types[state->type];
        state->free.room = type->cap * type->cpus;
        memcpy(state->free.has, type->has, problem->thing_count * sizeof *type->has);
        if (problem->stock[state->type] > 0)
            QO_TRY(list_from(state, 0));
    }
    return QOSOPT_OK;
}

qosopt_status qo_list_patterns(const qo_worker *worker, qo_patterns *patterns) {
    const qo_fleet_problem *const problem = patterns->problem;
    patterns->are_listed = true;
    if (problem->way_count > MOST_LISTED_WAYS)
        return QOSOPT_OK;
    double has[QO_MAX_AMOUNTS];
    size_t left[MOST_LISTED_WAYS];
    memcpy(left, problem->demand, problem->task_count * sizeof *left);
    listing state = {worker, patterns,
                     .free = {.ways = problem->ways,
                              .thing_count = problem->thing_count,
                              .has = has,
                              .left = left},
                     .is_decided = true};
    QO_TRY(list_all(&state, true));
    if (state.visits > worker->tuning->most_fleet_patterns)
        return QOSOPT_OK;
    QO_TRY(list_all(&state, false));
    patterns->are_complete = state.is_decided;
    return QOSOPT_OK;
}

void qo_patterns_clear(qo_patterns *patterns) {
    free((void *)patterns->at);
    qo_index_clear(&patterns->index);
    qo_arena_clear(&patterns->arena);
}
