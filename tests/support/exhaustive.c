#include "support/exhaustive.h"

#include "base/context.h"
#include "base/units.h"
#include "curve/curve.h"
#include "platform/registry.h"
#include "solver/registry.h"
#include "support/chains.h"

#include <criterion/criterion.h>
#include <glpk.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

enum {
    MOST_CPUS = 4
};

/* One CPU. Every server period divides it. */
static const int64_t WHOLE = (int64_t)720 * 101 * 103 * 107 * 109 * QO_US;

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

static qo_answer ask(const qo_worker *worker, qo_curve *curve, qo_question question) {
    qo_answer answer;
    cr_assert_eq(qo_curve_ask(worker, curve, question, &answer), QOSOPT_OK, "%s",
                 worker->error->message);
    return answer;
}

/* Every reading is worked out in full, and the worst counts. */
static double miss_at(const qo_worker *worker, qo_curve *curve, int budget, double *solved) {
    const qo_order order = qo_curve_order(curve);
    double miss = 0;
    if (order != QO_RECORDED)
        miss = *solved =
            fmin(*solved, ask(worker, curve, (qo_question){QO_ASK_SOLVER, budget, 0, 0}).miss);
    if (curve->key.problem.confidence > 0)
        return fmax(miss, ask(worker, curve, (qo_question){QO_ASK_CONFIDENCE, budget, 0, 0}).miss);
    if (order != QO_INDEPENDENT)
        return fmax(miss, ask(worker, curve, (qo_question){QO_ASK_REPLAY, budget, 0, 0}).miss);
    return miss;
}

static bool freezes_briefly(const qo_worker *worker, qo_curve *curve, const qo_task *task,
                            int budget) {
    const qo_question run = {QO_ASK_RUN, budget, qo_task_allowed_run(task), task->freeze_tail};
    return task->max_freeze == QO_UNBOUNDED || ask(worker, curve, run).run != QO_UNBOUNDED;
}

static void tabulate(const qosopt_context *context, const qo_task *task, quality_table *table) {
    qo_error error = {""};
    qo_workspace workspace = {0};
    const qo_worker worker = {
        .context = (qosopt_context *)context, .error = &error, .workspace = &workspace};
    const qosopt_solver *solver = NULL;
    qosopt_time resolution = 0;
    cr_assert_eq(qo_method_for(context, task, &solver, &resolution, &error), QOSOPT_OK, "%s",
                 error.message);
    const qo_curve_key key = qo_curve_key_of(task, solver, resolution);
    qo_curve *const curve = qo_curve_new(&key);
    cr_assert_eq(qo_curve_prepare(curve, task->name, &error), QOSOPT_OK);
    table->step = key.problem.budget_step;
    table->most = (int)(qo_task_most_budget(task) / table->step);
    cr_assert_leq(table->most, MOST_BUDGETS);
    double solved = 1;
    bool brief = false;
    for (int budget = 0; budget <= table->most; budget++) {
        table->at[budget] = -INFINITY;
        table->misordered[budget] = false;
        if (budget == 0 || (task->budget && task->budget != budget * table->step))
            continue;
        const double miss = miss_at(&worker, curve, budget, &solved);
        if (solver->monotone && qo_curve_order(curve) != QO_RECORDED) {
            const double own = ask(&worker, curve, (qo_question){QO_ASK_SOLVER, budget, 0, 0}).miss;
            table->misordered[budget] = own > solved;
        }
        brief = brief || freezes_briefly(&worker, curve, task, budget);
        if (brief && qo_task_meets_floor(task, miss))
            table->at[budget] = fmin(qo_task_quality(task, miss), task->max_quality);
    }
    qo_curve_free(curve);
    qo_workspace_clear(&workspace);
}

static int64_t load_of(const qo_task *task, qosopt_time budget) {
    return WHOLE / task->server_period * budget;
}

static int64_t cap_of(const qosopt_scenario *scenario) {
    return WHOLE / 20 * (20 * scenario->cap / QO_WHOLE_CPU) * scenario->width;
}

/* Whole numbers, for the server periods of random_scenario. */
static double in_lp_units(int64_t load) {
    const int64_t units = load / (WHOLE / 720);
    return (double)units;
}

/* Rows: the bandwidth, then for each task its weights' sum and its quality less the worst one. */
static void add_budgets(glp_prob *lp, const qosopt_context *context, const qo_task *task,
                        bool summed, double level) {
    quality_table table;
    tabulate(context, task, &table);
    const int row = glp_add_rows(lp, 2);
    glp_set_row_bnds(lp, row, GLP_FX, 1, 1);
    glp_set_row_bnds(lp, row + 1, summed ? GLP_FR : GLP_LO, 0, 0);
    glp_set_mat_row(lp, row + 1, 1, (const int[]){0, 1}, (const double[]){0, -1});
    for (int budget = 1; budget * QO_US <= task->server_period; budget++) {
        const double quality = table.at[budget];
        if (quality == -INFINITY)
            continue;
        if (!task->budget && budget * QO_US < task->server_period &&
            table.at[budget + 1] < level - 1e-9)
            continue;
        const int column = glp_add_cols(lp, 1);
        glp_set_col_bnds(lp, column, GLP_LO, 0, 0);
        glp_set_obj_coef(lp, column, summed ? (double)task->count * task->weight * quality : 0);
        glp_set_mat_col(
            lp, column, 3, (const int[]){0, 1, row, row + 1},
            (const double[]){0, in_lp_units((int64_t)task->count * load_of(task, budget * QO_US)),
                             1, quality});
    }
}

double pooled_optimum(const qosopt_context *context, const qosopt_scenario *scenario,
                      double level) {
    const bool summed = scenario->objective == QO_WEIGHTED_SUM;
    glp_prob *const lp = glp_create_prob();
    glp_term_out(GLP_OFF);
    glp_set_obj_dir(lp, GLP_MAX);
    glp_set_row_bnds(lp, glp_add_rows(lp, 1), GLP_UP, 0,
                     in_lp_units(cap_of(scenario) * scenario->cpus));
    glp_set_col_bnds(lp, glp_add_cols(lp, 1), summed ? GLP_FX : GLP_FR, 0, 0);
    glp_set_obj_coef(lp, 1, 1);
    for (size_t i = 0; i < scenario->task_count; i++)
        add_budgets(lp, context, &scenario->tasks[i], summed, level);
    cr_assert(glp_exact(lp, NULL) == 0 && glp_get_status(lp) == GLP_OPT);
    const double value = glp_get_obj_val(lp);
    glp_delete_prob(lp);
    glp_free_env();
    return value;
}

static int ascending(const void *a, const void *b) {
    return (*(const double *)a > *(const double *)b) - (*(const double *)a < *(const double *)b);
}

typedef struct enumeration {
    const qosopt_scenario *scenario;
    int count;
    const qo_task *tasks[MOST_COPIES];
    const quality_table *tables[MOST_COPIES];
    double ranks[MOST_COPIES];
    int64_t loads[MOST_CPUS];
    best_values best;
} enumeration;

static void consider(enumeration *state) {
    best_values found = {.feasible = true};
    for (int i = 0; i < state->count; i++) {
        found.ranks[i] = state->ranks[i];
        found.weighted_sum += state->tasks[i]->weight * state->ranks[i];
    }
    qsort(found.ranks, state->count, sizeof(double), ascending);
    int64_t load = 0;
    for (int cpu = 0; cpu < state->scenario->cpus; cpu++) {
        load += state->loads[cpu];
        found.fewest_cpus += state->loads[cpu] > 0;
    }
    found.least_load = (double)load / (double)WHOLE;
    best_values *const best = &state->best;
    if (!best->feasible)
        *best = found;
    int differs = 0;
    while (differs + 1 < state->count && found.ranks[differs] == best->ranks[differs])
        differs++;
    if (found.ranks[differs] > best->ranks[differs])
        memcpy(best->ranks, found.ranks, sizeof found.ranks);
    best->weighted_sum = fmax(best->weighted_sum, found.weighted_sum);
    if (found.least_load < best->least_load ||
        (found.least_load == best->least_load && found.fewest_cpus < best->fewest_cpus)) {
        best->least_load = found.least_load;
        best->fewest_cpus = found.fewest_cpus;
    }
}

static void enumerate(enumeration *state, int copy);

static void try_budgets(enumeration *state, int copy, const qo_task *task,
                        const quality_table *table) {
    const int64_t cap = cap_of(state->scenario);
    const int64_t step = load_of(task, table->step);
    for (int cpu = 0; cpu < state->scenario->cpus; cpu++) {
        if (task->cpu != QO_ANY_CPU && cpu != task->cpu)
            continue;
        const int64_t fitting = (cap - state->loads[cpu]) / step;
        const int most = fitting < table->most ? (int)fitting : table->most;
        double cheaper = -INFINITY;
        for (int budget = 1; budget <= most; budget++) {
            /* A budget that gains nothing over a smaller one cannot be needed. Of the last copy's,
             * only the cheapest and the best can. */
            if (table->at[budget] <= cheaper || (copy + 1 == state->count && cheaper > -INFINITY &&
                                                 table->at[budget] < table->at[most]))
                continue;
            cheaper = state->ranks[copy] = table->at[budget];
            state->loads[cpu] += budget * step;
            enumerate(state, copy + 1);
            state->loads[cpu] -= budget * step;
        }
    }
}

static void enumerate(enumeration *state, int copy) {
    if (copy == state->count) {
        consider(state);
        return;
    }
    for (size_t way = 0; way < qo_way_count(state->tasks[copy]); way++)
        try_budgets(state, copy, qo_way(state->tasks[copy], way), &state->tables[copy][way]);
}

optimum exhaustive_optimum(const qosopt_context *context, const qosopt_scenario *scenario) {
    optimum found;
    enumeration state = {.scenario = scenario};
    for (size_t i = 0; i < scenario->task_count; i++) {
        for (size_t way = 0; way < qo_way_count(&scenario->tasks[i]); way++)
            tabulate(context, qo_way(&scenario->tasks[i], way), &found.tables[i][way]);
        for (size_t copy = 0; copy < scenario->tasks[i].count; copy++, state.count++) {
            state.tasks[state.count] = &scenario->tasks[i];
            state.tables[state.count] = found.tables[i];
        }
    }
    enumerate(&state, 0);
    found.best = state.best;
    return found;
}

void check_allocation(const optimum *known, const qosopt_result *result, bool tight,
                      double *ranks) {
    int64_t loads[MOST_CPUS] = {0};
    for (size_t i = 0; i < result->count; i++) {
        const qo_reservation *const reservation = &result->reservations[i];
        const qo_task *const task = reservation->task;
        const quality_table *const table =
            &known->tables[qo_whole_task(task) - result->asked->tasks]
                          [task->choice ? *task->choice - '0' : 0];
        const int budget = (int)(reservation->budget / table->step);
        cr_assert(budget > 0 && budget <= table->most && reservation->budget % table->step == 0);
        ranks[i] = table->at[budget];
        cr_assert_gt(ranks[i], -INFINITY, "a floor is broken, or a pinned budget moved");
        cr_assert_float_eq(ranks[i], fmin(reservation->quality, task->max_quality), ROUNDING);
        cr_assert(task->cpu == QO_ANY_CPU || task->cpu == reservation->cpu, "a pinned task moved");
        cr_assert(!tight || table->at[budget - 1] < ranks[i] || table->misordered[budget - 1],
                  "a smaller budget would do");
        cr_assert(reservation->cpu >= 0 && reservation->cpu < result->scenario->cpus);
        loads[reservation->cpu] += load_of(task, reservation->budget);
        cr_assert_leq(loads[reservation->cpu], cap_of(result->scenario), "the cap is broken");
    }
    qsort(ranks, result->count, sizeof *ranks, ascending);
}
