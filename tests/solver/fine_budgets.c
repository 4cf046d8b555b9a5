/* Shares whose step is finer than the grid. */
#include "analysis/details.h"
#include "solver/coarsen.h"
#include "solver/registry.h"
#include "support/outcome.h"
#include "support/random.h"
#include "support/tasks.h"

#include <criterion/criterion.h>
#include <math.h>
#include <string.h>

static double exact_miss(const qosopt_problem *problem, int64_t budget) {
    qo_workspace workspace = {0};
    qo_error error;
    qosopt_query query = {.budget = budget,
                          .deadline_periods = problem->deadline_periods,
                          .scratch = qo_scratch_of(&workspace),
                          .failure = &error};
    cr_assert(!qo_exact_solver.solve(problem, NULL, &query));
    qo_workspace_clear(&workspace);
    return query.miss;
}

/* n budgets of b fine steps supply floor(n b / split) whole ones: the same as a task that has that
 * many server periods, each with one step. */
Test(fine_budgets, equal_the_whole_steps_that_they_supply) {
    rng from = {1901};
    qo_workspace workspace = {0};
    int open = 0;
    for (int trial = 0; trial < 200; trial++) {
        const pmf times = random_pmf(&from, trial % FAMILIES, random_int(&from, 20, 60));
        const int periods = random_int(&from, 5, 9);
        const int deadline = random_int(&from, 3, 20);
        const int split = (const int[]){2, 4, 5, 8}[trial % 4];
        qo_task task = task_from_pmf(&times, 100, periods, deadline);
        qo_problem_key key = qo_problem_key_of(&task, QO_US);
        key.budget_step /= split;
        qosopt_problem problem;
        qo_error error;
        cr_assert(!qo_problem_from_key(&problem, &key, &error));
        const int64_t overloaded = qo_problem_overloaded_budget(&problem);
        const int budget = (int)overloaded + random_int(&from, 1, 3 * split);
        qo_task plain =
            task_from_pmf(&times, 100, periods * budget / split, deadline * budget / split);
        const double miss = exact_miss(&problem, budget);
        if (plain.period > 0 && plain.deadline > 0)
            cr_expect_float_eq(miss, solve_task(&qo_exact_solver, &plain, QO_US, 1).miss, 2e-9,
                               "trial %d", trial);
        cr_expect(overloaded == 0 || exact_miss(&problem, overloaded) == 1);
        cr_expect_eq(exact_miss(&problem, qo_problem_sure_budget(&problem)), 0);
        double upper = 0;
        double lower = 0;
        cr_assert(!qo_coarse_miss(&problem, budget, 3, QO_TOWARD_LATE, qo_scratch_of(&workspace),
                                  &upper, &error));
        cr_assert(!qo_coarse_miss(&problem, budget, 3, QO_TOWARD_ON_TIME, qo_scratch_of(&workspace),
                                  &lower, &error));
        cr_expect(lower <= miss + 1e-9 && miss <= upper + 1e-9, "trial %d", trial);
        open += miss > 1e-6 && miss < 0.999;
        qo_problem_clear(&problem);
        qo_workload_release(task.execution);
        qo_workload_release(plain.execution);
    }
    qo_workspace_clear(&workspace);
    cr_expect_gt(open, 60);
}

/* The least share of a GOP of constant times, by following the backlog through two of them. */
static double fluid_need(int frames, double first, double rest, double period, double deadline) {
    double low = 0;
    for (double high = 4; high - low > 1e-6;) {
        const double share = (low + high) / 2;
        double backlog = 0;
        bool fits = first + rest * (frames - 1) <= share * period * frames;
        for (int job = 0; job < 2 * frames; job++) {
            backlog += job % frames ? rest : first;
            fits &= backlog <= share * deadline;
            backlog = fmax(backlog - share * period, 0);
        }
        *(fits ? &high : &low) = share;
    }
    return low;
}

static qosopt_result *optimise_gop(int frames, const char *first, const char *rest,
                                   const char *keys) {
    char pattern[301] = {0};
    memset(pattern, 'P', (size_t)frames);
    pattern[0] = 'I';
    return outcome_of(
        NULL, qosopt_optimise,
        "platform: {scheduler: cgroup, cpus: 16, lag: 0us}\nobjective: min-bandwidth\n"
        "tasks: [{name: a, rate: 25fps, deadline: 6 frames, threads: 2, %s,\n"
        "  execution: {gop: {pattern: %s, I: %s, P: %s}}}]",
        keys, pattern, first, rest);
}

Test(fine_budgets, a_long_gop_gets_within_three_percent_of_its_need) {
    for (int frames = 60; frames <= 300; frames += 120) {
        qosopt_result *const result = optimise_gop(frames, "{constant: 47131us}",
                                                   "{constant: 7417us}", "min_probability: 100%");
        const double need = fluid_need(frames, 47.131, 7.417, 40, 240);
        cr_expect(result->used >= need && result->used < 1.03 * need, "%d frames: %g for %g",
                  frames, result->used, need);
        qosopt_result_free(result);
    }
}

/* Rounding up adds half a step to the mean time, and so to the share. */
Test(fine_budgets, a_long_tail_leaves_a_long_gop_its_fine_grid) {
    const qosopt_time rest = 2 * QO_MS;
    qosopt_result *const result =
        optimise_gop(300, "{pmf: [[20, 999999], [500, 1]], unit: ms}", "{constant: 2ms}",
                     "millicores: 2000, min_probability: 99%");
    cr_expect_leq(result->reservations->resolution, rest / 38);
    qosopt_result_free(result);
}

Test(fine_budgets, response_times_agree_with_the_result) {
    qosopt_context *const context = qosopt_context_new();
    qosopt_result *const result =
        optimise_gop(30, "{uniform: {min: 10ms, max: 60ms}}", "{uniform: {min: 1ms, max: 9ms}}",
                     "min_probability: 99%");
    const qo_reservation *const own = result->reservations;
    cr_assert_lt(own->budget_step, own->resolution);
    cr_assert(!qosopt_result_add_detail(context, result, QOSOPT_RESPONSE_TIMES, NULL, 40));
    const qo_detail *const times = own->details[QOSOPT_RESPONSE_TIMES];
    for (const qosopt_row *row = times->rows; row < times->rows + times->count; row++)
        cr_expect(row->own                              ? row->miss == own->miss
                  : row->deadline < own->task->deadline ? row->miss >= own->miss && row->miss > 0
                                                        : row->miss <= own->miss);
    cr_expect(times->rows[0].miss > 0.9 && times->rows[times->count - 1].miss < 1e-8);
    qosopt_result_free(result);
    qosopt_context_free(context);
}

Test(fine_budgets, too_coarse_a_resolution_gets_advice_that_applies) {
    expect_refusal(NULL, qosopt_optimise,
                   "platform: {scheduler: cgroup}\nresolution: 5ms\n"
                   "tasks: [{name: a, rate: 25fps, execution: {constant: 3ms}}]",
                   QOSOPT_BAD_INPUT, "Leave out `resolution`");
}
