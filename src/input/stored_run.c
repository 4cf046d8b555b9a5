/* The JSON of an earlier run. Verdicts follow from the counts, so those in the file are not read.
 */
#include "base/context.h"
#include "base/units.h"
#include "input/scenario/values.h"
#include "input/yaml/document.h"
#include "model/result.h"
#include "model/verification.h"

#include <qosopt/verify.h>

#include <limits.h>
#include <math.h>
#include <string.h>

#define RUN_AGAIN "\n  Run `qosopt verify -o FILE.json` with this scenario and the same options."

static qosopt_status require(const qo_node *map, const char *key, qo_node_kind kind,
                             qo_field *field, qo_error *error) {
    *field = (qo_field){key, qo_node_find(map, key), true};
    if (!field->node)
        return qo_bad_input(error, map->place,
                            "`%s` is missing, so this is not the JSON of a run" RUN_AGAIN, key);
    if (field->node->kind != kind)
        return qo_bad_input(error, field->node->place, "`%s` cannot be %s" RUN_AGAIN, key,
                            qo_node_describe(field->node).text);
    return QOSOPT_OK;
}

static qosopt_status read_count(const qo_node *map, const char *key, size_t most, size_t *count,
                                qo_error *error) {
    qo_field field;
    int value = 0;
    QO_TRY(require(map, key, QO_SCALAR, &field, error));
    QO_TRY(qo_read_whole(field, 0, (int)most, &value, error));
    *count = (size_t)value;
    return QOSOPT_OK;
}

static qosopt_status read_number(const qo_node *map, const char *key, double least, double most,
                                 double *number, qo_error *error) {
    qo_field field;
    QO_TRY(require(map, key, QO_SCALAR, &field, error));
    return qo_read_number(field, least, most, number, error);
}

static qosopt_status read_microseconds(const qo_node *map, const char *key, qosopt_time *time,
                                       qo_error *error) {
    double number = 0;
    QO_TRY(read_number(map, key, 0, (double)QO_MAX_TIME / 1000, &number, error));
    *time = llround(number * 1000);
    return QOSOPT_OK;
}

static qosopt_status read_flag(const qo_node *map, const char *key, bool *flag, qo_error *error) {
    qo_field field;
    QO_TRY(require(map, key, QO_SCALAR, &field, error));
    return qo_read_flag(field, flag, error);
}

static qo_field optional(const qo_node *map, const char *key) {
    return (qo_field){key, qo_node_find(map, key), true};
}

static qosopt_status keep_text(qo_field field, qo_arena *arena, const char **text,
                               qo_error *error) {
    QO_TRY(qo_read_text(field, text, error));
    *text = qo_arena_copy(arena, *text);
    return *text ? QOSOPT_OK : qo_no_memory(error);
}

static qosopt_status check_task(const qo_node *map, const qo_reservation *held,
                                const char *fingerprint, qo_error *error) {
    qo_field field;
    qosopt_time budget = 0;
    qosopt_time period = 0;
    QO_TRY(require(map, "name", QO_SCALAR, &field, error));
    if (strcmp(field.node->text, held->name) != 0)
        return qo_bad_input(error, field.node->place,
                            "the run had task %s where the scenario has '%s'" RUN_AGAIN,
                            qo_node_describe(field.node).text, held->name);
    QO_TRY(read_microseconds(map, "budget_us", &budget, error));
    QO_TRY(read_microseconds(map, "server_period_us", &period, error));
    if (budget != held->budget || period != held->task->server_period)
        return qo_bad_input(
            error, map->place, "the run gave task '%s' %s every %s, not %s every %s" RUN_AGAIN,
            held->name, qo_show_time(budget).text, qo_show_time(period).text,
            qo_show_time(held->budget).text, qo_show_time(held->task->server_period).text);
    QO_TRY(require(map, "fingerprint", QO_SCALAR, &field, error));
    if (strcmp(field.node->text, fingerprint) != 0)
        return qo_bad_input(error, field.node->place,
                            "the run gave task '%s' other execution times, releases or deadlines "
                            "than the scenario does" RUN_AGAIN,
                            held->name);
    return QOSOPT_OK;
}

static qosopt_status read_decoded(const qo_node *map, const qo_reservation *held, qo_trial *trial,
                                  qo_error *error) {
    qo_decoded_trial *const decoded = &trial->decoded;
    *decoded = (qo_decoded_trial){.slowdown = NAN, .scale = NAN};
    qo_trial_set_promise(trial, held);
    QO_TRY(read_number(map, "psnr_db", -1000, 1000, &decoded->psnr, error));
    QO_TRY(read_count(map, "jobs_past_max_freeze", trial->jobs, &decoded->long_freezes, error));
    QO_TRY(qo_read_number(optional(map, "slowdown"), 0, 1e15, &decoded->slowdown, error));
    QO_TRY(qo_read_number(optional(map, "scale"), 0, 1e15, &decoded->scale, error));
    if (qo_node_find(map, "least_budget_us"))
        QO_TRY(read_microseconds(map, "least_budget_us", &decoded->least_budget, error));
    return QOSOPT_OK;
}

static qosopt_status read_unreserved(const qo_node *map, qo_trial *trial, qo_error *error) {
    qo_unreserved_trial *const unreserved = &trial->unreserved;
    QO_TRY(read_count(map, "unreserved_jobs", INT_MAX, &unreserved->jobs, error));
    QO_TRY(read_count(map, "unreserved_missed", unreserved->jobs, &unreserved->missed, error));
    QO_TRY(
        read_microseconds(map, "unreserved_longest_freeze_us", &unreserved->longest_freeze, error));
    return trial->is_decoded
               ? read_number(map, "unreserved_psnr_db", -1000, 1000, &unreserved->psnr, error)
               : QOSOPT_OK;
}

static qosopt_status read_trial(const qo_node *map, const qo_reservation *held, qo_trial *trial,
                                qo_error *error) {
    QO_TRY(read_count(map, "jobs", INT_MAX, &trial->jobs, error));
    QO_TRY(read_count(map, "missed", trial->jobs, &trial->missed, error));
    QO_TRY(read_count(map, "predicted", trial->jobs, &trial->predicted, error));
    QO_TRY(read_number(map, "miss_rate_low", 0, 1, &trial->low, error));
    QO_TRY(read_number(map, "miss_rate_high", trial->low, 1, &trial->high, error));
    trial->longest_freeze = QO_FREEZE_UNKNOWN;
    if (qo_node_find(map, "longest_freeze_us"))
        QO_TRY(read_microseconds(map, "longest_freeze_us", &trial->longest_freeze, error));
    QO_TRY(qo_read_flag(optional(map, "decoded"), &trial->is_decoded, error));
    if (trial->is_decoded)
        QO_TRY(read_decoded(map, held, trial, error));
    trial->finding = qo_trial_finding(trial);
    return QOSOPT_OK;
}

static qosopt_status read_trials(const qo_node *map, qosopt_result *result, qo_verification *run,
                                 qo_error *error) {
    qo_field tasks;
    QO_TRY(require(map, "tasks", QO_LIST, &tasks, error));
    if (tasks.node->count != result->count)
        return qo_bad_input(error, tasks.node->place,
                            "the run had %zu task%s, and the scenario has %zu" RUN_AGAIN,
                            tasks.node->count, tasks.node->count == 1 ? "" : "s", result->count);
    run->trials = qo_arena_alloc(&result->arena, result->count, sizeof *run->trials);
    if (!run->trials)
        return qo_no_memory(error);
    qo_fingerprint_trials(result, run->trials);
    for (size_t i = 0; i < result->count; i++) {
        const qo_reservation *const held = &result->reservations[i];
        QO_TRY(check_task(tasks.node->entries[i].value, held, run->trials[i].fingerprint, error));
        QO_TRY(read_trial(tasks.node->entries[i].value, held, &run->trials[i], error));
        run->has_unreserved = qo_node_find(tasks.node->entries[0].value, "unreserved_jobs") != NULL;
        if (run->has_unreserved)
            QO_TRY(read_unreserved(tasks.node->entries[i].value, &run->trials[i], error));
    }
    run->finding = qo_overall_finding(run->trials, result->count);
    return QOSOPT_OK;
}

static qosopt_status read_notes(const qo_node *map, qo_arena *arena, qo_verification *run,
                                qo_error *error) {
    qo_field list;
    QO_TRY(require(map, "notes", QO_LIST, &list, error));
    const char **const notes = qo_arena_alloc(arena, list.node->count, sizeof *notes);
    if (!notes)
        return qo_no_memory(error);
    for (size_t i = 0; i < list.node->count; i++)
        QO_TRY(keep_text((qo_field){"notes", list.node->entries[i].value, true}, arena, &notes[i],
                         error));
    run->notes = notes;
    run->note_count = list.node->count;
    return QOSOPT_OK;
}

static qosopt_status read_host(const qo_node *map, qo_arena *arena, qo_verification *run,
                               qo_error *error) {
    qo_field field;
    QO_TRY(require(map, "kernel", QO_SCALAR, &field, error));
    QO_TRY(keep_text(field, arena, &run->kernel, error));
    QO_TRY(require(map, "machine", QO_SCALAR, &field, error));
    QO_TRY(keep_text(field, arena, &run->machine, error));
    QO_TRY(require(map, "host_cpus", QO_SCALAR, &field, error));
    return qo_read_whole(field, 1, INT_MAX, &run->host_cpus, error);
}

static qosopt_status read_run(const qo_node *root, qosopt_result *result, qo_error *error) {
    qo_field field;
    QO_TRY(require(root, "verification", QO_MAP, &field, error));
    const qo_node *const map = field.node;
    qo_verification *const run = qo_arena_alloc(&result->arena, 1, sizeof *run);
    if (!run)
        return qo_no_memory(error);
    QO_TRY(read_trials(map, result, run, error));
    QO_TRY(read_microseconds(map, "duration_us", &run->duration, error));
    QO_TRY(read_flag(map, "interrupted", &run->interrupted, error));
    QO_TRY(read_flag(map, "placement_enforced", &run->placement_enforced, error));
    QO_TRY(read_host(map, &result->arena, run, error));
    QO_TRY(qo_read_whole(optional(map, "busy_threads"), 0, INT_MAX, &run->busy_threads, error));
    QO_TRY(read_notes(map, &result->arena, run, error));
    run->placement_enforced = run->placement_enforced && qo_placement_holds(result, run->host_cpus);
    result->verification = run;
    return QOSOPT_OK;
}

qosopt_status qosopt_result_read_verification(qosopt_context *context, qosopt_result *result,
                                              const char *path) {
    qosopt_document *document = NULL;
    QO_TRY(qo_check_one_machine(result, &context->error));
    QO_TRY(qo_document_read(path, (qo_place){0}, &document, &context->error));
    const qosopt_status status = read_run(document->root, result, &context->error);
    qosopt_document_free(document);
    return status;
}
