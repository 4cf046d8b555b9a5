/* The quick ways to an answer, against plain ones. */
#include "solver/blocks.h"
#include "solver/registry.h"
#include "solver/responses.h"
#include "support/high_precision.h"

#include <criterion/criterion.h>

Test(shortcuts, blocks_count_the_late_jobs_of_the_plain_recursion) {
    rng from = {31};
    for (int trial = 0; trial < 200; trial++) {
        /* With the larger units a backlog passes 32 bits, and then a single job nearly does. */
        const int unit = (const int[]){1, 1, 20000, 2000000}[trial % 4];
        const size_t spell = trial % 3 ? 50 : 9000;
        double times[9000];
        const size_t jobs = (size_t)random_int(&from, 1, trial % 5 < 2 ? 500 : 9000);
        int64_t total = 0;
        for (size_t i = 0; i < jobs; i++)
            total += (int64_t)(times[i] =
                                   unit * random_int(&from, 0, i % spell < spell / 10 ? 900 : 100));
        const int64_t supply = total / (int64_t)jobs + (int64_t)unit * random_int(&from, 1, 60);
        const int64_t limit = supply * random_int(&from, 1, trial % 7 ? 4 : 2000);
        int64_t backlog = 0;
        int64_t expected = 0;
        for (size_t i = 0; i < 2 * jobs; i++) {
            backlog += (int64_t)times[i % jobs];
            expected += i >= jobs && backlog > limit;
            backlog = backlog > supply ? backlog - supply : 0;
        }
        double *const dealt = qo_deal_jobs(times, jobs);
        const qo_blocks blocks = qo_blocks_of(dealt, jobs, (qo_step_rule){.factor = 1});
        cr_assert_eq(qo_blocks_work(&blocks), total, "trial %d", trial);
        int64_t starts[QO_BLOCKS];
        int64_t late[QO_BLOCKS];
        qo_blocks_replay(&blocks, supply, limit, starts, late);
        for (int i = 0; i < QO_BLOCKS; i++)
            expected -= late[i];
        cr_assert_eq(expected, 0, "trial %d", trial);
        free(dealt);
    }
}

Test(shortcuts, one_backlog_answers_every_deadline) {
    rng from = {32};
    for (int trial = 0; trial < 12; trial++) {
        const chain modes = random_chain(&from, false, 12);
        const int budget = (int)chain_mean(&modes) + 2;
        const qo_task task = task_from_chain(&modes, 100, 1, 1);
        qo_error error;
        qosopt_problem problem;
        qo_workspace workspace = {0};
        cr_assert_eq(qo_problem_init(&problem, &task, 1000, &error), QOSOPT_OK);
        qo_responses *const responses = qo_responses_new(&problem, budget, NULL);
        for (int periods = 1; periods <= 3; periods++) {
            qosopt_query query = {.budget = budget,
                                  .deadline_periods = periods,
                                  .scratch = qo_scratch_of(&workspace),
                                  .failure = &error};
            cr_assert_eq(qo_responses_answer(responses, &query), QOSOPT_OK);
            const interval truth = high_precision_miss(&modes, budget, periods * budget);
            cr_expect(query.miss >= truth.low - 1e-15 && query.miss <= truth.high + 1e-9,
                      "trial %d: %.15g, not %.15g", trial, query.miss, truth.low);
        }
        qo_responses_free(responses);
        qo_workspace_clear(&workspace);
        qo_problem_clear(&problem);
        qo_workload_release(task.execution);
    }
}
