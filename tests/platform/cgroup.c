/* The cgroup platform against the fluid server's own recursion. */
#include "platform/cgroup/cgroup.h"

#include "support/outcome.h"
#include "support/random.h"

#include <criterion/criterion.h>
#include <math.h>

enum {
    JOBS = 300
};

/* Times in microseconds. */
static double fluid_miss(const int *jobs, double rate, double period, double deadline) {
    double backlog = 0;
    double total = 0;
    int late = 0;
    for (int i = 0; i < 2 * JOBS; i++) {
        backlog += jobs[i % JOBS];
        total += jobs[i % JOBS];
        late += i >= JOBS && backlog > rate * deadline + 1e-6;
        backlog = fmax(backlog - rate * period, 0);
    }
    return total > 2 * JOBS * rate * period ? 1 : (double)late / JOBS;
}

Test(cgroup, without_lag_it_is_the_fluid_server_and_lag_only_loses) {
    rng from = {14};
    for (int trial = 0; trial < 60; trial++) {
        const bool whole = trial % 2 == 0;
        const int period =
            whole ? 1000 * random_int(&from, 20, 60) : random_int(&from, 20000, 60000);
        const int deadline = period * random_int(&from, 1, 4);
        const int millicores = random_int(&from, 50, 2500);
        int jobs[JOBS];
        qo_text trace = {0};
        for (int i = 0; i < JOBS; i++) {
            jobs[i] =
                (int)(random_unit(&from) * millicores * period / 1000 * (i % 40 < 3 ? 4 : 1.2)) + 1;
            qo_text_printf(&trace, "%d, ", jobs[i]);
        }
        double misses[2];
        for (int lag = 0; lag < 2; lag++) {
            qosopt_result *const result =
                outcome_of(NULL, qosopt_analyse,
                           "{platform: {scheduler: cgroup, cpus: 3, lag: %dms}, tasks: [{name: a, "
                           "period: %dus, deadline: %dus, threads: 3, millicores: %d, execution: "
                           "{trace: [%s], unit: us, order: recorded}}]}",
                           8 * lag, period, deadline, millicores, trace.data);
            misses[lag] = result->reservations[0].miss;
            cr_expect_eq(qosopt_result_task_figure(result, 0, QOSOPT_TASK_MILLICORES), millicores);
            cr_expect(has_note(&result->warnings, "an estimate"));
            qosopt_result_free(result);
        }
        const double rate = millicores / 1000.0;
        cr_expect_geq(misses[0], fluid_miss(jobs, rate, period, deadline) - 1e-12, "trial %d",
                      trial);
        cr_expect_leq(misses[0],
                      fluid_miss(jobs, rate * (whole ? 1 : 0.997), period, deadline) + 1e-12,
                      "trial %d", trial);
        cr_expect_geq(misses[1], fluid_miss(jobs, rate / 1.064, period, deadline - 8000) - 1e-12,
                      "trial %d", trial);
        qo_text_clear(&trace);
    }
}

#define WIDE                                                                                       \
    "{platform: {scheduler: cgroup, cpus: 4, lag: 0us}, objective: %s, tasks: [{name: a, count: "  \
    "%d, period: 40ms, threads: %d, min_probability: 100%%, execution: {constant: 48ms}}]}"

static qosopt_status capacity_of_a(qosopt_context *context, const qosopt_scenario *scenario,
                                   qosopt_result **result) {
    return qosopt_capacity(context, scenario, "a", result);
}

/* Three shares of 1200 millicores fill 90% of four CPUs exactly, and would fit on no single one. */
Test(cgroup, shares_pass_one_cpu_up_to_the_threads_and_never_the_cap) {
    static const char *const objectives[] = {"max-min", "weighted-sum", "min-bandwidth"};
    for (int i = 0; i < 9; i++) {
        qosopt_result *const result = outcome_of(NULL, qosopt_optimise, WIDE, objectives[i / 3],
                                                 i % 3 == 1 ? 4 : 3, i % 3 == 2 ? 1 : 2);
        cr_expect_eq(result->verdict, i % 3 == 0 ? QOSOPT_OPTIMAL : QOSOPT_INFEASIBLE, "case %d",
                     i);
        cr_expect(i % 3 != 0 || (qo_millicores_left(result) == 400 && result->cpus_used == 4));
        qosopt_result_free(result);
    }
    qosopt_result *const result = outcome_of(NULL, capacity_of_a, WIDE, "max-min", 1, 2);
    cr_expect(result->capacity.copies == 3 && result->capacity.proved);
    qosopt_result_free(result);
}
