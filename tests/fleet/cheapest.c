/* Fleets against an integer program over all patterns, which shares no code with the library. Jobs
 * are constant, so that a copy's size is plain arithmetic. */
#include "base/context.h"
#include "support/outcome.h"
#include "support/random.h"

#include <criterion/criterion.h>
#include <glpk.h>
#include <math.h>
#include <string.h>

enum {
    TASKS = 4,
    WAYS = 5,
    TYPES = 3,
    THINGS = 2,
    CPUS = 4,
    CAP = 900, /* thousandths of a CPU */
    PLENTY = 1000
};

typedef struct way {
    int task, milliseconds, uses[THINGS];
} way;

typedef struct type {
    int cpus, cents, available, has[THINGS];
    double speed;
} type;

typedef struct site {
    bool cgroup;
    int tasks, ways, types, things, spare;
    int demand[TASKS];
    way way[WAYS];
    type type[TYPES];
} site;

static site random_site(rng *from, int most_copies, int spare) {
    site made = {random_int(from, 0, 1),
                 random_int(from, 1, TASKS),
                 0,
                 random_int(from, 1, TYPES),
                 random_int(from, 0, THINGS),
                 spare,
                 .demand = {0}};
    const int longest = random_int(from, 30, 85);
    for (int task = 0; task < made.tasks; task++) {
        made.demand[task] = random_int(from, 1, most_copies);
        for (int left = 1 + (task == 0 && random_int(from, 0, 2) == 0); left > 0; left--)
            made.way[made.ways++] = (way){task,
                                          random_int(from, 10, longest),
                                          {random_int(from, 1, 8), random_int(from, 0, 3) == 0}};
    }
    for (int i = 0; i < made.types; i++) {
        type *const next = &made.type[i];
        next->cpus = random_int(from, 1, CPUS);
        next->speed = (double[]){1, 1, 1.25, 2, 0.5}[random_int(from, 0, 4)];
        next->cents = (int)(next->cpus * next->speed * random_int(from, 20, 40));
        next->available = random_int(from, 0, 2) ? PLENTY : random_int(from, 0, 5);
        next->has[0] = next->cpus * random_int(from, 5, 16);
        next->has[1] = random_int(from, i == 0, 4);
    }
    return made;
}

static void write_amounts(qo_text *text, const site *of, const char *key, const int *amounts) {
    if (of->things > 0)
        qo_text_printf(text, ", %s: {memory: %dGB", key, amounts[0]);
    if (of->things > 1 && amounts[1] > 0)
        qo_text_printf(text, ", nvenc: %d", amounts[1]);
    qo_text_puts(text, of->things > 0 ? "}" : "");
}

static char *scenario_of(const site *of) {
    qo_text text = {0};
    qo_text_printf(&text, "platform: {%s}\nspare: %d\nmachines:\n",
                   of->cgroup ? "scheduler: cgroup, lag: 0us" : "", of->spare);
    for (const type *at = of->type; at < of->type + of->types; at++) {
        qo_text_printf(&text, "  - {name: m%td, cpus: %d, cost: %d.%02d, speed: %g, available: %d",
                       at - of->type, at->cpus, at->cents / 100, at->cents % 100, at->speed,
                       at->available);
        write_amounts(&text, of, "has", at->has);
        qo_text_puts(&text, "}\n");
    }
    qo_text_puts(&text, "defaults: {period: 100ms, min_probability: 100%}\ntasks:\n");
    for (const way *at = of->way; at < of->way + of->ways; at++) {
        if (at == of->way || at->task != at[-1].task)
            qo_text_printf(&text, "  - name: t%d\n    count: %d\n    choices:\n", at->task,
                           of->demand[at->task]);
        qo_text_printf(&text, "      - {name: w%td, execution: {constant: %dms}", at - of->way,
                       at->milliseconds);
        write_amounts(&text, of, "uses", at->uses);
        qo_text_puts(&text, "}\n");
    }
    return text.data;
}

static int size_of(const site *of, const type *on, int way) {
    return (int)ceil(10 * of->way[way].milliseconds / on->speed);
}

/* Tries every CPU for the next copy. */
static bool packs(const site *of, const type *on, int *left, int *room, int cpus) {
    int way = 0;
    while (way < of->ways && left[way] == 0)
        way++;
    if (way == of->ways)
        return true;
    const int size = size_of(of, on, way);
    bool fits = false;
    for (int cpu = 0; cpu < cpus && !fits && size <= 1000; cpu++) {
        bool is_new = room[cpu] >= size;
        for (int other = 0; other < cpu; other++)
            is_new &= room[other] != room[cpu];
        if (!is_new)
            continue;
        room[cpu] -= size;
        left[way]--;
        fits = packs(of, on, left, room, cpus);
        room[cpu] += size;
        left[way]++;
    }
    return fits;
}

static bool holds(const site *of, const type *on, int *copies) {
    int total = 0;
    for (int way = 0; way < of->ways; way++)
        total += copies[way] * size_of(of, on, way);
    for (int thing = 0; thing < of->things; thing++) {
        int used = 0;
        for (int way = 0; way < of->ways; way++)
            used += copies[way] * of->way[way].uses[thing];
        if (used > on->has[thing])
            return false;
    }
    int room[CPUS] = {of->cgroup ? CAP * on->cpus : CAP, CAP, CAP, CAP};
    return total <= CAP * on->cpus && packs(of, on, copies, room, of->cgroup ? 1 : on->cpus);
}

static bool may_grow(const site *of, int index, int *copies, int way) {
    int of_task = 0;
    for (int other = 0; other < of->ways; other++)
        of_task += of->way[other].task == of->way[way].task ? copies[other] : 0;
    copies[way]++;
    const bool grows =
        of_task < of->demand[of->way[way].task] && holds(of, &of->type[index], copies);
    copies[way]--;
    return grows;
}

static void add_patterns(glp_prob *program, const site *of, int index, int *copies, int way) {
    if (way < of->ways) {
        for (add_patterns(program, of, index, copies, way + 1); may_grow(of, index, copies, way);) {
            copies[way]++;
            add_patterns(program, of, index, copies, way + 1);
        }
        copies[way] = 0;
        return;
    }
    int rows[TASKS + 2] = {0, 1, 2, 3, 4};
    double entries[TASKS + 2] = {0};
    for (int i = 0; i < of->ways; i++) {
        if (may_grow(of, index, copies, i))
            return;
        entries[1 + of->way[i].task] += copies[i];
    }
    rows[of->tasks + 1] = of->tasks + 1 + index;
    entries[of->tasks + 1] = 1;
    const int column = glp_add_cols(program, 1);
    glp_set_mat_col(program, column, of->tasks + 1, rows, entries);
    glp_set_col_bnds(program, column, GLP_LO, 0, 0);
    glp_set_col_kind(program, column, GLP_IV);
}

/* Its first columns count the machines of each type. */
static glp_prob *program_for(const site *of) {
    glp_term_out(GLP_OFF);
    glp_prob *const program = glp_create_prob();
    glp_add_rows(program, of->tasks + of->types);
    glp_add_cols(program, of->types);
    for (int task = 0; task < of->tasks; task++)
        glp_set_row_bnds(program, 1 + task, GLP_LO, of->demand[task], 0);
    for (int i = 0; i < of->types; i++) {
        glp_set_row_bnds(program, of->tasks + 1 + i, GLP_UP, 0, 0);
        glp_set_mat_col(program, 1 + i, 1, (int[]){0, of->tasks + 1 + i}, (double[]){0, -1});
        glp_set_col_kind(program, 1 + i, GLP_IV);
        glp_set_obj_coef(program, 1 + i, of->type[i].cents);
        add_patterns(program, of, i, (int[WAYS]){0}, 0);
    }
    return program;
}

/* In cents, or INFINITY. */
static double cheapest_within(glp_prob *program, const site *of, const int *stock) {
    for (int i = 0; i < of->types; i++)
        glp_set_col_bnds(program, 1 + i, stock[i] ? GLP_DB : GLP_FX, 0, stock[i]);
    glp_std_basis(program);
    cr_assert_eq(glp_simplex(program, NULL), 0);
    if (glp_get_status(program) == GLP_NOFEAS)
        return INFINITY;
    glp_iocp options;
    glp_init_iocp(&options);
    options.br_tech = GLP_BR_FFV;
    cr_assert_eq(glp_intopt(program, &options), 0);
    return glp_mip_status(program) == GLP_OPT ? round(glp_mip_obj_val(program)) : INFINITY;
}

/* Takes machines away in every way, and places the tasks again. */
static bool survives(glp_prob *program, const site *of, int *machines, int first, int failures) {
    if (failures == 0 || machines[0] + machines[1] + machines[2] == 0)
        return isfinite(cheapest_within(program, of, machines));
    bool all = true;
    for (int i = first; i < of->types && all; i++) {
        if (machines[i] == 0)
            continue;
        machines[i]--;
        all = survives(program, of, machines, 0, failures - 1);
        machines[i]++;
    }
    return all;
}

/* Tries every fleet that costs less than `below`. */
static double cheapest_survivor(glp_prob *program, const site *of, int *machines, int index,
                                double cents, double below) {
    if (index == of->types || index == TYPES)
        return survives(program, of, machines, 0, of->spare) ? cents : below;
    int most = of->spare;
    for (int task = 0; task < of->tasks; task++)
        most += of->demand[task];
    for (int n = 0; n <= of->type[index].available && n <= most && cents < below;
         n++, cents += of->type[index].cents) {
        machines[index] = n;
        below = cheapest_survivor(program, of, machines, index + 1, cents, below);
    }
    machines[index] = 0;
    return below;
}

/* Through the public API: each machine holds its load, and together they have every copy once. */
static void check_machines(const qosopt_result *result, const site *of, int *machines,
                           const char *text) {
    int placed[TASKS] = {0};
    int cents = 0;
    for (size_t i = 0; i < qosopt_fleet_machine_count(result); i++) {
        const int index = qosopt_fleet_machine_text(result, i, QOSOPT_MACHINE_TYPE)[1] - '0';
        const qosopt_result *const load = qosopt_fleet_machine(result, i);
        int copies[WAYS] = {0};
        for (size_t k = 0; load && k < qosopt_result_task_count(load); k++) {
            copies[qosopt_result_task_choice(load, k)[1] - '0']++;
            placed[qosopt_result_task_name(load, k)[1] - '0']++;
        }
        cr_assert(holds(of, &of->type[index], copies), "machine %zu of\n%s", i, text);
        cr_assert(load || of->spare > 0, "%s", text);
        cr_assert_leq(++machines[index], of->type[index].available, "%s", text);
        cents += of->type[index].cents;
    }
    cr_assert_arr_eq(placed, of->demand, sizeof placed, "%s", text);
    cr_assert_eq(qosopt_result_figure(result, QOSOPT_FLEET_COST), cents / 100.0, "%s", text);
}

typedef struct tally {
    int feasible, optimal;
    double waste; /* in cents */
} tally;

/* `within` is how far above the best a fleet may be. */
static void compare(qosopt_context *context, const site *of, double within, tally *sum) {
    char *const text = scenario_of(of);
    qosopt_result *const result = outcome_of(context, qosopt_fleet, "%s", text);
    glp_prob *const program = program_for(of);
    const bool found = qosopt_result_verdict(result) != QOSOPT_INFEASIBLE;
    const double cents =
        found ? round(100 * qosopt_result_figure(result, QOSOPT_FLEET_COST)) : INFINITY;
    int machines[TYPES] = {0};
    if (found) {
        check_machines(result, of, machines, text);
        cr_assert(survives(program, of, machines, 0, of->spare), "%s", text);
    }
    const int stock[] = {of->type[0].available, of->type[1].available, of->type[2].available};
    double best = cheapest_within(program, of, stock);
    if (of->spare > 0 && isfinite(best))
        best = cheapest_survivor(program, of, (int[TYPES]){0}, 0, 0, cents);
    cr_assert(isinf(within) || cents <= within * best, "%g against %g for\n%s", cents, best, text);
    if (found)
        cr_assert_leq(100 * qosopt_result_figure(result, QOSOPT_FLEET_BOUND), best + 1e-9, "%s",
                      text);
    if (qosopt_result_verdict(result) == QOSOPT_OPTIMAL ||
        qosopt_result_figure(result, QOSOPT_INFEASIBILITY_PROVED) == 1)
        cr_assert_eq(cents, best, "%g against %g for\n%s", cents, best, text);
    cr_assert(found || qosopt_result_reason(result, 0), "%s", text);
    sum->feasible += found;
    sum->waste += found ? cents - best : 0;
    sum->optimal += qosopt_result_verdict(result) == QOSOPT_OPTIMAL;
    glp_delete_prob(program);
    glp_free_env();
    qosopt_result_free(result);
    free(text);
}

Test(fleet_cheapest, is_that_of_an_integer_program_over_all_patterns) {
    rng from = {23};
    tally sum = {0};
    for (int i = 0; i < 400; i++) {
        const site of = random_site(&from, 9, 0);
        compare(NULL, &of, 1.01, &sum);
    }
    cr_expect_geq(sum.feasible, 250);
    cr_expect_geq(sum.optimal, sum.feasible * 98 / 100, "%d of %d", sum.optimal, sum.feasible);
}

Test(fleet_cheapest, is_the_same_by_the_method_for_many_tasks) {
    rng from = {27};
    tally sum = {0};
    qosopt_context *const context = qosopt_context_new();
    context->tuning.many_fleet_tasks = 0;
    for (int i = 0; i < 90; i++) {
        const site of = random_site(&from, i % 3 ? 9 : 5, i % 3 == 0);
        compare(context, &of, 1.01, &sum);
    }
    cr_expect_geq(sum.optimal, 50);
    qosopt_context_free(context);
}

Test(fleet_cheapest, with_spares_survives_every_failure_and_none_cheaper_does) {
    rng from = {24};
    tally sum = {0};
    for (int i = 0; i < 120; i++) {
        const site of = random_site(&from, 5, 1 + i % 2);
        compare(NULL, &of, 1.01, &sum);
    }
    cr_expect_geq(sum.feasible, 60);
    cr_expect_geq(sum.optimal, sum.feasible * 95 / 100, "%d of %d", sum.optimal, sum.feasible);
}

Test(fleet_cheapest, sheds_machines_when_the_search_for_counts_ends_short) {
    rng from = {28};
    tally sums[2] = {{0}, {0}};
    qosopt_context *const context = qosopt_context_new();
    context->tuning.counting_work = 0;
    for (int i = 0; i < 40; i++) {
        const site of = random_site(&from, 5, 1);
        for (int sheds = 0; sheds < 2; sheds++) {
            context->tuning.shedding_work = sheds * 1e7;
            compare(context, &of, INFINITY, &sums[sheds]);
        }
    }
    cr_expect_lt(sums[1].waste, sums[0].waste, "%g against %g", sums[1].waste, sums[0].waste);
    qosopt_context_free(context);
}

/* Each task is half of a pair that takes a fifth of both the CPU and the memory of a `box`, so
 * at least 30 are needed. */
Test(fleet_cheapest, hundreds_of_different_tasks_get_a_close_bound) {
    rng from = {26};
    qo_text text = {0};
    qo_text_puts(&text, "platform: {scheduler: cgroup, lag: 0us, bandwidth: 100%}\n"
                        "machines: [{name: box, cpus: 2, cost: 1, has: {memory: 2000}},\n"
                        "           {name: dear, cpus: 2, cost: 2.5, has: {memory: 20000}}]\n"
                        "defaults: {period: 1s, min_probability: 100%}\ntasks:\n");
    for (int i = 0, cpu = 0, memory = 0; i < 300; i++) {
        cpu = i % 2 ? 400 - cpu : random_int(&from, 20, 380);
        memory = i % 2 ? 400 - memory : random_int(&from, 20, 380);
        qo_text_printf(&text, "  - {name: t%d, execution: {constant: %dms}, uses: {memory: %d}}\n",
                       i, cpu, memory);
    }
    qosopt_context *const context = qosopt_context_new();
    context->tuning.fleet_work = 3e6;
    context->tuning.counting_work = 1e5;
    qosopt_result *const result = outcome_of(context, qosopt_fleet, "%s", text.data);
    cr_expect_float_eq(qosopt_result_figure(result, QOSOPT_FLEET_BOUND), 30, 1e-6);
    cr_expect_leq(qosopt_result_figure(result, QOSOPT_FLEET_COST), 31);
    qosopt_result_free(result);
    qosopt_context_free(context);
    qo_text_clear(&text);
}

/* As a large problem would, these run out of every kind of effort. */
Test(fleet_cheapest, claims_no_more_than_is_true_when_the_search_is_cut_short) {
    rng from = {25};
    tally sum = {0};
    for (int i = 0; i < 150; i++) {
        const site of = random_site(&from, i % 3 ? 9 : 5, i % 3 == 0);
        qosopt_context *const context = qosopt_context_new();
        context->tuning.knapsack_nodes = random_int(&from, 0, 4);
        context->tuning.fleet_work = random_int(&from, 0, 1) ? 1e3 : 1e5;
        context->tuning.counting_work = random_int(&from, 0, 1) ? 10 : 1e5;
        context->tuning.most_fleet_patterns = (size_t)random_int(&from, 0, 20);
        context->tuning.fleet_nodes = random_int(&from, 0, 2);
        context->tuning.many_fleet_tasks = i % 2 ? SIZE_MAX : 0;
        compare(context, &of, INFINITY, &sum);
        qosopt_context_free(context);
    }
    cr_expect_geq(sum.feasible, 80);
    cr_expect_lt(sum.optimal, sum.feasible);
}
