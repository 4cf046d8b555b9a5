/* With no margins, a pool's count is held to a plain simulation from both sides. */
#include "pool/plain.h"
#include "support/outcome.h"
#include "support/scratch.h"

#include <criterion/criterion.h>
#include <math.h>

TestSuite(pool_counts, .init = qo_scratch_enter, .fini = qo_scratch_leave);

enum {
    SIMULATED_JOBS = 400000,
    PERIODS = 240, /* in a round */
    TRACE_JOBS = 1500
};

static bool holds(const plain_task *tasks, int kinds, int cpus) {
    plain_figures figures[2];
    const int copies = tasks[0].count + (kinds > 1 ? tasks[1].count : 0);
    plain_simulate(tasks, kinds, cpus, 4 + SIMULATED_JOBS / PERIODS / copies / (1 + copies / 50),
                   PERIODS * tasks->period, figures);
    return figures[0].miss <= 1 - tasks[0].floor &&
           (kinds == 1 || figures[1].miss <= 1 - tasks[1].floor);
}

/* The count is of the first task. */
static void check(int cpus, plain_task first, plain_task second) {
    plain_task tasks[] = {first, second};
    const int kinds = second.count ? 2 : 1;
    qo_text yaml = {0};
    qo_text_printf(&yaml,
                   "platform: {scheduler: cgroup, pooled: true, cpus: %d, bandwidth: 1, lag: 0us}\n"
                   "tasks:\n",
                   cpus);
    tasks[0].count = 1;
    for (int i = 0; i < kinds; i++)
        plain_write(&yaml, &tasks[i], i ? "b" : "a", "");
    qosopt_context *const context = qosopt_context_new();
    qosopt_scenario *const scenario = scenario_from(context, "%s", qo_text_string(&yaml));
    qosopt_result *result = NULL;
    cr_assert(!qosopt_capacity(context, scenario, "a", &result), "%s",
              qosopt_context_error(context));
    const int copies = (int)qosopt_result_figure(result, QOSOPT_COPIES);
    cr_assert_gt(copies, 0);
    tasks[0].count = copies;
    tasks[0].weight = qosopt_result_task_figure(result, 0, QOSOPT_TASK_MILLICORES);
    const double given = qosopt_result_task_figure(result, (size_t)copies, QOSOPT_TASK_MILLICORES);
    tasks[1].weight = given;
    cr_expect(holds(tasks, kinds, cpus), "%d copies on %d CPUs are too many", copies, cpus);

    /* The least count of which ours would be neither 95% nor one fewer, with other weights too. */
    tasks[0].count = (int)fmax(copies + 2, floor(copies / 0.95) + 1);
    for (int power = 1 - kinds; power < kinds; power++) {
        tasks[1].weight = given * pow(1.5, power);
        cr_expect(!holds(tasks, kinds, cpus), "%d fit on %d CPUs, and not only %d", tasks[0].count,
                  cpus, copies);
    }
    qosopt_result_free(result);
    qosopt_scenario_free(scenario);
    qosopt_context_free(context);
    qo_text_clear(&yaml);
}

static const plain_task NONE = {0};

static plain_task steady(double period, double deadline, double mean, int threads) {
    return (plain_task){
        .threads = threads, .period = period, .deadline = deadline, .mean = mean, .floor = 0.99};
}

static plain_task with_gop(plain_task task, int gop, double heavy, bool aligned) {
    task.gop = gop;
    task.heavy = heavy;
    task.aligned = aligned;
    return task;
}

Test(pool_counts, of_independent_jobs) {
    check(1, steady(40, 40, 3, 1), NONE);
    check(4, steady(40, 20, 5, 1), NONE);
    check(16, steady(20, 60, 30, 4), NONE);
}

Test(pool_counts, of_gops) {
    check(2, with_gop(steady(40, 120, 3, 1), 25, 30, false), NONE);
    check(8, with_gop(steady(40, 80, 10, 2), 12, 70, false), NONE);
}

Test(pool_counts, on_64_cpus) {
    check(64, with_gop(steady(40, 120, 16, 2), 30, 90, false), NONE);
}

Test(pool_counts, of_aligned_copies) {
    check(2, with_gop(steady(40, 120, 2, 1), 25, 12, true), NONE);
    check(32, with_gop(steady(40, 80, 10, 2), 12, 50, true), NONE);
}

Test(pool_counts, of_mixed_rates) {
    plain_task film = with_gop(steady(1001.0 / 25, 120, 12, 2), 24, 60, false);
    film.count = 4;
    check(4, steady(16.5, 33, 2, 1), film);
}

Test(pool_counts, beside_an_aligned_ladder) {
    plain_task ladder = with_gop(steady(20, 60, 6, 4), 50, 50, true);
    ladder.count = 5;
    ladder.floor = 0.995;
    check(8, with_gop(steady(50, 100, 10, 1), 10, 30, false), ladder);
}

Test(pool_counts, of_a_trace_with_busy_scenes) {
    static double trace[TRACE_JOBS];
    rng from = {5};
    qo_text file = {0};
    double scene = 0;
    for (int i = 0; i < TRACE_JOBS; i++) {
        scene = 0.97 * scene + 0.4 * (random_unit(&from) - 0.5);
        trace[i] = round(4000 * exp(scene) * (0.8 + 0.4 * random_unit(&from))) / 1000;
        qo_text_printf(&file, "%.3f\n", trace[i]);
    }
    qo_scratch_write("trace.csv", qo_text_string(&file));
    qo_text_clear(&file);
    plain_task task = steady(40, 120, 0, 1);
    task.trace = trace;
    task.trace_jobs = TRACE_JOBS;
    check(3, task, NONE);
    task.aligned = true;
    check(8, task, NONE);
}
