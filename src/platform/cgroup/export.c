/* Shares as systemd units, in OCI configurations, for Compose and for Kubernetes. */
#include "platform/cgroup/cgroup.h"

#include <inttypes.h>
#include <math.h>
#include <string.h>

typedef int64_t (*share_value)(const qosopt_scenario *scenario, int64_t millicores);

/* How a container runtime turns a share into a weight. The formulas are those of runc, crun and the
 * kubelet. Beside busy neighbours, a task gets the pool times its weight over the sum of weights.
 */
typedef struct rule {
    const char *name;
    double (*weight)(double shares);
} rule;

static double unchanged(double shares) {
    return shares;
}

static double linear(double shares) {
    return 1 + floor((shares - QO_LEAST_SHARES) * (QO_MOST_WEIGHT - 1) /
                     (QO_MOST_SHARES - QO_LEAST_SHARES));
}

static double quadratic(double shares) {
    const double bits = log2(shares);
    return ceil(pow(10, (bits * bits + 125 * bits) / 612 - 7.0 / 34) - 1e-9);
}

static const rule RULES[] = {
    {"cgroup v1", unchanged},
    {"cgroup v2 with runc before 1.3.2 or crun before 1.23, which turn shares into coarse weights",
     linear},
    {"cgroup v2 with runc from 1.3.2 or crun from 1.23, whose weights are not in proportion to "
     "shares",
     quadratic}};

/* `value` is what the export writes for some millicores, and the rule makes a weight of. */
static qosopt_status check_rule(const qo_exporter *exporter, share_value value, const rule *by) {
    const qosopt_result *const result = exporter->result;
    const int64_t left = qo_millicores_left(result);
    double total = left > 0 ? by->weight((double)value(result->scenario, left)) : 0;
    const qo_reservation *worst = result->reservations;
    double least = INFINITY;
    for (const qo_reservation *at = worst; at < result->reservations + result->count; at++) {
        const int64_t millicores = qo_millicores(at->task, at->budget);
        const double weight = by->weight((double)value(result->scenario, millicores));
        total += weight;
        if (weight / (double)millicores < least) {
            least = weight / (double)millicores;
            worst = at;
        }
    }
    /* A loss of under 1% is within what the lag allows for. */
    const double kept = least * result->scenario->width * QO_MILLICORES / total;
    if (kept >= 0.99)
        return QOSOPT_OK;
    const int64_t millicores = qo_millicores(worst->task, worst->budget);
    return qo_export_warn(
        exporter,
        "Under %s, '%s' gets only %.0f of its %" PRId64
        " millicores when every neighbour is busy. On such a host leave out the neighbours, lower "
        "platform.bandwidth, or set the weights with systemd or `qosopt apply`.",
        by->name, worst->name, floor(kept * (double)millicores), millicores);
}

/* Names the rules that would leave a task less than its share, then what the neighbours may have,
 * and then `remark`. */
static qosopt_status check_container_weights(const qo_exporter *exporter, share_value shares,
                                             const char *remark) {
    for (size_t i = 0; i < sizeof RULES / sizeof *RULES; i++)
        QO_TRY(check_rule(exporter, shares, &RULES[i]));
    return qo_export_warn(exporter,
                          "The other busy containers beside these may have at most %" PRId64
                          " millicores between them%s.%s",
                          qo_millicores_left(exporter->result),
                          exporter->result->scenario->pooled
                              ? ", as a limit, because a pool counts on all the rest"
                              : "",
                          remark);
}

static void write_share(qo_text *text, const qo_exporter *exporter, const qo_export_item *item) {
    const qosopt_scenario *const scenario = exporter->result->scenario;
    const int64_t millicores = qo_share_of(item->reservation);
    const int64_t permille = qo_cpu_quota(millicores) * QO_MILLICORES / (QO_QUOTA_PERIOD / QO_US);
    qo_text_printf(
        text,
        "# Weights count only among the units of one slice.\nSlice=qosopt.slice\nCPUWeight=%" PRId64
        "\n",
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
    QO_TRY(check_rule(exporter, qo_cpu_weight, &(rule){"systemd's whole weights", unchanged}));
    QO_TRY(qo_export_warn(
        exporter,
        "The units share qosopt.slice, which competes with system.slice and user.slice. Give "
        "it the CPUs first with `systemctl set-property qosopt.slice CPUWeight=10000`."));
    return qo_export_units(exporter, &(qo_unit_lines){write_share, write_start, ""});
}

static int64_t runtime_shares(const qosopt_scenario *scenario, int64_t millicores) {
    (void)scenario;
    return qo_cpu_shares(millicores);
}

static qosopt_status check_runtimes(const qo_exporter *exporter) {
    return check_container_weights(exporter, runtime_shares,
                                   " One that sets no shares counts as 1000.");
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
    QO_TRY(check_runtimes(exporter));
    return qo_export_oci(exporter, write_resources);
}

/* A Compose file to merge with the user's own, and the same settings as flags of `docker run`. */
static qosopt_status export_docker(const qo_exporter *exporter) {
    QO_TRY(check_runtimes(exporter));
    const bool limit = exporter->result->scenario->limit;
    const int64_t period = QO_QUOTA_PERIOD / QO_US;
    qo_text text = {0};
    qo_export_write_origin(exporter, &text);
    qo_text_puts(&text, "# Save it as compose.override.yaml, beside a compose.yaml that gives each "
                        "of these\n# services its image and command. Without Compose, use the "
                        "flags in the comments.\nservices:\n");
    for (size_t i = 0; i < exporter->count; i++) {
        const int64_t millicores = qo_share_of(exporter->items[i].reservation);
        const int64_t shares = qo_cpu_shares(millicores);
        const int64_t quota = qo_cpu_quota(millicores);
        qo_text_printf(&text, "  \"%s\":\n    # docker run --cpu-shares %" PRId64,
                       exporter->items[i].id.text, shares);
        if (limit)
            qo_text_printf(&text, " --cpu-period %" PRId64 " --cpu-quota %" PRId64, period, quota);
        const char *const choice = exporter->items[i].reservation->task->choice;
        if (choice) {
            qo_text_puts(&text, " --env " QO_CHOICE_VARIABLE "=");
            qo_export_shell_word(&text, choice);
            qo_text_puts(&text, "\n    environment:\n      " QO_CHOICE_VARIABLE ": ");
            qo_export_yaml_word(&text, choice);
        }
        qo_text_printf(&text, "\n    cpu_shares: %" PRId64 "\n", shares);
        if (limit)
            qo_text_printf(&text, "    cpu_period: %" PRId64 "\n    cpu_quota: %" PRId64 "\n",
                           period, quota);
    }
    return qo_export_add_file(exporter, "compose", "yaml", &text);
}

/* A container's name is a DNS label. One that is already taken gets the task's number. NULL when
 * out of memory. */
static const char *name_for(const qo_export_item *item, qo_index *taken, qo_arena *arena) {
    static const char allowed[] = "abcdefghijklmnopqrstuvwxyz0123456789";
    char name[64] = "task";
    size_t length = 0;
    for (const char *at = item->reservation->name; *at && length < 48; at++) {
        const char letter = (char)(*at >= 'A' && *at <= 'Z' ? *at - 'A' + 'a'
                                   : strchr(allowed, *at)   ? *at
                                                            : '-');
        if (letter != '-' || (length > 0 && name[length - 1] != '-'))
            name[length++] = letter;
    }
    length = length == 0 ? strlen(name) : length - (name[length - 1] == '-');
    name[length] = '\0';
    if (qo_index_find(taken, name, length))
        qo_format(name + length, sizeof name - length, "--%zu", item->index + 1);
    const char *const kept = qo_arena_copy(arena, name);
    const void **const slot = kept ? qo_index_slot(taken, kept, strlen(kept)) : NULL;
    return slot ? (*slot = kept) : NULL;
}

/* The kubelet rounds down. */
static int64_t kubelet_shares(const qosopt_scenario *scenario, int64_t millicores) {
    (void)scenario;
    return (int64_t)fmin(fmax(floor((double)millicores * 1.024), QO_LEAST_SHARES), QO_MOST_SHARES);
}

/* The `resources` of each task's container, in the shape of a pod's `spec`. */
static qosopt_status export_kubernetes(const qo_exporter *exporter) {
    QO_TRY(check_container_weights(exporter, kubelet_shares, ""));
    qo_text text = {0};
    qo_index taken = {0};
    qo_arena arena = {0};
    qo_export_write_origin(exporter, &text);
    qo_text_puts(&text, "# Give each task's container these resources, in one pod or in a pod "
                        "each.\nspec:\n  containers:\n");
    for (size_t i = 0; i < exporter->count; i++) {
        const int64_t millicores = qo_share_of(exporter->items[i].reservation);
        const char *const name = name_for(&exporter->items[i], &taken, &arena);
        text.failed |= !name;
        qo_text_printf(
            &text,
            "    - name: \"%s\"\n      resources:\n        requests:\n          cpu: %" PRId64
            "m\n",
            name ? name : "", millicores);
        if (exporter->result->scenario->limit)
            qo_text_printf(&text, "        limits:\n          cpu: %" PRId64 "m\n", millicores);
        if (exporter->items[i].reservation->task->choice) {
            qo_text_puts(&text,
                         "      env:\n        - name: " QO_CHOICE_VARIABLE "\n          value: ");
            qo_export_yaml_word(&text, exporter->items[i].reservation->task->choice);
            qo_text_puts(&text, "\n");
        }
    }
    qo_index_clear(&taken);
    qo_arena_clear(&arena);
    return qo_export_add_file(exporter, "resources", "yaml", &text);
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
              [QOSOPT_TARGET_DOCKER] = export_docker,
              [QOSOPT_TARGET_KUBERNETES] = export_kubernetes},
    .other_targets = "Export to docker, kubernetes, systemd or oci.",
    .check_settings = check_settings};
