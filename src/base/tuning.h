/* What the search may skip, and how long it goes on. Tests change both, so that problems small
 * enough for an exhaustive search take the paths of large ones. */
#ifndef QO_BASE_TUNING_H
#define QO_BASE_TUNING_H

#include <math.h>
#include <stdbool.h>
#include <stddef.h>

/* Each is a guess or a proved bound that stands in for an evaluation. None changes a proved
 * result. */
typedef enum qo_shortcut {
    QO_GUESSES = 1 << 0,            /* a solver's coarse estimate says where to look */
    QO_BOUNDED_TOPS = 1 << 1,       /* the quality of the largest budget starts as a bound */
    QO_BOUNDED_READINGS = 1 << 2,   /* a bound shows that a trace's replay is its worse reading */
    QO_BOUNDED_LEVELS = 1 << 3,     /* lower bounds on the budgets rule out a level of quality */
    QO_GUESSED_PLACEMENTS = 1 << 4, /* the search for a placement works on guessed budgets */
    QO_ROUGH_REPORTS = 1 << 5,      /* a report's plots and what-ifs use coarser grids */
    QO_DEFERRED_FREEZES = 1 << 6,   /* a floor on freezes waits until a result breaks it */
    QO_ALL_SHORTCUTS = (1 << 7) - 1
} qo_shortcut;

typedef struct qo_tuning {
    unsigned off, forced; /* shortcuts; the others are taken where they pay */
    int coarseness;       /* times the usual step of a bound's grid */
    int deferrals;        /* searches that may leave out floors on freezes */

    /* Max-min. */
    size_t trusted_rounds;          /* after which every second probe halves its bracket */
    size_t most_ties, most_choices; /* searched when only some of the worst tasks can rise */
    size_t few_tasks;               /* with more kinds of task, a small gap is left open */
    double small_gap;               /* as a share of the range of quality */
    int rounds, brief_rounds;       /* of placing */

    /* Weighted sums. Effort is in evaluations of the exact solver. */
    double effort, task_effort, guess_effort; /* for the scenario, and for each kind of task */
    double loose_gap, loose_effort;           /* a bound this far off is worth so many times more */
    size_t last_round_parts; /* pooled guesses end below one such part of their busiest round */
    int most_upgrades;
    size_t most_columns;
    int nodes_to_prove, nodes_to_improve;

    /* Placement. */
    size_t most_comparisons; /* in levelling the loads */
    size_t most_sizes;       /* tried in counting arguments */
    int most_kinds;          /* of item, or of CPU, for GLPK; at most QO_MOST_KINDS */
    int few_kinds;           /* which seldom have too many patterns */
    size_t most_patterns, most_visits;
    int pattern_work;                         /* nodes times patterns */
    size_t steps_for_floors, steps_for_level; /* of annealing, for each item */

    /* Pools. A replay has the first number of jobs, and up to the second where the floors need. */
    double pool_jobs, most_pool_jobs;
    double pool_periods; /* of the slowest task in a run, where the limit on jobs allows */
    size_t guess_runs;
    int weight_steps;
    size_t large_pool;  /* copies, from which a report's further questions get brief replays */
    size_t count_parts; /* of a capacity, to within one of which it is found; 0 for exactly */

    /* Fleets. Work is in about the time of one node of a knapsack. */
    long knapsack_nodes;
    double fleet_work, counting_work; /* for the first plan, and for better counts of machines */
    double shedding_work;
    size_t most_fleet_patterns; /* that are listed whole */
    size_t many_fleet_tasks;    /* from which column generation is slow to start */
    int fleet_nodes;
} qo_tuning;

enum {
    QO_MOST_KINDS = 256
};

static inline qo_tuning qo_usual_tuning(void) {
    return (qo_tuning){.coarseness = 1,
                       .deferrals = 3,
                       .trusted_rounds = 12,
                       .most_ties = 8,
                       .most_choices = 256,
                       .few_tasks = 64,
                       .small_gap = 1e-3,
                       .rounds = 48,
                       .brief_rounds = 3,
                       .effort = 3000,
                       .task_effort = 24,
                       .guess_effort = 4,
                       .loose_gap = 0.008,
                       .loose_effort = 10,
                       .last_round_parts = 8,
                       .most_upgrades = 64,
                       .most_columns = 4000,
                       .nodes_to_prove = 4000,
                       .nodes_to_improve = 100,
                       .most_comparisons = 100000000,
                       .most_sizes = 64,
                       .most_kinds = QO_MOST_KINDS,
                       .few_kinds = 24,
                       .most_patterns = 12000,
                       .most_visits = 1000000,
                       .pattern_work = 300000,
                       .steps_for_floors = 100000,
                       .steps_for_level = 4000,
                       .pool_jobs = 1e6,
                       .most_pool_jobs = 32e6,
                       .pool_periods = 512,
                       .guess_runs = 4,
                       .weight_steps = 12,
                       .large_pool = 1000,
                       .knapsack_nodes = 1500,
                       .fleet_work = 3e7,
                       .counting_work = 3e7,
                       .shedding_work = 1e7,
                       .most_fleet_patterns = 12000,
                       .many_fleet_tasks = 24,
                       .fleet_nodes = 300};
}

static inline bool qo_is_small_gap(const qo_tuning *tuning, double value, double bound) {
    return bound - value <= tuning->small_gap * fabs(value);
}

static inline bool qo_takes(const qo_tuning *tuning, qo_shortcut shortcut, bool pays) {
    return !(tuning->off & shortcut) && (pays || tuning->forced & shortcut);
}

#endif
