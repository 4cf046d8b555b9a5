/* Bisection on the level, inside brackets that only shrink. The samples prove one level within
 * reach and rule out all above another; each round probes where the optimum seems to lie, until the
 * two meet. Guesses choose the probes and nothing else, so a bad one costs only time. */
#include "optimiser/level.h"

#include "base/units.h"

#include <math.h>
#include <stdlib.h>

/* A guess is rounded by at most one such part of its distance from the nearer end. */
static const double ROUNDING_PARTS = 4;

typedef struct level_search {
    qo_groups groups;
    qo_layer layer;
    qo_probe *probes;
    size_t round, top_rounds;
    size_t trusted_rounds; /* then every second probe halves its bracket, which bounds the worst
                              case */
} level_search;

/* The bandwidth that a level takes, and the range of levels that have the same brackets. */
typedef struct tally {
    qo_share at_least, at_most;
    double above, up_to;
} tally;

static tally tally_at(const level_search *state, double level) {
    tally total = {0, 0, -INFINITY, INFINITY};
    for (size_t i = 0; i < state->groups.count; i++) {
        const qo_group group = state->groups.at[i];
        const qo_offer offer = qo_menu_offer(group.menu, state->layer, level);
        total.at_least += offer.at_least * group.copies;
        total.at_most += offer.at_most * group.copies;
        total.above = qo_most(total.above, offer.above);
        total.up_to = qo_least(total.up_to, offer.up_to);
    }
    return total;
}

double qo_level_above(double level) {
    return qo_most(nextafter(level, INFINITY), QO_FLOOR_LEVEL);
}

/* The highest level that surely fits or, with `optimistic`, that is not yet ruled out. */
static double highest_fitting(const level_search *state, qo_share room, bool optimistic) {
    double low = -INFINITY;
    double high = INFINITY;
    while (low < high) {
        double level = low / 2 + high / 2;
        if (!(level > low))
            level = qo_level_above(low);
        const tally total = tally_at(state, level);
        if ((optimistic ? total.at_least : total.at_most) <= room)
            low = total.up_to;
        else
            high = total.above;
    }
    return low;
}

double qo_level_ceiling(qo_groups groups, qo_share room) {
    return highest_fitting(&(level_search){.groups = groups, .layer = QO_PROVED}, room, true);
}

static qo_share guessed_cost(const level_search *state, double level) {
    qo_share total = 0;
    for (size_t i = 0; i < state->groups.count; i++) {
        const qo_group group = state->groups.at[i];
        const qo_offer offer = qo_menu_offer(group.menu, state->layer, level);
        total += qo_menu_guess(group.menu, state->layer, &offer).cost * group.copies;
    }
    return total;
}

/* The highest level above `proved` that seems to fit, or the least one if none does. Where misses
 * are rare, a grid step is worth very little quality, so the halving ends by cost and not by level.
 */
static double likely_level(const level_search *state, qo_share room, double proved,
                           double ceiling) {
    double lowest = INFINITY;
    double highest = -INFINITY;
    qo_share least_step = room;
    for (size_t i = 0; i < state->groups.count; i++) {
        const qo_menu *const menu = state->groups.at[i].menu;
        lowest = qo_least(lowest, qo_menu_quality(menu, false));
        highest = qo_most(highest, qo_menu_top(menu, state->layer));
        const qo_share step = qo_search_cost(menu->at, 1);
        least_step = step < least_step ? step : least_step;
    }
    double low = qo_level_above(proved);
    double high = qo_least(ceiling, highest);
    qo_share cost = guessed_cost(state, low);
    if (cost > room || high <= low)
        return low;
    if (guessed_cost(state, high) <= room)
        return high;
    for (int round = 0; round < DBL_MANT_DIG && cost + least_step <= room; round++) {
        const double level = qo_most(low, qo_least(lowest, high)) / 2 + high / 2;
        const qo_share guessed = guessed_cost(state, level);
        if (guessed <= room && level > low) {
            low = level;
            cost = guessed;
        } else {
            high = level;
        }
    }
    return low;
}

/* A task whose top is below the level needs the same budget at any level near it, and until that is
 * known the level is too. */
static bool has_open_top(const level_search *state, const qo_menu *menu, double level) {
    if (state->layer != QO_PROVED || qo_menu_top(menu, QO_PROVED) > level)
        return false;
    const qo_offer offer = qo_menu_offer(menu, QO_PROVED, level);
    return offer.at_least < offer.at_most;
}

/* A guess far from both ends of its bracket is rough anyway, so it may as well be a round number,
 * which the next point of a sweep will find in the cache. */
static int64_t round_guess(int64_t guess, int64_t low, int64_t high) {
    const double most = qo_least((double)(guess - low), (double)(high - guess)) / ROUNDING_PARTS;
    if (most < 2)
        return guess;
    const int64_t step = (int64_t)1 << ilogb(most);
    return (guess + step / 2) / step * step;
}

/* Interpolation can creep up on its target from one side, so a run of probes on the same side
 * makes the next overshoot, ever further. No budget is tried that costs as much as the offer. */
static int64_t next_budget(const level_search *state, const qo_task_search *search,
                           const qo_offer *offer, int64_t guess, bool is_top) {
    const int64_t low = qo_search_bracket(search, state->layer, offer->level).from;
    const int64_t high = (int64_t)((offer->at_most - 1) / qo_search_cost(search, 1));
    const int64_t middle = low + (high - low) / 2;
    const size_t round = state->round - (is_top ? 0 : state->top_rounds);
    if (round >= state->trusted_rounds && round % 2 == 0)
        return middle;
    const int streak = search->samples[qo_search_layer(search, state->layer)].streak;
    const double boost = ldexp(1, abs(streak) - 2);
    if (streak < -1 && guess < middle)
        return (int64_t)qo_least((double)guess + boost * (double)(guess - low + 1) - 1,
                                 (double)middle);
    if (streak > 1 && guess > middle)
        return (int64_t)qo_most(
            qo_least((double)guess -
                         boost * (double)(high + 2 - (guess <= high ? guess : high + 1)) + 1,
                     (double)high),
            (double)middle);
    if (guess >= high)
        return high;
    return qo_search_layer(search, state->layer) == QO_GUESSED ? round_guess(guess, low, high)
                                                               : guess;
}

static qosopt_status run_probe(const qo_worker *worker, void *data, size_t item) {
    const level_search *const state = data;
    qo_probe *const job = &state->probes[item];
    return qo_search_probe(worker, job->search, state->layer, job->answer.budget, &job->answer);
}

qosopt_status qo_run_probes(const qo_worker *worker, qo_probe *probes, size_t count,
                            qo_layer layer) {
    QO_TRY(qo_worker_run_brief(worker, count, run_probe,
                               &(level_search){.layer = layer, .probes = probes}));
    for (size_t i = 0; i < count; i++)
        QO_TRY(qo_search_learn(probes[i].search, layer, probes[i].answer, worker->error));
    return QOSOPT_OK;
}

/* One probe for each open bracket, or for those of such tasks alone. */
static qosopt_status probe_level(const qo_worker *worker, level_search *state, double level,
                                 size_t *count) {
    *count = 0;
    bool tops_first = false;
    for (size_t i = 0; i < state->groups.count; i++)
        tops_first |= has_open_top(state, state->groups.at[i].menu, level);
    for (size_t i = 0; i < state->groups.count; i++) {
        const qo_menu *const menu = state->groups.at[i].menu;
        const qo_offer offer = qo_menu_offer(menu, state->layer, level);
        if (offer.at_least == offer.at_most || (tops_first && !has_open_top(state, menu, level)))
            continue;
        const qo_guess guess = qo_menu_guess(menu, state->layer, &offer);
        qo_task_search *const search = &menu->at[guess.choice];
        state->probes[(*count)++] = (qo_probe){
            search, {.budget = next_budget(state, search, &offer, guess.budget, tops_first)}};
    }
    state->round++;
    state->top_rounds += tops_first;
    QO_TRY(qo_run_probes(worker, state->probes, *count, state->layer));
    for (size_t i = 0; i < *count; i++) {
        const qo_probe job = state->probes[i];
        int *const streak = &job.search->samples[qo_search_layer(job.search, state->layer)].streak;
        const bool reached =
            qo_search_bracket(job.search, state->layer, level).from <= job.answer.budget;
        *streak = reached ? (*streak > 0 ? *streak : 0) + 1 : (*streak < 0 ? *streak : 0) - 1;
    }
    return QOSOPT_OK;
}

static qosopt_status start(const qo_worker *worker, level_search *state, qo_groups groups,
                           qo_layer layer) {
    *state = (level_search){groups, layer, malloc((groups.count + 1) * sizeof(qo_probe)),
                            0,      0,     worker->tuning->trusted_rounds};
    for (size_t i = 0; i < groups.count; i++)
        for (qo_task_search *at = groups.at[i].menu->at; at < groups.at[i].menu->end; at++)
            at->samples[QO_GUESSED].streak = at->samples[QO_PROVED].streak = 0;
    return state->probes ? QOSOPT_OK : qo_no_memory(worker->error);
}

qosopt_status qo_best_level(const qo_worker *worker, qo_groups groups, qo_layer layer,
                            qo_share room, double *level) {
    level_search state;
    qosopt_status status = start(worker, &state, groups, layer);
    for (bool guided = layer == QO_GUESSED; status == QOSOPT_OK; guided = true) {
        *level = highest_fitting(&state, room, false);
        const double ceiling = highest_fitting(&state, room, true);
        if (ceiling <= *level)
            break;
        size_t probes = 0;
        if (guided)
            status =
                probe_level(worker, &state, likely_level(&state, room, *level, ceiling), &probes);
        else
            status = qo_best_level(worker, groups, QO_GUESSED, room, level);
    }
    free(state.probes);
    return status;
}

qosopt_status qo_settle_level(const qo_worker *worker, qo_groups groups, qo_layer layer,
                              double level) {
    level_search state;
    qosopt_status status = start(worker, &state, groups, layer);
    const tally total = tally_at(&state, level);
    if (status == QOSOPT_OK && layer == QO_PROVED && total.at_least < total.at_most)
        status = qo_settle_level(worker, groups, QO_GUESSED, level);
    for (size_t probes = 1; status == QOSOPT_OK && probes > 0;)
        status = probe_level(worker, &state, level, &probes);
    free(state.probes);
    return status;
}
