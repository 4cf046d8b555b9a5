#include "curve/cache.h"
#include "solver/registry.h"
#include "support/tasks.h"

#include <criterion/criterion.h>

static double miss_of(const qo_worker *worker, qo_curve *curve, int64_t budget) {
    qo_answer answer;
    cr_assert_eq(qo_curve_ask(worker, curve, (qo_question){QO_ASK_SOLVER, budget, 0, 0}, &answer),
                 QOSOPT_OK);
    return answer.miss;
}

Test(curve_cache, tasks_that_differ_in_their_deadlines_share_a_grid) {
    qosopt_context *const context = qosopt_context_new();
    qo_worker worker;
    cr_assert_eq(qo_worker_start(context, &worker), QOSOPT_OK);
    const pmf times = {.last = 9, .mass = {[2] = 0.5, [4] = 0.3, [9] = 0.2}};
    qo_task task = task_from_pmf(&times, 10, 1, 1);
    qo_curve *curves[3];
    for (int i = 0; i < 3; i++) {
        task.deadline = task.period * (i + 1);
        cr_assert_eq(qo_cached_curve(&worker, &task, &qo_exact_solver, QO_US, &curves[i]),
                     QOSOPT_OK);
        cr_expect_eq(curves[i]->problem.execution.mass, curves[0]->problem.execution.mass);
        cr_expect_eq(miss_of(&worker, curves[i], 5),
                     solve_task(&qo_exact_solver, &task, QO_US, 5).miss);
    }
    qo_curve *coarser = NULL;
    cr_assert_eq(qo_cached_curve(&worker, &task, &qo_exact_solver, 2 * QO_US, &coarser), QOSOPT_OK);
    cr_expect_eq(coarser->problem.execution.last, 5);

    /* A borrower outlives the cache that held its lender. */
    qo_curve *const kept = qo_curve_new(&curves[2]->key);
    qo_curve_borrow(kept, curves[0]);
    qo_forget_curves(&worker);
    cr_assert_eq(qo_curve_prepare(kept, "kept", worker.error), QOSOPT_OK);
    cr_expect_eq(miss_of(&worker, kept, 6), solve_task(&qo_exact_solver, &task, QO_US, 6).miss);
    qo_curve_free(kept);
    qo_workload_release(task.execution);
    qo_worker_stop(&worker);
    qosopt_context_free(context);
}
