#include "export/export.h"

#include "base/array.h"
#include "base/context.h"
#include "base/unicode.h"
#include "model/platform.h"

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

void qo_export_write_origin(const qo_exporter *exporter, qo_text *text) {
    const char *const name = exporter->result->scenario->name;
    qo_text_printf(text, "# Written by qosopt %s%s", qosopt_version(), *name ? " for \"" : "");
    qo_text_printable(text, name, false);
    qo_text_puts(text, *name ? "\".\n" : ".\n");
}

qosopt_status qo_export_needs_qosopt(const qo_exporter *exporter) {
    if (!exporter->result->scenario->reclaim)
        return QOSOPT_OK;
    return qo_notes_add(&exporter->bundle->notes.warnings, exporter->error,
                        "The scenario asks for `platform.reclaim`, which chrt cannot set, so this "
                        "export calls `qosopt apply`. Install qosopt on the host.");
}

static qosopt_status build(qo_exporter *exporter) {
    static qosopt_status (*const all[QO_SCHEDULERS][QOSOPT_TARGET_KUBERNETES + 1])(
        const qo_exporter *) = {[QO_DEADLINE] = {[QOSOPT_TARGET_CHRT] = qo_export_chrt,
                                                 [QOSOPT_TARGET_SYSTEMD] = qo_export_systemd,
                                                 [QOSOPT_TARGET_OCI] = qo_export_oci,
                                                 [QOSOPT_TARGET_RT_APP] = qo_export_rt_app},
                                [QO_CGROUP] = {[QOSOPT_TARGET_SYSTEMD] = qo_export_systemd,
                                               [QOSOPT_TARGET_OCI] = qo_export_oci,
                                               [QOSOPT_TARGET_DOCKER] = qo_export_docker,
                                               [QOSOPT_TARGET_KUBERNETES] = qo_export_kubernetes}};
    static const char *const mends[] = {
        [QO_DEADLINE] =
            "Export to chrt, systemd, oci or rt-app, or use `platform.scheduler: cgroup`.",
        [QO_CGROUP] = "Export to docker, kubernetes, systemd or oci."};
    qosopt_export *const bundle = exporter->bundle;
    const qosopt_result *const result = exporter->result;
    if ((size_t)bundle->target >= sizeof *all / sizeof **all)
        return qo_bad_input(exporter->error, (qo_place){0}, "there is no target %d",
                            (int)bundle->target);
    const qo_platform *const platform = qo_platform_of(result->scenario);
    qosopt_status (*const writer)(const qo_exporter *) =
        all[result->scenario->scheduler][bundle->target];
    if (!writer)
        return qo_bad_input(exporter->error, (qo_place){0}, "this target cannot set %s\n  %s",
                            platform->mechanism, mends[result->scenario->scheduler]);
    if (platform->pools_cpus && (bundle->host_cpu_count > 0 || bundle->reset_on_fork))
        return qo_bad_input(
            exporter->error, (qo_place){0},
            "host CPUs and reset on fork are only for SCHED_DEADLINE\n  Leave them out.");
    QO_TRY(qo_export_choose(exporter));
    for (size_t i = 0; i < result->reasons.count; i++)
        QO_TRY(
            qo_notes_add(&bundle->notes.refusals, exporter->error, "%s", result->reasons.items[i]));
    if (result->verdict == QOSOPT_INFEASIBLE)
        return QOSOPT_OK;
    QO_TRY(qo_check_kernel(result, &bundle->notes, exporter->error));
    if (platform->pools_cpus)
        QO_TRY(qo_export_check_weights(exporter));
    return bundle->notes.refusals.count > 0 ? QOSOPT_OK : writer(exporter);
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
