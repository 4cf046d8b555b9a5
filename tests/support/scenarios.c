#include "support/scenarios.h"

#include "base/context.h"
#include "base/units.h"
#include "platform/registry.h"
#include "solver/registry.h"
#include "support/chains.h"

#include <criterion/criterion.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

static const qo_quality_row PLATEAUS[] = {{0.1, 10}, {0.5, 30}, {0.7, 30}, {0.97, 41}};

static qo_quality random_quality(rng *from) {
    qo_quality quality = qo_quality_default();
    switch (random_int(from, 0, 3)) {
    case 0:
        return (qo_quality){.kind = QO_TABLE, .rows = PLATEAUS, .row_count = 4};
    case 1:
        quality.kind = QO_QUADRATIC;
        break;
    case 2:
        quality.pmin = 0.1;
        quality.pmax = 0.9;
        quality.offset = 5 * random_int(from, 0, 2);
        break;
    default:
        break;
    }
    quality.scale = random_int(from, 35, 45);
    return quality;
}

static qo_task random_task(rng *from, const char *solver, double share, int cpus) {
    static const int periods[] = {8, 9, 10, 12, 15, 16, 18, 20, 24};
    const int server_period = periods[random_int(from, 0, 8)];
    const int n = random_int(from, 1, 3);
    const int k = random_int(from, strcmp(solver, "analytic") == 0 ? n : 1, n + 2);
    const int last = 3 + (int)(n * server_period * share * (0.5 + 2 * random_unit(from)));
    const pmf execution = random_pmf(from, random_int(from, 0, FAMILIES - 1), last);
    qo_task task = task_from_pmf(&execution, server_period, n, k);
    task.solver = solver;
    task.quality = random_quality(from);
    task.weight = random_int(from, 1, 4);
    if (random_unit(from) < 0.25)
        task.min_quality = random_int(from, 5, 30);
    if (random_unit(from) < 0.2)
        task.max_miss = pow(10, -3 * random_unit(from));
    if (random_unit(from) < 0.25)
        task.max_quality = random_int(from, 30, 38);
    if (random_unit(from) < 0.1)
        task.budget = random_int(from, 1, server_period / 2) * QO_US;
    if (cpus > 1 && random_unit(from) < 0.15)
        task.cpu = random_int(from, 0, cpus - 1);
    return task;
}

qosopt_scenario *random_scenario(rng *from, const char *solver, int copies, int cpus) {
    static const char *const names[MOST_COPIES] = {"a", "b", "c", "d", "e", "f"};
    qosopt_scenario *const scenario = qo_scenario_new(&qo_deadline_platform);
    cr_assert(scenario);
    scenario->cpus = cpus;
    scenario->cap = QO_WHOLE_CPU / 20 * random_int(from, 12, 20);
    scenario->tasks = qo_arena_alloc(&scenario->arena, copies, sizeof(qo_task));
    for (int left = copies; left > 0;) {
        qo_task *const task = &scenario->tasks[scenario->task_count];
        *task = random_task(from, solver, fmin(0.6, (double)cpus / copies), cpus);
        task->platform = scenario->platform;
        task->name = names[scenario->task_count++];
        task->count = left > 1 && random_unit(from) < 0.25 ? 2 : 1;
        task->numbered = task->count > 1;
        left -= (int)task->count;
    }
    return scenario;
}

/* It rises and falls with no regard to the truth. */
static qosopt_status mislead(const qosopt_problem *problem, const void *state,
                             qosopt_query *query) {
    (void)state;
    rng from = {(uint64_t)(query->budget * 1000 + problem->execution.last)};
    const double trend = (double)query->budget / (double)problem->execution.last;
    const double slope = (double)(problem->execution.last % 4 * 3);
    return qosopt_query_answer(query, exp(-slope * trend * (1 + random_unit(&from))), 0);
}

static qosopt_status prepare_nothing(const qosopt_problem *problem, void **state) {
    (void)problem;
    *state = NULL;
    return QOSOPT_OK;
}

static qosopt_status blur(const qosopt_problem *problem, const void *state, qosopt_query *query) {
    const qosopt_status status = qo_exact_solver.solve(problem, state, query);
    const double error = problem->execution.last % 2 ? 1e-6 : 1e-10;
    return status == QOSOPT_OK ? qosopt_query_answer(query, query->miss, error) : status;
}

qosopt_context *context_with_odd_solvers(void) {
    static const qosopt_solver guide = {
        .name = "guide", .prepare = prepare_nothing, .solve = mislead};
    qosopt_context *const context = qosopt_context_new();
    qosopt_solver odd[] = {qo_exact_solver, qo_exact_solver, qo_exact_solver, qo_exact_solver};
    odd[0].name = "misled";
    odd[0].guide = &guide;
    odd[1].name = "unguided";
    odd[1].guide = NULL;
    odd[1].cubic = true;
    odd[2].name = "estimate";
    odd[2].kind = QOSOPT_SOLVER_ESTIMATE;
    odd[3].name = "blurred";
    odd[3].solve = blur;
    for (size_t i = 0; i < sizeof odd / sizeof *odd; i++)
        cr_assert_eq(qosopt_solver_register(context, &odd[i]), QOSOPT_OK);
    return context;
}

/* Times come in runs, so that either reading may be the worse. */
static qo_workload *random_trace(rng *from, int longest) {
    const int jobs = random_int(from, 8, 80);
    const double change = random_unit(from);
    double *const trace = malloc(jobs * sizeof *trace);
    cr_assert(trace);
    for (int i = 0; i < jobs; i++)
        trace[i] = i > 0 && random_unit(from) > change
                       ? trace[i - 1]
                       : ceil(longest * pow(random_unit(from), 2) + 0.5) * QO_US;
    qo_distribution times = qo_distribution_new(QO_TRACE);
    qo_distribution_set_trace(&times, trace, jobs);
    qo_workload *const workload = qo_workload_new(&times);
    workload->order = random_unit(from) < 0.5 ? QO_BOTH : random_int(from, 0, QO_INDEPENDENT);
    return workload;
}

static void vary_workload(rng *from, qo_task *task) {
    static const char *const solvers[] = {"misled",  "misled", "misled",   "unguided",
                                          "blurred", "gamma",  "estimate", "analytic"};
    const int longest = (int)(qo_workload_longest(task->execution) / QO_US) + 3;
    const double kind = random_unit(from);
    if (kind < 0.3) {
        qo_workload_release(task->execution);
        task->execution = random_trace(from, longest);
        /* Long jobs have bounds on grids of several sizes. */
        if (task->server_period <= 24 * QO_US && random_unit(from) < 0.1) {
            qo_workload *const brief = task->execution;
            task->execution = qo_workload_scaled(brief, 128, 0);
            qo_workload_release(brief);
            task->period *= 128;
            task->deadline *= 128;
        }
        task->confidence = random_unit(from) < 0.15 ? 0.9 : 0;
    } else if (kind < 0.34 && task->server_period <= 24 * QO_US) {
        const chain modes = random_chain(from, random_unit(from) < 0.5, longest);
        qo_workload_release(task->execution);
        task->execution = task_from_chain(&modes, 1, 1, 1).execution;
    } else if (kind > 0.7) {
        task->solver = solvers[random_int(from, 0, 7)];
        if (strcmp(task->solver, "analytic") == 0 && task->deadline < task->period)
            task->deadline = task->period;
    }
}

static void vary_task(rng *from, qo_task *task, bool stretch) {
    static const int periods[] = {101, 103, 107, 109, 120, 240};
    if (stretch) {
        const int period = periods[random_int(from, 0, 5)];
        const double scale = (double)(period * QO_US) / (double)task->server_period;
        const int last = (int)(qo_workload_longest(task->execution) / QO_US * scale) + 3;
        const pmf times = random_pmf(from, random_int(from, 0, FAMILIES - 1), last);
        qo_distribution spread = distribution_of(&times);
        qo_workload_release(task->execution);
        task->execution = qo_workload_new(&spread);
        task->period = task->period / task->server_period * period * QO_US;
        task->deadline = task->deadline / task->server_period * period * QO_US;
        task->server_period = period * QO_US;
        task->budget *= (int)scale;
    }
    vary_workload(from, task);
    if (!task->budget && random_unit(from) < 0.02)
        task->resolution = task->server_period / 2;
    if (random_unit(from) < 0.08) {
        task->max_freeze = random_int(from, 0, 5) * task->period;
        task->wants_freeze = true;
    }
    if (random_unit(from) < (strcmp(task->solver, "blurred") == 0 ? 0.3 : 0.04))
        task->max_miss = random_unit(from) < 0.5 ? 0 : 1e-10;
}

/* Another task with the same figures, so that the two tie. */
static void make_twin(qo_task *task, const qo_task *of) {
    const qo_task own = *task;
    *task = *of;
    task->name = own.name;
    task->count = own.count;
    task->numbered = own.numbered;
    qo_workload_share(task->execution);
    qo_workload_release(own.execution);
}

static void share_cpus(rng *from, const qosopt_scenario *scenario, qo_task *task) {
    task->platform = scenario->platform;
    task->cpu = QO_ANY_CPU;
    task->threads = random_int(from, 1, scenario->width);
    task->resolution = task->server_period / (task->server_period > 24 * QO_US ? 100 : 10);
    task->budget = task->budget / task->resolution * task->resolution;
}

static void make_pool(rng *from, qosopt_scenario *scenario) {
    scenario->platform = &qo_cgroup_platform;
    scenario->width = scenario->cpus;
    scenario->cpus = 1;
    for (size_t i = 0; i < scenario->task_count; i++)
        share_cpus(from, scenario, &scenario->tasks[i]);
}

qosopt_scenario *varied_scenario(rng *from, int cpus) {
    const bool stretch = random_unit(from) < 0.2;
    const bool ties = random_unit(from) < 0.2;
    const int copies = stretch ? random_int(from, 2, 3) : random_int(from, 1, MOST_COPIES - 1);
    qosopt_scenario *const scenario = random_scenario(from, "exact", copies, cpus);
    for (qo_task *task = scenario->tasks; task < scenario->tasks + scenario->task_count; task++) {
        vary_task(from, task, stretch);
        if (ties)
            task->quality = (qo_quality){.kind = QO_TABLE, .rows = PLATEAUS, .row_count = 4};
        if (task > scenario->tasks && random_unit(from) < 0.1)
            make_twin(task, task - 1);
    }
    if (random_unit(from) < 0.1)
        make_pool(from, scenario);
    return scenario;
}

static void add_choices(rng *from, qosopt_scenario *scenario, qo_task *task, double share) {
    static const char *const names[MOST_CHOICES] = {"0", "1", "2"};
    const size_t count = random_int(from, 2, MOST_CHOICES);
    const bool is_constant = random_unit(from) < 0.5;
    qo_task *const choices = qo_arena_alloc(&scenario->arena, count, sizeof *choices);
    for (qo_task *at = choices; at < choices + count; at++) {
        *at = random_task(from, "exact", share, 1);
        vary_task(from, at, false);
        if (scenario->platform == &qo_cgroup_platform)
            share_cpus(from, scenario, at);
        if (at > choices && random_unit(from) < 0.1)
            make_twin(at, at - 1);
        if (is_constant) {
            at->quality = (qo_quality){.offset = 5 * random_int(from, 5, 8), .pmax = 1};
            at->max_miss = 0.3 * random_unit(from);
            at->min_quality = -INFINITY;
        }
        at->name = task->name;
        at->count = task->count;
        at->numbered = task->numbered;
        at->cpu = task->cpu;
        at->weight = task->weight;
        at->platform = task->platform;
        at->choice = names[at - choices];
        at->choices = choices;
        at->choice_count = count;
    }
    make_twin(task, choices);
    task->is_open = true;
}

qosopt_scenario *scenario_with_choices(rng *from, int cpus) {
    const int copies = random_int(from, 2, 4);
    qosopt_scenario *const scenario = random_scenario(from, "exact", copies, cpus);
    if (random_unit(from) < 0.3)
        make_pool(from, scenario);
    for (size_t i = 0; i < scenario->task_count; i++)
        if (i == 0 || random_unit(from) < 0.7)
            add_choices(from, scenario, &scenario->tasks[i], fmin(0.7, 1.2 * cpus / copies));
    return scenario;
}

static int fewer(rng *from, size_t usual, int most) {
    return random_unit(from) < 0.3 ? random_int(from, 0, most) : (int)usual;
}

/* Each is among them one time in four. */
static unsigned few_shortcuts(rng *from) {
    const int half = random_int(from, 0, QO_ALL_SHORTCUTS);
    return half & random_int(from, 0, QO_ALL_SHORTCUTS);
}

qo_tuning tuning_for(trial_tuning kind, rng *from) {
    qo_tuning made = qo_usual_tuning();
    made.off = kind == ALL_OFF ? QO_ALL_SHORTCUTS : 0;
    made.forced = kind == ALL_FORCED ? QO_ALL_SHORTCUTS : 0;
    if (kind < MIXED)
        return made;
    made.off = few_shortcuts(from);
    made.forced = random_int(from, 0, QO_ALL_SHORTCUTS);
    made.forced |= random_int(from, 0, QO_ALL_SHORTCUTS);
    made.coarseness = random_int(from, 1, 4);
    made.deferrals = made.coarseness - 1;
    made.trusted_rounds = fewer(from, made.trusted_rounds, 2);
    if (kind == MIXED)
        return made;
    made.most_ties = fewer(from, made.most_ties, 2);
    made.most_choices = fewer(from, made.most_choices, 2);
    made.few_tasks = fewer(from, made.few_tasks, 1);
    made.small_gap = random_unit(from) < 0.3 ? 0.2 : made.small_gap;
    made.rounds = fewer(from, made.rounds, 2);
    made.brief_rounds = fewer(from, made.brief_rounds, 1);
    if (random_unit(from) < 0.4)
        made.effort = made.task_effort = made.guess_effort = random_unit(from) / 8;
    made.last_round_parts = (size_t)made.coarseness;
    made.most_upgrades = fewer(from, made.most_upgrades, 1);
    made.most_columns = fewer(from, made.most_columns, 12);
    made.nodes_to_prove = fewer(from, made.nodes_to_prove, 4);
    made.nodes_to_improve = fewer(from, made.nodes_to_improve, 4);
    made.most_comparisons = fewer(from, made.most_comparisons, 1);
    made.most_sizes = fewer(from, made.most_sizes, 1);
    made.most_kinds = fewer(from, made.most_kinds, 3);
    made.few_kinds = fewer(from, made.few_kinds, 2);
    made.most_patterns = fewer(from, made.most_patterns, 4);
    made.most_visits = fewer(from, made.most_visits, 10);
    made.pattern_work = fewer(from, made.pattern_work, 300);
    made.steps_for_floors = random_int(from, 0, 40);
    made.steps_for_level = random_int(from, 0, 40);
    return made;
}
