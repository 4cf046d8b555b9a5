#include "optimiser/objective/relaxation.h"

#include "optimiser/glpk.h"

#include <math.h>
#include <stdlib.h>

enum {
    MOST_CORNERS = 5 /* of one choice */
};

/* The capped quality is on the scale of the linear program's unknown. */
typedef struct corner {
    double bandwidth, capped_quality;
} corner;

typedef struct hull {
    corner *at;
    size_t count;
} hull;

typedef struct relaxation {
    const qo_plan *plan;
    hull *hulls;
    double level, span; /* the linear program's unknown is (quality - level) / span */
    double start;
    double value, price;
} relaxation;

static void add_corner(hull *of, const relaxation *state, const qo_task_search *search,
                       int64_t budget, double capped_quality) {
    if (capped_quality > -INFINITY)
        of->at[of->count++] =
            (corner){qo_scale_fraction(&state->plan->scale, qo_search_cost(search, budget)),
                     (capped_quality - state->level) / state->span};
}

/* The cheaper first, and then the better. */
static int by_bandwidth(const void *left, const void *right) {
    const corner *const a = left;
    const corner *const b = right;
    const double order = a->bandwidth != b->bandwidth ? a->bandwidth - b->bandwidth
                                                      : b->capped_quality - a->capped_quality;
    return (order > 0) - (order < 0);
}

static void extend_hull(hull *of, corner next) {
    if (of->count > 0 && next.capped_quality <= of->at[of->count - 1].capped_quality)
        return;
    for (; of->count > 1; of->count--) {
        const corner a = of->at[of->count - 2];
        const corner b = of->at[of->count - 1];
        if ((b.capped_quality - a.capped_quality) * (next.bandwidth - b.bandwidth) >
            (next.capped_quality - b.capped_quality) * (b.bandwidth - a.bandwidth))
            break;
    }
    of->at[of->count++] = next;
}

/* Nothing better than the level uses a smaller budget than the last that falls short of it, so the
 * hull starts there. Two guesses further on give a slope that one jump of the curve cannot sway. */
static qosopt_status add_corners(const qo_worker *worker, const relaxation *state,
                                 const qo_task_search *search, hull *of) {
    const qo_bracket bracket = qo_search_bracket(search, QO_PROVED, state->level);
    const qo_curve_sample *const top = qo_search_bracket(search, QO_PROVED, INFINITY).reached;
    const int64_t budget = bracket.reached->budget;
    if (bracket.short_of)
        add_corner(of, state, search, bracket.short_of->budget, bracket.short_of->capped_quality);
    add_corner(of, state, search, budget, bracket.reached->capped_quality);
    const int64_t further[] = {budget + 1 + budget / 100, budget + 2 + budget / 20};
    for (size_t i = 0; i < 2 && further[i] < top->budget; i++) {
        qo_answer answer;
        QO_TRY(qo_search_try(worker, search, QO_GUESSED, further[i], &answer));
        add_corner(of, state, search, further[i],
                   fmin(qo_search_capped_quality(search, answer), top->capped_quality));
    }
    add_corner(of, state, search, top->budget, top->capped_quality);
    return QOSOPT_OK;
}

static qosopt_status build_hull(const qo_worker *worker, void *data, size_t item) {
    const relaxation *const state = data;
    const qo_menu *const menu = &state->plan->menus[item];
    hull *const of = &state->hulls[item];
    hull all = {of->at = malloc(qo_way_count(menu->task) * MOST_CORNERS * sizeof *of->at), 0};
    if (!all.at)
        return qo_no_memory(worker->error);
    for (const qo_task_search *at = menu->at; at < menu->end; at++)
        QO_TRY(add_corners(worker, state, at, &all));
    qsort(all.at, all.count, sizeof *all.at, by_bandwidth);
    for (size_t i = 0; i < all.count; i++)
        extend_hull(of, all.at[i]);
    return QOSOPT_OK;
}

static double bandwidth_at(const hull *of, double quality) {
    size_t next = 0;
    while (next + 1 < of->count && of->at[next].capped_quality < quality)
        next++;
    const corner to = of->at[next];
    const corner from = of->at[next > 0 ? next - 1 : 0];
    if (next == 0)
        return to.bandwidth;
    return from.bandwidth + (to.bandwidth - from.bandwidth) * (quality - from.capped_quality) /
                                (to.capped_quality - from.capped_quality);
}

/* A feasible value of the unknown, close to the best. From the level itself the simplex method
 * would pivot once for every task. */
static double starting_point(const relaxation *state) {
    const qo_plan *const plan = state->plan;
    double low = 0;
    for (int halvings = 1; halvings <= 20; halvings++) {
        const double tried = low + ldexp(1, -halvings);
        double used = 0;
        for (size_t i = 0; i < plan->groups.count; i++)
            used += (double)plan->groups.at[i].copies * bandwidth_at(&state->hulls[i], tried);
        low = used <= plan->result->cap * qo_scenario_total_cpus(plan->scenario) ? tried : low;
    }
    return low;
}

/* One row for each edge: the task's bandwidth is at least what the edge needs for the quality. The
 * edge that holds the starting point is tight. */
static void add_task(glp_prob *linear_program, const relaxation *state, const hull *of,
                     int column) {
    glp_set_col_bnds(linear_program, column, GLP_LO, of->at[0].bandwidth, 0);
    for (size_t i = 0; i + 1 < of->count; i++) {
        const corner from = of->at[i];
        const corner to = of->at[i + 1];
        const double cost =
            fmin((to.bandwidth - from.bandwidth) / (to.capped_quality - from.capped_quality), 1e7);
        const int row = glp_add_rows(linear_program, 1);
        glp_set_mat_row(linear_program, row, 2, (const int[]){0, 1, column},
                        (const double[]){0, -cost, 1});
        glp_set_row_bnds(linear_program, row, GLP_LO, from.bandwidth - cost * from.capped_quality,
                         0);
        if (from.capped_quality <= state->start && state->start < to.capped_quality) {
            glp_set_row_stat(linear_program, row, GLP_NL);
            glp_set_col_stat(linear_program, column, GLP_BS);
        }
    }
}

static void solve(glp_prob *linear_program, void *data) {
    relaxation *const state = data;
    const qo_plan *const plan = state->plan;
    const int tasks = (int)plan->groups.count;
    glp_set_obj_dir(linear_program, GLP_MAX);
    glp_add_cols(linear_program, 1 + tasks);
    state->start = starting_point(state);
    glp_set_col_bnds(linear_program, 1, GLP_DB, state->start, 1);
    glp_set_obj_coef(linear_program, 1, 1);
    glp_add_rows(linear_program, 1);
    glp_set_row_bnds(linear_program, 1, GLP_UP, 0,
                     plan->result->cap * qo_scenario_total_cpus(plan->scenario));
    for (int i = 0; i < tasks; i++) {
        glp_set_mat_col(linear_program, 2 + i, 1, (const int[]){0, 1},
                        (const double[]){0, (double)plan->groups.at[i].copies});
        add_task(linear_program, state, &state->hulls[i], 2 + i);
    }
    glp_smcp options;
    glp_init_smcp(&options);
    options.msg_lev = GLP_MSG_OFF;
    options.it_lim = 20 * tasks + 100;
    if (glp_simplex(linear_program, &options) != 0 || glp_get_status(linear_program) != GLP_OPT)
        return;
    state->value = state->level + fmax(glp_get_obj_val(linear_program), 0) * state->span;
    state->price = fmax(glp_get_row_dual(linear_program, 1), 0) * state->span;
}

qosopt_status qo_relax_max_min(const qo_worker *worker, const qo_plan *plan, double level) {
    relaxation state = {.plan = plan, .level = level, .span = INFINITY, .value = level};
    for (size_t i = 0; i < plan->groups.count; i++)
        state.span = fmin(state.span, qo_menu_top(&plan->menus[i], QO_PROVED) - level);
    qosopt_status status = QOSOPT_OK;
    /* When a task is at its top, no bandwidth would help. */
    if (state.span > 0) {
        state.value = state.price = NAN;
        state.hulls = calloc(plan->groups.count + 1, sizeof *state.hulls);
        if (!state.hulls)
            return qo_no_memory(worker->error);
        status = qo_worker_run_brief(worker, plan->groups.count, build_hull, &state);
        if (status == QOSOPT_OK)
            status = qo_with_glpk(worker, solve, &state);
        for (size_t i = 0; i < plan->groups.count; i++)
            free(state.hulls[i].at);
        free(state.hulls);
    }
    plan->result->relaxation = state.value;
    plan->result->price = state.price;
    return status;
}
