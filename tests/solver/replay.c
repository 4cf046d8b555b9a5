#include "solver/replay.h"
#include "base/units.h"
#include "solver/runs.h"
#include "support/tasks.h"

#include <criterion/criterion.h>
#include <math.h>
#include <stdlib.h>

/* Jobs that are slow in runs, in whole microseconds. */
static qosopt_problem bursty_problem(rng *from, int jobs, int k) {
    double *const times = calloc(jobs, sizeof *times);
    bool slow = false;
    for (int job = 0; job < jobs; job++) {
        slow = random_unit(from) < (slow ? 0.8 : 0.03);
        times[job] = 1e3 * (slow ? random_int(from, 8, 16) : random_int(from, 3, 7));
    }
    qo_distribution trace = qo_distribution_new(QO_TRACE);
    qo_distribution_set_trace(&trace, times, jobs);
    qo_task task = qo_task_default();
    task.execution = qo_workload_new(&trace);
    task.period = task.server_period = QO_MS;
    task.deadline = k * QO_MS;
    qosopt_problem problem;
    qo_error error;
    cr_assert_eq(qo_problem_init(&problem, &task, QO_US, &error), QOSOPT_OK);
    qo_workload_release(task.execution);
    return problem;
}

/* The share of late jobs in the last of many passes. */
static double late_in_the_long_run(const qo_distribution *trace, int budget, int k) {
    double backlog = 0;
    int late = 0;
    for (int pass = 0; pass < 600; pass++) {
        late = 0;
        for (size_t job = 0; job < trace->count; job++) {
            backlog += trace->trace[job] / 1e3;
            late += backlog > k * budget;
            backlog = fmax(0, backlog - budget);
        }
    }
    return late / (double)trace->count;
}

Test(replay, gives_the_steady_state_of_the_repeated_trace) {
    rng from = {51};
    for (int trial = 0; trial < 300; trial++) {
        const int k = random_int(&from, 1, 4);
        qosopt_problem problem = bursty_problem(&from, random_int(&from, 1, 40), k);
        for (int budget = 3; budget <= 16; budget++)
            cr_assert_eq(qo_replay_miss(&problem, budget),
                         late_in_the_long_run(&problem.key.execution->times, budget, k));
        qo_problem_clear(&problem);
    }
}

Test(replay, the_recorded_run_is_that_of_the_jobs_counted_one_by_one) {
    rng from = {12};
    int with_runs = 0;
    for (int trial = 0; trial < 200; trial++) {
        const int jobs = random_int(&from, 1, 400);
        const int budget = random_int(&from, 7, 12);
        const double tail = trial % 2 ? random_unit(&from) / 8 : 0;
        qosopt_problem problem = bursty_problem(&from, jobs, 1 + trial % 3);
        const double *const times = problem.key.execution->times.trace;
        int beyond[1201] = {0}; /* jobs whose run is longer than the index */
        double backlog = 0;
        for (int job = 0, run = 0; job < 3 * jobs; job++) {
            backlog += times[job % jobs] / 1e3;
            run = backlog > (1 + trial % 3) * budget ? run + 1 : 0;
            backlog = fmax(0, backlog - budget);
            for (int shorter = 0; job >= 2 * jobs && shorter < run; shorter++)
                beyond[shorter]++;
        }
        int64_t expected = 0;
        while (beyond[expected] > tail * jobs)
            expected++;
        int64_t found = 0;
        qo_error error;
        cr_assert_eq(
            qo_recorded_run(&problem, (qo_run_query){budget, tail, 1000, false}, &found, &error),
            QOSOPT_OK);
        cr_expect_eq(found, qo_replay_miss(&problem, budget) == 1 ? QO_UNBOUNDED : expected,
                     "trial %d", trial);
        with_runs += found > 1 && found < QO_UNBOUNDED;
        qo_problem_clear(&problem);
    }
    cr_expect_gt(with_runs, 50);
}

Test(replay, a_trace_has_the_same_grid_as_its_histogram) {
    rng from = {13};
    for (int trial = 0; trial < 500; trial++) {
        qosopt_problem problem = bursty_problem(&from, random_int(&from, 1, 300), 1);
        qo_distribution trace = problem.key.execution->times;
        trace.scale = random_int(&from, 1, 30) / 10.0;
        trace.overhead = random_int(&from, 0, 2) * 500;
        const qosopt_time step = 100 * (qosopt_time)random_int(&from, 1, 12);
        qo_grid quick;
        qo_grid plain;
        qo_error error;
        cr_assert_eq(qo_grid_of_trace(&trace, qo_step_rule_for(&trace, step), &quick, &error),
                     QOSOPT_OK);
        cr_assert_eq(qo_grid_from(&trace, step, &plain, &error), QOSOPT_OK);
        cr_assert(quick.first == plain.first && quick.count == plain.count, "trial %d", trial);
        for (size_t i = 0; i < plain.count; i++)
            cr_expect_eq(quick.mass[i], plain.mass[i], "trial %d", trial);
        qo_grid_clear(&quick);
        qo_grid_clear(&plain);
        qo_problem_clear(&problem);
    }
}
