/* In isolation the floors fix each copy's size, so capacity is a question of packing. */

#include "analysis/pool/capacity.h"
#include "analysis/solve.h"
#include "base/number.h"
#include "base/spelling.h"
#include "model/platform.h"
#include "model/resources.h"
#include "optimiser/placement/cpus.h"
#include "pool/replay.h"

#include <stdlib.h>
#include <string.h>

/* The floor of a load that has none. */
static const double LOAD_MISS = 0.01;

/* The scenario with one copy of the task, at its floors. */
typedef struct copy_limits {
    const qosopt_result *floors;
    qo_scale scale;
    size_t at; /* that copy's reservation */
    qo_item *items;
    size_t most;          /* that the limit on tasks and `platform.has` allow */
    qo_share size, spare; /* of a copy; and without any, where it may run */
} copy_limits;

static qo_item item_of(const copy_limits *state, size_t index) {
    const qo_reservation *const reservation = &state->floors->reservations[index];
    return (qo_item){qo_reservation_share(&state->scale, reservation), reservation->task->cpu, 0};
}

/* As optimise will pack them, so that it finds the same placement. */
static qosopt_status try_copies(const qo_worker *worker, const copy_limits *state, size_t copies,
                                qo_fit *fit) {
    qo_packing packing = {state->items, 0, state->floors->scenario->cpus, state->scale.cap};
    for (size_t i = 0; i < state->floors->count; i++)
        for (size_t left = i == state->at ? copies : 1; left > 0; left--)
            packing.items[packing.count++] = item_of(state, i);
    return qo_pack(worker, &packing, QO_ANY_FIT, fit);
}

/* One copy is known to fit. `*beyond` is what is known of one more than `*copies`. */
static qosopt_status count_copies(const qo_worker *worker, copy_limits *state, size_t *copies,
                                  qo_fit *beyond) {
    state->size = item_of(state, state->at).size;
    state->spare = state->scale.cap * state->floors->scenario->cpus + state->size;
    for (size_t i = 0; i < state->floors->count; i++)
        state->spare -= item_of(state, i).size;
    const qo_share by_total = state->spare / state->size;
    size_t too_many = 1 + (by_total < (qo_share)state->most ? (size_t)by_total : state->most);
    *beyond = by_total > (qo_share)state->most ? QO_UNDECIDED : QO_CANNOT_FIT;
    *copies = 1;
    state->items = malloc((state->floors->count + too_many) * sizeof *state->items);
    if (!state->items)
        return qo_no_memory(worker->error);
    for (size_t stride = 1; *copies + 1 < too_many; stride *= 2) {
        const size_t half = (too_many - *copies) / 2;
        const size_t tried = too_many - (stride < half ? stride : half);
        qo_fit fit = QO_UNDECIDED;
        QO_TRY(try_copies(worker, state, tried, &fit));
        *(fit == QO_FITS ? copies : &too_many) = tried;
        *beyond = fit == QO_FITS ? *beyond : fit;
    }
    return QOSOPT_OK;
}

static qo_label show_size(double cpus, qo_direction direction) {
    return cpus > 1 ? qo_show_cpus(cpus, direction)
                    : qo_label_of("%s of a CPU", qo_show_share(cpus, 2, direction).text);
}

static void describe_limit(const copy_limits *state, size_t copies, qo_fit beyond, qo_text *text) {
    const qo_reservation *const reservation = &state->floors->reservations[state->at];
    const qo_share left = state->spare - state->size * (qo_share)copies;
    const char *const choice = reservation->task->choice;
    qo_text_printf(text, "One more%s%s%s needs %s", choice ? ", as '" : "", choice ? choice : "",
                   choice ? "'," : "",
                   qo_describe_allocation(reservation->task, reservation->budget).text);
    if (!reservation->task->platform->is_fluid)
        qo_text_printf(text, ", which is %s", show_size(reservation->bandwidth, QO_UPWARD).text);
    qo_text_puts(text, ". ");
    const qo_label spare = show_size(qo_scale_fraction(&state->scale, left), QO_DOWNWARD);
    const char *const verb = strstr(spare.text, "CPUs") ? "are" : "is";
    if (left < state->size)
        qo_text_printf(text, "With every task at its floor, only %s %s left.", spare.text, verb);
    else if (reservation->task->cpu != QO_ANY_CPU && beyond == QO_CANNOT_FIT)
        qo_text_printf(text, "It is pinned to CPU %d, where no placement leaves that much.",
                       reservation->task->cpu);
    else
        qo_text_printf(text, "With every task at its floor %s %s left, but in pieces: %s",
                       spare.text, verb,
                       beyond == QO_CANNOT_FIT
                           ? "no placement leaves enough on one CPU."
                           : "no placement was found that leaves enough on one CPU, though it is "
                             "not proved that there is none.");
}

/* When `most` copies fit, so that it is not the CPU that stops one more. */
static void describe_other_limit(const qo_task *task, const qo_amount *has, size_t most,
                                 qo_text *text) {
    if (!has) {
        qo_text_printf(text, "A scenario holds at most %d tasks; more might fit.", QO_MAX_TASKS);
        return;
    }
    const qo_amount *const each = qo_find_amount(&task->uses, has->name);
    qo_text_printf(text,
                   "'%s' runs out: each copy uses %s, and the platform's %s leaves room for %zu.",
                   has->name, qo_show_amount(each->value, each).text,
                   qo_show_amount(has->value, has).text, most);
}

qosopt_status qo_count_further_copies(const qo_worker *worker, const qosopt_result *floors,
                                      size_t task, size_t *further) {
    const qo_task *const cheapest = qo_first_part(floors, task);
    const qo_amount *has = NULL;
    copy_limits state = {.floors = floors, .scale = qo_scale_for(floors->scenario)};
    state.most = qo_copies_within(floors->scenario, cheapest,
                                  QO_MAX_TASKS - floors->count + cheapest->count, &has) -
                 cheapest->count + 1;
    while (floors->reservations[state.at].task != cheapest)
        state.at++;
    qo_fit beyond = QO_UNDECIDED;
    const qosopt_status status = count_copies(worker, &state, further, &beyond);
    free(state.items);
    --*further;
    return status;
}

static qosopt_status count_isolated(const qo_worker *worker, const qosopt_scenario *scenario,
                                    size_t task, size_t *copies) {
    qosopt_scenario *const apart = qo_scenario_isolate(scenario);
    if (!apart)
        return qo_no_memory(worker->error);
    qosopt_result *result = NULL;
    const qosopt_status status = qo_find_capacity(worker, apart, task, &result);
    *copies = status == QOSOPT_OK ? result->capacity.copies : 0;
    qosopt_result_free(result);
    qosopt_scenario_free(apart);
    return status;
}

static qosopt_status fill_up(const qo_worker *worker, const qosopt_scenario *scenario, size_t task,
                             const qosopt_result *floors, qosopt_result **result) {
    const qo_amount *has = NULL;
    const qo_task *const cheapest = qo_first_part(floors, task);
    copy_limits state = {.floors = floors,
                         .scale = qo_scale_for(floors->scenario),
                         .most = QO_MAX_TASKS - floors->count + 1};
    /* Other choices may use less of what runs out, so only trials tell how many then fit. */
    const bool is_rationed = qo_has_open_task(scenario) && scenario->has.count > 0;
    if (!is_rationed)
        state.most = qo_copies_within(floors->scenario, cheapest, state.most, &has);
    while (floors->reservations[state.at].task != cheapest)
        state.at++;
    size_t copies = 0;
    qo_fit beyond = QO_UNDECIDED;
    const qosopt_status status = floors->verdict == QOSOPT_INFEASIBLE
                                     ? QOSOPT_OK
                                     : count_copies(worker, &state, &copies, &beyond);
    free(state.items);
    QO_TRY(status);
    if (scenario->pooled && is_rationed)
        QO_TRY(count_isolated(worker, scenario, task, &copies));
    if (scenario->pooled || is_rationed) {
        QO_TRY(qo_count_by_trial(worker, scenario, task, floors, copies, state.most, result));
    } else {
        QO_TRY(qo_solve_with_count(worker, scenario, task, copies, qo_optimise, result));
        (*result)->capacity = (qo_capacity){
            .copies = copies, .proved = beyond == QO_CANNOT_FIT && floors->capacity.proved};
    }
    qo_capacity *const capacity = &(*result)->capacity;
    capacity->task = &(*result)->asked->tasks[task];
    if (capacity->limit)
        return QOSOPT_OK;
    qo_text limit = {0};
    if (capacity->copies == state.most && (has || scenario->pooled || beyond == QO_UNDECIDED)) {
        describe_other_limit(cheapest, has, state.most, &limit);
        capacity->proved = has;
    } else {
        describe_limit(&state, copies, beyond, &limit);
    }
    capacity->limit =
        limit.failed ? NULL : qo_arena_copy(&(*result)->arena, qo_text_string(&limit));
    qo_text_clear(&limit);
    return capacity->limit ? QOSOPT_OK : qo_no_memory(worker->error);
}

qosopt_status qo_find_capacity(const qo_worker *worker, const qosopt_scenario *scenario,
                               size_t task, qosopt_result **result) {
    qosopt_scenario *const apart = qo_scenario_isolate(scenario);
    if (!apart)
        return qo_no_memory(worker->error);
    qosopt_result *floors = NULL;
    qosopt_status status = qo_solve_with_count(worker, apart, task, 1, qo_meet_floors, &floors);
    qosopt_scenario_free(apart);
    QO_TRY(status);
    if (floors->verdict == QOSOPT_INFEASIBLE && !scenario->pooled) {
        floors->capacity.task = &floors->asked->tasks[task];
        floors->capacity.limit = floors->reasons.items[0];
        *result = floors;
        return QOSOPT_OK;
    }
    status = fill_up(worker, scenario, task, floors, result);
    qosopt_result_free(floors);
    return status;
}

qosopt_status qo_find_capacity_beside(const qo_worker *worker, const qosopt_result *known,
                                      size_t task, qosopt_result **result) {
    const qo_tuning tuning = qo_tuning_for_questions(worker->tuning, known);
    qo_worker asker = *worker;
    asker.tuning = &tuning;
    QO_TRY(qo_find_capacity(&asker, known->asked, task, result));
    /* Brief replays may fall short of the copies that are known to fit. */
    qo_capacity *const capacity = &(*result)->capacity;
    const size_t fitted = known->verdict != QOSOPT_INFEASIBLE ? known->asked->tasks[task].count : 0;
    if (qo_is_large_pool(worker->tuning, known) && capacity->copies < fitted) {
        capacity->costs[QO_MARGIN_ISOLATION] += fitted - capacity->copies;
        capacity->copies = fitted;
    }
    return QOSOPT_OK;
}

bool qo_has_capacity(const qo_task *task) {
    bool has = true;
    for (size_t i = 0; i < qo_way_count(task); i++)
        has &= qo_way(task, i)->budget || qo_must_keep_up(qo_way(task, i));
    return has;
}

qosopt_status qo_require_floor(qo_task *task, qo_error *error) {
    if (qo_has_capacity(task))
        return QOSOPT_OK;
    if (!task->load.given || task->is_open)
        return qo_bad_input(
            error, task->place,
            "task '%s' has no floor, so any number of copies would fit by "
            "missing every deadline\n"
            "  Give it `min_probability`, `min_quality`, `max_freeze` or a `budget`.",
            task->is_open ? task->name : qo_task_title(task));
    task->max_miss = LOAD_MISS;
    task->load.sets_floor = true;
    return QOSOPT_OK;
}

static qosopt_status find_task(const qosopt_scenario *scenario, const char *name, size_t *task,
                               qo_error *error) {
    const char *nearest = scenario->tasks[0].name;
    for (*task = 0; *task < scenario->task_count; ++*task) {
        const qo_task *const found = &scenario->tasks[*task];
        if (strcmp(found->name, name) == 0)
            return QOSOPT_OK;
        nearest = qo_nearest_name(name, (const char *const[]){nearest, found->name}, 2);
    }
    return qo_bad_input(error, (qo_place){0}, "there is no task '%s'\n  Did you mean '%s'?", name,
                        nearest);
}

qosopt_status qosopt_capacity(qosopt_context *context, const qosopt_scenario *scenario,
                              const char *name, qosopt_result **result) {
    size_t task = 0;
    qo_worker worker;
    *result = NULL;
    QO_TRY(find_task(scenario, name, &task, &context->error));
    qosopt_scenario *const floored = qo_scenario_derive(scenario);
    if (!floored)
        return qo_no_memory(&context->error);
    qosopt_status status = qo_require_floor(&floored->tasks[task], &context->error);
    if (status == QOSOPT_OK)
        status = qo_worker_start(context, &worker);
    if (status == QOSOPT_OK) {
        status = qo_find_capacity(&worker, floored, task, result);
        qo_worker_stop(&worker);
    }
    qosopt_scenario_free(floored);
    if (status != QOSOPT_OK) {
        qosopt_result_free(*result);
        *result = NULL;
    }
    return status;
}
