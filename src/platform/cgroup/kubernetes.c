/* The `resources` of each task's container: as a strategic merge patch for a workload, or else as a
 * part of a pod's `spec`. */
#include "base/array.h"
#include "base/cleanup.h"
#include "platform/cgroup/weights.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

typedef struct workload_kind {
    const char *name, *short_name, *version;
    bool has_template, has_replicas;
} workload_kind;

static const workload_kind KINDS[] = {{"Deployment", "deploy", "apps/v1", true, true},
                                      {"StatefulSet", "sts", "apps/v1", true, true},
                                      {"DaemonSet", "ds", "apps/v1", true, false},
                                      {"Pod", "po", "v1", false, false}};

static const char LETTERS[] = "abcdefghijklmnopqrstuvwxyz0123456789";

/* As kubectl takes it: in any case, short, in the plural, or with its group. */
static bool is_called(const workload_kind *kind, const char *text, size_t length) {
    const size_t own = strlen(kind->name);
    if (length > 5 && strncmp(text + length - 5, ".apps", 5) == 0)
        length -= 5;
    return (strncasecmp(text, kind->name, own) == 0 &&
            (length == own || (length == own + 1 && text[own] == 's'))) ||
           (length == strlen(kind->short_name) && strncasecmp(text, kind->short_name, length) == 0);
}

static qosopt_status read_workload(const char *text, const workload_kind **kind, const char **name,
                                   qo_error *error) {
    const size_t length = strcspn(text, "/");
    for (size_t i = 0; i < QO_COUNT_OF(KINDS); i++)
        *kind = is_called(&KINDS[i], text, length) ? &KINDS[i] : *kind;
    if (!*kind || !text[length] || !text[length + 1])
        return qo_bad_call(error,
                           "the workload must be KIND/NAME, not '%s'\n  KIND is Deployment, "
                           "StatefulSet, DaemonSet or Pod, as in Deployment/transcoder.",
                           text);
    *name = text + length + 1;
    bool is_valid = strlen(*name) <= 253 && !strstr(*name, "..") && !strstr(*name, ".-") &&
                    !strstr(*name, "-.");
    for (const char *at = *name; *at; at++)
        is_valid &= strchr(LETTERS, *at) || (at > *name && at[1] && strchr(".-", *at));
    return is_valid ? QOSOPT_OK
                    : qo_bad_call(error,
                                  "Kubernetes has no workload called '%s'\n  A name has lower-case "
                                  "letters and digits, with `-` or `.` between them.",
                                  *name);
}

/* A container's name is a DNS label. One that is already taken gets the task's number. NULL when
 * out of memory. */
static const char *name_for(const char *wanted, size_t number, qo_index *taken, qo_arena *arena) {
    char name[64] = "task";
    size_t length = 0;
    for (const char *at = wanted; *at && length < 48; at++) {
        const char letter = (char)(*at >= 'A' && *at <= 'Z' ? *at - 'A' + 'a'
                                   : strchr(LETTERS, *at)   ? *at
                                                            : '-');
        if (letter != '-' || (length > 0 && name[length - 1] != '-'))
            name[length++] = letter;
    }
    length = length == 0 ? strlen(name) : length - (name[length - 1] == '-');
    name[length] = '\0';
    if (qo_index_find(taken, name, length))
        qo_format(name + length, sizeof name - length, "--%zu", number);
    const char *const kept = qo_arena_copy(arena, name);
    const void **const slot = kept ? qo_index_slot(taken, kept, strlen(kept)) : NULL;
    return slot ? (*slot = kept) : NULL;
}

/* The copies are a workload's replicas if each of its pods can be alike: when every task has the
 * same number, and all of a task's have one choice. Otherwise they share one pod, and this is 0. */
static size_t count_replicas(const qo_exporter *exporter) {
    const size_t replicas = qo_count_like_items(exporter, 0);
    for (size_t i = 0; i < exporter->count; i += replicas) {
        const qo_task *const task = exporter->items[i].reservation->task;
        if (qo_count_like_items(exporter, i) != replicas ||
            (i > 0 && strcmp(task->name, exporter->items[i - 1].reservation->task->name) == 0))
            return 0;
    }
    return replicas;
}

/* Moves what is exported into the pod, at the front of the tree. The other tasks have a pod each.
 */
static qosopt_status fill_pod(const qo_exporter *exporter, size_t replicas, qo_cgroup_tree *tree) {
    qo_container *const all = calloc(tree->count + exporter->count, sizeof *all);
    if (!all)
        return qo_no_memory(exporter->error);
    tree->pods = replicas ? replicas : 1;
    qo_container *own = tree->at;
    for (size_t i = 0; i < exporter->count; i += tree->pods) {
        const qo_reservation *const copy = exporter->items[i].reservation;
        while (own + 1 < tree->at + tree->count && own[1].reservation <= copy)
            own++;
        all[tree->in_pod++] = (qo_container){copy, own->millicores, 1};
        own->copies -= tree->pods;
    }
    size_t count = tree->in_pod;
    for (own = tree->at; own < tree->at + tree->count; own++)
        if (own->copies > 0)
            all[count++] = *own;
    free(tree->at);
    tree->at = all;
    tree->count = count;
    return QOSOPT_OK;
}

static qosopt_status check_weights(const qo_exporter *exporter, bool is_patch, size_t replicas) {
    QO_CLEARED_BY(qo_cgroup_tree_clear) qo_cgroup_tree tree = {0};
    QO_TRY(qo_tree_of_tasks(exporter, replicas > 0, &tree));
    tree.neighbours = QO_OTHER_PODS;
    QO_TRY(qo_warn_of_neighbours(exporter, "pods"));
    const bool shares_pod = exporter->count > (replicas ? replicas : 1);
    if (!is_patch || !shares_pod) {
        QO_TRY(qo_warn_of_losses(&tree, 1, "In a pod of its own on a full node",
                                 "Leave some of the node unrequested."));
        QO_TRY(qo_warn_of_node_services(&tree));
    }
    if (!shares_pod)
        return QOSOPT_OK;
    QO_TRY(fill_pod(exporter, replicas, &tree));
    QO_TRY(qo_warn_of_losses(&tree, 1, "In one pod with the others on a full node",
                             "Give each task a workload of its own, and export each with --task."));
    return is_patch ? qo_warn_of_node_services(&tree) : QOSOPT_OK;
}

static void write_containers(qo_text *text, const qo_exporter *exporter, size_t replicas,
                             int indent) {
    QO_CLEARED_BY(qo_index_clear) qo_index taken = {0};
    QO_CLEARED_BY(qo_arena_clear) qo_arena arena = {0};
    qo_text_printf(text, "%*sspec:\n%*s  containers:\n", indent, "", indent, "");
    for (size_t i = 0; i < exporter->count; i += replicas ? replicas : 1) {
        const qo_reservation *const copy = exporter->items[i].reservation;
        const int64_t millicores =
            replicas ? qo_replica_share(exporter->result, copy) : qo_share_of(copy);
        const char *const name = name_for(replicas ? copy->task->name : copy->name,
                                          exporter->items[i].index + 1, &taken, &arena);
        text->failed |= !name;
        qo_text_printf(text, "%*s    - name: \"%s\"\n%*s      resources:\n", indent, "",
                       name ? name : "", indent, "");
        for (int limit = 0; limit <= exporter->result->scenario->limit; limit++)
            qo_text_printf(text, "%*s        %s:\n%*s          cpu: %" PRId64 "m\n", indent, "",
                           limit ? "limits" : "requests", indent, "", millicores);
        if (!copy->task->choice)
            continue;
        qo_text_printf(
            text, "%*s      env:\n%*s        - name: " QO_CHOICE_VARIABLE "\n%*s          value: ",
            indent, "", indent, "", indent, "");
        qo_export_yaml_word(text, copy->task->choice);
        qo_text_puts(text, "\n");
    }
}

static qosopt_status export_fragment(const qo_exporter *exporter) {
    QO_TRY(qo_export_warn(exporter, "This is a part of a pod's spec, to copy into a manifest. As a "
                                    "patch for a Deployment it would set nothing: for that, add "
                                    "--workload Deployment/NAME."));
    QO_TRY(check_weights(exporter, false, 0));
    qo_text text = {0};
    qo_export_write_origin(exporter, &text);
    qo_text_puts(
        &text,
        "# Copy these resources to each task's container, in one pod or in a pod each.\n"
        "# For a patch that kubectl or kustomize takes, export with --workload KIND/NAME.\n");
    write_containers(&text, exporter, 0, 0);
    return qo_export_add_file(exporter, "resources", "yaml", &text);
}

qosopt_status qo_export_kubernetes(const qo_exporter *exporter) {
    const workload_kind *kind = NULL;
    const char *name = NULL;
    if (!exporter->bundle->workload)
        return export_fragment(exporter);
    QO_TRY(read_workload(exporter->bundle->workload, &kind, &name, exporter->error));
    const size_t replicas = kind->has_replicas ? count_replicas(exporter) : 0;
    QO_TRY(check_weights(exporter, true, replicas));
    if (kind->has_replicas && !replicas)
        QO_TRY(qo_export_warn(exporter,
                              "The tasks differ in their counts or choices, so each copy is "
                              "a container of one pod. For copies that are replicas, export "
                              "one task at a time with --task, and pin its `choice`."));
    qo_text text = {0};
    qo_export_write_origin(exporter, &text);
    qo_text_printf(
        &text,
        "# List it under `patches` in a kustomization, or run:\n"
        "#   kubectl patch %s/%s --patch-file FILE%s\n"
        "# The containers must have these names there; a patch adds any that is missing.\n",
        kind->name, name, kind->has_template ? "" : " --subresource resize");
    if (replicas > 1)
        qo_text_printf(&text,
                       "# Each copy is a pod, and the figures are for %zu of them on a node. The "
                       "patch leaves `replicas` alone.\n",
                       replicas);
    qo_text_printf(&text, "apiVersion: %s\nkind: %s\nmetadata:\n  name: \"%s\"\n%s", kind->version,
                   kind->name, name, kind->has_template ? "spec:\n  template:\n" : "");
    write_containers(&text, exporter, replicas, kind->has_template ? 4 : 0);
    return qo_export_add_file(exporter, "patch", "yaml", &text);
}
