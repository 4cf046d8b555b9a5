/* The analytic bound can rise with the budget, so the search takes the best up to each budget. */
#include "base/units.h"
#include "curve/cache.h"
#include "curve/curve.h"
#include "solver/registry.h"
#include "support/random.h"
#include "support/tasks.h"

#include <criterion/criterion.h>
#include <math.h>

enum {
    BUDGETS = 3000
};

static double miss_of(const qo_worker *worker, qo_curve *curve, qo_question_kind kind, int budget) {
    qo_answer answer;
    cr_assert_eq(qo_curve_ask(worker, curve, (qo_question){kind, budget, 0, 0}, &answer),
                 QOSOPT_OK);
    return answer.miss;
}

Test(best_within, is_the_least_miss_probability_of_all_smaller_budgets) {
    rng from = {91};
    qosopt_context *const context = qosopt_context_new();
    qo_worker worker;
    cr_assert_eq(qo_worker_start(context, &worker), QOSOPT_OK);
    int rises = 0;
    for (int family = 0; family < FAMILIES; family++) {
        const pmf times = random_pmf(&from, family, 300);
        qo_task task = task_from_pmf(&times, BUDGETS, 1, 1);
        qo_workload *const brief = task.execution;
        task.execution = qo_workload_scaled(brief, 9, 0);
        qo_workload_release(brief);
        const qo_curve_key key = qo_curve_key_of(&task, &qo_analytic_solver, QO_US);
        qo_curve *const curve = qo_curve_new(&key);
        cr_assert_eq(qo_curve_prepare(curve, "task", worker.error), QOSOPT_OK);
        double best = 1;
        for (int budget = 0; budget <= BUDGETS; budget++) {
            const double miss = miss_of(&worker, curve, QO_ASK_SOLVER, budget);
            rises += miss > best;
            best = fmin(best, miss);
            if (budget % 7 == 0)
                cr_assert_eq(miss_of(&worker, curve, QO_ASK_BEST_WITHIN, budget), best,
                             "family %d, budget %d", family, budget);
        }
        qo_curve_free(curve);
        qo_workload_release(task.execution);
    }
    cr_expect_gt(rises, 0);
    qo_worker_stop(&worker);
    qosopt_context_free(context);
}
