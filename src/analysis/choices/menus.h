/* What each choice costs, and what one choice for all would give. */
#ifndef QO_ANALYSIS_CHOICES_MENUS_H
#define QO_ANALYSIS_CHOICES_MENUS_H

#include "curve/worker.h"
#include "model/result.h"

enum {
    QO_MOST_MENUS = 8,
    QO_MENU_POINTS = 12
};

typedef struct qo_menu_entry {
    const qo_task *choice;
    size_t copies; /* that got it */
    bool is_possible;
    double share;                 /* that meets its floors in isolation, in CPUs */
    double cpu;                   /* that, or in a pool its mean load */
    double quality, best_quality; /* at that share, and when no job is late */
    const qo_task *beaten_by;     /* one that gives as much for no more of anything; or NULL */

    /* Quality against the share, where that rises above the floor and there is no pool. */
    size_t points;
    double shares[QO_MENU_POINTS], qualities[QO_MENU_POINTS];
} qo_menu_entry;

/* Start from {0}. */
typedef struct qo_menus {
    qo_arena arena;
    qo_menu_entry *entries[QO_MOST_MENUS]; /* for each choice of the first open tasks */
    size_t count, left_out;

    size_t uniform_count;   /* the names that every open task has a choice of */
    qosopt_result *uniform; /* the best that is feasible, or NULL */
    const char *uniform_name;
} qo_menus;

/* To be cleared even if this fails. */
qosopt_status qo_compare_choices(const qo_worker *worker, const qosopt_result *result,
                                 qo_menus *menus);
void qo_menus_clear(qo_menus *menus);

#endif
