/* Column generation (Gilmore and Gomory, Operations Research 9, 1961). With x machines of each
 * pattern, the linear program is
 *
 *     minimise sum cost x,  where  sum copies x >= demand for each task,  sum x <= stock by type.
 *
 * Its dual values price the tasks, which gives new patterns and a cut. Whole machines come from
 * taking the whole parts of x, or else the largest x, and solving again for the rest; and then from
 * branch and bound over all the patterns found. No plan is taken on trust from GLPK: its machines
 * are counted off the demand and the stock in whole numbers. */
#include "fleet/cover.h"

#include "base/array.h"
#include "base/units.h"
#include "fleet/bulk.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* Costs are scaled so that the dearest type has 1. */
static const double UNPLACED = 1e4; /* the cost of a copy that has no machine */
static const double LEAST_COST = 1e-6;

static const double CONVERGED = 1.0005; /* the linear program over its bound */
static const double GOOD = 1.004;       /* a plan over its bound */

enum {
    DIVING_ROUNDS = 8,
    MOST_BULK_COLUMNS = 200000,
    ENTRY_WORK = 3 /* for each entry of the matrix, in one solution */
};

typedef struct qo_covering {
    qo_cover *cover;
    const size_t *given; /* the stock */
    bool any_will_do;
    double dearest, work_limit;

    /* A plan in the making, and what it leaves. */
    qo_pattern_use *uses;
    size_t use_count, use_capacity;
    size_t *left, *stock, copies_left;
    size_t *offered; /* copies of each task, for the next machine */

    double *rough, *values, *best_values; /* of a copy of each task */
    double *costs;                        /* of each type, scaled */
    qo_cut trial;
    int *rows;
    double *entries;
    size_t columns; /* patterns in the linear program */

    const qo_fleet_plan *plan;
    bool cannot_fit;
} covering;

static bool *failed(const covering *state) {
    return &state->cover->pricer.failed;
}

static bool has_time(const covering *state) {
    return state->cover->pricer.work < state->work_limit && !*failed(state);
}

/* Whole machines. */

static void start_plan(covering *state) {
    const qo_fleet_problem *const problem = state->cover->problem;
    memcpy(state->left, problem->demand, problem->task_count * sizeof *state->left);
    memcpy(state->stock, state->given, problem->type_count * sizeof *state->stock);
    state->use_count = state->copies_left = 0;
    for (size_t task = 0; task < problem->task_count; task++)
        state->copies_left += problem->demand[task];
}

/* Up to that many machines, as far as they are in stock and of use. Returns how many. */
static size_t take(covering *state, const qo_pattern *pattern, size_t machines) {
    const qo_task_copies *const end = pattern->terms + pattern->term_count;
    size_t useful = 0;
    for (const qo_task_copies *at = pattern->terms; at < end; at++)
        useful = qo_more(useful, (state->left[at->task] + at->copies - 1) / at->copies);
    machines = qo_fewer(qo_fewer(machines, useful), state->stock[pattern->type]);
    *failed(state) |=
        !qo_reserve(&state->uses, &state->use_capacity, state->use_count + 1, sizeof *state->uses);
    if (machines == 0 || *failed(state))
        return 0;
    state->uses[state->use_count++] = (qo_pattern_use){pattern, machines};
    state->stock[pattern->type] -= machines;
    for (const qo_task_copies *at = pattern->terms; at < end; at++) {
        const size_t placed = qo_fewer(state->left[at->task], at->copies * machines);
        state->left[at->task] -= placed;
        state->copies_left -= placed;
    }
    return machines;
}

/* Keeps the plan if it is whole, and the best so far. */
static void offer(covering *state) {
    const qo_fleet_problem *const problem = state->cover->problem;
    double cost = 0;
    for (size_t type = 0; type < problem->type_count; type++)
        cost += problem->types[type].cost * (double)(state->given[type] - state->stock[type]);
    if (state->copies_left > 0 || (state->plan && !qo_is_cheaper(cost, state->plan->cost)))
        return;
    qo_arena *const arena = &state->cover->arena;
    qo_fleet_plan *const plan = qo_arena_alloc(arena, 1, sizeof *plan);
    qo_pattern_use *const uses = qo_arena_alloc(arena, state->use_count, sizeof *uses);
    size_t *const machines = qo_arena_alloc(arena, problem->type_count, sizeof *machines);
    *failed(state) |= !plan || !uses || !machines;
    if (!plan || !uses || !machines)
        return;
    memcpy(uses, state->uses, state->use_count * sizeof *uses);
    for (size_t type = 0; type < problem->type_count; type++)
        machines[type] = state->given[type] - state->stock[type];
    *plan = (qo_fleet_plan){uses, state->use_count, machines, cost};
    state->plan = plan;
}

static const qo_pattern *keep_priced(const covering *state, size_t type) {
    const qo_lots *const best = &state->cover->pricer.best;
    const qo_pattern *const kept =
        qo_keep_pattern(&state->cover->patterns, type, best->at, best->count);
    *failed(state) |= !kept;
    return kept;
}

/* How many machines the copies fill. */
static size_t times_within(const qo_pattern *pattern, const size_t *copies) {
    size_t machines = SIZE_MAX;
    for (size_t i = 0; i < pattern->term_count; i++)
        machines = qo_fewer(machines, copies[pattern->terms[i].task] / pattern->terms[i].copies);
    return machines;
}

/* Takes the machine that holds the most value for its cost, as often as it is full. */
static void finish_greedily(covering *state) {
    qo_pricer *const pricer = &state->cover->pricer;
    while (state->copies_left > 0) {
        const qo_pattern *best = NULL;
        double ratio = 0;
        for (size_t type = 0; type < state->cover->problem->type_count; type++) {
            const double cost = state->costs[type];
            if (state->stock[type] == 0)
                continue;
            qo_price_type(pricer, type, state->rough, state->left, ratio * cost);
            if (pricer->best.value > ratio * cost) {
                ratio = pricer->best.value / cost;
                best = keep_priced(state, type);
            }
        }
        if (!best || take(state, best, times_within(best, state->left)) == 0)
            return;
    }
    offer(state);
}

/* The linear program. Its first columns are the copies that have no machine. */

static void add_columns(glp_prob *program, covering *state) {
    const qo_patterns *const patterns = &state->cover->patterns;
    for (; state->columns < patterns->count; state->columns++) {
        const qo_pattern *const pattern = patterns->at[state->columns];
        int length = 0;
        for (const qo_task_copies *at = pattern->terms; at < pattern->terms + pattern->term_count;
             at++) {
            state->rows[++length] = 1 + (int)at->task;
            state->entries[length] = (double)qo_fewer(at->copies, state->left[at->task]);
        }
        state->rows[++length] = 1 + (int)(patterns->problem->task_count + pattern->type);
        state->entries[length] = 1;
        const int column = glp_add_cols(program, 1);
        glp_set_mat_col(program, column, length, state->rows, state->entries);
        glp_set_col_bnds(program, column, state->stock[pattern->type] > 0 ? GLP_LO : GLP_FX, 0, 0);
        glp_set_col_kind(program, column, GLP_IV);
        glp_set_obj_coef(program, column, state->costs[pattern->type]);
    }
}

static void build_program(glp_prob *program, covering *state, bool must_place) {
    const qo_fleet_problem *const problem = state->cover->problem;
    glp_erase_prob(program);
    for (size_t task = 0; task < problem->task_count; task++) {
        const int row = glp_add_rows(program, 1);
        glp_set_row_bnds(program, row, GLP_LO, (double)state->left[task], 0);
        glp_set_mat_col(program, glp_add_cols(program, 1), 1, (int[]){0, row}, (double[]){0, 1});
        glp_set_col_bnds(program, row, must_place ? GLP_FX : GLP_LO, 0, 0);
        glp_set_obj_coef(program, row, UNPLACED);
    }
    for (size_t type = 0; type < problem->type_count; type++)
        glp_set_row_bnds(program, glp_add_rows(program, 1), GLP_UP, 0, (double)state->stock[type]);
    state->columns = 0;
    add_columns(program, state);
}

static int column_of(const covering *state, size_t pattern) {
    return 1 + (int)(state->cover->problem->task_count + pattern);
}

/* Gives the tasks their values. False when GLPK gives up. */
static bool find_values(glp_prob *program, covering *state, bool dual, bool *places_all) {
    const int before = glp_get_it_cnt(program);
    if (!qo_solve_linear_program(program, dual) || glp_get_status(program) != GLP_OPT)
        return false;
    state->cover->pricer.work +=
        glp_get_num_nz(program) * (ENTRY_WORK + (glp_get_it_cnt(program) - before) / 20.0);
    *places_all = true;
    for (int row = 1; row <= (int)state->cover->problem->task_count; row++) {
        state->values[row - 1] = qo_most(glp_get_row_dual(program, row), 0);
        *places_all &= glp_get_col_prim(program, row) < 1e-7;
    }
    return true;
}

static bool solve_program(glp_prob *program, covering *state, bool *places_all) {
    add_columns(program, state);
    return find_values(program, state, false, places_all);
}

/* Fills in the trial cut, and returns whether there is a new pattern. */
static bool price_types(glp_prob *program, covering *state) {
    qo_cover *const cover = state->cover;
    const size_t before = cover->patterns.count;
    for (size_t type = 0; type < cover->problem->type_count; type++) {
        const double price =
            state->costs[type] -
            glp_get_row_dual(program, 1 + (int)(cover->problem->task_count + type));
        const double enough = price * (1 + 1e-6);
        state->trial.holds[type] =
            state->stock[type] > 0
                ? qo_price_type(&cover->pricer, type, state->values, state->left, enough)
                : 0;
        if (state->stock[type] > 0 && cover->pricer.best.value > enough)
            keep_priced(state, type);
    }
    return cover->patterns.count > before;
}

/* It holds for any stock, so every type is priced in full. */
static void add_cut(covering *state, const double *values) {
    qo_cover *const cover = state->cover;
    const qo_fleet_problem *const problem = cover->problem;
    qo_cut cut;
    *failed(state) |=
        !qo_cut_init(&cut, problem, &cover->arena) ||
        !qo_reserve(&cover->cuts, &cover->cut_capacity, cover->cut_count + 1, sizeof cut);
    if (*failed(state))
        return;
    for (size_t type = 0; type < problem->type_count; type++)
        cut.holds[type] = qo_price_type(&cover->pricer, type, values, problem->demand, 0);
    qo_cut_settle(&cut, problem, values);
    cover->cuts[cover->cut_count++] = cut;
}

/* For the whole demand. Returns whether every copy has a place. */
static bool find_bound(glp_prob *program, covering *state) {
    const qo_fleet_problem *const problem = state->cover->problem;
    const double start = state->cover->pricer.work;
    double bound = 0;
    bool places_all = false;
    build_program(program, state, false);
    while (solve_program(program, state, &places_all) && !(places_all && state->any_will_do)) {
        const bool grew = price_types(program, state);
        qo_cut_settle(&state->trial, problem, state->values);
        const double proved = qo_cut_cost(&state->trial, problem, state->stock, NULL, 0, 0);
        if (proved > bound) {
            bound = proved;
            memcpy(state->best_values, state->values, problem->task_count * sizeof(double));
        }
        if (!grew || glp_get_obj_val(program) <= CONVERGED * bound / state->dearest ||
            state->cover->pricer.work > (start + 2 * state->work_limit) / 3 || *failed(state))
            break;
    }
    if (bound > 0 && !(places_all && state->any_will_do))
        add_cut(state, state->best_values);
    return places_all;
}

static bool take_whole_parts(glp_prob *program, covering *state) {
    const qo_pattern *const *const patterns = state->cover->patterns.at;
    size_t taken = 0;
    size_t largest = 0;
    for (size_t i = 0; i < state->columns; i++) {
        const double machines = glp_get_col_prim(program, column_of(state, i));
        if (machines > 1 - 1e-6)
            taken += take(state, patterns[i], (size_t)(machines + 1e-6));
        largest = machines > glp_get_col_prim(program, column_of(state, largest)) ? i : largest;
    }
    return taken > 0 || (state->columns > 0 && take(state, patterns[largest], 1) > 0);
}

static void dive(glp_prob *program, covering *state) {
    for (bool places_all = true; places_all && take_whole_parts(program, state) &&
                                 state->copies_left > 0 && has_time(state);) {
        build_program(program, state, false);
        places_all = false;
        for (int round = 1; solve_program(program, state, &places_all) && has_time(state); round++)
            if ((places_all && (state->any_will_do || round > DIVING_ROUNDS)) ||
                !price_types(program, state))
                break;
    }
    finish_greedily(state);
}

/* Many tasks. */

static bool solve_bulk(glp_prob *program, covering *state, bool *places_all) {
    qo_bulk_limit(program, state->cover->problem, state->left, state->stock);
    return find_values(program, state, true, places_all);
}

/* Fills a machine of the type that the solution has the most of, from the copies that it puts
 * there. False when it has no whole machine. */
static bool take_from_bulk(glp_prob *program, covering *state) {
    const qo_fleet_problem *const problem = state->cover->problem;
    size_t type = 0;
    for (size_t i = 1; i < problem->type_count; i++)
        if (qo_bulk_machines(program, problem, i) > qo_bulk_machines(program, problem, type))
            type = i;
    const size_t machines = (size_t)(qo_bulk_machines(program, problem, type) + 1e-6);
    if (machines == 0)
        return false;
    for (size_t task = 0, way = 0; task < problem->task_count; task++) {
        double copies = 0;
        for (; way < problem->way_count && problem->ways[way].task == task; way++)
            copies += qo_bulk_copies(program, problem, type, way);
        state->offered[task] = qo_fewer((size_t)(copies + 0.999), state->left[task]);
        /* A copy that takes only what there is plenty of is still worth placing. */
        state->values[task] += 1e-6 * state->rough[task];
    }
    qo_price_type(&state->cover->pricer, type, state->values, state->offered, 0);
    const qo_pattern *const pattern =
        state->cover->pricer.best.count > 0 ? keep_priced(state, type) : NULL;
    return pattern &&
           take(state, pattern, qo_fewer(machines, times_within(pattern, state->offered)));
}

static void plan_in_bulk(glp_prob *program, covering *state) {
    bool places_all = false;
    start_plan(state);
    qo_bulk_build(program, state->cover->problem, state->costs, UNPLACED);
    if (!solve_bulk(program, state, &places_all))
        return;
    if (!(places_all && state->any_will_do))
        add_cut(state, state->values);
    if (!places_all)
        return;
    while (take_from_bulk(program, state) && has_time(state) &&
           solve_bulk(program, state, &places_all))
        continue;
    finish_greedily(state);
}

static void branch(glp_prob *program, void *data) {
    covering *const state = data;
    qo_cover *const cover = state->cover;
    start_plan(state);
    build_program(program, state, true);
    const int nodes = cover->worker->tuning->fleet_nodes;
    const qo_search_end end = qo_branch_and_bound(
        program, cover->patterns.are_complete ? 10 * nodes : nodes, state->any_will_do);
    cover->pricer.work += glp_get_num_nz(program) * (ENTRY_WORK + glp_get_it_cnt(program) / 4.0);
    state->cannot_fit = end == QO_NO_SOLUTION && cover->patterns.are_complete;
    for (size_t i = 0; i < state->columns && end <= QO_SOME_SOLUTION; i++)
        take(state, cover->patterns.at[i],
             (size_t)lround(glp_mip_col_val(program, column_of(state, i))));
    offer(state);
}

static bool is_done(const covering *state) {
    return state->cannot_fit || *failed(state) ||
           (state->plan &&
            (state->any_will_do ||
             state->plan->cost <= GOOD * qo_cover_bound(state->cover, state->given)));
}

static void search(glp_prob *program, void *data) {
    covering *const state = data;
    if (state->cover->cut_count == 0) {
        add_cut(state, state->rough);
        start_plan(state);
        finish_greedily(state);
    }
    const qo_fleet_problem *const problem = state->cover->problem;
    if (problem->task_count >= state->cover->worker->tuning->many_fleet_tasks &&
        problem->way_count * problem->type_count <= MOST_BULK_COLUMNS) {
        plan_in_bulk(program, state);
        state->cannot_fit = isinf(qo_cover_bound(state->cover, state->given));
        if (is_done(state))
            return;
    }
    start_plan(state);
    const bool places_all = find_bound(program, state);
    state->cannot_fit = isinf(qo_cover_bound(state->cover, state->given));
    if (places_all && !is_done(state))
        dive(program, state);
    if (places_all && !is_done(state) && has_time(state) && !state->cover->patterns.are_listed)
        branch(program, state);
}

qosopt_status qo_cover_tasks(qo_cover *cover, const size_t *stock, bool any_will_do,
                             const qo_fleet_plan **plan, qo_fit *fit) {
    const qo_worker *const worker = cover->worker;
    covering *const state = cover->work;
    state->given = stock;
    state->any_will_do = any_will_do;
    state->work_limit = cover->pricer.work + worker->tuning->fleet_work / (any_will_do ? 4 : 1);
    state->plan = NULL;
    state->cannot_fit = false;
    QO_TRY(qo_with_glpk(worker, search, state));
    if (!state->plan && !is_done(state)) {
        if (!cover->patterns.are_listed)
            QO_TRY(qo_list_patterns(worker, &cover->patterns));
        if (cover->patterns.are_complete)
            QO_TRY(qo_with_glpk(worker, branch, state));
    }
    *plan = state->plan;
    *fit = state->plan ? QO_FITS : state->cannot_fit ? QO_CANNOT_FIT : QO_UNDECIDED;
    return *failed(state) ? qo_no_memory(worker->error) : QOSOPT_OK;
}

double qo_cover_bound(const qo_cover *cover, const size_t *stock) {
    double bound = 0;
    for (size_t i = 0; i < cover->cut_count; i++)
        bound = qo_most(bound, qo_cut_cost(&cover->cuts[i], cover->problem, stock, NULL, 0, 0));
    return bound;
}

/* The part of a machine that a copy takes, by whatever it takes the most of, at the least cost. */
static void guess_values(covering *state) {
    const qo_fleet_problem *const problem = state->cover->problem;
    for (size_t i = 0; i < problem->type_count; i++)
        state->dearest = qo_most(state->dearest, problem->types[i].cost);
    for (size_t i = 0; i < problem->type_count; i++)
        state->costs[i] = qo_most(problem->types[i].cost / state->dearest, LEAST_COST);
    for (size_t task = 0; task < problem->task_count; task++)
        state->rough[task] = UNPLACED;
    for (size_t i = 0; i < problem->type_count; i++) {
        const qo_fleet_type *const type = &problem->types[i];
        /* Free machines would make every value 0. */
        const double cost = type->cost > 0 ? state->costs[i] : 1;
        for (size_t way = 0; way < problem->way_count; way++) {
            const qo_fleet_way *const own = &problem->ways[way];
            double part = (double)type->sizes[way] / (double)(type->cap * type->cpus);
            for (size_t k = 0; k < problem->thing_count; k++)
                part = own->uses[k] > 0 ? qo_most(part, own->uses[k] / type->has[k]) : part;
            state->rough[own->task] = qo_least(state->rough[own->task], cost * part);
        }
    }
}

qosopt_status qo_cover_start(const qo_worker *worker, const qo_fleet_problem *problem,
                             qo_cover *cover) {
    const size_t tasks = problem->task_count;
    *cover = (qo_cover){worker, problem, .patterns = {.problem = problem}};
    qo_arena *const arena = &cover->arena;
    covering *const state = cover->work = qo_arena_alloc(arena, 1, sizeof *state);
    size_t *const counts = qo_arena_alloc(arena, 2 * tasks + problem->type_count, sizeof *counts);
    double *const values =
        qo_arena_alloc(arena, 4 * tasks + 2 + problem->type_count, sizeof *values);
    int *const rows = qo_arena_alloc(arena, tasks + 2, sizeof *rows);
    if (!state || !counts || !values || !rows || !qo_pricer_init(&cover->pricer, problem, arena))
        return qo_no_memory(worker->error);
    *state = (covering){.cover = cover,
                        .dearest = 1e-300,
                        .left = counts,
                        .offered = counts + tasks,
                        .stock = counts + 2 * tasks,
                        .rough = values,
                        .values = values + tasks,
                        .best_values = values + 2 * tasks,
                        .costs = values + 4 * tasks + 2,
                        .rows = rows,
                        .entries = values + 3 * tasks};
    cover->pricer.nodes = worker->tuning->knapsack_nodes;
    guess_values(state);
    return qo_cut_init(&state->trial, problem, arena) ? QOSOPT_OK : qo_no_memory(worker->error);
}

void qo_cover_clear(qo_cover *cover) {
    free(cover->work ? cover->work->uses : NULL);
    free(cover->cuts);
    qo_pricer_clear(&cover->pricer);
    qo_patterns_clear(&cover->patterns);
    qo_arena_clear(&cover->arena);
    *cover = (qo_cover){0};
}
