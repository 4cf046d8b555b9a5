/* Which reservations to export, under what names, and on which of the host's CPUs. */
#include "export/export.h"

#include <stdlib.h>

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
        return qo_bad_input(exporter->error, (qo_place){0},
                            "'%s' is on the scenario's CPU %d, and the list of host CPUs has only "
                            "%zu\n  Name one for each of the scenario's %d CPUs.",
                            item->reservation->name, cpu, bundle->host_cpu_count,
                            exporter->result->scenario->cpus);
    item->host_cpu = bundle->host_cpu_count > 0 ? bundle->host_cpus[cpu] : cpu + 1;
    return QOSOPT_OK;
}

qosopt_status qo_export_choose(qo_exporter *exporter) {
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
