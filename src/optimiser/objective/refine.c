#include "optimiser/objective/refine.h"

#include "base/array.h"

#include <math.h>
#include <stdlib.h>

typedef struct batch {
    const qo_worker *worker;
    qo_probe *probes;
    size_t count, capacity;
    double effort;
} batch;

/* Roughly, against the exact solver at a deadline equal to the period. */
static double effort_of(const qo_task_search *search, qo_layer layer) {
    const qosopt_problem *const problem = &search->curve->problem;
    const qosopt_solver *const solver = search->curve->key.solver;
    if (qo_search_layer(search, layer) == QO_GUESSED || !solver->monotone)
        return problem->modes ? 1.0 / 8 : 1.0 / 32;
    const double size = fmax((double)problem->execution.count / 20000, 1.0 / 32);
    if (solver->kind == QOSOPT_SOLVER_ESTIMATE)
        return 100;
    if (solver->cubic)
        return fmax(100 * pow((double)problem->execution.count / (double)solver->default_points, 3),
                    size);
    const bool plain = qo_problem_needs(search->task) == 0 && solver->kind == QOSOPT_SOLVER_EXACT;
    return size * (problem->modes ? 100 : plain ? 1 : 4);
}

static qosopt_status add(batch *next, const qo_knapsack *knapsack, qo_task_search *search,
                         int64_t budget) {
    if (!qo_reserve(&next->probes, &next->capacity, next->count + 1, sizeof(qo_probe)))
        return qo_no_memory(next->worker->error);
    next->probes[next->count++] = (qo_probe){search, {.budget = budget}};
    const bool is_bound = budget <= qo_search_short_budget(next->worker, search);
    next->effort += effort_of(search, is_bound ? QO_GUESSED : knapsack->layer);
    return QOSOPT_OK;
}

static bool is_open(qo_knapsack_item item) {
    return item.from < item.sample->budget;
}

/* The most by which an open stretch may beat its task's best sample. */
static double largest_possible_gain(const qo_knapsack *knapsack) {
    double largest = 0;
    for (size_t i = 0; i < knapsack->groups.count; i++) {
        const qo_menu *const menu = knapsack->groups.at[i].menu;
        largest = fmax(largest, qo_best_profit(knapsack, menu, true) -
                                    qo_best_profit(knapsack, menu, false));
    }
    return largest;
}

/* A choice's floor is a jump, which a guess finds sooner than halving does. Guesses can creep, so
 * some rounds still halve. */
static int64_t next_budget(const qo_worker *worker, const qo_knapsack *knapsack,
                           qo_knapsack_item item, size_t round) {
    const int64_t short_budget =
        knapsack->layer == QO_PROVED ? qo_search_short_budget(worker, item.search) : 0;
    if (short_budget >= item.from && short_budget < item.sample->budget)
        return short_budget;
    if (item.sample[-1].capped_quality > -INFINITY || round % 4 == 3)
        return item.from + (item.sample->budget - 1 - item.from) / 2;
    const int64_t guess = qo_search_guess(item.search, knapsack->layer, QO_FLOOR_LEVEL);
    return guess < item.sample->budget ? guess : guess - 1;
}

/* While most of the gap is due to budgets not yet tried, only the most promising stretches are
 * halved. After that, all that the gap does not rule out. Guesses are cheap, so among many tasks
 * each halves its own most promising, and the rounds do not grow with their number. */
static qosopt_status halve_stretches(const qo_knapsack *knapsack, size_t round, batch *next) {
    const bool separately = knapsack->is_one_of_many && knapsack->layer == QO_GUESSED;
    const double gain = largest_possible_gain(knapsack);
    const double gap = knapsack->bound - knapsack->value;
    for (size_t i = 0; i < knapsack->groups.count; i++) {
        const qo_menu *const menu = knapsack->groups.at[i].menu;
        const double known = qo_best_profit(knapsack, menu, false);
        const double promise =
            separately ? fmax(qo_best_profit(knapsack, menu, true) - known, knapsack->slack) : gain;
        const double least =
            known + (gain > knapsack->slack ? promise / 3 : -gap - knapsack->slack);
        for (qo_knapsack_item item = {0}; qo_next_knapsack_item(knapsack, menu, &item);)
            if (is_open(item) && qo_item_profit(knapsack, item, true) >= least)
                QO_TRY(add(next, knapsack, item.search,
                           next_budget(next->worker, knapsack, item, round)));
    }
    return QOSOPT_OK;
}

/* Lets one allocation, a different one each round, try all of the spare bandwidth. */
static qosopt_status try_spare(const qo_knapsack *knapsack, size_t round, batch *next) {
    const qo_allocation *const allocation = &knapsack->allocations[round % knapsack->count];
    const qo_share spare =
        knapsack->room - qo_allocations_cost(knapsack->allocations, knapsack->count);
    const qo_share steps = spare / qo_search_cost(qo_search_of(allocation), 1);
    if (knapsack->placed || steps == 0 ||
        steps >= qo_search_of(allocation)->most - allocation->budget)
        return QOSOPT_OK;
    return add(next, knapsack, qo_search_of(allocation), allocation->budget + (int64_t)steps);
}

/* A proof would then take the floor of nearly every choice, so a small gap is left open. */
static bool has_many_menus(const qo_worker *worker, const qo_knapsack *knapsack) {
    size_t menus = 0;
    for (size_t i = 0; i < knapsack->groups.count; i++)
        menus += knapsack->groups.at[i].menu->task->is_open;
    return menus > worker->tuning->few_tasks;
}

static qosopt_status refine(const qo_worker *worker, qo_knapsack *knapsack, double effort,
                            batch *next, bool *closed) {
    /* Each round prices every task, and the pooled guesses of many only say how to place them. */
    const bool may_leave_some = knapsack->is_one_of_many && knapsack->layer == QO_GUESSED &&
                                knapsack->groups.count > worker->tuning->few_tasks;
    size_t busiest = 0;
    for (size_t round = 0;; round++) {
        if (!knapsack->placed)
            QO_TRY(qo_knapsack_choose(worker, knapsack));
        qo_knapsack_price(knapsack);
        next->count = 0;
        QO_TRY(halve_stretches(knapsack, round, next));
        *closed = next->count == 0;
        const bool is_loose =
            knapsack->layer == QO_PROVED &&
            knapsack->bound - knapsack->value > worker->tuning->loose_gap * fabs(knapsack->value);
        const bool is_near = knapsack->layer == QO_PROVED &&
                             (knapsack->is_one_of_many || has_many_menus(worker, knapsack)) &&
                             qo_is_small_gap(worker->tuning, knapsack->value, knapsack->bound);
        busiest = next->count > busiest ? next->count : busiest;
        if (*closed || is_near ||
            (may_leave_some && next->count < busiest / worker->tuning->last_round_parts) ||
            next->effort > effort * (is_loose ? worker->tuning->loose_effort : 1))
            return QOSOPT_OK;
        QO_TRY(try_spare(knapsack, round, next));
        QO_TRY(qo_run_probes(worker, next->probes, next->count, knapsack->layer));
        /* Close to overload an evaluation can cost many times the usual. */
        for (size_t i = 0; i < next->count; i++)
            next->effort +=
                effort_of(next->probes[i].search, knapsack->layer) *
                fmax((double)next->probes[i].answer.transform_size /
                             (5 * (double)next->probes[i].search->curve->problem.execution.count +
                              5e3) -
                         1,
                     0);
    }
}

qosopt_status qo_refine(const qo_worker *worker, qo_knapsack *knapsack, double effort,
                        bool *closed) {
    batch next = {.worker = worker};
    const qosopt_status status = refine(worker, knapsack, effort, &next, closed);
    free(next.probes);
    return status;
}
