#include "optimiser/menu.h"

#include "base/units.h"

#include <math.h>
#include <stdlib.h>

qosopt_status qo_menu_copy(const qo_menu *menu, qo_menu *copy, qo_error *error) {
    qo_task_search *const searches = calloc(qo_way_count(menu->task), sizeof *searches);
    *copy = (qo_menu){menu->task, searches, searches};
    if (!searches)
        return qo_no_memory(error);
    for (const qo_task_search *at = menu->at; at < menu->end; at++)
        QO_TRY(qo_search_copy(at, copy->end++, error));
    return QOSOPT_OK;
}

qosopt_status qo_menu_merge(const qo_menu *menu, const qo_menu *copy, qo_error *error) {
    for (const qo_task_search *at = copy->at; at < copy->end; at++)
        QO_TRY(qo_search_merge(&menu->at[at - copy->at], at, error));
    return QOSOPT_OK;
}

void qo_menu_clear(qo_menu *menu) {
    for (qo_task_search *at = menu->at; at != menu->end; at++)
        qo_search_clear(at);
    free(menu->at);
}

double qo_menu_top(const qo_menu *menu, qo_layer layer) {
    double top = -INFINITY;
    for (const qo_task_search *at = menu->at; at < menu->end; at++)
        top = qo_most(top, qo_search_top(at, layer));
    return top;
}

double qo_menu_quality(const qo_menu *menu, bool on_time) {
    double found = on_time ? -INFINITY : INFINITY;
    for (const qo_task_search *at = menu->at; at < menu->end; at++)
        found = (on_time ? fmax : fmin)(found, qo_quality_at(&at->task->quality, on_time));
    return found;
}

bool qo_menu_has_bound_top(const qo_menu *menu) {
    for (const qo_task_search *at = menu->at; at < menu->end; at++)
        if (at->top_is_bound)
            return true;
    return false;
}

qo_offer qo_menu_offer(const qo_menu *menu, qo_layer layer, double level) {
    const double top = qo_menu_top(menu, layer);
    qo_offer made = {.at_least = QO_MOST_SHARE,
                     .level = qo_least(level, top),
                     .above = -INFINITY,
                     .up_to = INFINITY};
    for (const qo_task_search *at = menu->at; at < menu->end; at++) {
        const qo_bracket bracket = qo_search_bracket(at, layer, made.level);
        const double quality = bracket.reached->capped_quality;
        if (quality < made.level) {
            made.above = qo_most(made.above, quality);
            continue;
        }
        if (bracket.short_of)
            made.above = qo_most(made.above, bracket.short_of->capped_quality);
        if (quality < top)
            made.up_to = qo_least(made.up_to, quality);
        made.at_least = qo_least_share(made.at_least, qo_search_cost(at, bracket.from));
        const qo_share cost = qo_search_cost(at, bracket.reached->budget);
        if (!made.sample || cost < made.at_most ||
            (cost == made.at_most && quality > made.sample->capped_quality)) {
            made.choice = (size_t)(at - menu->at);
            made.sample = bracket.reached;
            made.at_most = cost;
        }
    }
    return made;
}

bool qo_may_undercut(const qo_task_search *search, qo_layer layer, const qo_offer *offer) {
    return qo_search_top(search, layer) >= offer->level &&
           qo_search_cost(search, qo_search_bracket(search, layer, offer->level).from) <
               offer->at_most;
}

qo_guess qo_menu_guess(const qo_menu *menu, qo_layer layer, const qo_offer *offer) {
    qo_guess best = {offer->choice, offer->sample->budget, QO_MOST_SHARE};
    for (const qo_task_search *at = menu->at; at < menu->end; at++) {
        if (!qo_may_undercut(at, layer, offer))
            continue;
        const int64_t budget = qo_search_guess(at, layer, offer->level);
        if (qo_search_cost(at, budget) < best.cost)
            best = (qo_guess){(size_t)(at - menu->at), budget, qo_search_cost(at, budget)};
    }
    best.cost = qo_least_share(best.cost, offer->at_most);
    return best;
}
