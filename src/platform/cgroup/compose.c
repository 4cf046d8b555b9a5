/* A Compose file to merge with the user's own, and the same settings as flags of `docker run`.
 * podman-compose reads neither `cgroup_parent` nor `cpu_quota`, and Docker refuses `cpus` beside a
 * quota, so each has a file of its own. */
#include "base/cleanup.h"
#include "base/number.h"
#include "platform/cgroup/weights.h"

#include <inttypes.h>
#include <string.h>

enum {
    NAME_SIZE = 128
};

static bool is_podman(const qo_exporter *exporter) {
    return exporter->bundle->target == QOSOPT_TARGET_PODMAN;
}

static bool sets_parent(const qo_exporter *exporter) {
    return !is_podman(exporter) && !exporter->bundle->no_parent;
}

static bool is_split(const qosopt_scenario *scenario, const qo_task *task) {
    return task->first_copy > 0 ||
           (task + 1 < scenario->tasks + scenario->task_count && task[1].first_copy > 0);
}

static void name_service(const qosopt_scenario *scenario, const qo_task *task, char *name) {
    const bool split = is_split(scenario, task);
    qo_format(name, NAME_SIZE, "%s%s%s", task->name, split ? "-" : "", split ? task->choice : "");
}

/* Replicas are alike, so each choice that the copies got is a service. If another task's service
 * has that name too, a `--` in it earns it a number. */
static qo_task_id service_of(const qo_exporter *exporter, const qo_export_item *item) {
    const qo_task *const task = item->reservation->task;
    if (!exporter->bundle->replicas)
        return item->id;
    const qosopt_scenario *const scenario = exporter->result->scenario;
    char name[NAME_SIZE];
    char other[NAME_SIZE];
    name_service(scenario, task, name);
    for (size_t i = 0; is_split(scenario, task) && i < scenario->task_count; i++) {
        name_service(scenario, &scenario->tasks[i], other);
        if (&scenario->tasks[i] != task && strcmp(name, other) == 0)
            qo_format(name, sizeof name, "%s--%s", task->name, task->choice);
    }
    return qo_safe_name(name, item->index + 1);
}

static void write_service(qo_text *text, const qo_exporter *exporter, const qo_export_item *item,
                          size_t replicas) {
    const bool limit = exporter->result->scenario->limit;
    const char *const choice = item->reservation->task->choice;
    const int64_t millicores = exporter->bundle->replicas
                                   ? qo_replica_share(exporter->result, item->reservation)
                                   : qo_share_of(item->reservation);
    const int64_t period = QO_QUOTA_PERIOD / QO_US;
    const int64_t quota = qo_cpu_quota(millicores);
    qo_text_printf(text, "  \"%s\":\n    # %s run%s --cpu-shares %" PRId64,
                   service_of(exporter, item).text, is_podman(exporter) ? "podman" : "docker",
                   sets_parent(exporter) ? " --cgroup-parent " QO_SLICE : "",
                   qo_cpu_shares(millicores));
    if (limit)
        qo_text_printf(text, " --cpu-period %" PRId64 " --cpu-quota %" PRId64, period, quota);
    if (choice) {
        qo_text_puts(text, " --env " QO_CHOICE_VARIABLE "=");
        qo_export_shell_word(text, choice);
        qo_text_puts(text, "\n    environment:\n      " QO_CHOICE_VARIABLE ": ");
        qo_export_yaml_word(text, choice);
    }
    qo_text_printf(text, "\n    cpu_shares: %" PRId64 "\n", qo_cpu_shares(millicores));
    if (limit && is_podman(exporter))
        qo_text_printf(text, "    cpus: %s\n", qo_show_exact((double)quota / (double)period).text);
    else if (limit)
        qo_text_printf(text, "    cpu_period: %" PRId64 "\n    cpu_quota: %" PRId64 "\n", period,
                       quota);
    if (sets_parent(exporter))
        qo_text_puts(text, "    cgroup_parent: " QO_SLICE "\n");
    if (exporter->bundle->replicas)
        qo_text_printf(text, "    deploy:\n      replicas: %zu\n", replicas);
}

/* `*weight` is that of the tasks' slice, and stays 0 when they have none. */
static qosopt_status check_weights(const qo_exporter *exporter, const char *slice,
                                   int64_t *weight) {
    QO_CLEARED_BY(qo_cgroup_tree_clear) qo_cgroup_tree tree = {0};
    QO_TRY(qo_tree_of_tasks(exporter, exporter->bundle->replicas, &tree));
    if (is_podman(exporter))
        QO_TRY(qo_export_warn(exporter,
                              "Podman, run as root, puts these containers in machine.slice. "
                              "No other container or virtual machine there may be busy."));
    if (is_podman(exporter) || sets_parent(exporter))
        return qo_weigh_slice(&tree, slice, weight);
    tree.neighbours = QO_DEFAULT_NEIGHBOUR;
    QO_TRY(qo_warn_of_neighbours(exporter, "containers and services"));
    return qo_warn_of_losses(&tree, 1, "Beside one busy service, or container that sets no shares",
                             "A busy user.slice halves that. A parent of their own prevents both.");
}

qosopt_status qo_export_compose(const qo_exporter *exporter) {
    const char *const slice = is_podman(exporter) ? "machine.slice" : QO_SLICE;
    const char *const program = is_podman(exporter) ? "podman-compose" : "docker compose";
    int64_t weight = 0;
    QO_TRY(check_weights(exporter, slice, &weight));
    qo_text text = {0};
    qo_export_write_origin(exporter, &text);
    qo_text_printf(
        &text,
        "# Save it as compose.override.yaml, beside a compose.yaml that gives each of these\n"
        "# services its image and command. With -f, Compose reads only the files that are named:\n"
        "#   %s -f compose.yaml -f compose.override.yaml up\n"
        "# Without Compose, use the flags in the comments.\n",
        program);
    if (weight > QO_USUAL_WEIGHT)
        qo_text_printf(
            &text,
            "# The shares hold against the rest of the host once this has been run there:\n"
            "#   systemctl set-property %s CPUWeight=%" PRId64 "\n",
            slice, weight);
    bool has_copies = false;
    qo_text_puts(&text, "services:\n");
    for (size_t i = 0, replicas = 1; i < exporter->count; i += replicas) {
        replicas = exporter->bundle->replicas ? qo_count_like_items(exporter, i) : 1;
        has_copies |= exporter->items[i].reservation->task->numbered;
        write_service(&text, exporter, &exporter->items[i], replicas);
    }
    if (has_copies && !exporter->bundle->replicas)
        qo_text_puts(&text, "# Each copy is a service here. For a service with replicas, export "
                            "with --replicas.\n");
    return qo_export_add_file(exporter, "compose", "yaml", &text);
}
