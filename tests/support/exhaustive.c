#include "support/exhaustive.h"

#include "base/units.h"
#include "platform/registry.h"
#include "support/tasks.h"

#include <criterion/criterion.h>
#include <glpk.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

enum {
    WHOLE = 720,
    LONGEST_PERIOD = 24,
    MOST_CPUS = 4
};

static qo_quality random_quality(rng *from) {
    static const qo_quality_row plateaus[] = {{0.1, 10}, {0.5, 30}, {0.7, 30}, {0.97, 41}};
    qo_quality quality = qo_quality_default();
    switch (random_int(from, 0, 3)) {
    case 0:
        return (qo_quality){.kind = QO_TABLE, .rows = plateaus, .row_count = 4};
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

/* -INFINITY under a floor. */
static double capped_quality_at(const qosopt_context *context, const qo_task *task, int budget) {
    const double miss =
        solve_task(qosopt_solver_find(context, task->solver), task, QO_US, budget).miss;
    return qo_task_meets_floor(task, miss) ? fmin(qo_task_quality(task, miss), task->max_quality)
                                           : -INFINITY;
}

static int load_of(const qo_task *task, qosopt_time budget) {
    return (int)(WHOLE * budget / task->server_period);
}

static int cap_of(const qosopt_scenario *scenario) {
    return (int)(WHOLE * scenario->cap / QO_WHOLE_CPU);
}

/* Rows: the bandwidth, then for each task its weights' sum and its quality less the worst one. */
static void add_budgets(glp_prob *lp, const qosopt_context *context, const qo_task *task,
                        bool summed, double level) {
    const int row = glp_add_rows(lp, 2);
    glp_set_row_bnds(lp, row, GLP_FX, 1, 1);
    glp_set_row_bnds(lp, row + 1, summed ? GLP_FR : GLP_LO, 0, 0);
    glp_set_mat_row(lp, row + 1, 1, (const int[]){0, 1}, (const double[]){0, -1});
    for (int budget = 1; budget * QO_US <= task->server_period; budget++) {
        const double quality = capped_quality_at(context, task, budget);
        if (quality == -INFINITY || (task->budget && task->budget != budget * QO_US))
            continue;
        if (!task->budget && budget * QO_US < task->server_period &&
            capped_quality_at(context, task, budget + 1) < level - 1e-9)
            continue;
        const int column = glp_add_cols(lp, 1);
        glp_set_col_bnds(lp, column, GLP_LO, 0, 0);
        glp_set_obj_coef(lp, column, summed ? (double)task->count * task->weight * quality : 0);
        glp_set_mat_col(
            lp, column, 3, (const int[]){0, 1, row, row + 1},
            (const double[]){0, (double)task->count * load_of(task, budget * QO_US), 1, quality});
    }
}

double pooled_optimum(const qosopt_context *context, const qosopt_scenario *scenario,
                      double level) {
    const bool summed = scenario->objective == QO_WEIGHTED_SUM;
    glp_prob *const lp = glp_create_prob();
    glp_term_out(GLP_OFF);
    glp_set_obj_dir(lp, GLP_MAX);
    glp_set_row_bnds(lp, glp_add_rows(lp, 1), GLP_UP, 0, cap_of(scenario) * scenario->cpus);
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
    double table[MOST_COPIES][LONGEST_PERIOD + 1];
    double ranks[MOST_COPIES];
    int loads[MOST_CPUS];
    optimum best;
} enumeration;

static void consider(enumeration *state) {
    optimum found = {.feasible = true};
    for (int i = 0; i < state->count; i++) {
        found.ranks[i] = state->ranks[i];
        found.weighted_sum += state->tasks[i]->weight * state->ranks[i];
    }
    qsort(found.ranks, state->count, sizeof(double), ascending);
    for (int cpu = 0; cpu < state->scenario->cpus; cpu++) {
        found.least_load += state->loads[cpu];
        found.fewest_cpus += state->loads[cpu] > 0;
    }
    optimum *const best = &state->best;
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

static void enumerate(enumeration *state, int copy) {
    if (copy == state->count) {
        consider(state);
        return;
    }
    const qo_task *const task = state->tasks[copy];
    double cheaper = -INFINITY;
    for (int budget = 1; budget * QO_US <= task->server_period; budget++) {
        /* A budget that gains nothing over a smaller one cannot be needed. */
        if (state->table[copy][budget] <= cheaper)
            continue;
        cheaper = state->ranks[copy] = state->table[copy][budget];
        const int load = load_of(task, budget * QO_US);
        for (int cpu = 0; cpu < state->scenario->cpus; cpu++) {
            if ((task->cpu != QO_ANY_CPU && cpu != task->cpu) ||
                state->loads[cpu] + load > cap_of(state->scenario))
                continue;
            state->loads[cpu] += load;
            enumerate(state, copy + 1);
            state->loads[cpu] -= load;
        }
    }
}

optimum exhaustive_optimum(const qosopt_context *context, const qosopt_scenario *scenario) {
    enumeration state = {.scenario = scenario};
    for (size_t i = 0; i < scenario->task_count; i++) {
        const qo_task *const task = &scenario->tasks[i];
        for (size_t copy = 0; copy < task->count; copy++, state.count++) {
            state.tasks[state.count] = task;
            for (int budget = 1; budget * QO_US <= task->server_period; budget++)
                state.table[state.count][budget] = task->budget && task->budget != budget * QO_US
                                                       ? -INFINITY
                                                       : capped_quality_at(context, task, budget);
        }
    }
    enumerate(&state, 0);
    return state.best;
}

void check_allocation(const qosopt_context *context, const qosopt_result *result, double *ranks) {
    int loads[MOST_CPUS] = {0};
    for (size_t i = 0; i < result->count; i++) {
        const qo_reservation *const reservation = &result->reservations[i];
        const qo_task *const task = reservation->task;
        const int budget = (int)(reservation->budget / QO_US);
        ranks[i] = capped_quality_at(context, task, budget);
        cr_assert_gt(ranks[i], -INFINITY, "a floor is broken");
        cr_assert_eq(ranks[i], fmin(reservation->quality, task->max_quality));
        cr_assert(!task->budget || task->budget == reservation->budget, "a pinned budget moved");
        cr_assert(task->cpu == QO_ANY_CPU || task->cpu == reservation->cpu, "a pinned task moved");
        cr_assert(task->budget || budget == 1 ||
                      capped_quality_at(context, task, budget - 1) < ranks[i],
                  "a smaller budget would do");
        cr_assert(reservation->cpu >= 0 && reservation->cpu < result->scenario->cpus);
        loads[reservation->cpu] += load_of(task, reservation->budget);
        cr_assert_leq(loads[reservation->cpu], cap_of(result->scenario), "the cap is broken");
    }
    qsort(ranks, result->count, sizeof *ranks, ascending);
}
