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

/* The cheapest of the most profitable in one choice. Most of a weighted sum's search is this loop.
 */
static qo_knapsack_item best_of_choice(qo_task_search *search, qo_layer layer, bool optimistic,
                                       double price) {
    const qo_curve_samples *const samples = &search->samples[qo_search_layer(search, layer)];
    const qo_curve_sample *const all = samples->at;
    const double weight = search->task->weight;
    const double step_price = price * (double)search->curve->key.problem.budget_step /
                              (double)search->task->server_period;
    size_t best = 0;
    double most = weight * all->capped_quality - step_price * (double)all->budget;
    for (size_t i = 1; i < samples->count; i++) {
        const int64_t budget = optimistic ? all[i - 1].budget + 1 : all[i].budget;
        const double profit = weight * all[i].capped_quality - step_price * (double)budget;
        best = profit > most ? i : best;
        most = profit > most ? profit : most;
    }
    return (qo_knapsack_item){search, all + best, best ? all[best - 1].budget + 1 : all->budget};
}

static qo_knapsack_item best_offer(const qo_knapsack *knapsack, const qo_menu *menu,
                                   bool optimistic, double price) {
    qo_knapsack_item best = best_of_choice(menu->at, knapsack->layer, optimistic, price);
    for (qo_task_search *at = menu->at + 1; at < menu->end; at++) {
        const qo_knapsack_item item = best_of_choice(at, knapsack->layer, optimistic, price);
        const double profit = profit_at(item, optimistic, price);
        const double most = profit_at(best, optimistic, price);
        if (profit > most ||
            (profit == most && cost_of(item, optimistic) < cost_of(best, optimistic)))
            best = item;
    }
    return best;
}

double qo_best_profit(const qo_knapsack *knapsack, const qo_menu *menu, bool optimistic) {
    return qo_item_profit(knapsack, best_offer(knapsack, menu, optimistic, knapsack->price),
                          optimistic);
}

/* What is most profitable at a price, for all the tasks together. */
typedef struct demand {
    double price;
    qo_share cost;
    long double value;
} demand;

static demand demand_at(const qo_knapsack *knapsack, bool optimistic, double price) {
    demand total = {.price = price};
    for (size_t i = 0; i < knapsack->groups.count; i++) {
        const qo_group group = knapsack->groups.at[i];
        const qo_knapsack_item best = best_offer(knapsack, group.menu, optimistic, price);
        total.cost += cost_of(best, optimistic) * group.copies;
        total.value +=
            (long double)group.copies * best.search->task->weight * best.sample->capped_quality;
    }
    return total;
}

/* Returns the price at which the demand falls to the room, sought from the last one. At `*fitting`,
 * which is no lower, the demand fits and has not fallen further. */
static double clearing_price(const qo_knapsack *knapsack, bool optimistic, double *fitting) {
    demand low = demand_at(knapsack, optimistic, *fitting = 0);
    if (low.cost <= knapsack->room)
        return 0;
    demand high = demand_at(knapsack, optimistic, knapsack->price > 0 ? knapsack->price : 1);
    for (double step = 1.1; high.price < 1e200 && high.cost > knapsack->room; step *= step) {
        low = high;
        high = demand_at(knapsack, optimistic, fmin(high.price * step, 1e200));
    }
    if (low.price == 0) {
        const demand lower = demand_at(knapsack, optimistic, high.price / 1.1);
        *(lower.cost <= knapsack->room ? &high : &low) = lower;
    }
    /* Tries the price at which the two are as profitable, until nothing there beats them. */
    for (;;) {
        const double price = fmin(fmax((double)(low.value - high.value) /
                                           qo_scale_fraction(knapsack->scale, low.cost - high.cost),
                                       low.price),
                                  high.price);
        const demand middle = demand_at(knapsack, optimistic, price);
        *fitting = high.price;
        if (middle.cost >= low.cost || middle.cost <= high.cost)
            return price;
        *(middle.cost <= knapsack->room ? &high : &low) = middle;
    }
}

double qo_price_of_samples(const qo_knapsack *knapsack) {
    double fitting = 0;
    return clearing_price(knapsack, false, &fitting);
}

void qo_knapsack_price(qo_knapsack *knapsack) {
    double fitting = 0;
    knapsack->price = clearing_price(knapsack, true, &fitting);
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
    double price = 0;
    clearing_price(knapsack, false, &price);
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
