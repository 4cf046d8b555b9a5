/* The part of a container's config.json that holds an allocation, as of OCI runtime-spec 1.1. */
#include "export/export.h"
#include "output/json.h"

static void write_process(qo_json *json, const qo_reservation *reservation, bool reset_on_fork,
                          bool reclaim) {
    qo_json_begin_object(json, "process");
    qo_json_begin_object(json, "scheduler");
    qo_json_string(json, "policy", "SCHED_DEADLINE");
    qo_json_integer(json, "runtime", reservation->budget);
    qo_json_integer(json, "deadline", reservation->task->server_period);
    qo_json_integer(json, "period", reservation->task->server_period);
    if (reset_on_fork || reclaim) {
        qo_json_begin_array(json, "flags");
        if (reset_on_fork)
            qo_json_string(json, NULL, "SCHED_FLAG_RESET_ON_FORK");
        if (reclaim)
            qo_json_string(json, NULL, "SCHED_FLAG_RECLAIM");
        qo_json_end_array(json);
    }
    qo_json_end_object(json);
    qo_json_end_object(json);
}

static void write_resources(qo_json *json, const qosopt_scenario *scenario,
                            const qo_export_item *item) {
    const int64_t millicores = qo_export_millicores(item);
    char cpus[16];
    qo_format(cpus, sizeof cpus, "%d", item->host_cpu);
    qo_json_begin_object(json, "linux");
    qo_json_begin_object(json, "resources");
    qo_json_begin_object(json, "cpu");
    if (scenario->scheduler == QO_CGROUP)
        qo_json_integer(json, "shares", qo_cpu_shares(millicores));
    else
        qo_json_string(json, "cpus", cpus);
    if (scenario->limit) {
        qo_json_integer(json, "quota", qo_cpu_quota(millicores));
        qo_json_integer(json, "period", QO_QUOTA_PERIOD / QO_US);
    }
    qo_json_end_object(json);
    qo_json_end_object(json);
    qo_json_end_object(json);
}

qosopt_status qo_export_oci(const qo_exporter *exporter) {
    const qosopt_scenario *const scenario = exporter->result->scenario;
    for (size_t i = 0; i < exporter->count; i++) {
        const qo_export_item *const item = &exporter->items[i];
        qo_text text = {0};
        qo_json json = {.text = &text};
        qo_json_begin_object(&json, NULL);
        qo_json_string(&json, "ociVersion", "1.1.0");
        if (scenario->scheduler == QO_DEADLINE)
            write_process(&json, item->reservation, exporter->bundle->reset_on_fork,
                          scenario->reclaim);
        if (exporter->partitioned || scenario->scheduler == QO_CGROUP)
            write_resources(&json, scenario, item);
        qo_json_begin_object(&json, "annotations");
        qo_json_string(&json, "qosopt.task", item->reservation->name);
        qo_json_end_object(&json);
        qo_json_end_object(&json);
        QO_TRY(qo_export_add_file(exporter, item->id.text, "json", &text));
    }
    if (scenario->scheduler == QO_DEADLINE)
        QO_TRY(qo_notes_add(
            &exporter->bundle->notes.warnings, exporter->error,
            "runc before 1.2 and crun before 1.8.5 ignore this file's scheduler without a word, "
            "and crun 1.19 to 1.24 fails on it. `qosopt check` names the host's versions, and "
            "`chrt -p PID` shows whether a container got SCHED_DEADLINE."));
    if (!exporter->partitioned)
        return QOSOPT_OK;
    return qo_notes_add(&exporter->bundle->notes.warnings, exporter->error,
                        "The kernel refuses a deadline thread on one CPU (EPERM) unless that CPU "
                        "is a cpuset partition. Start each container under a parent cgroup that "
                        "has its CPU in cpuset.cpus and 'root' in cpuset.cpus.partition.");
}
