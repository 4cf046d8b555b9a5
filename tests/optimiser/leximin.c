#include "base/context.h"
#include "support/exhaustive.h"

#include <criterion/criterion.h>
#include <math.h>
#include <qosopt/qosopt.h>

static void check_ranks(qosopt_context *context, const qosopt_scenario *scenario,
                        const optimum *known, size_t promised, int trial) {
    const best_values best = known->best;
    qosopt_result *result = NULL;
    cr_assert_eq(qosopt_optimise(context, scenario, &result), QOSOPT_OK, "%s",
                 qosopt_context_error(context));
    cr_assert_eq(result->verdict, best.feasible ? QOSOPT_OPTIMAL : QOSOPT_INFEASIBLE, "trial %d",
                 trial);
    cr_assert_eq(result->reasons.count > 0, !best.feasible);
    if (best.feasible) {
        double ranks[MOST_COPIES];
        check_allocation(known, result, true, ranks);
        for (size_t i = 0; i < result->count && i < promised; i++)
            cr_assert_float_eq(ranks[i], best.ranks[i], ROUNDING,
                               "trial %d, rank %zu: %.12g, %.12g", trial, i, ranks[i],
                               best.ranks[i]);
        cr_assert(result->value == ranks[0] && result->bound == ranks[0]);
    }
    qosopt_result_free(result);
}

static void compare_with_exhaustive_search(const char *solver, uint64_t seed) {
    rng from = {seed};
    rng tunings = {seed};
    qosopt_context *const context = qosopt_context_new();
    int feasible = 0;
    for (int trial = 0; trial < 600; trial++) {
        qosopt_scenario *const scenario = random_scenario(&from, solver, 1 + trial % 5, 1);
        const optimum known = exhaustive_optimum(context, scenario);
        for (trial_tuning kind = USUAL; kind <= MIXED; kind++) {
            context->tuning = tuning_for(kind, &tunings);
            check_ranks(context, scenario, &known, MOST_COPIES, trial);
        }
        feasible += known.best.feasible;
        qosopt_scenario_free(scenario);
    }
    cr_assert(feasible > 250 && feasible < 550, "%d feasible", feasible);
    qosopt_context_free(context);
}

Test(leximin, equals_exhaustive_search_with_the_exact_solver) {
    compare_with_exhaustive_search("exact", 11);
}

Test(leximin, equals_exhaustive_search_with_the_analytic_bound) {
    compare_with_exhaustive_search("analytic", 12);
}

/* With one table for all, most tasks tie for worst. */
Test(leximin, searches_ties_and_keeps_the_worst_quality_when_cut_short) {
    static const qo_quality_row steps[] = {{0.1, 10}, {0.4, 10}, {0.5, 30}, {0.9, 30}, {1, 41}};
    rng from = {53};
    qosopt_context *const context = qosopt_context_new();
    for (int trial = 0; trial < 300; trial++) {
        qosopt_scenario *const scenario = random_scenario(&from, "exact", 5, 1);
        for (size_t i = 0; i < scenario->task_count; i++)
            scenario->tasks[i].quality =
                (qo_quality){.kind = QO_TABLE, .rows = steps, .row_count = 5};
        const optimum known = exhaustive_optimum(context, scenario);
        context->tuning = qo_usual_tuning();
        check_ranks(context, scenario, &known, MOST_COPIES, trial);
        context->tuning.most_choices = 1;
        check_ranks(context, scenario, &known, 1, trial);
        qosopt_scenario_free(scenario);
    }
    qosopt_context_free(context);
}
