/* Depth-first branch and bound (Martello and Toth, Knapsack Problems, chapters 3 and 6), with the
 * constraints priced into one. A copy weighs w = (price of its size) + (price of what it uses), and
 * what is left of the machine is worth W likewise. With the candidates in falling order of
 * r = value / w, those from the i-th on add at most
 *
 *     min(r[i] W, min(r[i], 1) W + sum over j >= i of most[j] max(value[j] - w[j], 0)).
 *
 * Whether a copy fits is decided in whole numbers. */
#include "fleet/knapsack.h"

#include "base/units.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum {
    DEEPEST = 2000
};

static int densest_first(const void *left, const void *right) {
    const qo_candidate *const a = left;
    const qo_candidate *const b = right;
    const double x = a->value / a->weight;
    const double y = b->value / b->weight;
    if (x != y)
        return x > y ? -1 : 1;
    return a->size != b->size ? (a->size > b->size ? -1 : 1) : (a->way > b->way ? 1 : -1);
}

static double price_of(const qo_fleet_knapsack *knapsack, qo_share size, const double *things) {
    double price = knapsack->cpu_price * (double)size;
    for (size_t i = 0; i < knapsack->thing_count; i++)
        price += knapsack->prices[i] * things[i];
    return price;
}

static double most_from(const qo_fleet_knapsack *knapsack, size_t first, double worth) {
    if (first == knapsack->count)
        return 0;
    const qo_candidate *const next = &knapsack->candidates[first];
    const double ratio = next->value / next->weight;
    return qo_least(ratio * worth, qo_least(ratio, 1) * worth + next->tail);
}

size_t qo_copies_fitting(const qo_fleet_knapsack *knapsack, const qo_candidate *candidate,
                         qo_share room, size_t most) {
    const qo_fleet_way *const way = &knapsack->ways[candidate->way];
    if (candidate->size > room)
        return 0;
    double copies = qo_least((double)most, (double)knapsack->left[way->task]);
    for (size_t i = 0; i < knapsack->thing_count; i++)
        if (way->uses[i] * copies > knapsack->has[i] && way->uses[i] > 0)
            copies = floor(qo_most(knapsack->has[i], 0) / way->uses[i]);
    size_t whole = (size_t)qo_least(copies, (double)room / (double)candidate->size + 1e-6);
    while (candidate->size * (qo_share)whole > room)
        whole--;
    return whole;
}

/* `copies` is negative to put them back. */
static void take(qo_fleet_knapsack *knapsack, qo_candidate *candidate, long copies) {
    const qo_fleet_way *const way = &knapsack->ways[candidate->way];
    candidate->taken += (size_t)copies;
    knapsack->left[way->task] -= (size_t)copies;
    for (size_t i = 0; i < knapsack->thing_count; i++)
        knapsack->has[i] -= way->uses[i] * (double)copies;
}

typedef struct node {
    size_t first; /* candidate that is still open */
    qo_share room;
    double worth, value;
    int depth;
} node;

static bool may_improve(const qo_fleet_knapsack *knapsack, const node *at, double *bound) {
    *bound = at->value + most_from(knapsack, at->first, qo_most(at->worth, 0));
    return *bound > knapsack->value * (1 + 1e-12);
}

/* Fewer copies of a candidate only lower the bound, so the first that fails it ends the node. */
static void search(qo_fleet_knapsack *knapsack, node at) {
    if (at.value > knapsack->value) {
        knapsack->value = at.value;
        for (size_t i = 0; i < knapsack->count; i++)
            knapsack->candidates[i].copies = knapsack->candidates[i].taken;
    }
    for (double bound = 0; may_improve(knapsack, &at, &bound); at.first++) {
        qo_candidate *const next = &knapsack->candidates[at.first];
        for (size_t n = qo_copies_fitting(knapsack, next, at.room, next->most - next->least); n > 0;
             n--) {
            const node child = {at.first + 1, at.room - next->size * (qo_share)n,
                                at.worth - next->weight * (double)n,
                                at.value + next->value * (double)n, at.depth + 1};
            if (!may_improve(knapsack, &child, &bound))
                return;
            if (knapsack->nodes-- <= 0 || at.depth == DEEPEST) {
                knapsack->bound = qo_most(knapsack->bound, bound);
                return;
            }
            take(knapsack, next, (long)n);
            search(knapsack, child);
            take(knapsack, next, -(long)n);
        }
    }
}

void qo_bound_knapsack(qo_fleet_knapsack *knapsack) {
    for (qo_candidate *at = knapsack->candidates; at < knapsack->candidates + knapsack->count; at++)
        at->weight = price_of(knapsack, at->size, knapsack->ways[at->way].uses);
    qsort(knapsack->candidates, knapsack->count, sizeof(qo_candidate), densest_first);
    double tail = 0;
    for (size_t i = knapsack->count; i-- > 0;) {
        qo_candidate *const at = &knapsack->candidates[i];
        at->tail = tail += (double)at->most * qo_most(at->value - at->weight, 0);
        at->taken = at->copies = 0;
    }
    knapsack->value = 0;
    knapsack->bound = most_from(knapsack, 0, price_of(knapsack, knapsack->room, knapsack->has));
}

void qo_fill_knapsack(qo_fleet_knapsack *knapsack) {
    qo_candidate *const end = knapsack->candidates + knapsack->count;
    double has[QO_MAX_AMOUNTS];
    memcpy(has, knapsack->has, knapsack->thing_count * sizeof *has);
    qo_bound_knapsack(knapsack);
    node root = {.room = knapsack->room};
    for (qo_candidate *at = knapsack->candidates; at < end; at++) {
        at->least = qo_copies_fitting(knapsack, at, root.room, at->least);
        take(knapsack, at, (long)at->least);
        root.room -= at->size * (qo_share)at->least;
        root.value += at->value * (double)at->least;
    }
    root.worth = price_of(knapsack, root.room, knapsack->has);
    knapsack->bound = 0;
    knapsack->nodes += (long)knapsack->count; /* so that it reaches its first solution */
    search(knapsack, root);
    knapsack->bound = qo_most(knapsack->bound, knapsack->value);
    for (qo_candidate *at = knapsack->candidates; at < end; at++)
        take(knapsack, at, -(long)at->least);
    memcpy(knapsack->has, has, knapsack->thing_count * sizeof *has);
}
