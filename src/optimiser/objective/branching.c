#include "optimiser/objective/branching.h"

#include "base/array.h"
#include "optimiser/glpk.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* How many copies of a task take this sample on this CPU. */
typedef struct column {
    size_t group;
    qo_knapsack_item item;
    int cpu;
    double loss; /* below the task's best profit */
    long copies;
} column;

typedef struct branching {
    const qo_knapsack *knapsack;
    int cpus, most_nodes;
    column *columns;
    size_t count, capacity, most_columns;
    qo_share unit; /* divides every cost, where that leaves numbers that doubles hold exactly */
    qo_search_end end;
} branching;

static qo_share common_divisor(qo_share a, qo_share b) {
    return b == 0 ? a : common_divisor(b, a % b);
}

static qosopt_status list_columns(branching *state, qo_error *error) {
    const qo_knapsack *const knapsack = state->knapsack;
    for (size_t group = 0; group < knapsack->groups.count && state->count <= state->most_columns;
         group++) {
        const qo_menu *const menu = knapsack->groups.at[group].menu;
        const int pin = state->cpus > 1 ? menu->task->cpu : 0;
        const double best = qo_best_profit(knapsack, menu, true);
        for (qo_knapsack_item item = {0}; qo_next_knapsack_item(knapsack, menu, &item);) {
            const double loss = best - qo_item_profit(knapsack, item, false);
            for (int cpu = 0; cpu < state->cpus && state->count <= state->most_columns; cpu++) {
                if (loss > knapsack->bound - knapsack->value + knapsack->slack ||
                    (pin != QO_ANY_CPU && pin != cpu))
                    continue;
                if (!qo_reserve(&state->columns, &state->capacity, state->count + 1,
                                sizeof(column)))
                    return qo_no_memory(error);
                state->columns[state->count++] = (column){group, item, cpu, loss, 0};
                state->unit = common_divisor(qo_item_cost(item), state->unit);
            }
        }
    }
    return QOSOPT_OK;
}

static void add_column(glp_prob *problem, int length, const int *rows, const double *values,
                       double objective) {
    const int added = glp_add_cols(problem, 1);
    glp_set_mat_col(problem, added, length, rows, values);
    glp_set_col_bnds(problem, added, GLP_LO, 0, 0);
    glp_set_obj_coef(problem, added, objective);
}

/* The sum falls short of the bound by the columns' losses and the price of the bandwidth left
 * unused. Minimising that, on the scale of the gap, spares GLPK's tolerances the large common part.
 */
static void solve(glp_prob *problem, void *data) {
    branching *const state = data;
    const qo_knapsack *const knapsack = state->knapsack;
    const int groups = (int)knapsack->groups.count;
    const qo_share cap = knapsack->room / state->cpus;
    const bool whole = cap / 1000000 < state->unit;
    const qo_share unit = whole ? state->unit : cap / 10000;
    const qo_share units = cap / unit;
    const double limit = whole ? (double)units : (double)cap / (double)unit;
    const double scale = 1e3 / (knapsack->bound - knapsack->value);
    glp_add_rows(problem, groups + state->cpus);
    for (int row = 1; row <= groups + state->cpus; row++) {
        const double bound = row <= groups ? (double)knapsack->groups.at[row - 1].copies : limit;
        glp_set_row_bnds(problem, row, GLP_FX, bound, bound);
    }
    for (size_t i = 0; i < state->count; i++) {
        const column *const each = &state->columns[i];
        add_column(problem, 2, (const int[]){0, 1 + (int)each->group, 1 + groups + each->cpu},
                   (const double[]){
                       0, 1, (double)((long double)qo_item_cost(each->item) / (long double)unit)},
                   each->loss * scale);
        glp_set_col_kind(problem, 1 + (int)i, GLP_IV);
    }
    for (int cpu = 0; cpu < state->cpus; cpu++)
        add_column(problem, 1, (const int[]){0, 1 + groups + cpu}, (const double[]){0, 1},
                   knapsack->price * qo_scale_fraction(knapsack->scale, unit) * scale);
    state->end = qo_branch_and_bound(problem, state->most_nodes, false);
    for (size_t i = 0; i < state->count && state->end <= QO_SOME_SOLUTION; i++)
        state->columns[i].copies = lround(glp_mip_col_val(problem, 1 + (int)i));
}

/* Whether the columns give every copy a budget, and no CPU too much. */
static bool read_allocations(const branching *state, qo_allocation *allocations, qo_share *loads) {
    const qo_knapsack *const knapsack = state->knapsack;
    size_t filled = 0;
    for (size_t i = 0; i < state->count; i++) {
        const column *const each = &state->columns[i];
        for (long left = each->copies; left > 0; left--, filled++) {
            if (filled == knapsack->count ||
                knapsack->allocations[filled].menu != knapsack->groups.at[each->group].menu)
                return false;
            allocations[filled] = knapsack->allocations[filled];
            allocations[filled].cpu = state->cpus > 1 ? each->cpu : allocations[filled].cpu;
            qo_allocate_item(&allocations[filled], each->item);
            loads[each->cpu] += qo_item_cost(each->item);
            if (loads[each->cpu] > knapsack->room / state->cpus)
                return false;
        }
    }
    return filled == knapsack->count;
}

static qosopt_status choose(const qo_worker *worker, branching *state, qo_arena *arena,
                            bool *complete) {
    const qo_knapsack *const knapsack = state->knapsack;
    qo_allocation *const allocations = qo_arena_alloc(arena, knapsack->count, sizeof *allocations);
    qo_share *const loads = qo_arena_alloc(arena, (size_t)state->cpus, sizeof *loads);
    if (!allocations || !loads)
        return qo_no_memory(worker->error);
    QO_TRY(list_columns(state, worker->error));
    if (state->count > state->most_columns)
        return QOSOPT_OK;
    QO_TRY(qo_with_glpk(worker, solve, state));
    if (state->end > QO_SOME_SOLUTION || !read_allocations(state, allocations, loads))
        return QOSOPT_OK;
    *complete = state->end == QO_BEST_SOLUTION;
    if (qo_allocations_value(allocations, knapsack->count) > knapsack->value)
        memcpy(knapsack->allocations, allocations, knapsack->count * sizeof *allocations);
    return QOSOPT_OK;
}

qosopt_status qo_choose_exactly(const qo_worker *worker, qo_knapsack *knapsack, int cpus,
                                int most_nodes, bool *complete) {
    *complete = knapsack->bound - knapsack->value <= knapsack->slack;
    if (*complete)
        return QOSOPT_OK;
    qo_arena arena = {0};
    branching state = {.knapsack = knapsack,
                       .cpus = cpus,
                       .most_nodes = most_nodes,
                       .most_columns = worker->tuning->most_columns};
    const qosopt_status status = choose(worker, &state, &arena, complete);
    free(state.columns);
    qo_arena_clear(&arena);
    return status;
}
