#include "support/exhaustive.h"

#include "base/context.h"
#include "base/units.h"
#include "curve/curve.h"
#include "solver/registry.h"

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
