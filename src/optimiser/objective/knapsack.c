#include "optimiser/objective/knapsack.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

bool qo_next_knapsack_item(const qo_knapsack *knapsack, const qo_menu *menu,
                           qo_knapsack_item *item) {
    const qo_curve_sample *last = item->sample;
    for (qo_task_search *at = last ? item->search : menu->at; at < menu->end; at++, last = NULL) {
        const qo_curve_samples *const samples = &at->samples[qo_search_layer(at, knapsack->layer)];
        const double before = last ? last->capped_quality : -INFINITY;
        for (const qo_curve_sample *next = last ? last + 1 : samples->at;
             next < samples->at + samples->count; next++) {
            if (next->capped_quality > before) {
                *item = (qo_knapsack_item){at, next,
                                           next > samples->at ? next[-1].budget + 1 : next->budget};
                return true;
            }
        }
    }
    return false;
}

static qo_share cost_of(qo_knapsack_item item, bool optimistic) {
    return qo_search_cost(item.search, optimistic ? item.from : item.sample->budget);
}

qo_share qo_item_cost(qo_knapsack_item item) {
    return cost_of(item, false);
}

void qo_allocate_item(qo_allocation *allocation, qo_knapsack_item item) {
    allocation->choice = (size_t)(item.search - allocation->menu->at);
    allocation->budget = item.sample->budget;
    allocation->capped_quality = item.sample->capped_quality;
}

static double profit_at(qo_knapsack_item item, bool optimistic, double price) {
    const qo_task *const task = item.search->task;
    const qosopt_time time =
        qo_search_time(item.search, optimistic ? item.from : item.sample->budget);
    return task->weight * item.sample->capped_quality -
           price * ((double)time / (double)task->server_period);
}

double qo_item_profit(const qo_knapsack *knapsack, qo_knapsack_item item, bool optimistic) {
    return profit_at(item, optimistic, knapsack->price);
}

/* The cheapest of the most profitable. */
static qo_knapsack_item best_offer(const qo_knapsack *knapsack, const qo_menu *menu,
                                   bool optimistic, double price) {
    const qo_offer floor = qo_menu_offer(menu, knapsack->layer, QO_FLOOR_LEVEL);
    qo_knapsack_item best = {&menu->at[floor.choice], floor.sample, floor.sample->budget};
    double most = profit_at(best, optimistic, price);
    for (qo_knapsack_item item = {0}; qo_next_knapsack_item(knapsack, menu, &item);) {
        const double profit = profit_at(item, optimistic, price);
        if (profit > most ||
            (profit == most && cost_of(item, optimistic) < cost_of(best, optimistic))) {
            most = profit;
            best = item;
        }
    }
    return best;
}

double qo_best_profit(const qo_knapsack *knapsack, const qo_menu *menu, bool optimistic) {
    return qo_item_profit(knapsack, best_offer(knapsack, menu, optimistic, knapsack->price),
                          optimistic);
}

static bool fits_at(const qo_knapsack *knapsack, bool optimistic, double price) {
    qo_share used = 0;
    for (size_t i = 0; i < knapsack->groups.count; i++) {
        const qo_group group = knapsack->groups.at[i];
        used +=
            cost_of(best_offer(knapsack, group.menu, optimistic, price), optimistic) * group.copies;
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
        const double profit = (double)group.copies * qo_best_profit(knapsack, group.menu, true);
        bound += profit;
        size += fabs(profit);
    }
    knapsack->value = qo_allocations_value(knapsack->allocations, knapsack->count);
    knapsack->bound = fmax((double)bound, knapsack->value);
    knapsack->slack = 16 * DBL_EPSILON * size;
}

/* Spends some of `*spare` where it gains most for its cost. False when it gains nothing. */
static bool upgrade(const qo_knapsack *knapsack, qo_allocation *allocations, qo_share *spare) {
    qo_knapsack_item best = {0};
    size_t owner = 0;
    double best_yield = 0;
    for (size_t i = 0; i < knapsack->count; i++) {
        const qo_allocation *const allocation = &allocations[i];
        if (i > 0 && qo_allocations_alike(allocation, allocation - 1))
            continue;
        for (qo_knapsack_item item = {0};
             qo_next_knapsack_item(knapsack, allocation->menu, &item);) {
            const qo_share cost = qo_item_cost(item) - qo_allocation_cost(allocation);
            if (cost <= 0 || cost > *spare)
                continue;
            const double yield = item.search->task->weight *
                                 (item.sample->capped_quality - allocation->capped_quality) /
                                 (double)cost;
            if (yield > best_yield) {
                best_yield = yield;
                best = item;
                owner = i;
            }
        }
    }
    if (!best.sample)
        return false;
    const qo_allocation before = allocations[owner];
    const qo_share cost = qo_item_cost(best) - qo_allocation_cost(&before);
    for (size_t i = owner;
         i < knapsack->count && qo_allocations_alike(&allocations[i], &before) && cost <= *spare;
         i++) {
        qo_allocate_item(&allocations[i], best);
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
    qo_knapsack_item best = {0};
    for (size_t i = 0; i < knapsack->count; i++) {
        chosen[i] = knapsack->allocations[i];
        if (i == 0 || chosen[i].menu != chosen[i - 1].menu)
            best = best_offer(knapsack, chosen[i].menu, false, price);
        qo_allocate_item(&chosen[i], best);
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
