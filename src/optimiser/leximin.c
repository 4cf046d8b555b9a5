#include "optimiser/leximin.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

typedef struct rise {
    qo_share cost;
    size_t allocation;
} rise;

/* The allocations still free to rise, and the room that the frozen ones leave. */
typedef struct round_state {
    qo_allocation *allocations;
    bool *frozen;
    size_t count;
    qo_share room;
    qo_groups groups;
    rise *rises;
    size_t *branches_left;
} round_state;

void qo_allocate_level(qo_allocation *allocation, qo_layer layer, double level) {
    const qo_offer offer = qo_menu_offer(allocation->menu, layer, level);
    allocation->choice = offer.choice;
    allocation->budget = offer.sample->budget;
    allocation->capped_quality = offer.sample->capped_quality;
}

double qo_allocations_value(const qo_allocation *allocations, size_t count) {
    long double sum = 0;
    for (size_t i = 0; i < count; i++)
        sum += (long double)allocations[i].menu->task->weight * allocations[i].capped_quality;
    return (double)sum;
}

qo_share qo_allocations_cost(const qo_allocation *allocations, size_t count) {
    qo_share cost = 0;
    for (size_t i = 0; i < count; i++)
        cost += qo_allocation_cost(&allocations[i]);
    return cost;
}

static void add_to_groups(qo_groups *groups, const qo_menu *menu) {
    if (groups->count == 0 || groups->at[groups->count - 1].menu != menu)
        groups->at[groups->count++] = (qo_group){menu, 0};
    groups->at[groups->count - 1].copies++;
}

void qo_group_allocations(const qo_allocation *allocations, size_t count, qo_groups *groups) {
    groups->count = 0;
    for (size_t i = 0; i < count; i++)
        add_to_groups(groups, allocations[i].menu);
}

static void state_clear(round_state *state) {
    free(state->allocations);
    free(state->frozen);
    free(state->groups.at);
    free(state->rises);
}

/* `from->frozen` may be NULL. The copy is to be cleared even if this fails. */
static qosopt_status state_copy(const round_state *from, round_state *copy, qo_error *error) {
    const size_t count = from->count;
    *copy = *from;
    // NOLINTNEXTLINE(clang-analyzer-optin.portability.UnixAPI): an empty CPU is not shared out
    copy->allocations = malloc(count * sizeof *copy->allocations);
    copy->frozen = calloc(count, sizeof *copy->frozen);
    copy->groups.at = malloc(count * sizeof *copy->groups.at);
    copy->rises = malloc(count * sizeof *copy->rises);
    if (!copy->allocations || !copy->frozen || !copy->groups.at || !copy->rises)
        return qo_no_memory(error);
    memcpy(copy->allocations, from->allocations, count * sizeof *copy->allocations);
    if (from->frozen)
        memcpy(copy->frozen, from->frozen, count * sizeof *copy->frozen);
    return QOSOPT_OK;
}

static void freeze(round_state *state, size_t allocation) {
    state->frozen[allocation] = true;
    state->room -= qo_allocation_cost(&state->allocations[allocation]);
}

/* Groups the free allocations whose capped quality is at most `capped_quality`. */
static qo_groups free_groups(round_state *state, double capped_quality) {
    state->groups.count = 0;
    for (size_t i = 0; i < state->count; i++)
        if (!state->frozen[i] && !(state->allocations[i].capped_quality > capped_quality))
            add_to_groups(&state->groups, state->allocations[i].menu);
    return state->groups;
}

static bool may_rise(const qo_allocation *allocation, qo_share slack) {
    const double next = qo_level_above(allocation->capped_quality);
    const qo_offer offer = qo_menu_offer(allocation->menu, QO_PROVED, next);
    return offer.level == next && offer.at_least - qo_allocation_cost(allocation) <= slack;
}

/* Puts the free allocations on the level, and freezes those that can never take another step.
 * Returns the bandwidth left over. */
static qo_share grant(round_state *state, double level) {
    qo_share slack = state->room;
    for (size_t i = 0; i < state->count; i++) {
        if (!state->frozen[i]) {
            qo_allocate_level(&state->allocations[i], QO_PROVED, level);
            slack -= qo_allocation_cost(&state->allocations[i]);
        }
    }
    for (size_t i = 0; i < state->count; i++) {
        const qo_allocation *const allocation = &state->allocations[i];
        if (!state->frozen[i] && !may_rise(allocation, slack))
            freeze(state, i);
    }
    return slack;
}

static int by_cost(const void *left, const void *right) {
    const rise *const a = left;
    const rise *const b = right;
    if (a->cost != b->cost)
        return a->cost < b->cost ? -1 : 1;
    return (a->allocation > b->allocation) - (a->allocation < b->allocation);
}

/* Lists what it costs each allocation on the level to leave it, cheapest first. */
static qosopt_status list_rises(const qo_worker *worker, round_state *state, double level,
                                size_t *count) {
    const double next = nextafter(level, INFINITY);
    QO_TRY(qo_settle_level(worker, free_groups(state, level), QO_PROVED, next));
    *count = 0;
    for (size_t i = 0; i < state->count; i++) {
        qo_allocation risen = state->allocations[i];
        if (state->frozen[i] || risen.capped_quality > level)
            continue;
        qo_allocate_level(&risen, QO_PROVED, next);
        state->rises[(*count)++] =
            (rise){qo_allocation_cost(&risen) - qo_allocation_cost(&state->allocations[i]), i};
    }
    qsort(state->rises, *count, sizeof *state->rises, by_cost);
    return QOSOPT_OK;
}

/* Whether the sorted capped qualities of `a` come out ahead of those of `b`: at the lowest capped
 * quality that they hold a different number of times, `a` holds it less often. */
static bool is_better(const qo_allocation *a, const qo_allocation *b, size_t count) {
    for (double last = -INFINITY;;) {
        double capped_quality = INFINITY;
        for (size_t i = 0; i < 2 * count; i++) {
            const double each = i < count ? a[i].capped_quality : b[i - count].capped_quality;
            capped_quality = each > last && each < capped_quality ? each : capped_quality;
        }
        ptrdiff_t excess = 0;
        for (size_t i = 0; i < count; i++)
            excess +=
                (a[i].capped_quality == capped_quality) - (b[i].capped_quality == capped_quality);
        if (excess != 0 || isinf(capped_quality))
            return excess < 0;
        last = capped_quality;
    }
}

/* Whether the rises in the bit set `chosen` fit, and no earlier set differs only in which copies
 * of a task it takes. */
static bool is_choice(const round_state *state, size_t ties, unsigned chosen, qo_share slack) {
    for (size_t i = 0; i < ties; i++) {
        if (!(chosen >> i & 1))
            continue;
        slack -= state->rises[i].cost;
        if (i > 0 && !(chosen >> (i - 1) & 1) &&
            state->allocations[state->rises[i].allocation].menu ==
                state->allocations[state->rises[i - 1].allocation].menu)
            return false;
    }
    return slack >= 0;
}

static qosopt_status finish(const qo_worker *worker, round_state *state, bool *fits);

/* Finishes once for each way to let `rising` of the ties rise, and keeps the best. */
static qosopt_status branch(const qo_worker *worker, round_state *state, size_t ties, size_t rising,
                            qo_share slack) {
    round_state start;
    qosopt_status status = state_copy(state, &start, worker->error);
    const unsigned cheapest = (1U << rising) - 1;
    for (unsigned chosen = cheapest; status == QOSOPT_OK && chosen < 1U << ties; chosen++) {
        if ((size_t)__builtin_popcount(chosen) != rising ||
            !is_choice(state, ties, chosen, slack) ||
            (chosen != cheapest && *state->branches_left == 0))
            continue;
        *state->branches_left -= chosen != cheapest;
        round_state attempt;
        bool fits = true;
        status = state_copy(&start, &attempt, worker->error);
        for (size_t i = 0; status == QOSOPT_OK && i < ties; i++)
            if (!(chosen >> i & 1))
                freeze(&attempt, state->rises[i].allocation);
        if (status == QOSOPT_OK)
            status = finish(worker, &attempt, &fits);
        if (status == QOSOPT_OK &&
            (chosen == cheapest ||
             is_better(attempt.allocations, state->allocations, state->count)))
            memcpy(state->allocations, attempt.allocations,
                   state->count * sizeof *state->allocations);
        state_clear(&attempt);
    }
    state_clear(&start);
    return status;
}

static qosopt_status finish(const qo_worker *worker, round_state *state, bool *fits) {
    for (qo_groups groups; (groups = free_groups(state, INFINITY)).count > 0;) {
        double level = 0;
        QO_TRY(qo_best_level(worker, groups, QO_PROVED, state->room, &level));
        *fits = level > -INFINITY;
        if (!*fits)
            break;
        QO_TRY(qo_settle_level(worker, groups, QO_PROVED, level));
        const qo_share slack = grant(state, level);

        size_t ties = 0;
        QO_TRY(list_rises(worker, state, level, &ties));
        size_t rising = 0;
        for (qo_share left = slack; rising < ties && state->rises[rising].cost <= left; rising++)
            left -= state->rises[rising].cost;
        /* When different tasks tie for worst and only some can rise, the choice matters to the
         * later levels. Small ties are searched; in larger ones, those rise that need least
         * bandwidth. */
        if (rising > 0 && rising < ties && ties <= worker->tuning->most_ties &&
            *state->branches_left > 0)
            return branch(worker, state, ties, rising, slack);
        for (size_t i = rising; i < ties; i++)
            freeze(state, state->rises[i].allocation);
    }
    return QOSOPT_OK;
}

qosopt_status qo_leximin(const qo_worker *worker, qo_allocation *allocations, size_t count,
                         qo_share room, bool *fits) {
    *fits = true;
    for (size_t i = 0; i < count; i++)
        *fits &= qo_menu_top(allocations[i].menu, QO_PROVED) > -INFINITY;
    if (!*fits)
        return QOSOPT_OK;
    size_t branches = worker->tuning->most_choices;
    const round_state given = {
        .allocations = allocations, .count = count, .room = room, .branches_left = &branches};
    round_state state;
    qosopt_status status = state_copy(&given, &state, worker->error);
    if (status == QOSOPT_OK)
        status = finish(worker, &state, fits);
    if (status == QOSOPT_OK && *fits)
        memcpy(allocations, state.allocations, count * sizeof *allocations);
    state_clear(&state);
    return status;
}
