/* The exact solver's error limits on the grids that users run, against answers proved in Arb.
 * QOSOPT_FULL_SIZE_TRIALS=N adds N random cases, and prints each answer. */
#include "base/units.h"
#include "solver/registry.h"
#include "solver/responses.h"
#include "support/certified.h"

#include <criterion/criterion.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

enum {
    RELEASE_PERIODS = 4,
    DEADLINES = 5
};

/* The proof is not asked for narrower intervals than this. */
static const double FINEST = 1e-28;

typedef enum outline {
    BELL,     /* its far tail gives tiny misses at any deadline */
    SKEWED,   /* lognormal */
    MEASURED, /* the histogram of a few thousand such times, mostly zeros */
    SPIKES,   /* a few dozen times */
    OUTLIER,  /* a bell, and a very rare job that is far longer */
    STRIDED,  /* times on a lattice */
    OUTLINES
} outline;

typedef struct trial {
    outline shape;
    long points;
    double load;
    double rarest; /* about the miss probability at the last deadline, if that can be reached */
    bool as_modes;
} trial;

static double bell(double x, double centre, double width) {
    return exp(-fmin((x - centre) * (x - centre) / (2 * width * width), 200));
}

static long_pmf random_times(rng *from, trial of) {
    const long stride = of.shape == STRIDED ? random_int(from, 16, 120) : 1;
    long_pmf times = {random_int(from, 1, (int)of.points / 8), of.points / stride * stride + 1,
                      calloc(of.points + 1, sizeof(double))};
    cr_assert(times.mass);
    const double centre = 0.2 + 0.15 * random_unit(from);
    const double width = 0.3 + 0.3 * random_unit(from);
    const double kept = (of.shape == SPIKES ? 60 : 8000) / (double)of.points;
    for (long i = 0; i < times.count; i += stride) {
        const double x = (double)(i + 1) / (double)times.count;
        double mass = of.shape == BELL      ? bell(x, centre, (1 - centre) / 9)
                      : of.shape == OUTLIER ? bell(x, centre / 2, 0.02)
                                            : bell(log(x), log(centre), width) / x;
        if (of.shape == MEASURED || of.shape == SPIKES)
            mass = random_unit(from) < kept ? round(mass * 3 * random_unit(from)) : 0;
        times.mass[i] = mass;
    }
    if (of.shape == MEASURED || of.shape == SPIKES)
        times.mass[0] = times.mass[times.count - 1] = 1;
    if (of.shape == OUTLIER)
        times.mass[times.count - 1] = pow(10, -random_int(from, 0, 9));
    return times;
}

/* Each mass times weight + slope * (its place, from 0 to 1). `*total` is their sum. */
static qo_distribution weighted(const long_pmf *times, double weight, double slope, double *total) {
    qo_point *const points = calloc(times->count, sizeof *points);
    cr_assert(points);
    long double sum = 0;
    for (long i = 0; i < times->count; i++) {
        points[i] =
            (qo_point){(double)((times->first + i) * QO_US),
                       times->mass[i] * (weight + slope * (double)i / (double)times->count)};
        sum += points[i].mass;
    }
    *total = (double)sum;
    qo_distribution made = qo_distribution_new(QO_POINTS);
    qo_distribution_set_points(&made, points, times->count);
    return made;
}

/* A fast and a slow mode that the chain picks afresh for each job are independent jobs too, but the
 * solver does not know that. */
static qo_workload *workload_of(const long_pmf *times, bool as_modes) {
    double fast = 0;
    double slow = 0;
    if (!as_modes) {
        qo_distribution all = weighted(times, 1, 0, &fast);
        return qo_workload_new(&all);
    }
    const qo_modes modes = {.count = 2,
                            .times = calloc(2, sizeof *modes.times),
                            .transitions = calloc(4, sizeof(double))};
    cr_assert(modes.times && modes.transitions);
    modes.times[0] = weighted(times, 1, -1, &fast);
    modes.times[1] = weighted(times, 0, 1, &slow);
    for (int i = 0; i < 4; i++)
        modes.transitions[i] = (i % 2 ? slow : fast) / (fast + slow);
    return qo_workload_with_modes(modes);
}

/* With no `responses`, from the solver itself. */
static qosopt_query ask(const qosopt_problem *problem, const qo_responses *responses, long budget,
                        long periods, qo_workspace *workspace) {
    qo_error error;
    qosopt_query query = {.budget = budget,
                          .deadline_periods = periods,
                          .scratch = qo_scratch_of(workspace),
                          .failure = &error};
    cr_assert_eq(responses ? qo_responses_answer(responses, &query)
                           : qo_exact_solver.solve(problem, NULL, &query),
                 QOSOPT_OK);
    query.failure = NULL;
    return query;
}

/* The answer is the top of an interval that must hold the truth, and be as narrow as promised. */
static void expect_inside(trial of, qosopt_query found, interval truth, bool print) {
    char text[256];
    const double half = found.error / 2;
    snprintf(text, sizeof text,
             "shape %d, %ld points, load %g, modes %d, deadline %ld: %.17g less at most %.3g, "
             "truth %.17g to within %.3g, error over limit %.3g",
             of.shape, of.points, of.load, of.as_modes, (long)found.deadline_periods, found.miss,
             found.error, truth.high, truth.high - truth.low,
             fabs(found.miss - half - truth.high) / half);
    if (print)
        puts(text);
    const double least = found.miss - found.error;
    /* Where the solver is the more precise of the two, they can only be asked to overlap. */
    if (found.error < 1000 * FINEST)
        cr_expect(truth.low <= found.miss && truth.high >= least &&
                      truth.high - truth.low < 1000 * FINEST,
                  "%s", text);
    else
        cr_expect(truth.high <= found.miss && truth.low >= least, "%s", text);
    cr_expect(found.error <= fmin(1e-9, 1e-3 * fmax(truth.low, 1e-12)), "%s", text);
}

/* Returns the miss probability at the last deadline, or 0 if no job leaves a backlog. */
static double check(trial of, uint64_t seed, bool print) {
    rng from = {seed};
    const long_pmf times = random_times(&from, of);
    qo_task task = qo_task_default();
    task.execution = workload_of(&times, of.as_modes);
    task.server_period = 1000 * QO_SECOND;
    task.period = task.deadline = RELEASE_PERIODS * task.server_period;
    qosopt_problem problem;
    qo_error error;
    cr_assert_eq(qo_problem_init(&problem, &task, QO_US, &error), QOSOPT_OK);
    const long budget =
        (long)ceil(fmin(problem.execution.mean / of.load, (double)problem.execution.last * 0.98) /
                   RELEASE_PERIODS);
    qo_workspace workspace = {0};
    qo_responses *const responses = qo_responses_new(&problem, budget, NULL);
    cr_assert(responses);

    long last = RELEASE_PERIODS + 2;
    while (ask(&problem, responses, budget, last + last / 4, &workspace).miss > of.rarest)
        last += last / 4;
    const long periods[DEADLINES] = {RELEASE_PERIODS - 1, RELEASE_PERIODS, RELEASE_PERIODS + 1,
                                     (RELEASE_PERIODS + last) / 2 + 1, last};
    long limits[DEADLINES];
    qosopt_query found[DEADLINES][2];
    double width = 1;
    for (int i = 0; i < DEADLINES; i++) {
        limits[i] = periods[i] * budget;
        for (int way = 0; way < 2; way++) {
            found[i][way] = ask(&problem, way ? responses : NULL, budget, periods[i], &workspace);
            width = fmin(width, found[i][way].error / 1000);
        }
    }
    interval truth[DEADLINES];
    certified_misses(&times, RELEASE_PERIODS * budget, limits, DEADLINES, fmax(width, FINEST),
                     truth);
    for (int i = 0; i < 2 * DEADLINES; i++)
        expect_inside(of, found[i / 2][i % 2], truth[i / 2], print);
    qo_responses_free(responses);
    qo_workspace_clear(&workspace);
    qo_problem_clear(&problem);
    qo_workload_release(task.execution);
    free(times.mass);
    return truth[DEADLINES - 1].high;
}

static void check_all(const trial *trials, size_t count, uint64_t seed) {
    for (size_t i = 0; i < count; i++)
        cr_expect_lt(check(trials[i], seed + i, getenv("QOSOPT_FULL_SIZE_TRIALS")),
                     1e4 * trials[i].rarest, "case %zu", i);
}

Test(full_size, rare_misses_at_every_load) {
    const trial trials[] = {
        {BELL, 20000, 0.33, 1e-15, false},    {OUTLIER, 30000, 0.5, 1e-10, false},
        {SKEWED, 20000, 0.6, 1e-15, false},   {SPIKES, 20000, 0.8, 1e-12, false},
        {MEASURED, 20000, 0.95, 1e-9, false}, {BELL, 20000, 0.999, 1e-15, false}};
    check_all(trials, sizeof trials / sizeof *trials, 100);
}

Test(full_size, the_largest_default_grid) {
    const trial trials[] = {{MEASURED, 260000, 0.999, 1, false}, {BELL, 100000, 0.5, 1e-12, false}};
    check_all(trials, sizeof trials / sizeof *trials, 200);
}

Test(full_size, modes_and_lattices) {
    const trial trials[] = {{SKEWED, 20000, 0.7, 1e-12, true},
                            {MEASURED, 20000, 0.999, 0.3, true},
                            {STRIDED, 20000, 0.9, 1e-3, true},
                            {STRIDED, 20000, 0.99, 0.5, false}};
    check_all(trials, sizeof trials / sizeof *trials, 300);
}

Test(full_size, random_cases) {
    static const double LOADS[] = {0.3, 0.5, 0.7, 0.9, 0.97, 0.99, 0.999};
    const char *const wanted = getenv("QOSOPT_FULL_SIZE_TRIALS");
    rng from = {400};
    for (long i = 0; i < 1 + (wanted ? strtol(wanted, NULL, 10) : 0); i++) {
        trial of = {.shape = (outline)(i % OUTLINES), .load = LOADS[i % 7], .as_modes = i % 5 == 4};
        of.points = (long)(20000 * pow(of.as_modes ? 2 : 13, pow(random_unit(&from), 3)));
        of.rarest = pow(10, -random_int(&from, 1, 15));
        /* The proof for a far deadline takes many times the grid's points. */
        if (of.load > 0.8 && (of.points > 40000 || of.shape >= SPIKES))
            of.rarest = of.load;
        check(of, 1000 + (uint64_t)i, wanted);
        fflush(stdout);
    }
}
