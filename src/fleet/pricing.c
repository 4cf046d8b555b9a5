/* With its CPUs taken as one, a machine is a knapsack. Where each copy must stay on one of c CPUs,
 * that is only a bound. A second one charges the things at the prices m of the linear program:
 *
 *     value <= c K(values - m uses) + m has,
 *
 * where K is the knapsack of one CPU's room alone. The load is then built CPU by CPU. */
#include "fleet/pricing.h"

#include "base/array.h"
#include "base/units.h"
#include "optimiser/glpk.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum {
    PROGRAM_WORK = 100, /* for each column of the linear program */
    NEARBY = 2          /* copies below that program's solution, from where a search starts */
};

/* A load this close to the bound is good enough. */
static const double CLOSE = 0.9999;

bool qo_pricer_init(qo_pricer *pricer, const qo_fleet_problem *problem, qo_arena *arena) {
    const size_t ways = problem->way_count;
    *pricer = (qo_pricer){
        .problem = problem,
        .knapsack = {.ways = problem->ways,
                     .candidates = qo_arena_alloc(arena, ways, sizeof(qo_candidate)),
                     .has = qo_arena_alloc(arena, QO_MAX_AMOUNTS, sizeof(double)),
                     .left = qo_arena_alloc(arena, problem->task_count, sizeof(size_t))},
        .rooms = qo_arena_alloc(arena, QO_MAX_CPUS, sizeof(qo_share)),
        .most = qo_arena_alloc(arena, ways, sizeof(size_t)),
        .targets = qo_arena_alloc(arena, ways, sizeof(size_t)),
        .remaining = qo_arena_alloc(arena, ways, sizeof(size_t))};
    pricer->knapsack.prices = pricer->prices;
    return pricer->knapsack.candidates && pricer->knapsack.has && pricer->knapsack.left &&
           pricer->rooms && pricer->most && pricer->targets && pricer->remaining;
}

void qo_pricer_clear(qo_pricer *pricer) {
    free(pricer->best.at);
    free(pricer->lots.at);
}

#define EACH_CANDIDATE(at, knapsack)                                                               \
    /* NOLINTNEXTLINE(bugprone-macro-parentheses) */                                               \
    for (qo_candidate *at = (knapsack)->candidates;                                                \
         (at) < (knapsack)->candidates + (knapsack)->count; (at)++)

static void solve(qo_pricer *pricer) {
    qo_fleet_knapsack *const knapsack = &pricer->knapsack;
    knapsack->nodes = pricer->nodes;
    qo_fill_knapsack(knapsack);
    pricer->work += (double)(pricer->nodes - knapsack->nodes) + 10 * (double)knapsack->count;
}

/* An empty machine, with its CPUs as one. */
static void empty(qo_pricer *pricer, const qo_fleet_type *type, const size_t *left) {
    qo_fleet_knapsack *const knapsack = &pricer->knapsack;
    knapsack->room = type->cap * type->cpus;
    knapsack->thing_count = pricer->problem->thing_count;
    memcpy(knapsack->has, type->has, knapsack->thing_count * sizeof *type->has);
    memcpy(pricer->has, type->has, knapsack->thing_count * sizeof *type->has);
    memcpy(knapsack->left, left, pricer->problem->task_count * sizeof *left);
    for (int cpu = 0; cpu < type->cpus; cpu++)
        pricer->rooms[cpu] = type->cap;
    pricer->lots.count = 0;
    pricer->lots.value = 0;
}

static void list_candidates(qo_pricer *pricer, const qo_fleet_type *type, const double *values) {
    qo_fleet_knapsack *const knapsack = &pricer->knapsack;
    knapsack->count = 0;
    for (size_t way = 0; way < pricer->problem->way_count; way++) {
        qo_candidate next = {way, type->sizes[way], values[pricer->problem->ways[way].task],
                             .most = 0};
        const size_t on_each = qo_copies_fitting(knapsack, &next, type->cap, SIZE_MAX);
        next.most =
            qo_copies_fitting(knapsack, &next, knapsack->room, on_each * (size_t)type->cpus);
        pricer->most[way] = next.most;
        if (next.most > 0 && next.value > 0)
            knapsack->candidates[knapsack->count++] = next;
    }
}

/* The linear program gives the prices, and `targets` its solution. Its rows are scaled to 1. */
static void relax(qo_pricer *pricer) {
    qo_fleet_knapsack *const knapsack = &pricer->knapsack;
    const int things = (int)knapsack->thing_count;
    glp_prob *const program = glp_create_prob();
    glp_set_obj_dir(program, GLP_MAX);
    for (int row = 0; row <= things; row++)
        glp_set_row_bnds(program, glp_add_rows(program, 1), GLP_UP, 0, 1);
    int rows[QO_MAX_AMOUNTS + 2];
    double parts[QO_MAX_AMOUNTS + 2];
    double top = 0;
    EACH_CANDIDATE (at, knapsack)
        top = qo_most(top, at->value);
    EACH_CANDIDATE (at, knapsack) {
        const double *const uses = knapsack->ways[at->way].uses;
        for (int i = 0; i <= things; i++) {
            rows[i + 1] = i + 1;
            parts[i + 1] = i == things   ? (double)at->size / (double)knapsack->room
                           : uses[i] > 0 ? uses[i] / knapsack->has[i]
                                         : 0;
        }
        const int column = glp_add_cols(program, 1);
        glp_set_mat_col(program, column, things + 1, rows, parts);
        glp_set_col_bnds(program, column, GLP_DB, 0, (double)at->most);
        glp_set_obj_coef(program, column, at->value / top);
    }
    qo_solve_linear_program(program, true);
    for (int i = 0; i < things; i++)
        pricer->prices[i] =
            knapsack->has[i] > 0
                ? top * qo_most(glp_get_row_dual(program, i + 1), 0) / knapsack->has[i]
                : 0;
    knapsack->cpu_price =
        top * qo_most(glp_get_row_dual(program, things + 1), 1e-9) / (double)knapsack->room;
    EACH_CANDIDATE (at, knapsack)
        pricer->targets[at->way] =
            (size_t)qo_most(glp_get_col_prim(program, 1 + (int)(at - knapsack->candidates)), 0);
    glp_delete_prob(program);
    pricer->work += PROGRAM_WORK * (10 + (double)knapsack->count);
}

/* Returns the bound, and leaves the best solution in `targets`. A search from nothing changes only
 * its last few candidates, so a second starts near the linear program's solution. */
static double fill_as_one(qo_pricer *pricer) {
    qo_fleet_knapsack *const knapsack = &pricer->knapsack;
    solve(pricer);
    const double bound = knapsack->bound;
    const double value = knapsack->value;
    bool differs = false;
    EACH_CANDIDATE (at, knapsack) {
        at->least = pricer->targets[at->way] > NEARBY ? pricer->targets[at->way] - NEARBY : 0;
        differs |= at->least > 0;
        pricer->targets[at->way] = at->copies;
    }
    if (differs && value < CLOSE * bound)
        solve(pricer);
    EACH_CANDIDATE (at, knapsack) {
        at->least = 0;
        if (knapsack->value > value)
            pricer->targets[at->way] = at->copies;
    }
    return bound;
}

/* Where a task has few copies, what each is worth above its price is counted once and not on every
 * CPU. */
static double bound_by_cpu(qo_pricer *pricer, const qo_fleet_type *type, const double *values) {
    qo_fleet_knapsack *const knapsack = &pricer->knapsack;
    double rest = 0;
    for (size_t i = 0; i < knapsack->thing_count; i++)
        rest += pricer->prices[i] * type->has[i];
    EACH_CANDIDATE (at, knapsack) {
        const double size_price = knapsack->cpu_price * (double)at->size;
        const bool is_scarce = (qo_share)at->most < type->cap / at->size * type->cpus;
        const double surplus = is_scarce ? qo_most(at->value - at->weight, 0) : 0;
        rest += surplus * (double)at->most;
        at->value = qo_most(at->value - (at->weight - size_price) - surplus, 0);
    }
    knapsack->room = type->cap;
    knapsack->thing_count = 0;
    solve(pricer);
    EACH_CANDIDATE (at, knapsack)
        at->value = values[knapsack->ways[at->way].task];
    return rest + type->cpus * knapsack->bound;
}

static void add_lot(qo_pricer *pricer, const qo_candidate *candidate, int cpu, int cpus) {
    qo_lots *const lots = &pricer->lots;
    const qo_fleet_way *const way = &pricer->problem->ways[candidate->way];
    const size_t copies = candidate->copies * (size_t)cpus;
    if (copies == 0)
        return;
    pricer->failed |= !qo_reserve(&lots->at, &lots->capacity, lots->count + 1, sizeof *lots->at);
    if (pricer->failed)
        return;
    lots->at[lots->count++] = (qo_lot){candidate->way, candidate->copies, cpu, cpus};
    lots->value += candidate->value * (double)copies;
    pricer->knapsack.left[way->task] -= copies;
    pricer->remaining[candidate->way] -= copies;
    for (size_t i = 0; i < pricer->problem->thing_count; i++)
        pricer->has[i] -= way->uses[i] * (double)copies;
    for (int i = cpu; i < cpu + cpus; i++)
        pricer->rooms[i] -= candidate->size * (qo_share)candidate->copies;
}

/* How many of `cpus` can each take the knapsack's solution. One can. */
static int count_repeats(const qo_pricer *pricer, int cpus) {
    const qo_fleet_knapsack *const knapsack = &pricer->knapsack;
    double repeats = cpus;
    double uses[QO_MAX_AMOUNTS] = {0};
    EACH_CANDIDATE (at, knapsack) {
        if (at->copies == 0)
            continue;
        const qo_fleet_way *const way = &knapsack->ways[at->way];
        size_t of_task = 0;
        EACH_CANDIDATE (other, knapsack)
            of_task += knapsack->ways[other->way].task == way->task ? other->copies : 0;
        repeats = qo_least(repeats, (double)knapsack->left[way->task] / (double)of_task);
        repeats = qo_least(repeats, (double)pricer->remaining[at->way] / (double)at->copies);
        for (size_t i = 0; i < knapsack->thing_count; i++)
            uses[i] += way->uses[i] * (double)at->copies;
    }
    for (size_t i = 0; i < knapsack->thing_count; i++)
        repeats = uses[i] > 0 ? qo_least(repeats, pricer->has[i] / uses[i]) : repeats;
    return (int)qo_most(repeats, 1);
}

/* Adds to each CPU, and repeats that on its like neighbours. With `evenly`, a CPU may use only its
 * part of the things, and half of the CPUs are filled at a time, so that later ones make up for
 * what earlier ones left. */
static void fill_cpus(qo_pricer *pricer, const qo_fleet_type *type, bool evenly) {
    qo_fleet_knapsack *const knapsack = &pricer->knapsack;
    for (int cpu = 0, cpus = 0; cpu < type->cpus && !pricer->failed; cpu += cpus) {
        for (cpus = 1; cpu + cpus < type->cpus && pricer->rooms[cpu + cpus] == pricer->rooms[cpu];)
            cpus++;
        knapsack->room = pricer->rooms[cpu];
        for (size_t i = 0; i < knapsack->thing_count; i++)
            knapsack->has[i] = pricer->has[i] / (evenly ? type->cpus - cpu : 1);
        EACH_CANDIDATE (at, knapsack)
            at->most = qo_copies_fitting(knapsack, at, knapsack->room, pricer->remaining[at->way]);
        solve(pricer);
        cpus = count_repeats(pricer, evenly ? (cpus + 1) / 2 : cpus);
        EACH_CANDIDATE (at, knapsack)
            add_lot(pricer, at, cpu, cpus);
    }
}

static void keep_if_better(qo_pricer *pricer) {
    if (pricer->lots.value > pricer->best.value) {
        const qo_lots worse = pricer->best;
        pricer->best = pricer->lots;
        pricer->lots = worse;
    }
}

typedef enum strategy {
    GREEDY,
    EVEN,
    TARGETED /* first the copies that are best for the CPUs as one */
} strategy;

static void build(qo_pricer *pricer, const qo_fleet_type *type, const size_t *left, strategy how) {
    const size_t bytes = pricer->problem->way_count * sizeof(size_t);
    empty(pricer, type, left);
    memcpy(pricer->remaining, how == TARGETED ? pricer->targets : pricer->most, bytes);
    if (type->cpus == 1) {
        EACH_CANDIDATE (at, &pricer->knapsack) {
            at->copies = pricer->targets[at->way];
            add_lot(pricer, at, 0, 1);
        }
    } else {
        fill_cpus(pricer, type, how == EVEN);
        memcpy(pricer->remaining, pricer->most, bytes);
        if (how != GREEDY)
            fill_cpus(pricer, type, false);
    }
    keep_if_better(pricer);
}

double qo_price_type(qo_pricer *pricer, size_t type, const double *values, const size_t *left,
                     double enough) {
    const qo_fleet_type *const machine = &pricer->problem->types[type];
    pricer->best.count = 0;
    pricer->best.value = 0;
    empty(pricer, machine, left);
    list_candidates(pricer, machine, values);
    if (pricer->knapsack.count == 0)
        return 0;
    relax(pricer);
    qo_bound_knapsack(&pricer->knapsack);
    if (pricer->knapsack.bound <= enough)
        return pricer->knapsack.bound;
    double bound = fill_as_one(pricer);
    if (machine->cpus > 1 && bound > enough)
        bound = qo_least(bound, bound_by_cpu(pricer, machine, values));
    const strategy last = machine->cpus > 1 && pricer->problem->thing_count > 0 ? TARGETED : GREEDY;
    for (strategy how = GREEDY; how <= last && bound > enough && pricer->best.value < CLOSE * bound;
         how++)
        build(pricer, machine, left, how);
    return bound;
}
