/* Shares as systemd units and in OCI configurations. */
#include "base/cleanup.h"
#include "platform/cgroup/weights.h"

#include <inttypes.h>

qosopt_status qo_warn_of_neighbours(const qo_exporter *exporter, const char *what) {
    return qo_export_warn(
        exporter,
        "The other busy %s beside these may have at most %" PRId64 " millicores between them%s.",
        what, qo_millicores_left(exporter->result),
        exporter->result->scenario->pooled ? ", as a limit, because a pool counts on all the rest"
                                           : "");
}

static void write_share(qo_text *text, const qo_exporter *exporter, const qo_export_item *item) {
    const qosopt_scenario *const scenario = exporter->result->scenario;
    const int64_t millicores = qo_share_of(item->reservation);
    const int64_t permille = qo_cpu_quota(millicores) * QO_MILLICORES / (QO_QUOTA_PERIOD / QO_US);
    qo_text_printf(text,
                   "# Weights count only among the units of one slice.\nSlice=" QO_SLICE
                   "\nCPUWeight=%" PRId64 "\n",
                   qo_cpu_weight(scenario, millicores));
    if (scenario->limit)
        qo_text_printf(text, "CPUQuota=%" PRId64 ".%" PRId64 "%%\nCPUQuotaPeriodSec=%s\n",
                       permille / 10, permille % 10, qo_show_time(QO_QUOTA_PERIOD).text);
}

static void write_start(qo_text *text, const qo_exporter *exporter, const qo_export_item *item) {
    (void)exporter;
    (void)item;
    qo_text_puts(text, "ExecStart=env --");
}

static qosopt_status export_units(const qo_exporter *exporter) {
    QO_CLEARED_BY(qo_cgroup_tree_clear) qo_cgroup_tree tree = {0};
    int64_t weight = 0;
    QO_TRY(qo_tree_of_tasks(exporter, false, &tree));
    tree.by_systemd = true;
    QO_TRY(qo_weigh_slice(&tree, QO_SLICE, &weight));
    return qo_export_units(exporter, &(qo_unit_lines){write_share, write_start, ""});
}

static void write_resources(qo_json *json, const qo_exporter *exporter,
                            const qo_export_item *item) {
    const int64_t millicores = qo_share_of(item->reservation);
    qo_oci_begin_cpu(json);
    qo_json_integer(json, "shares", qo_cpu_shares(millicores));
    if (exporter->result->scenario->limit) {
        qo_json_integer(json, "quota", qo_cpu_quota(millicores));
        qo_json_integer(json, "period", QO_QUOTA_PERIOD / QO_US);
    }
    qo_oci_end_cpu(json);
}

static qosopt_status export_oci(const qo_exporter *exporter) {
    QO_CLEARED_BY(qo_cgroup_tree_clear) qo_cgroup_tree tree = {0};
    QO_TRY(qo_tree_of_tasks(exporter, false, &tree));
    QO_TRY(qo_warn_of_neighbours(exporter, "containers"));
    tree.neighbours = QO_SMALL_NEIGHBOURS;
    QO_TRY(qo_warn_of_losses(&tree, 1, "If those have 100 millicores each",
                             "Give the tasks a parent cgroup of their own."));
    tree.neighbours = QO_DEFAULT_NEIGHBOUR;
    QO_TRY(qo_warn_of_losses(&tree, 1, "Beside one busy container that sets no shares",
                             "Give every container its shares."));
    return qo_export_oci(exporter, write_resources);
}

static qosopt_status check_settings(const qosopt_export *bundle, qo_error *error) {
    if (bundle->host_cpu_count == 0 && !bundle->reset_on_fork)
        return QOSOPT_OK;
    return qo_bad_input(
        error, (qo_place){0},
        "host CPUs and reset on fork are only for SCHED_DEADLINE\n  Leave them out.");
}

const qo_export_operations qo_cgroup_export = {
    .write = {[QOSOPT_TARGET_SYSTEMD] = export_units,
              [QOSOPT_TARGET_OCI] = export_oci,
              [QOSOPT_TARGET_DOCKER] = qo_export_compose,
              [QOSOPT_TARGET_PODMAN] = qo_export_compose,
              [QOSOPT_TARGET_KUBERNETES] = qo_export_kubernetes},
    .other_targets = "Export to docker, podman, kubernetes, systemd or oci.",
    .check_settings = check_settings};
