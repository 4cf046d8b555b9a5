#include "model/result.h"

#include "base/spelling.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

static const char *copy_name(qo_arena *arena, const qo_task *task, size_t copy) {
    if (!task->numbered)
        return task->name;
    const size_t size = strlen(task->name) + 22;
    char *const name = qo_arena_alloc(arena, size, 1);
    if (name)
        qo_format(name, size, "%s.%zu", task->name, task->first_copy + copy + 1);
    return name;
}

static qosopt_status fill(qosopt_result *result, qo_error *error) {
    const qosopt_scenario *const scenario = result->scenario;
    result->reservations =
        qo_arena_alloc(&result->arena, qo_scenario_copies(scenario), sizeof(qo_reservation));
    result->loads = qo_arena_alloc(&result->arena, (size_t)scenario->cpus, sizeof(qo_cpu_load));
    if (!result->reservations || !result->loads)
        return qo_no_memory(error);
    for (size_t i = 0; i < scenario->task_count; i++) {
        const qo_task *const task = &scenario->tasks[i];
        for (size_t copy = 0; copy < task->count; copy++) {
            const char *const name = copy_name(&result->arena, task, copy);
            if (!name)
                return qo_no_memory(error);
            result->reservations[result->count++] = (qo_reservation){.task = task,
                                                                     .name = name,
                                                                     .solver = task->solver,
                                                                     .exact_probability = NAN,
                                                                     .isolated_miss = NAN,
                                                                     .mean_load = NAN,
                                                                     .freeze = QO_FREEZE_UNKNOWN};
        }
    }
    return QOSOPT_OK;
}

static qosopt_status add_fleet(qosopt_result *result, qo_error *error) {
    result->optimised = true;
    result->fleet = qo_arena_alloc(&result->arena, 1, sizeof(qo_fleet));
    return result->fleet ? QOSOPT_OK : qo_no_memory(error);
}

static qosopt_status make(const qosopt_scenario *scenario, bool is_fleet, qosopt_result **result,
                          qo_error *error) {
    *result = malloc(sizeof **result);
    if (!*result)
        return qo_no_memory(error);
    **result = (qosopt_result){.scenario = qo_scenario_share(scenario),
                               .asked = scenario,
                               .verdict = QOSOPT_FEASIBLE,
                               .value = NAN,
                               .bound = NAN,
                               .relaxation = NAN,
                               .cap = (double)scenario->cap / (double)QO_WHOLE_CPU,
                               .used = NAN,
                               .spare = NAN,
                               .needed = NAN,
                               .price = NAN};
    qosopt_status status = (is_fleet ? add_fleet : fill)(*result, error);
    for (size_t i = 0; status == QOSOPT_OK && i < scenario->warnings.count; i++)
        status = qo_notes_add(&(*result)->warnings, error, "%s", scenario->warnings.items[i]);
    if (status != QOSOPT_OK) {
        qosopt_result_free(*result);
        *result = NULL;
    }
    return status;
}

qosopt_status qo_result_new(const qosopt_scenario *scenario, qosopt_result **result,
                            qo_error *error) {
    return make(scenario, false, result, error);
}

qosopt_status qo_fleet_result_new(const qosopt_scenario *scenario, qosopt_result **result,
                                  qo_error *error) {
    return make(scenario, true, result, error);
}

qosopt_status qo_check_one_machine(const qosopt_result *result, qo_error *error) {
    return result && result->fleet
               ? qo_bad_call(error, "this is for one machine, and the result is of a fleet\n"
                                    "  Give it what qosopt_fleet_machine returns.")
               : QOSOPT_OK;
}

static size_t split_tasks(qosopt_result *result, qo_task *parts) {
    qo_task *end = parts;
    qo_reservation *copy = result->reservations;
    for (size_t i = 0; i < result->scenario->task_count; i++) {
        const qo_task *const whole = &result->scenario->tasks[i];
        const qo_task *last = NULL;
        for (size_t number = 0; number < whole->count; number++, copy++) {
            if (copy->task != last) {
                *end = *(last = copy->task);
                end->count = 0;
                end->numbered = whole->numbered;
                end->first_copy = whole->first_copy + number;
                end++->whole = qo_whole_task(whole);
            }
            end[-1].count++;
            copy->task = &end[-1];
            copy->solver = copy->task->solver;
        }
    }
    return (size_t)(end - parts);
}

qosopt_status qo_pin_choices(qosopt_result *result, qo_error *error) {
    if (!qo_has_open_task(result->scenario))
        return QOSOPT_OK;
    size_t runs = 1;
    for (size_t i = 1; i < result->count; i++)
        runs += result->reservations[i].task != result->reservations[i - 1].task;
    qosopt_scenario *const pinned = qo_scenario_derive(result->scenario);
    qo_task *const parts = pinned ? qo_arena_alloc(&pinned->arena, runs, sizeof *parts) : NULL;
    if (parts)
        qo_scenario_set_tasks(pinned, parts, split_tasks(result, parts));
    qosopt_scenario_free(parts ? result->scenario : pinned);
    result->scenario = parts ? pinned : result->scenario;
    return parts ? QOSOPT_OK : qo_no_memory(error);
}

const qo_task *qo_first_part(const qosopt_result *result, size_t task) {
    const qo_task *part = &result->scenario->tasks[task];
    while (result->asked != result->scenario && part->whole != &result->asked->tasks[task])
        part++;
    return part;
}

static const qo_detail *detail_of(const qosopt_result *result, size_t task, qosopt_detail detail) {
    return task < result->count && (size_t)detail < QO_DETAILS
               ? result->reservations[task].details[detail]
               : NULL;
}

const qosopt_row *qosopt_result_row(const qosopt_result *result, size_t task, qosopt_detail detail,
                                    size_t index) {
    const qo_detail *const found = detail_of(result, task, detail);
    return found && index < found->count ? &found->rows[index] : NULL;
}

const char *qosopt_result_detail_note(const qosopt_result *result, size_t task,
                                      qosopt_detail detail, size_t index) {
    const qo_detail *const found = detail_of(result, task, detail);
    return found && index < found->notes.count ? found->notes.items[index] : NULL;
}

struct qo_detail_sets {
    struct qo_detail_sets *next;
    size_t count;
    qo_details at[];
};

qo_details *qo_result_add_detail_sets(qosopt_result *result, size_t count) {
    struct qo_detail_sets *const added =
        qo_arena_alloc(&result->arena, 1, sizeof *added + count * sizeof(qo_details));
    if (!added)
        return NULL;
    added->next = result->detail_sets;
    added->count = count;
    result->detail_sets = added;
    return added->at;
}

void qosopt_result_free(qosopt_result *result) {
    if (!result)
        return;
    for (struct qo_detail_sets *batch = result->detail_sets; batch; batch = batch->next)
        for (size_t i = 0; i < batch->count; i++)
            qo_details_clear(&batch->at[i]);
    for (size_t i = 0; result->fleet && i < result->fleet->group_count; i++)
        qosopt_result_free(result->fleet->groups[i].result);
    qo_notes_clear(&result->reasons);
    qo_notes_clear(&result->warnings);
    qo_arena_clear(&result->arena);
    qosopt_scenario_free(result->scenario);
    free(result);
}

bool qo_reservation_is_called(const qo_reservation *reservation, const char *name) {
    return strcmp(reservation->name, name) == 0 || strcmp(reservation->task->name, name) == 0;
}

static bool is_safe(char letter) {
    return (letter >= 'a' && letter <= 'z') || (letter >= 'A' && letter <= 'Z') ||
           (letter >= '0' && letter <= '9') || letter == '_' || letter == '.' || letter == '-';
}

/* No name that is kept has two dashes, so the number after them makes a changed name distinct. */
qo_task_id qo_safe_name(const char *name, size_t number) {
    enum {
        LONGEST_NAME = 48
    };
    qo_task_id id = {""};
    size_t length = 0;
    for (; name[length] && length < LONGEST_NAME; length++)
        id.text[length] = (char)(is_safe(name[length]) ? name[length] : '_');
    if (strcmp(id.text, name) != 0 || strstr(name, "--"))
        qo_format(id.text + length, sizeof id.text - length, "--%zu", number);
    return id;
}

qo_task_id qo_id_of(const qosopt_result *result, const qo_reservation *reservation) {
    return qo_safe_name(reservation->name, (size_t)(reservation - result->reservations) + 1);
}

bool qo_result_beats(const qosopt_result *a, const qosopt_result *b) {
    const double sign = a->scenario->objective == QO_MIN_BANDWIDTH ? -1 : 1;
    return !b || b->verdict == QOSOPT_INFEASIBLE ||
           (a->verdict != QOSOPT_INFEASIBLE && sign * a->value > sign * b->value);
}

bool qo_has_known_quality(const qo_reservation *reservation) {
    const qo_task *const task = reservation->task;
    return !task->quality.is_stated || reservation->meets_floor ||
           (reservation->miss <= task->max_miss && reservation->freeze <= task->max_freeze);
}

bool qo_is_on_cliff(const qo_reservation *reservation) {
    return reservation->miss < 1 && reservation->load * 1.05 > 1;
}

qosopt_status qo_check_task_name(const qosopt_result *result, const char *name, qo_error *error) {
    const char *nearest = result->reservations[0].task->name;
    for (size_t i = 0; i < result->count; i++) {
        const qo_reservation *const reservation = &result->reservations[i];
        if (qo_reservation_is_called(reservation, name))
            return QOSOPT_OK;
        nearest = qo_nearest_name(name, (const char *const[]){nearest, reservation->task->name}, 2);
    }
    return qo_bad_call(error, "there is no task '%s'\n  Did you mean '%s'?", name, nearest);
}

const char *qo_verdict_name(qosopt_verdict verdict) {
    static const char *const names[] = {"optimal", "feasible", "infeasible"};
    return names[verdict];
}

qosopt_verdict qosopt_result_verdict(const qosopt_result *result) {
    return result->verdict;
}

size_t qosopt_result_task_count(const qosopt_result *result) {
    return result->count;
}

const char *qosopt_result_task_name(const qosopt_result *result, size_t task) {
    return task < result->count ? result->reservations[task].name : NULL;
}

const char *qosopt_result_task_solver(const qosopt_result *result, size_t task) {
    return task < result->count ? result->reservations[task].solver : NULL;
}

const char *qosopt_result_task_choice(const qosopt_result *result, size_t task) {
    return task < result->count ? result->reservations[task].task->choice : NULL;
}

int qosopt_result_task_cpu(const qosopt_result *result, size_t task) {
    return task < result->count ? result->reservations[task].cpu : -1;
}

const char *qosopt_result_limit(const qosopt_result *result) {
    return result->capacity.limit;
}

const char *qosopt_result_reason(const qosopt_result *result, size_t index) {
    return index < result->reasons.count ? result->reasons.items[index] : NULL;
}

const char *qosopt_result_warning(const qosopt_result *result, size_t index) {
    return index < result->warnings.count ? result->warnings.items[index] : NULL;
}
