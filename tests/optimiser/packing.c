#include "optimiser/placement/packing.h"
#include "base/context.h"
#include "curve/cache.h"
#include "optimiser/placement/patterns.h"
#include "support/exhaustive.h"
#include "support/faulty_glpk.h"
#include "support/outcome.h"

#include <criterion/criterion.h>
#include <glpk.h>
#include <string.h>

enum {
    MOST_ITEMS = 12,
    MOST_CPUS = 4
};

static bool can_place(const qo_packing *packing, size_t from, qo_share *loads) {
    if (from == packing->count)
        return true;
    const qo_item *const item = &packing->items[from];
    bool placed = false;
    for (int cpu = 0; cpu < packing->cpus && !placed; cpu++) {
        loads[cpu] += item->size;
        placed = loads[cpu] <= packing->cap && (item->pin == QO_ANY_CPU || item->pin == cpu) &&
                 can_place(packing, from + 1, loads);
        loads[cpu] -= item->size;
    }
    return placed;
}

static bool is_placed(const qo_packing *packing) {
    qo_share loads[MOST_CPUS] = {0};
    for (size_t i = 0; i < packing->count; i++) {
        const qo_item *const item = &packing->items[i];
        cr_assert(item->cpu >= 0 && item->cpu < packing->cpus);
        cr_assert(item->pin == QO_ANY_CPU || item->pin == item->cpu);
        if ((loads[item->cpu] += item->size) > packing->cap)
            return false;
    }
    return true;
}

/* The cap is within a few parts in a thousand of the mean load, where heuristics often fail. */
Test(packing, decides_tight_cases_as_exhaustive_search_does) {
    rng from = {71};
    rng tunings = {72};
    qosopt_context *const context = qosopt_context_new();
    qo_worker worker;
    cr_assert_eq(qo_worker_start(context, &worker), QOSOPT_OK);
    int fitting = 0;
    int undecided = 0;
    int beyond_heuristics = 0;
    for (int trial = 0; trial < 1500; trial++) {
        qo_item items[MOST_ITEMS];
        qo_packing packing = {items, random_int(&from, 5, MOST_ITEMS),
                              random_int(&from, 2, MOST_CPUS), 0};
        for (size_t i = 0; i < packing.count; i++) {
            const bool copy = i > 0 && random_unit(&from) < 0.3;
            items[i] =
                (qo_item){copy ? items[i - 1].size : random_int(&from, trial % 3 ? 50 : 5, 500),
                          random_unit(&from) < (trial % 8 ? 0.1 : 0.6)
                              ? random_int(&from, 0, packing.cpus - 1)
                              : QO_ANY_CPU,
                          0};
            packing.cap += items[i].size;
        }
        packing.cap = packing.cap / packing.cpus + random_int(&from, 0, 25);
        qo_share loads[MOST_CPUS] = {0};
        const bool possible = can_place(&packing, 0, loads);
        qo_fit fit = QO_UNDECIDED;
        cr_assert_eq(qo_pack(&worker, &packing, QO_EVEN_LOADS, &fit), QOSOPT_OK);
        beyond_heuristics += possible && fit != QO_FITS;
        cr_assert_eq(qo_pack(&worker, &packing, trial % 2 ? QO_ANY_FIT : QO_EVEN_OR_PROOF, &fit),
                     QOSOPT_OK);
        cr_assert_eq(fit, possible ? QO_FITS : QO_CANNOT_FIT, "trial %d: %d", trial, fit);
        cr_assert_eq(is_placed(&packing), possible);
        fitting += possible;
        for (int again = 0; again < 6; again++) {
            context->tuning = tuning_for(SHRUNKEN, &tunings);
            set_glpk_fault(again < 4 ? NO_FAULT : random_int(&tunings, 1, GLPK_FAULTS - 1));
            cr_assert_eq(
                qo_pack(&worker, &packing, again % 2 ? QO_ANY_FIT : QO_EVEN_OR_PROOF, &fit),
                QOSOPT_OK);
            cr_assert(fit != (possible ? QO_CANNOT_FIT : QO_FITS), "trial %d: %d", trial, fit);
            cr_assert_eq(is_placed(&packing), fit == QO_FITS);
            undecided += fit == QO_UNDECIDED;
        }
        context->tuning = qo_usual_tuning();
        set_glpk_fault(NO_FAULT);
    }
    cr_expect(fitting > 300 && fitting < 1200 && beyond_heuristics > 30, "%d, %d", fitting,
              beyond_heuristics);
    cr_expect_gt(undecided, 100);
    qo_worker_stop(&worker);
    qosopt_context_free(context);
}

/* The sizes label the edges of a complete graph, and add up to the cap at each of its six vertices.
 * Half of each vertex's pattern therefore fits three CPUs, but any two of them share an item. */
Test(packing, proves_what_the_linear_program_cannot_while_the_host_uses_glpk) {
    static const int sizes[] = {4138, 3905, 3422, 3305, 2407, 1974, 1858, 1544,
                                1488, 1442, 1239, 1191, 972,  653,  462};
    qo_item items[sizeof sizes / sizeof *sizes];
    const qo_packing packing = {items, sizeof sizes / sizeof *sizes, 3, 10000};
    for (size_t i = 0; i < packing.count; i++)
        items[i] = (qo_item){sizes[i], QO_ANY_CPU, 0};
    qo_share loads[MOST_CPUS] = {0};
    cr_assert(!can_place(&packing, 0, loads));
    glp_prob *const own = glp_create_prob();
    glp_add_rows(own, 3);
    qosopt_context *const context = qosopt_context_new();
    qo_worker worker;
    qo_fit fit = QO_UNDECIDED;
    cr_assert_eq(qo_worker_start(context, &worker), QOSOPT_OK);
    cr_assert_eq(qo_pack(&worker, &packing, QO_ANY_FIT, &fit), QOSOPT_OK);
    cr_expect_eq(fit, QO_CANNOT_FIT);
    cr_expect_eq(glp_get_num_rows(own), 3);
    glp_free_env();
    qo_worker_stop(&worker);
    qosopt_context_free(context);
}

static qosopt_status capacity_of_x(qosopt_context *context, const qosopt_scenario *scenario,
                                   qosopt_result **result) {
    return qosopt_capacity(context, scenario, "x", result);
}

#define SURE "defaults: {period: 10ms, min_probability: 100%%}\n"

Test(capacity, counts_copies_and_says_what_stops_the_next) {
    static const struct {
        int cpus, other, size;
        const char *keys;
        size_t copies;
        const char *limit;
    } cases[] = {
        {1, 3000, 2000, "", 3,
         "20.00% of a CPU. With every task at its floor, only 0.00% of a CPU is left"},
        {4, 3000, 4000, "", 7, "50.00% of a CPU is left, but in pieces: no placement leaves"},
        {2, 3000, 2500, "cpu: 1,", 3, "pinned to CPU 1"},
        {1, 8000, 2000, "", 0, "The floors need 100% of the CPU"},
        {2, 1000, 9500, "", 0, "95% of CPU"}};
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        qosopt_result *const result = outcome_of(
            NULL, capacity_of_x,
            "platform: {cpus: %d}\n" SURE "tasks: [{name: a, execution: {constant: %dus}},\n"
            "  {name: x, count: 9, %s execution: {constant: %dus}}]",
            cases[i].cpus, cases[i].other, cases[i].keys, cases[i].size);
        cr_expect_eq(qosopt_result_figure(result, QOSOPT_COPIES), cases[i].copies, "case %zu", i);
        cr_expect_eq(result->verdict, cases[i].copies ? QOSOPT_OPTIMAL : QOSOPT_INFEASIBLE);
        cr_expect(result->capacity.proved && strstr(qosopt_result_limit(result), cases[i].limit),
                  "%s", qosopt_result_limit(result));
        qosopt_result_free(result);
    }
}

Test(capacity, is_the_last_count_that_optimise_finds_feasible) {
    const char *const yaml =
        "platform: {cpus: 5}\ndefaults: {rate: 25fps, min_probability: 99%%}\ntasks:\n"
        "- {name: big, count: 4, execution: {lognormal: {mean: 12ms, stddev: 3ms, max: 38ms}}}\n"
        "- {name: x, count: %d, execution: {beta: {a: 2, b: 7, min: 1ms, max: 9ms}}}";
    qosopt_result *const found = outcome_of(NULL, capacity_of_x, yaml, 1);
    const int copies = (int)found->capacity.copies;
    qosopt_result *const same = outcome_of(NULL, qosopt_optimise, yaml, copies);
    qosopt_result *const more = outcome_of(NULL, qosopt_optimise, yaml, copies + 1);
    cr_expect(same->verdict == QOSOPT_OPTIMAL && same->value == found->value);
    cr_expect_eq(more->verdict, QOSOPT_INFEASIBLE);
    qosopt_result_free(found);
    qosopt_result_free(same);
    qosopt_result_free(more);
}

Test(capacity, needs_a_task_with_a_floor) {
    expect_refusal(NULL, capacity_of_x,
                   "tasks: [{name: x, period: 1s, execution: {constant: 1ms}}]", QOSOPT_BAD_INPUT,
                   "has no floor");
    expect_refusal(NULL, capacity_of_x,
                   "tasks: [{name: y, period: 1s, execution: {constant: 1ms}}]", QOSOPT_BAD_INPUT,
                   "Did you mean 'y'");
}
