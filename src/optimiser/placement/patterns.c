#include "optimiser/placement/patterns.h"

#include "optimiser/glpk.h"

#include <math.h>

/* Items of one size. */
typedef struct kind {
    qo_share size;
    qo_share rest; /* of all items of this size or smaller */
    size_t first, count, placed;
} kind;

/* The rows are the kinds, and then the classes of CPUs that have equal room. */
typedef struct linear_program {
    qo_share slack; /* on all CPUs together, so no pattern in use leaves more */
    const qo_bins *bins;
    glp_prob *problem;
    kind kinds[QO_MOST_KINDS];
    int kind_count;
    qo_share rooms[QO_MOST_KINDS];
    int class_count;
    size_t taken[QO_MOST_KINDS];
    int rows[QO_MOST_KINDS + 2];
    double counts[QO_MOST_KINDS + 2];
    size_t visits, patterns;
    bool only_counts;
    qo_fit fit;
} linear_program;

static bool find_kinds(linear_program *state) {
    const qo_bins *const bins = state->bins;
    for (size_t i = 0; i < bins->loose_count; i++) {
        if (i == 0 || bins->loose[i]->size != bins->loose[i - 1]->size) {
            if (state->kind_count == state->bins->tuning->most_kinds)
                return false;
            state->kinds[state->kind_count++] = (kind){.size = bins->loose[i]->size, .first = i};
        }
        state->kinds[state->kind_count - 1].count++;
    }
    return true;
}

static qo_share room_of(const linear_program *state, int cpu) {
    return state->bins->packing.cap - state->bins->pinned[cpu];
}

static void find_slack(linear_program *state) {
    qo_share rest = 0;
    for (int i = state->kind_count - 1; i >= 0; i--)
        state->kinds[i].rest = rest += state->kinds[i].size * (qo_share)state->kinds[i].count;
    state->slack = -rest;
    for (int cpu = 0; cpu < state->bins->packing.cpus; cpu++)
        state->slack += room_of(state, cpu);
}

static bool add_rows(linear_program *state) {
    glp_add_rows(state->problem, state->kind_count);
    for (int i = 0; i < state->kind_count; i++)
        glp_set_row_bnds(state->problem, 1 + i, GLP_LO, (double)state->kinds[i].count, 0);
    for (int cpu = 0; cpu < state->bins->packing.cpus; cpu++) {
        int sort = 0;
        while (sort < state->class_count && state->rooms[sort] != room_of(state, cpu))
            sort++;
        if (sort == state->bins->tuning->most_kinds)
            return false;
        const int row = 1 + state->kind_count + sort;
        const bool known = sort < state->class_count;
        if (!known) {
            state->rooms[state->class_count++] = room_of(state, cpu);
            glp_add_rows(state->problem, 1);
        }
        glp_set_row_bnds(state->problem, row, GLP_UP, 0,
                         known ? glp_get_row_ub(state->problem, row) + 1 : 1);
    }
    return true;
}

static void add_pattern(linear_program *state, int sort) {
    int length = 0;
    for (int i = 0; i <= state->kind_count; i++) {
        if (i == state->kind_count || state->taken[i] > 0) {
            state->rows[++length] = 1 + i + (i == state->kind_count ? sort : 0);
            state->counts[length] = i == state->kind_count ? 1 : (double)state->taken[i];
        }
    }
    const int column = glp_add_cols(state->problem, 1);
    glp_set_mat_col(state->problem, column, length, state->rows, state->counts);
    glp_set_col_bnds(state->problem, column, GLP_LO, 0, 0);
    glp_set_col_kind(state->problem, column, GLP_IV);
    glp_set_obj_coef(state->problem, column, 1);
}

/* Lists the patterns to which no further item can be added: those whose room ends below `passed`,
 * the smallest size with items left over. False when there are too many. */
static bool list_patterns(linear_program *state, int sort, int from, qo_share room,
                          qo_share passed) {
    if (++state->visits > state->bins->tuning->most_visits ||
        state->patterns > state->bins->tuning->most_patterns)
        return false;
    while (from < state->kind_count && state->kinds[from].size > room)
        state->taken[from++] = 0;
    if (room - (from < state->kind_count ? state->kinds[from].rest : 0) > state->slack)
        return true;
    if (from == state->kind_count) {
        state->patterns += room < passed;
        if (room < passed && !state->only_counts)
            add_pattern(state, sort);
        return true;
    }
    const kind *const next = &state->kinds[from];
    /* Dividing 128 bits is slow, and the first item is known to fit. */
    const qo_share fitting = next->count == 1 ? 1 : room / next->size;
    const size_t most = fitting < (qo_share)next->count ? (size_t)fitting : next->count;
    const size_t least = from + 1 == state->kind_count ? most : 0;
    for (size_t count = most + 1; count-- > least;) {
        state->taken[from] = count;
        if (!list_patterns(state, sort, from + 1, room - next->size * (qo_share)count,
                           count < next->count ? next->size : passed))
            return false;
    }
    return true;
}

static bool list_all_patterns(linear_program *state, bool only_counts) {
    state->only_counts = only_counts;
    state->visits = state->patterns = 0;
    for (int sort = 0; sort < state->class_count; sort++)
        if (!list_patterns(state, sort, 0, state->rooms[sort], state->bins->packing.cap + 1))
            return false;
    return true;
}

/* Gives a pattern's items to a CPU of its sort; `next` is where to look for one in each class. */
static void fill_cpu(linear_program *state, int length, int *next) {
    int sort = 0;
    for (int i = 1; i <= length; i++)
        sort = state->rows[i] > state->kind_count ? state->rows[i] - state->kind_count - 1 : sort;
    int cpu = next[sort];
    while (cpu < state->bins->packing.cpus && room_of(state, cpu) != state->rooms[sort])
        cpu++;
    next[sort] = cpu + 1;
    for (int i = 1; i <= length && cpu < state->bins->packing.cpus; i++) {
        if (state->rows[i] > state->kind_count)
            continue;
        kind *const of = &state->kinds[state->rows[i] - 1];
        for (long left = lround(state->counts[i]); left > 0 && of->placed < of->count; left--)
            state->bins->loose[of->first + of->placed++]->cpu = cpu;
    }
}

static void solve(glp_prob *problem, void *data) {
    linear_program *const state = data;
    state->problem = problem;
    find_slack(state);
    /* Counting the patterns costs far less than giving them to GLPK. */
    if (!add_rows(state) ||
        (state->kind_count > state->bins->tuning->few_kinds && !list_all_patterns(state, true)) ||
        !list_all_patterns(state, false))
        return;
    const qo_search_end end = glp_get_num_cols(problem) == 0
                                  ? QO_NO_SOLUTION
                                  : qo_branch_and_bound(problem,
                                                        state->bins->tuning->pattern_work /
                                                            (glp_get_num_cols(problem) + 100),
                                                        true);
    state->fit = end == QO_NO_SOLUTION ? QO_CANNOT_FIT : end == QO_GAVE_UP ? QO_UNDECIDED : QO_FITS;
    int next[QO_MOST_KINDS] = {0};
    for (int column = 1; state->fit == QO_FITS && column <= glp_get_num_cols(problem); column++)
        for (long left = lround(glp_mip_col_val(problem, column)); left > 0; left--)
            fill_cpu(state, glp_get_mat_col(problem, column, state->rows, state->counts), next);
}

qosopt_status qo_pack_by_patterns(const qo_worker *worker, const qo_bins *bins, qo_fit *fit) {
    linear_program state = {.bins = bins, .fit = QO_UNDECIDED};
    if (find_kinds(&state))
        QO_TRY(qo_with_glpk(worker, solve, &state));
    *fit = state.fit;
    return QOSOPT_OK;
}
