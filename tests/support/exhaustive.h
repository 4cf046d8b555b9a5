/* The optimum of a small scenario, by trying every budget on every CPU. */
#ifndef TESTS_SUPPORT_EXHAUSTIVE_H
#define TESTS_SUPPORT_EXHAUSTIVE_H

#include "model/result.h"
#include "support/scenarios.h"

enum {
    MOST_BUDGETS = 400
};

/* The solver's own error can order two budgets the wrong way by 1e-9 of probability. */
#define ROUNDING 1e-7

/* A task's capped quality at each multiple of the step; -INFINITY where that is not allowed. */
typedef struct quality_table {
    qosopt_time step;
    int most;
    double at[MOST_BUDGETS + 1];
    bool misordered[MOST_BUDGETS + 1]; /* the solver's error ranks it below a smaller budget */
} quality_table;

typedef struct best_values {
    bool feasible;
    double ranks[MOST_COPIES]; /* the best in leximin order, worst first */
    double weighted_sum;
    double least_load; /* in CPUs */
    int fewest_cpus;   /* that hold the least load */
} best_values;

typedef struct optimum {
    best_values best;
    quality_table tables[MOST_COPIES][MOST_CHOICES]; /* for each task, and each way to run it */
} optimum;

optimum exhaustive_optimum(const qosopt_context *context, const qosopt_scenario *scenario);

/* The optimum when each task may mix its budgets and the CPUs are pooled, by a linear program over
 * every budget. For max-min and weighted-sum; the floors must fit. Of the budgets that fall short
 * of `level`, only the last is offered. */
double pooled_optimum(const qosopt_context *context, const qosopt_scenario *scenario, double level);

/* Checks a result that claims to be feasible against the tables and whole numbers, and with `tight`
 * that no budget could be smaller. Gives its capped qualities, worst first. */
void check_allocation(const optimum *known, const qosopt_result *result, bool tight, double *ranks);

#endif
