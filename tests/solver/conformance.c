/* What every solver in the registry must do, on seeded random tasks. */
#include "base/units.h"
#include "solver/registry.h"
#include "support/reference.h"
#include "support/tasks.h"

#include <criterion/criterion.h>
#include <math.h>

enum {
    TRIALS = 120
};

typedef struct trial {
    int number;
    qo_task task;
    int budget;
    bool aligned;
    double truth;
} trial;

static void add_arrivals(rng *from, qo_task *task, bool aligned, pmf *releases) {
    const int server_period = (int)(task->server_period / QO_US);
    pmf gaps = {.last = 5 * server_period};
    *releases = (pmf){.last = 4};
    for (int i = 0; i < 4; i++) {
        const int n = random_int(from, i == 0 ? 2 : 0, 4);
        const double mass = 0.1 + random_unit(from);
        gaps.mass[n * server_period + (aligned ? 0 : random_int(from, 0, server_period - 1))] +=
            mass;
        releases->mass[n] += mass;
    }
    pmf_normalise(releases);
    task->arrivals = task_from_pmf(&gaps, 1, 1, 1).execution;
    task->period = 0;
}

static trial random_trial(rng *from, int number) {
    const pmf execution = random_pmf(from, number % FAMILIES, random_int(from, 4, 60));
    const int n = random_int(from, 1, 3);
    const int k = number % 2 ? n : random_int(from, 1, 3 * n);
    const int server_period = random_int(from, 100, 120);
    trial made = {.number = number, .aligned = number % 5 != 0};
    made.task = task_from_pmf(&execution, server_period, n, k);
    made.task.options.simulated_jobs = 100000;
    made.task.options.seed = number;
    pmf releases = {.last = n};
    releases.mass[n] = 1;
    if (number % 3 == 0)
        add_arrivals(from, &made.task, made.aligned, &releases);
    else if (!made.aligned)
        made.task.period += random_int(from, 1, server_period - 1) * QO_US;
    if (!made.aligned)
        made.task.deadline += random_int(from, 0, server_period - 1) * QO_US;
    const double mean = pmf_mean(&execution);
    const double supply = 1.1 * mean + (execution.last - mean) * pow(random_unit(from), 2);
    made.budget = (int)fmin(ceil(supply / pmf_mean(&releases)), server_period - 1);
    made.truth = reference_miss_with(&execution, &releases, made.budget, k * made.budget);
    return made;
}

typedef void (*property)(const qosopt_solver *solver, const trial *given);

static void for_each_solver(uint64_t seed, property check) {
    qosopt_context *const context = qosopt_context_new();
    const qosopt_solver *solver = NULL;
    for (size_t i = 0; (solver = qosopt_solver_at(context, i)); i++) {
        rng from = {seed};
        int covered = 0;
        for (int number = 0; number < TRIALS; number++) {
            const trial given = random_trial(&from, number);
            if ((qo_problem_needs(&given.task) & ~solver->covers) == 0) {
                check(solver, &given);
                covered++;
            }
            qo_workload_release(given.task.execution);
            qo_workload_release(given.task.arrivals);
        }
        cr_expect_gt(covered, TRIALS / 3, "%s", solver->name);
    }
    qosopt_context_free(context);
}

static void agrees_as_its_kind_promises(const qosopt_solver *solver, const trial *given) {
    const qosopt_query found = solve_task(solver, &given->task, QO_US, given->budget);
    const bool safe = found.miss >= given->truth * (1 - 1e-11) - 1e-290;
    bool kept = safe;
    if (solver->kind == QOSOPT_SOLVER_EXACT)
        kept = safe && found.miss <= given->truth + 1e-8;
    if (solver->kind == QOSOPT_SOLVER_ESTIMATE)
        kept = found.miss - found.error <= given->truth + 1e-12 && (safe || !given->aligned);
    cr_expect(kept, "%s, trial %d: %.12g with error %.2g, truth %.12g", solver->name, given->number,
              found.miss, found.error, given->truth);
}

/* Exact solvers agree with elimination and so with each other, no bound passes it, and a
 * simulation holds it in its interval or, when times are not aligned, does no worse. */
Test(conformance, every_solver_agrees_with_the_model) {
    for_each_solver(21, agrees_as_its_kind_promises);
}

static void loses_on_a_coarser_grid(const qosopt_solver *solver, const trial *given) {
    const int step = 2 + given->number % 4;
    if (given->budget < step || !(given->aligned || solver->kind != QOSOPT_SOLVER_ESTIMATE))
        return;
    const qosopt_query coarse =
        solve_task(solver, &given->task, step * QO_US, given->budget / step);
    cr_expect_geq(coarse.miss, given->truth * (1 - 1e-11) - 1e-290, "%s, trial %d", solver->name,
                  given->number);
}

Test(conformance, a_coarser_grid_never_gives_more) {
    for_each_solver(22, loses_on_a_coarser_grid);
}

static void keeps_its_order(const qosopt_solver *solver, const trial *given) {
    /* A real server that idles restarts its period, which off the period's grid can delay a job. */
    if (!solver->monotone || (solver->kind == QOSOPT_SOLVER_ESTIMATE && !given->aligned))
        return;
    const qosopt_query less = solve_task(solver, &given->task, QO_US, given->budget);
    const qosopt_query more = solve_task(solver, &given->task, QO_US, given->budget + 1);
    cr_expect_leq(more.miss - more.error, less.miss + 1e-12, "%s, trial %d", solver->name,
                  given->number);
}

Test(conformance, a_monotone_solver_gains_from_budget) {
    for_each_solver(23, keeps_its_order);
}
