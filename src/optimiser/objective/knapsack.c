#include "optimiser/objective/knapsack.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum {
    MOST_UPGRADES = 64
};

bool qo_next_offer(const qo_knapsack *sack, const qo_demand *demand, qo_offer *offer) {
    const qo_samples *const samples = &demand->samples[qo_demand_layer(demand, sack->layer)];
    const qo_sample *next = offer->sample ? offer->sample + 1 : samples->at;
    const double before = offer->sample ? offer->sample->rank : -INFINITY;
    while (next < samples->at + samples->count && next->rank <= before)
        next++;
    if (next == samples->at + samples->count)
        return false;
    *offer = (qo_offer){next, next > samples->at ? next[-1].budget + 1 : next->budget};
    return true;
}

static double profit_at(const qo_demand *demand, qo_offer offer, bool hopefully, double price) {
    const qosopt_time time = qo_demand_time(demand, hopefully ? offer.from : offer.sample->budget);
    return demand->task->weight * offer.sample->rank -
           price * ((double)time / (double)demand->task->server_period);
}

double qo_offer_profit(const qo_knapsack *sack, const qo_demand *demand, qo_offer offer,
                       bool hopefully) {
    return profit_at(demand, offer, hopefully, sack->price);
}

/* The cheapest of the most profitable. */
static qo_offer best_offer(const qo_knapsack *sack, const qo_demand *demand, bool hopefully,
                           double price) {
    qo_offer best = {0};
    double most = -INFINITY;
    for (qo_offer offer = {0}; qo_next_offer(sack, demand, &offer);) {
        const double profit = profit_at(demand, offer, hopefully, price);
        if (!best.sample || profit > most) {
            most = profit;
            best = offer;
        }
    }
    if (!best.sample)
        __builtin_unreachable(); /* every demand has been sampled at its floor */
    return best;
}

double qo_best_profit(const qo_knapsack *sack, const qo_demand *demand, bool hopefully) {
    return qo_offer_profit(sack, demand, best_offer(sack, demand, hopefully, sack->price),
                           hopefully);
}

static bool fits_at(const qo_knapsack *sack, bool hopefully, double price) {
    qo_share used = 0;
    for (size_t i = 0; i < sack->groups.count; i++) {
        const qo_group group = sack->groups.at[i];
        const qo_offer best = best_offer(sack, group.demand, hopefully, price);
        used += qo_demand_cost(group.demand, hopefully ? best.from : best.sample->budget) *
                group.copies;
    }
    return used <= sack->room;
}

/* The least price at which what is most profitable fits, sought from the last one. */
static double clearing_price(const qo_knapsack *sack, bool hopefully) {
    if (fits_at(sack, hopefully, 0))
        return 0;
    double high = sack->price > 0 ? sack->price : 1;
    double low = high;
    for (double step = 1.01; high < 1e200 && !fits_at(sack, hopefully, high); step *= step) {
        low = high;
        high = fmin(high * step, 1e200);
    }
    for (double step = 1.01; low > 1e-200 && fits_at(sack, hopefully, low); step *= step) {
        high = low;
        low = fmax(low / step, 1e-200);
    }
    while (high > low * (1 + 1e-9)) {
        const double middle = sqrt(low) * sqrt(high);
        *(fits_at(sack, hopefully, middle) ? &high : &low) = middle;
    }
    return high;
}

void qo_knapsack_price(qo_knapsack *sack) {
    sack->price = clearing_price(sack, true);
    long double bound = sack->price * qo_scale_fraction(sack->scale, sack->room);
    double size = (double)bound;
    for (size_t i = 0; i < sack->groups.count; i++) {
        const qo_group group = sack->groups.at[i];
        const double profit = (double)group.copies * qo_best_profit(sack, group.demand, true);
        bound += profit;
        size += fabs(profit);
    }
    sack->value = qo_claims_value(sack->claims, sack->count);
    sack->bound = fmax((double)bound, sack->value);
    sack->slack = 16 * DBL_EPSILON * size;
}

/* Spends some of `*spare` where it gains most for its cost. False when it gains nothing. */
static bool upgrade(const qo_knapsack *sack, qo_claim *claims, qo_share *spare) {
    const qo_sample *best = NULL;
    size_t owner = 0;
    double best_yield = 0;
    for (size_t i = 0; i < sack->count; i++) {
        const qo_claim *const claim = &claims[i];
        if (i > 0 && qo_claims_alike(claim, claim - 1))
            continue;
        for (qo_offer offer = {0}; qo_next_offer(sack, claim->demand, &offer);) {
            const qo_share cost = qo_demand_cost(claim->demand, offer.sample->budget) -
                                  qo_demand_cost(claim->demand, claim->budget);
            if (cost <= 0 || cost > *spare)
                continue;
            const double yield =
                claim->demand->task->weight * (offer.sample->rank - claim->rank) / (double)cost;
            if (yield > best_yield) {
                best_yield = yield;
                best = offer.sample;
                owner = i;
            }
        }
    }
    if (!best)
        return false;
    const qo_claim before = claims[owner];
    const qo_share cost =
        qo_demand_cost(before.demand, best->budget) - qo_demand_cost(before.demand, before.budget);
    for (size_t i = owner;
         i < sack->count && qo_claims_alike(&claims[i], &before) && cost <= *spare; i++) {
        claims[i].budget = best->budget;
        claims[i].rank = best->rank;
        *spare -= cost;
    }
    return true;
}

static void use_spare(const qo_knapsack *sack, qo_claim *claims) {
    qo_share spare = sack->room - qo_claims_cost(claims, sack->count);
    for (int round = 0; round < MOST_UPGRADES && upgrade(sack, claims, &spare);)
        round++;
}

qosopt_status qo_knapsack_choose(qo_knapsack *sack, qo_error *error) {
    qo_claim *const chosen = malloc(sack->count * sizeof *chosen);
    if (!chosen)
        return qo_no_memory(error);
    const double price = clearing_price(sack, false);
    const qo_sample *sample = NULL;
    for (size_t i = 0; i < sack->count; i++) {
        chosen[i] = sack->claims[i];
        if (i == 0 || chosen[i].demand != chosen[i - 1].demand)
            sample = best_offer(sack, chosen[i].demand, false, price).sample;
        chosen[i].budget = sample->budget;
        chosen[i].rank = sample->rank;
        qo_claim_level(&sack->claims[i], sack->layer, sack->claims[i].rank);
    }
    use_spare(sack, sack->claims);
    use_spare(sack, chosen);
    if (qo_claims_cost(chosen, sack->count) <= sack->room &&
        qo_claims_value(chosen, sack->count) > qo_claims_value(sack->claims, sack->count))
        memcpy(sack->claims, chosen, sack->count * sizeof *chosen);
    free(chosen);
    return QOSOPT_OK;
}
