/* An integer program shares out the choices: x copies of a task take a sample of one of its curves,
 * with a row for each task, one for the CPUs as a whole, and one for each thing that the platform
 * has. For max-min it is solved for ever higher levels. The search then sets the budgets. */
#include "analysis/choices/ration.h"

#include "base/cleanup.h"
#include "model/resources.h"
#include "optimiser/glpk.h"
#include "optimiser/objective/knapsack.h"

#include <math.h>

/* The samples of a curve are its floor and this many even steps of quality up to its top. */
enum {
    STEPS = 6
};

typedef struct column {
    size_t menu;
    qo_knapsack_item item;
    size_t copies;
} column;

typedef struct rationing {
    qo_plan plan;
    column *columns;
    size_t count;
    bool is_exact; /* every curve is flat, so the samples are all that there is */

    double level;
    qo_objective aim; /* max-min takes the first solution */
    bool ignores_cpu;
    int most_nodes;
    qo_search_end end;
} rationing;

static qosopt_status list_columns(const qo_worker *worker, rationing *state, qo_arena *arena) {
    const qo_plan *const plan = &state->plan;
    state->columns = qo_arena_alloc(arena, plan->search_count * (STEPS + 1), sizeof(column));
    if (!state->columns)
        return qo_no_memory(worker->error);
    state->is_exact = true;
    for (size_t i = 0; i < plan->groups.count; i++) {
        for (qo_task_search *at = plan->menus[i].at; at < plan->menus[i].end; at++) {
            const qo_menu alone = {at->task, at, at + 1};
            const qo_groups group = {&(qo_group){&alone, 1}, 1};
            if (at->top_is_bound)
                QO_TRY(qo_search_settle_top(worker, at));
            QO_TRY(qo_settle_level(worker, group, QO_PROVED, QO_FLOOR_LEVEL));
            const double top = qo_search_top(at, QO_PROVED);
            const double floor =
                qo_search_bracket(at, QO_PROVED, QO_FLOOR_LEVEL).reached->capped_quality;
            const int steps = top == -INFINITY ? -1 : top > floor ? STEPS : 0;
            state->is_exact &= steps <= 0;
            double levels[STEPS + 1];
            for (int k = 0; k <= steps; k++) {
                levels[k] = floor + (top - floor) * k / STEPS;
                QO_TRY(qo_settle_level(worker, group, QO_PROVED, levels[k]));
            }
            for (int k = 0; k <= steps; k++)
                state->columns[state->count++] =
                    (column){i, {at, qo_search_bracket(at, QO_PROVED, levels[k]).reached, 0}, 0};
        }
    }
    return QOSOPT_OK;
}

static void add_column(glp_prob *problem, const rationing *state, const column *of, int *rows,
                       double *values) {
    const qo_plan *const plan = &state->plan;
    const qo_amounts *const has = &plan->scenario->has;
    const qo_task *const task = of->item.search->task;
    const double quality = of->item.sample->capped_quality;
    const double cost = qo_scale_fraction(&plan->scale, qo_item_cost(of->item));
    int length = 0;
    for (size_t i = 0; i < has->count; i++) {
        const qo_amount *const used = qo_find_amount(&task->uses, has->at[i].name);
        rows[++length] = 1 + (int)i;
        values[length] = used ? used->value / has->at[i].multiple : 0;
    }
    rows[length + 1] = length + 1;
    values[length + 1] = 1000 * cost;
    rows[length + 2] = length + 2 + (int)of->menu;
    values[length + 2] = 1;
    const int added = glp_add_cols(problem, 1);
    glp_set_mat_col(problem, added, length + 2, rows, values);
    glp_set_col_bnds(problem, added, quality >= state->level ? GLP_LO : GLP_FX, 0, 0);
    glp_set_col_kind(problem, added, GLP_IV);
    glp_set_obj_coef(problem, added,
                     state->aim == QO_WEIGHTED_SUM ? -task->weight * quality : cost);
}

static void solve(glp_prob *problem, void *data) {
    rationing *const state = data;
    const qo_plan *const plan = &state->plan;
    const qo_amounts *const has = &plan->scenario->has;
    for (size_t i = 0; i < has->count; i++)
        glp_set_row_bnds(problem, glp_add_rows(problem, 1), GLP_UP, 0,
                         has->at[i].value / has->at[i].multiple);
    glp_set_row_bnds(problem, glp_add_rows(problem, 1), state->ignores_cpu ? GLP_FR : GLP_UP, 0,
                     1000 * qo_scenario_room(plan->scenario));
    for (size_t i = 0; i < plan->groups.count; i++)
        glp_set_row_bnds(problem, glp_add_rows(problem, 1), GLP_FX,
                         (double)plan->groups.at[i].copies, 0);
    int *const rows = glp_alloc((int)has->count + 3, sizeof *rows);
    double *const values = glp_alloc((int)has->count + 3, sizeof *values);
    for (size_t i = 0; i < state->count; i++)
        add_column(problem, state, &state->columns[i], rows, values);
    state->end = qo_branch_and_bound(problem, state->most_nodes, state->aim == QO_MAX_MIN);
    for (size_t i = 0; i < state->count && state->end <= QO_SOME_SOLUTION; i++)
        state->columns[i].copies = (size_t)lround(glp_mip_col_val(problem, 1 + (int)i));
}

static qosopt_status try_level(const qo_worker *worker, rationing *state, qo_objective aim,
                               double level) {
    state->aim = aim;
    state->level = level;
    return qo_with_glpk(worker, solve, state);
}

/* Halves the range of the samples' qualities. `*proved` is left alone unless GLPK gives up. */
static qosopt_status find_level(const qo_worker *worker, rationing *state, double *level,
                                bool *proved) {
    for (double failed = INFINITY;;) {
        double least = INFINITY;
        double most = -INFINITY;
        for (size_t i = 0; i < state->count; i++) {
            const double quality = state->columns[i].item.sample->capped_quality;
            least = quality > *level ? fmin(least, quality) : least;
            most = quality < failed ? fmax(most, quality) : most;
        }
        if (least > most)
            return QOSOPT_OK;
        const double tried = least / 2 + most / 2;
        QO_TRY(try_level(worker, state, QO_MAX_MIN, tried));
        *proved &= state->end != QO_GAVE_UP;
        *(state->end <= QO_SOME_SOLUTION ? level : &failed) = tried;
    }
}

/* The columns keep the best solution. `*proved` says that there is no better one, or none at all.
 */
static qosopt_status share_out(const qo_worker *worker, rationing *state, qo_objective objective,
                               bool *found, bool *proved) {
    double level = -INFINITY;
    QO_TRY(try_level(worker, state, QO_MIN_BANDWIDTH, level));
    *found = state->end <= QO_SOME_SOLUTION;
    *proved = state->end == QO_NO_SOLUTION || state->end == QO_BEST_SOLUTION;
    if (!*found) {
        /* The cheapest choices that the other things allow show how much CPU is lacking. */
        state->ignores_cpu = true;
        QO_TRY(try_level(worker, state, QO_MIN_BANDWIDTH, level));
        *found = state->end <= QO_SOME_SOLUTION;
    }
    if (state->ignores_cpu || objective == QO_MIN_BANDWIDTH)
        return QOSOPT_OK;
    *proved = state->is_exact;
    if (objective == QO_MAX_MIN)
        QO_TRY(find_level(worker, state, &level, proved));
    QO_TRY(try_level(worker, state, QO_WEIGHTED_SUM, level));
    *proved &= objective == QO_MAX_MIN || state->end == QO_BEST_SOLUTION;
    return QOSOPT_OK;
}

/* Pins the choices of a new result, unless none are found. */
static qosopt_status pin(const qo_worker *worker, rationing *state, qo_objective objective,
                         bool *found, bool *proved) {
    QO_CLEARED_BY(qo_arena_clear) qo_arena arena = {0};
    QO_TRY(list_columns(worker, state, &arena));
    *found = *proved = false;
    if (state->count > 0)
        QO_TRY(share_out(worker, state, objective, found, proved));
    *proved &= qo_plan_has_proof(&state->plan);
    qo_allocation *next = state->plan.allocations;
    for (const column *at = state->columns; *found && at < state->columns + state->count; at++)
        for (size_t left = at->copies;
             left > 0 && next < state->plan.allocations + state->plan.count &&
             next->menu == &state->plan.menus[at->menu];
             left--)
            qo_allocate_item(next++, at->item);
    return *found ? qo_plan_write(&state->plan, worker->error) : QOSOPT_OK;
}

qosopt_status qo_choose_within(const qo_worker *worker, const qosopt_scenario *scenario,
                               qo_chooser choose, qo_wanted wanted, qosopt_result **result) {
    QO_TRY(qo_result_new(scenario, result, worker->error));
    QO_TRY(choose(worker, *result, wanted));
    if (!qo_has_open_task(scenario) || !qo_anything_runs_out((*result)->scenario))
        return QOSOPT_OK;
    const double bound = (*result)->bound;
    /* On several CPUs the best may not be placed, and then the least bandwidth is tried. */
    for (qo_objective aim = choose == qo_meet_floors ? QO_MIN_BANDWIDTH : scenario->objective;;
         aim = QO_MIN_BANDWIDTH) {
        rationing state = {.most_nodes = worker->tuning->nodes_to_prove};
        qosopt_result *other = NULL;
        bool found = false;
        bool proved = false;
        QO_TRY(qo_result_new(scenario, &other, worker->error));
        qosopt_status status = qo_plan_start(worker, other, wanted, NULL, &state.plan);
        if (status == QOSOPT_OK)
            status = pin(worker, &state, aim, &found, &proved);
        qo_plan_clear(&state.plan);
        qosopt_result_free(found ? *result : other);
        *result = found ? other : *result;
        QO_TRY(status);
        (*result)->choices_open = (found && !state.ignores_cpu) || !proved;
        if (!found)
            return QOSOPT_OK;
        QO_TRY(choose(worker, other, wanted));
        if (state.ignores_cpu && isnan(other->bound))
            return QOSOPT_OK;
        if (isnan(other->bound) && aim != QO_MIN_BANDWIDTH)
            continue;
        if (!proved || state.ignores_cpu || aim != scenario->objective ||
            other->verdict != QOSOPT_OPTIMAL || scenario->cpus > 1) {
            other->verdict = QOSOPT_FEASIBLE;
            other->bound = bound;
        }
        other->relaxation = other->price = NAN;
        return QOSOPT_OK;
    }
}
