#include "optimiser/objective/knapsack.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

bool qo_next_knapsack_item(const qo_knapsack *knapsack, const qo_task_search *search,
                           qo_knapsack_item *item) {
    const qo_curve_samples *const samples =
        &search->samples[qo_search_layer(search, knapsack->layer)];
    const qo_curve_sample *next = item->sample ? item->sample + 1 : samples->at;
    const double before = item->sample ? item->sample->capped_quality : -INFINITY;
    while (next < samples->at + samples->count && next->capped_quality <= before)
        next++;
    if (next == samples->at + samples->count)
        return false;
    *item = (qo_knapsack_item){next, next > samples->at ? next[-1].budget + 1 : next->budget};
    return true;
}

static double profit_at(const qo_task_search *search, qo_knapsack_item item, bool optimistic,
                        double price) {
    const qosopt_time time = qo_search_time(search, optimistic ? item.from : item.sample->budget);
    return search->task->weight * item.sample->capped_quality -
           price * ((double)time / (double)search->task->server_period);
}

double qo_item_profit(const qo_knapsack *knapsack, const qo_task_search *search,
                      qo_knapsack_item item, bool optimistic) {
    return profit_at(search, item, optimistic, knapsack->price);
}

/* The cheapest of the most profitable. */
static qo_knapsack_item best_offer(const qo_knapsack *knapsack, const qo_task_search *search,
                                   bool optimistic, double price) {
    const qo_bracket cheapest = qo_search_bracket(search, knapsack->layer, QO_FLOOR_LEVEL);
    qo_knapsack_item best = {cheapest.reached, cheapest.from};
    double most = profit_at(search, best, optimistic, price);
    for (qo_knapsack_item item = best; qo_next_knapsack_item(knapsack, search, &item);) {
        const double profit = profit_at(search, item, optimistic, price);
        if (profit > most) {
            most = profit;
            best = item;
        }
    }
    return best;
}

double qo_best_profit(const qo_knapsack *knapsack, const qo_task_search *search, bool optimistic) {
    return qo_item_profit(knapsack, search,
                          best_offer(knapsack, search, optimistic, knapsack->price), optimistic);
}

static bool fits_at(const qo_knapsack *knapsack, bool optimistic, double price) {
    qo_share used = 0;
    for (size_t i = 0; i < knapsack->groups.count; i++) {
        const qo_group group = knapsack->groups.at[i];
        const qo_knapsack_item best = best_offer(knapsack, group.search, optimistic, price);
        used += qo_search_cost(group.search, optimistic ? best.from : best.sample->budget) *
                group.copies;
    }
    return used <= knapsack->room;
}

/* The least price at which what is most profitable fits, sought from the last one. */
static double clearing_price(const qo_knapsack *knapsack, bool optimistic) {
    if (fits_at(knapsack, optimistic, 0))
        return 0;
    double high = knapsack->price > 0 ? knapsack->price : 1;
    double low = high;
    for (double step = 1.01; high < 1e200 && !fits_at(knapsack, optimistic, high); step *= step) {
        low = high;
        high = fmin(high * step, 1e200);
    }
    for (double step = 1.01; low > 1e-200 && fits_at(knapsack, optimistic, low); step *= step) {
        high = low;
        low = fmax(low / step, 1e-200);
    }
    while (high > low * (1 + 1e-9)) {
        const double middle = sqrt(low) * sqrt(high);
        *(fits_at(knapsack, optimistic, middle) ? &high : &low) = middle;
    }
    return high;
}

void qo_knapsack_price(qo_knapsack *knapsack) {
    knapsack->price = clearing_price(knapsack, true);
    long double bound = knapsack->price * qo_scale_fraction(knapsack->scale, knapsack->room);
    double size = (double)bound;
    for (size_t i = 0; i < knapsack->groups.count; i++) {
        const qo_group group = knapsack->groups.at[i];
        const double profit = (double)group.copies * qo_best_profit(knapsack, group.search, true);
        bound += profit;
        size += fabs(profit);
    }
    knapsack->value = qo_allocations_value(knapsack->allocations, knapsack->count);
    knapsack->bound = fmax((double)bound, knapsack->value);
    knapsack->slack = 16 * DBL_EPSILON * size;
}

/* Spends some of `*spare` where it gains most for its cost. False when it gains nothing. */
static bool upgrade(const qo_knapsack *knapsack, qo_allocation *allocations, qo_share *spare) {
    const qo_curve_sample *best = NULL;
    size_t owner = 0;
    double best_yield = 0;
    for (size_t i = 0; i < knapsack->count; i++) {
        const qo_allocation *const allocation = &allocations[i];
        if (i > 0 && qo_allocations_alike(allocation, allocation - 1))
            continue;
        for (qo_knapsack_item item = {0};
             qo_next_knapsack_item(knapsack, allocation->search, &item);) {
            const qo_share cost = qo_search_cost(allocation->search, item.sample->budget) -
                                  qo_search_cost(allocation->search, allocation->budget);
            if (cost <= 0 || cost > *spare)
                continue;
            const double yield = allocation->search->task->weight *
                                 (item.sample->capped_quality - allocation->capped_quality) /
                                 (double)cost;
            if (yield > best_yield) {
                best_yield = yield;
                best = item.sample;
                owner = i;
            }
        }
    }
    if (!best)
        return false;
    const qo_allocation before = allocations[owner];
    const qo_share cost =
        qo_search_cost(before.search, best->budget) - qo_search_cost(before.search, before.budget);
    for (size_t i = owner;
         i < knapsack->count && qo_allocations_alike(&allocations[i], &before) && cost <= *spare;
         i++) {
        allocations[i].budget = best->budget;
        allocations[i].capped_quality = best->capped_quality;
        *spare -= cost;
    }
    return true;
}

static void use_spare(const qo_knapsack *knapsack, qo_allocation *allocations, int most_upgrades) {
    qo_share spare = knapsack->room - qo_allocations_cost(allocations, knapsack->count);
    for (int round = 0; round < most_upgrades && upgrade(knapsack, allocations, &spare);)
        round++;
}

qosopt_status qo_knapsack_choose(const qo_worker *worker, qo_knapsack *knapsack) {
    qo_allocation *const chosen = malloc(knapsack->count * sizeof *chosen);
    if (!chosen)
        return qo_no_memory(worker->error);
    const double price = clearing_price(knapsack, false);
    const qo_curve_sample *sample = NULL;
    for (size_t i = 0; i < knapsack->count; i++) {
        chosen[i] = knapsack->allocations[i];
        if (i == 0 || chosen[i].search != chosen[i - 1].search)
            sample = best_offer(knapsack, chosen[i].search, false, price).sample;
        chosen[i].budget = sample->budget;
        chosen[i].capped_quality = sample->capped_quality;
        qo_allocate_level(&knapsack->allocations[i], knapsack->layer,
                          knapsack->allocations[i].capped_quality);
    }
    use_spare(knapsack, knapsack->allocations, worker->tuning->most_upgrades);
    use_spare(knapsack, chosen, worker->tuning->most_upgrades);
    if (qo_allocations_cost(chosen, knapsack->count) <= knapsack->room &&
        qo_allocations_value(chosen, knapsack->count) >
            qo_allocations_value(knapsack->allocations, knapsack->count))
        memcpy(knapsack->allocations, chosen, knapsack->count * sizeof *chosen);
    free(chosen);
    return QOSOPT_OK;
}
