#include "optimiser/leximin.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* When different tasks tie for worst and only some can rise, the choice matters to the later
 * levels. Small ties are searched; in larger ones the cheapest rise. */
enum {
    MOST_SEARCHED_TIES = 8,
    MOST_BRANCHES = 256
};

typedef struct rise {
    qo_share cost;
    size_t claim;
} rise;

/* The claims still free to rise, and the room that the frozen ones leave. */
typedef struct round_state {
    qo_claim *claims;
    bool *frozen;
    size_t count;
    qo_share room;
    qo_groups groups;
    rise *rises;
    size_t *branches_left;
} round_state;

void qo_claim_level(qo_claim *claim, qo_layer layer, double level) {
    const qo_sample *const sample = qo_demand_bracket(claim->demand, layer, level).reached;
    claim->budget = sample->budget;
    claim->rank = sample->rank;
}

double qo_claims_value(const qo_claim *claims, size_t count) {
    long double sum = 0;
    for (size_t i = 0; i < count; i++)
        sum += (long double)claims[i].demand->task->weight * claims[i].rank;
    return (double)sum;
}

qo_share qo_claims_cost(const qo_claim *claims, size_t count) {
    qo_share cost = 0;
    for (size_t i = 0; i < count; i++)
        cost += qo_demand_cost(claims[i].demand, claims[i].budget);
    return cost;
}

static void add_to_groups(qo_groups *groups, qo_demand *demand) {
    if (groups->count == 0 || groups->at[groups->count - 1].demand != demand)
        groups->at[groups->count++] = (qo_group){demand, 0};
    groups->at[groups->count - 1].copies++;
}

void qo_group_claims(const qo_claim *claims, size_t count, qo_groups *groups) {
    groups->count = 0;
    for (size_t i = 0; i < count; i++)
        add_to_groups(groups, claims[i].demand);
}

static void state_clear(round_state *state) {
    free(state->claims);
    free(state->frozen);
    free(state->groups.at);
    free(state->rises);
}

/* `from->frozen` may be NULL. The copy is to be cleared even if this fails. */
static qosopt_status state_copy(const round_state *from, round_state *copy, qo_error *error) {
    const size_t count = from->count;
    *copy = *from;
    copy->claims = malloc(count * sizeof *copy->claims);
    copy->frozen = calloc(count, sizeof *copy->frozen);
    copy->groups.at = malloc(count * sizeof *copy->groups.at);
    copy->rises = malloc(count * sizeof *copy->rises);
    if (!copy->claims || !copy->frozen || !copy->groups.at || !copy->rises)
        return qo_no_memory(error);
    memcpy(copy->claims, from->claims, count * sizeof *copy->claims);
    if (from->frozen)
        memcpy(copy->frozen, from->frozen, count * sizeof *copy->frozen);
    return QOSOPT_OK;
}

static qo_share cost_of(const qo_claim *claim) {
    return qo_demand_cost(claim->demand, claim->budget);
}

static void freeze(round_state *state, size_t claim) {
    state->frozen[claim] = true;
    state->room -= cost_of(&state->claims[claim]);
}

/* Groups the free claims whose rank is at most `rank`. */
static qo_groups free_groups(round_state *state, double rank) {
    state->groups.count = 0;
    for (size_t i = 0; i < state->count; i++)
        if (!state->frozen[i] && !(state->claims[i].rank > rank))
            add_to_groups(&state->groups, state->claims[i].demand);
    return state->groups;
}

/* Puts the free claims on the level, and freezes those that can never take another step. Returns
 * the bandwidth left over. */
static qo_share grant(round_state *state, double level) {
    qo_share slack = state->room;
    for (size_t i = 0; i < state->count; i++) {
        if (!state->frozen[i]) {
            qo_claim_level(&state->claims[i], QO_PROVED, level);
            slack -= cost_of(&state->claims[i]);
        }
    }
    for (size_t i = 0; i < state->count; i++) {
        const qo_claim *const claim = &state->claims[i];
        if (!state->frozen[i] && (claim->rank >= qo_demand_top(claim->demand, QO_PROVED) ||
                                  qo_demand_cost(claim->demand, 1) > slack))
            freeze(state, i);
    }
    return slack;
}

static int by_cost(const void *left, const void *right) {
    const rise *const a = left;
    const rise *const b = right;
    if (a->cost != b->cost)
        return a->cost < b->cost ? -1 : 1;
    return a->claim < b->claim ? -1 : 1;
}

/* Lists what it costs each claim on the level to leave it, cheapest first. */
static qosopt_status list_rises(const qo_lane *lane, round_state *state, double level,
                                size_t *count) {
    const double next = nextafter(level, INFINITY);
    QO_TRY(qo_settle_level(lane, free_groups(state, level), QO_PROVED, next));
    *count = 0;
    for (size_t i = 0; i < state->count; i++) {
        qo_claim risen = state->claims[i];
        if (state->frozen[i] || risen.rank > level)
            continue;
        qo_claim_level(&risen, QO_PROVED, next);
        state->rises[(*count)++] = (rise){cost_of(&risen) - cost_of(&state->claims[i]), i};
    }
    qsort(state->rises, *count, sizeof *state->rises, by_cost);
    return QOSOPT_OK;
}

/* Whether the sorted ranks of `a` come out ahead of those of `b`: at the lowest rank that they hold
 * a different number of times, `a` holds it less often. */
static bool is_better(const qo_claim *a, const qo_claim *b, size_t count) {
    for (double last = -INFINITY;;) {
        double rank = INFINITY;
        for (size_t i = 0; i < 2 * count; i++) {
            const double each = i < count ? a[i].rank : b[i - count].rank;
            rank = each > last && each < rank ? each : rank;
        }
        ptrdiff_t excess = 0;
        for (size_t i = 0; i < count; i++)
            excess += (a[i].rank == rank) - (b[i].rank == rank);
        if (excess != 0 || isinf(rank))
            return excess < 0;
        last = rank;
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
            state->claims[state->rises[i].claim].demand ==
                state->claims[state->rises[i - 1].claim].demand)
            return false;
    }
    return slack >= 0;
}

static qosopt_status finish(const qo_lane *lane, round_state *state, bool *fits);

/* Finishes once for each way to let `rising` of the ties rise, and keeps the best. */
static qosopt_status branch(const qo_lane *lane, round_state *state, size_t ties, size_t rising,
                            qo_share slack) {
    round_state start;
    qosopt_status status = state_copy(state, &start, lane->error);
    const unsigned cheapest = (1U << rising) - 1;
    for (unsigned chosen = cheapest; status == QOSOPT_OK && chosen < 1U << ties; chosen++) {
        if ((size_t)__builtin_popcount(chosen) != rising ||
            !is_choice(state, ties, chosen, slack) ||
            (chosen != cheapest && *state->branches_left == 0))
            continue;
        *state->branches_left -= chosen != cheapest;
        round_state attempt;
        bool fits = true;
        status = state_copy(&start, &attempt, lane->error);
        for (size_t i = 0; status == QOSOPT_OK && i < ties; i++)
            if (!(chosen >> i & 1))
                freeze(&attempt, state->rises[i].claim);
        if (status == QOSOPT_OK)
            status = finish(lane, &attempt, &fits);
        if (status == QOSOPT_OK &&
            (chosen == cheapest || is_better(attempt.claims, state->claims, state->count)))
            memcpy(state->claims, attempt.claims, state->count * sizeof *state->claims);
        state_clear(&attempt);
    }
    state_clear(&start);
    return status;
}

static qosopt_status finish(const qo_lane *lane, round_state *state, bool *fits) {
    for (qo_groups groups; (groups = free_groups(state, INFINITY)).count > 0;) {
        double level = 0;
        QO_TRY(qo_best_level(lane, groups, QO_PROVED, state->room, &level));
        *fits = level > -INFINITY;
        if (!*fits)
            break;
        QO_TRY(qo_settle_level(lane, groups, QO_PROVED, level));
        const qo_share slack = grant(state, level);

        size_t ties = 0;
        QO_TRY(list_rises(lane, state, level, &ties));
        size_t rising = 0;
        for (qo_share left = slack; rising < ties && state->rises[rising].cost <= left; rising++)
            left -= state->rises[rising].cost;
        if (rising > 0 && rising < ties && ties <= MOST_SEARCHED_TIES && *state->branches_left > 0)
            return branch(lane, state, ties, rising, slack);
        for (size_t i = rising; i < ties; i++)
            freeze(state, state->rises[i].claim);
    }
    return QOSOPT_OK;
}

qosopt_status qo_leximin(const qo_lane *lane, qo_claim *claims, size_t count, qo_share room,
                         bool *fits) {
    *fits = true;
    for (size_t i = 0; i < count; i++)
        *fits &= qo_demand_top(claims[i].demand, QO_PROVED) > -INFINITY;
    if (count == 0 || !*fits)
        return QOSOPT_OK;
    size_t branches = MOST_BRANCHES;
    const round_state given = {
        .claims = claims, .count = count, .room = room, .branches_left = &branches};
    round_state state;
    qosopt_status status = state_copy(&given, &state, lane->error);
    if (status == QOSOPT_OK)
        status = finish(lane, &state, fits);
    if (status == QOSOPT_OK && *fits)
        memcpy(claims, state.claims, count * sizeof *claims);
    state_clear(&state);
    return status;
}
