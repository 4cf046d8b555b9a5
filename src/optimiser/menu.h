/* A task's choices, each with a search of its own; a task that has none is a menu of one. The
 * menu's curve is the upper envelope of theirs, so a level of quality costs the least that it costs
 * under any choice that reaches it. */
#ifndef QO_OPTIMISER_MENU_H
#define QO_OPTIMISER_MENU_H

#include "optimiser/task_search.h"

typedef struct qo_menu {
    const qo_task *task;
    qo_task_search *at, *end;
} qo_menu;

/* The copy is to be cleared even if this fails. Merging adds what a copy has learnt. */
qosopt_status qo_menu_copy(const qo_menu *menu, qo_menu *copy, qo_error *error);
qosopt_status qo_menu_merge(const qo_menu *menu, const qo_menu *copy, qo_error *error);
void qo_menu_clear(qo_menu *menu);

/* The best capped quality that any choice gives. A higher level asks for no more than that. */
double qo_menu_top(const qo_menu *menu, qo_layer layer);

/* Its lowest quality when every job is late, and its highest when none is. */
double qo_menu_quality(const qo_menu *menu, bool on_time);

/* Whether the top of some choice is only a bound. */
bool qo_menu_has_bound_top(const qo_menu *menu);

/* What the samples say of a level. */
typedef struct qo_offer {
    size_t choice; /* with the sample, the cheapest that is known to reach it */
    const qo_curve_sample *sample;
    qo_share at_least, at_most; /* its cost */
    double level;               /* no higher than the top */
    double above, up_to;        /* the range of levels that have the same offer */
} qo_offer;

qo_offer qo_menu_offer(const qo_menu *menu, qo_layer layer, double level);

/* Whether the choice might reach the offer's level for less than its sample does. */
bool qo_may_undercut(const qo_task_search *search, qo_layer layer, const qo_offer *offer);

/* The choice and the budget that are likely to be the cheapest. Unless the offer's cost is known,
 * the choice is one that may undercut it. */
typedef struct qo_guess {
    size_t choice;
    int64_t budget;
    qo_share cost; /* at most the offer's */
} qo_guess;

qo_guess qo_menu_guess(const qo_menu *menu, qo_layer layer, const qo_offer *offer);

#endif
