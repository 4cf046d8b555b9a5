/* Every objective under every tuning, against exhaustive search. */
#include "analysis/solve.h"
#include "base/context.h"
#include "support/exhaustive.h"
#include "support/faulty_glpk.h"

#include <criterion/criterion.h>
#include <math.h>
#include <qosopt/qosopt.h>
#include <string.h>

typedef struct trial {
    int number;
    const qo_worker *worker;
    qosopt_scenario *scenario;
    optimum known;
    trial_tuning tuning;
} trial;

static qosopt_result *solve(const trial *run, qo_chooser choose, qo_wanted wanted) {
    qosopt_result *result = NULL;
    cr_assert_eq(qo_solve(run->worker, run->scenario, choose, wanted, &result), QOSOPT_OK,
                 "trial %d, tuning %d: %s", run->number, run->tuning, run->worker->error->message);
    return result;
}

static bool uses(const qosopt_scenario *scenario, const char *solver) {
    bool found = false;
    for (size_t i = 0; i < scenario->task_count; i++)
        for (size_t way = 0; way < qo_way_count(&scenario->tasks[i]); way++)
            found |= strcmp(qo_way(&scenario->tasks[i], way)->solver, solver) == 0;
    return found;
}

/* True when the result is feasible. */
static bool check_verdict(const trial *run, const qosopt_result *result) {
    const bool feasible = result->verdict != QOSOPT_INFEASIBLE;
    cr_assert(feasible == run->known.best.feasible || (!feasible && result->placement_open),
              "trial %d, tuning %d: %d", run->number, run->tuning, result->verdict);
    cr_assert(run->tuning == SHRUNKEN || !result->placement_open, "trial %d", run->number);
    return feasible;
}

/* Without a proof, the optimum lies between the value and the bound. */
static void check_value(const trial *run, const qosopt_result *result, bool must_reach) {
    const best_values *const best = &run->known.best;
    const qo_objective objective = run->scenario->objective;
    const double wanted = (const double[]){[QO_MAX_MIN] = best->ranks[0],
                                           [QO_WEIGHTED_SUM] = best->weighted_sum,
                                           [QO_MIN_BANDWIDTH] = best->least_load}[objective];
    const double sign = objective == QO_MIN_BANDWIDTH ? -1 : 1;
    const bool proved = result->verdict == QOSOPT_OPTIMAL;
    const bool has_proof = !uses(run->scenario, "estimate") && !uses(run->scenario, "blurred");
    cr_assert(sign * (wanted - result->value) >= -ROUNDING &&
                  sign * (result->bound - wanted) >= -ROUNDING &&
                  (!proved || result->bound == result->value) &&
                  (proved || !must_reach || !has_proof),
              "trial %d, tuning %d, %s: verdict %d, value %.12g, optimum %.12g, bound %.12g",
              run->number, run->tuning, qo_objective_names[objective], result->verdict,
              result->value, wanted, result->bound);
    cr_assert(!proved || !uses(run->scenario, "estimate"));
    if (objective == QO_MIN_BANDWIDTH && run->scenario->width == 1 && !result->fewer_cpus_might_do)
        cr_assert_eq(result->cpus_used, best->fewest_cpus, "trial %d", run->number);
}

static void check_objectives(const trial *run, qo_wanted wanted) {
    for (qo_objective objective = QO_MAX_MIN; objective <= QO_MIN_BANDWIDTH; objective++) {
        run->scenario->objective = objective;
        qosopt_result *const result = solve(run, qo_optimise, wanted);
        if (check_verdict(run, result)) {
            double ranks[MOST_COPIES];
            check_allocation(&run->known, result, result->verdict == QOSOPT_OPTIMAL, ranks);
            check_value(run, result, run->tuning != SHRUNKEN);
        }
        qosopt_result_free(result);
    }
}

static void check_floors(const trial *run) {
    qosopt_result *const result = solve(run, qo_meet_floors, QO_ONLY_FIGURES);
    if (check_verdict(run, result)) {
        double ranks[MOST_COPIES];
        check_allocation(&run->known, result, true, ranks);
        cr_assert_float_eq(result->used, run->known.best.least_load, 1e-12);
    }
    qosopt_result_free(result);
}

/* Pins each task at its least budget, if it has one, which leaves only the placing. */
static void check_analysis(const trial *run) {
    for (size_t i = 0; i < run->scenario->task_count; i++) {
        const quality_table *const table = run->known.tables[i];
        int budget = 1;
        while (budget < table->most && table->at[budget] == -INFINITY)
            budget++;
        if (!run->scenario->tasks[i].budget)
            run->scenario->tasks[i].budget = budget * table->step;
    }
    qosopt_result *const result = solve(run, qo_analyse, QO_WHOLE_RESULT);
    check_verdict(run, result);
    qosopt_result_free(result);
}

static void check_single_evaluations(const trial *run, rng *from) {
    const qo_task *const task = run->scenario->tasks;
    const quality_table *const table = run->known.tables[0];
    const qosopt_solver *solver = NULL;
    qosopt_time resolution = 0;
    cr_assert_eq(
        qo_method_for(run->worker->context, task, &solver, &resolution, run->worker->error),
        QOSOPT_OK);
    if (!solver->monotone)
        return;
    const qosopt_time budget =
        task->budget ? task->budget : random_int(from, 1, table->most) * table->step;
    const double quality = table->at[budget / table->step];
    qo_answer answer;
    bool met = false;
    cr_assert_eq(qo_evaluate_once(run->worker, task, solver, resolution, budget, &answer, &met),
                 QOSOPT_OK);
    cr_assert_eq(met, quality > -INFINITY, "trial %d", run->number);
    cr_assert_eq(qo_evaluate_once(run->worker, task, solver, resolution, budget, &answer, NULL),
                 QOSOPT_OK);
    cr_assert(!met || fabs(fmin(qo_task_quality(task, answer.miss), task->max_quality) - quality) <=
                          ROUNDING);
}

enum {
    FIRST_WITH_CHOICES = 10000
};

/* A trial's number seeds it, so one that fails can be run alone. */
static void compare_with_exhaustive_search(int cpus, int first, int trials) {
    qosopt_context *const context = context_with_odd_solvers();
    int feasible = 0;
    for (int number = first; number < first + trials; number++) {
        rng from = {(uint64_t)(60 + cpus) << 32 | (uint64_t)number};
        qo_worker worker;
        cr_assert_eq(qo_worker_start(context, &worker), QOSOPT_OK);
        qosopt_scenario *const scenario =
            number >= FIRST_WITH_CHOICES ? scenario_with_choices(&from, cpus)
            : number % 3                 ? varied_scenario(&from, cpus)
                                         : random_scenario(&from, number % 4 ? "exact" : "analytic",
                                                           random_int(&from, cpus, 5), cpus);
        trial run = {number, &worker, scenario, exhaustive_optimum(context, scenario), USUAL};
        for (int pass = 0; pass < TUNINGS + 3; pass++) {
            run.tuning = pass < SHRUNKEN ? pass : SHRUNKEN;
            context->tuning = tuning_for(run.tuning, &from);
            check_objectives(&run, run.tuning == SHRUNKEN
                                       ? random_int(&from, QO_WHOLE_RESULT, QO_ONLY_FIGURES)
                                       : QO_WHOLE_RESULT);
            check_floors(&run);
        }
        context->tuning = qo_usual_tuning();
        set_glpk_fault(1 + number % (GLPK_FAULTS - 1));
        check_objectives(&run, QO_WHOLE_RESULT);
        set_glpk_fault(NO_FAULT);
        check_single_evaluations(&run, &from);
        if (number < FIRST_WITH_CHOICES)
            check_analysis(&run);
        feasible += run.known.best.feasible;
        qo_worker_stop(&worker);
        qosopt_scenario_free(scenario);
    }
    cr_assert(feasible > trials * 2 / 5 && feasible < trials * 29 / 30, "%d feasible", feasible);
    qosopt_context_free(context);
}

Test(objectives, equal_exhaustive_search_on_one_cpu) {
    compare_with_exhaustive_search(1, 0, 450);
}

Test(objectives, equal_exhaustive_search_on_two_cpus) {
    compare_with_exhaustive_search(2, 0, 150);
}

Test(objectives, equal_every_combination_of_choices_on_one_cpu) {
    compare_with_exhaustive_search(1, FIRST_WITH_CHOICES, 600);
}

Test(objectives, equal_every_combination_of_choices_on_two_and_three_cpus) {
    compare_with_exhaustive_search(2, FIRST_WITH_CHOICES, 200);
    compare_with_exhaustive_search(3, FIRST_WITH_CHOICES, 100);
}

/* The rarest paths need this many trials. */
Test(objectives, equal_exhaustive_search_at_length_on_two_and_three_cpus) {
    compare_with_exhaustive_search(2, 150, 750);
    compare_with_exhaustive_search(3, 0, 900);
}

/* The search for the price of bandwidth then stops at an end of its range. */
Test(objectives, a_weighted_sum_of_any_magnitude_is_within_its_bound) {
    rng from = {64};
    qosopt_context *const context = qosopt_context_new();
    int feasible = 0;
    for (int number = 0; number < 60; number++) {
        const double unit = number % 2 ? 1e-250 : 1e250;
        qosopt_scenario *const scenario = random_scenario(&from, "exact", 4, 1);
        const optimum known = exhaustive_optimum(context, scenario);
        scenario->objective = QO_WEIGHTED_SUM;
        for (size_t i = 0; i < scenario->task_count; i++)
            scenario->tasks[i].weight *= unit;
        qosopt_result *result = NULL;
        cr_assert_eq(qosopt_optimise(context, scenario, &result), QOSOPT_OK);
        cr_assert_eq(result->verdict != QOSOPT_INFEASIBLE, known.best.feasible);
        if (known.best.feasible) {
            double ranks[MOST_COPIES];
            check_allocation(&known, result, false, ranks);
            cr_assert_leq(result->value / unit, known.best.weighted_sum + ROUNDING);
            cr_assert_geq(result->bound / unit, known.best.weighted_sum - ROUNDING);
        }
        feasible += known.best.feasible;
        qosopt_result_free(result);
        qosopt_scenario_free(scenario);
    }
    cr_assert_gt(feasible, 20);
    qosopt_context_free(context);
}
