#include "export/export.h"

#include "base/array.h"
#include "base/context.h"
#include "base/unicode.h"

#include <inttypes.h>
#include <stdlib.h>

qosopt_export *qosopt_export_new(qosopt_target target) {
    qosopt_export *const bundle = malloc(sizeof *bundle);
    if (bundle)
        *bundle = (qosopt_export){.target = target, .seconds = 10};
    return bundle;
}

static void forget_build(qosopt_export *bundle) {
    while (bundle->file_count > 0)
        free(bundle->files[--bundle->file_count].text);
    qo_kernel_check_clear(&bundle->notes);
}

void qosopt_export_free(qosopt_export *bundle) {
    if (!bundle)
        return;
    forget_build(bundle);
    free(bundle->files);
    free(bundle->host_cpus);
    free((void *)bundle->tasks.at);
    free((void *)bundle->command.at);
    qo_arena_clear(&bundle->arena);
    free(bundle);
}

enum {
    LAST_HOST_CPU = 8191, /* the most that Linux can be built for */
    MOST_SECONDS = 86400,
    SLOWEST_LOOP = 1000000
};

qosopt_status qosopt_export_set_text(qosopt_context *context, qosopt_export *bundle,
                                     qosopt_export_setting setting, const char *text) {
    if (setting == QOSOPT_EXPORT_WORKLOAD)
        return (bundle->workload = qo_arena_copy(&bundle->arena, text))
                   ? QOSOPT_OK
                   : qo_no_memory(&context->error);
    if (setting != QOSOPT_EXPORT_TASK && setting != QOSOPT_EXPORT_WORD)
        return qo_bad_call(&context->error, "export setting %d takes no text", (int)setting);
    qo_words *const words = setting == QOSOPT_EXPORT_TASK ? &bundle->tasks : &bundle->command;
    const char *const copy = qo_arena_copy(&bundle->arena, text);
    if (!copy ||
        !qo_reserve((void *)&words->at, &words->capacity, words->count + 1, sizeof *words->at))
        return qo_no_memory(&context->error);
    words->at[words->count++] = copy;
    return QOSOPT_OK;
}

static qosopt_status check_range(const char *what, int64_t number, int64_t least, int64_t most,
                                 qo_error *error) {
    if (number >= least && number <= most)
        return QOSOPT_OK;
    return qo_bad_call(error, "%s must be from %" PRId64 " to %" PRId64 ", not %" PRId64, what,
                       least, most, number);
}

static qosopt_status add_host_cpu(qosopt_export *bundle, int64_t cpu, qo_error *error) {
    QO_TRY(check_range("a host CPU", cpu, 0, LAST_HOST_CPU, error));
    for (size_t i = 0; i < bundle->host_cpu_count; i++)
        if (bundle->host_cpus[i] == cpu)
            return qo_bad_call(error,
                               "host CPU %" PRId64 " is named twice\n"
                               "  Each of the scenario's CPUs needs one of its own.",
                               cpu);
    if (!qo_reserve((void *)&bundle->host_cpus, &bundle->host_cpu_capacity,
                    bundle->host_cpu_count + 1, sizeof *bundle->host_cpus))
        return qo_no_memory(error);
    bundle->host_cpus[bundle->host_cpu_count++] = (int)cpu;
    return QOSOPT_OK;
}

qosopt_status qosopt_export_set_number(qosopt_context *context, qosopt_export *bundle,
                                       qosopt_export_setting setting, int64_t number) {
    qo_error *const error = &context->error;
    switch (setting) {
    case QOSOPT_EXPORT_HOST_CPU:
        return add_host_cpu(bundle, number, error);
    case QOSOPT_EXPORT_RESET_ON_FORK:
        bundle->reset_on_fork = number != 0;
        return QOSOPT_OK;
    case QOSOPT_EXPORT_REPLICAS:
        bundle->replicas = number != 0;
        return QOSOPT_OK;
    case QOSOPT_EXPORT_NO_PARENT:
        bundle->no_parent = number != 0;
        return QOSOPT_OK;
    case QOSOPT_EXPORT_SECONDS:
        QO_TRY(check_range("the duration in seconds", number, 1, MOST_SECONDS, error));
        bundle->seconds = number;
        return QOSOPT_OK;
    case QOSOPT_EXPORT_CALIBRATION:
        QO_TRY(check_range("the calibration", number, 1, SLOWEST_LOOP, error));
        bundle->calibration = number;
        return QOSOPT_OK;
    default:
        return qo_bad_call(error, "export setting %d takes no number", (int)setting);
    }
}

qosopt_status qo_export_add_file(const qo_exporter *exporter, const char *id, const char *extension,
                                 qo_text *text) {
    qosopt_export *const bundle = exporter->bundle;
    if (!qo_reserve((void *)&bundle->files, &bundle->file_capacity, bundle->file_count + 1,
                    sizeof *bundle->files)) {
        qo_text_clear(text);
        return qo_no_memory(exporter->error);
    }
    qo_export_file *const file = &bundle->files[bundle->file_count];
    qo_format(file->name, sizeof file->name, "qosopt-%s.%s", id, extension);
    QO_TRY(qo_text_finish(text, &file->text, exporter->error));
    bundle->file_count++;
    return QOSOPT_OK;
}

size_t qo_count_like_items(const qo_exporter *exporter, size_t first) {
    const qo_export_item *const items = exporter->items;
    size_t end = first + 1;
    while (end < exporter->count && items[end].reservation->task == items[first].reservation->task)
        end++;
    return end - first;
}

void qo_export_write_origin(const qo_exporter *exporter, qo_text *text) {
    const char *const name = exporter->result->scenario->name;
    qo_text_printf(text, "# Written by qosopt %s%s", qosopt_version(), *name ? " for \"" : "");
    qo_text_printable(text, name, false);
    qo_text_puts(text, *name ? "\".\n" : ".\n");
}

static bool is_wanted(const qo_words *wanted, const qo_reservation *reservation) {
    for (size_t i = 0; i < wanted->count; i++)
        if (qo_reservation_is_called(reservation, wanted->at[i]))
            return true;
    return wanted->count == 0;
}

/* By default the host keeps CPU 0, which has work that cannot be moved on many machines. */
static qosopt_status choose_host_cpu(const qo_exporter *exporter, qo_export_item *item) {
    const qosopt_export *const bundle = exporter->bundle;
    const int cpu = item->reservation->cpu;
    if (bundle->host_cpu_count > 0 && (size_t)cpu >= bundle->host_cpu_count)
        return qo_bad_call(exporter->error,
                           "'%s' is on the scenario's CPU %d, and the list of host CPUs has only "
                           "%zu\n  Name one for each of the scenario's %d CPUs.",
                           item->reservation->name, cpu, bundle->host_cpu_count,
                           exporter->result->scenario->cpus);
    item->host_cpu = bundle->host_cpu_count > 0 ? bundle->host_cpus[cpu] : cpu + 1;
    return QOSOPT_OK;
}

static qosopt_status choose_items(qo_exporter *exporter) {
    const qosopt_result *const result = exporter->result;
    const qo_words *const wanted = &exporter->bundle->tasks;
    for (size_t i = 0; i < wanted->count; i++)
        QO_TRY(qo_check_task_name(result, wanted->at[i], exporter->error));

    /* What fits on one CPU also meets its deadlines under global EDF on several. */
    exporter->partitioned = (result->cpus_used > 1 && result->scenario->cpus > 1) ||
                            exporter->bundle->host_cpu_count > 0;
    exporter->items = calloc(result->count, sizeof *exporter->items);
    if (!exporter->items)
        return qo_no_memory(exporter->error);
    for (size_t i = 0; i < result->count; i++) {
        if (!is_wanted(wanted, &result->reservations[i]))
            continue;
        qo_export_item *const item = &exporter->items[exporter->count++];
        *item = (qo_export_item){.reservation = &result->reservations[i], .index = i};
        item->id = qo_id_of(result, item->reservation);
        QO_TRY(choose_host_cpu(exporter, item));
    }
    return QOSOPT_OK;
}

static qosopt_status build(qo_exporter *exporter) {
    qosopt_export *const bundle = exporter->bundle;
    const qosopt_result *const result = exporter->result;
    const qo_platform *const platform = result->scenario->platform;
    const qo_export_operations *const operations = platform->export;
    QO_TRY(qo_check_one_machine(result, exporter->error));
    if ((size_t)bundle->target >= QO_TARGETS)
        return qo_bad_call(exporter->error, "there is no target %d", (int)bundle->target);
    if (!operations->write[bundle->target])
        return qo_bad_call(exporter->error, "this target cannot set %s\n  %s", platform->mechanism,
                           operations->other_targets);
    if (operations->check_settings)
        QO_TRY(operations->check_settings(bundle, exporter->error));
    QO_TRY(choose_items(exporter));
    for (size_t i = 0; i < result->reasons.count; i++)
        QO_TRY(
            qo_notes_add(&bundle->notes.refusals, exporter->error, "%s", result->reasons.items[i]));
    if (result->verdict == QOSOPT_INFEASIBLE)
        return QOSOPT_OK;
    QO_TRY(qo_check_kernel(result, &bundle->notes, exporter->error));
    return bundle->notes.refusals.count > 0 ? QOSOPT_OK
                                            : operations->write[bundle->target](exporter);
}

qosopt_status qosopt_export_build(qosopt_context *context, qosopt_export *bundle,
                                  const qosopt_result *result) {
    qo_exporter exporter = {.bundle = bundle, .result = result, .error = &context->error};
    forget_build(bundle);
    const qosopt_status status = build(&exporter);
    free(exporter.items);
    if (status != QOSOPT_OK)
        forget_build(bundle);
    return status;
}

size_t qosopt_export_file_count(const qosopt_export *bundle) {
    return bundle->file_count;
}

const char *qosopt_export_file_name(const qosopt_export *bundle, size_t file) {
    return file < bundle->file_count ? bundle->files[file].name : NULL;
}

const char *qosopt_export_file_text(const qosopt_export *bundle, size_t file) {
    return file < bundle->file_count ? bundle->files[file].text : NULL;
}

const char *qosopt_export_refusal(const qosopt_export *bundle, size_t index) {
    return index < bundle->notes.refusals.count ? bundle->notes.refusals.items[index] : NULL;
}

const char *qosopt_export_warning(const qosopt_export *bundle, size_t index) {
    return index < bundle->notes.warnings.count ? bundle->notes.warnings.items[index] : NULL;
}
