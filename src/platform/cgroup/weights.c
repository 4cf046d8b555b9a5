/* Busy siblings divide their parent's CPU time by weight, and one that reaches its quota or its
 * threads leaves the rest to the others. So each gets min(most, level * weight), at the level where
 * those add up. The conversions are those of runc, crun and the kubelet. */
#include "platform/cgroup/weights.h"

#include "base/array.h"

#include <inttypes.h>
#include <math.h>
#include <stdlib.h>

enum {
    USUAL_SHARES = 1024,
    SMALL_SHARE = 100,
    BUSY_SLICES = 2 /* system.slice and user.slice */
};

/* A smaller loss is within what the lag allows for. */
static const double KEPT = 0.99;

typedef struct rule {
    const char *name;
    double (*weight)(double shares);
    double (*pod_weight)(double shares);
    double usual;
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
    {"cgroup v1", unchanged, unchanged, USUAL_SHARES},
    {"cgroup v2 with runc before 1.3.2 or crun before 1.23", linear, linear, QO_USUAL_WEIGHT},
    {"cgroup v2 with runc from 1.3.2 or crun from 1.23", quadratic, linear, QO_USUAL_WEIGHT}};

static const rule SYSTEMD = {"systemd's whole weights", unchanged, unchanged, QO_USUAL_WEIGHT};

int64_t qo_replica_share(const qosopt_result *result, const qo_reservation *reservation) {
    const qo_reservation *first = reservation;
    while (first > result->reservations && first[-1].task == reservation->task)
        first--;
    int64_t least = INT64_MAX;
    for (const qo_reservation *at = first; at < first + reservation->task->count; at++)
        least = qo_share_of(at) < least ? qo_share_of(at) : least;
    return least;
}

qosopt_status qo_tree_of_tasks(const qo_exporter *exporter, bool as_replicas,
                               qo_cgroup_tree *tree) {
    const qosopt_result *const result = exporter->result;
    *tree = (qo_cgroup_tree){exporter, calloc(result->count, sizeof *tree->at), .count = 0};
    if (!tree->at)
        return qo_no_memory(exporter->error);
    for (const qo_reservation *at = result->reservations; at < result->reservations + result->count;
         at++) {
        const bool is_first = tree->count == 0 || at->task != at[-1].task;
        if (is_first || (!as_replicas && at->budget != at[-1].budget))
            tree->at[tree->count++] =
                (qo_container){at, as_replicas ? qo_replica_share(result, at) : qo_share_of(at), 0};
        qo_container *const last = &tree->at[tree->count - 1];
        last->copies++;
        if (last->millicores < qo_share_of(at) && (is_first || at->budget != at[-1].budget))
            QO_TRY(qo_export_warn(exporter,
                                  "The copies of '%s' have different shares, and replicas cannot. "
                                  "Each gets the least, %" PRId64
                                  " millicores, and that copy's figures.",
                                  qo_task_title(at->task), last->millicores));
    }
    return QOSOPT_OK;
}

void qo_cgroup_tree_clear(qo_cgroup_tree *tree) {
    free(tree->at);
}

static const qosopt_scenario *scenario_of(const qo_cgroup_tree *tree) {
    return tree->exporter->result->scenario;
}

/* What the export or the kubelet writes, which rounds down. */
static double setting_for(const qo_cgroup_tree *tree, int64_t millicores) {
    if (tree->by_systemd)
        return (double)qo_cpu_weight(scenario_of(tree), millicores);
    return tree->neighbours == QO_OTHER_PODS
               ? fmin(fmax(floor((double)millicores * 1.024), QO_LEAST_SHARES), QO_MOST_SHARES)
               : (double)qo_cpu_shares(millicores);
}

static double most_for(const qo_cgroup_tree *tree, const qo_container *container) {
    return scenario_of(tree)->limit ? (double)container->millicores
                                    : QO_MILLICORES * qo_task_threads(container->reservation->task);
}

static double neighbours_weight(const qo_cgroup_tree *tree, const rule *by) {
    const int64_t left = qo_millicores_left(tree->exporter->result);
    if (tree->neighbours == QO_DEFAULT_NEIGHBOUR)
        return by->usual;
    if (tree->neighbours == QO_NO_NEIGHBOURS || left == 0)
        return 0;
    return tree->neighbours == QO_OTHER_PODS
               ? by->pod_weight(setting_for(tree, left))
               : by->weight(setting_for(tree, SMALL_SHARE)) * (double)left / SMALL_SHARE;
}

/* Some of the tree's containers, and what else their parent holds. */
typedef struct siblings {
    size_t first, end;
    double (*weight)(double shares);
    double pods, pod_weight, pod_most;
    double neighbours;
} siblings;

static double got_at(const qo_cgroup_tree *tree, const siblings *group, size_t index,
                     double level) {
    const qo_container *const own = &tree->at[index];
    return fmin(most_for(tree, own), level * group->weight(setting_for(tree, own->millicores)));
}

static double level_for(const qo_cgroup_tree *tree, const siblings *group, double millicores) {
    double low = -20;
    for (double high = 20; high - low > 1e-7;) {
        const double level = exp((low + high) / 2);
        double taken = level * group->neighbours +
                       group->pods * fmin(group->pod_most, level * group->pod_weight);
        for (size_t i = group->first; i < group->end; i++)
            taken += (double)tree->at[i].copies * got_at(tree, group, i, level);
        *(taken <= millicores ? &low : &high) = (low + high) / 2;
    }
    return exp(low);
}

typedef struct loss {
    const qo_container *container;
    double got, kept;
} loss;

static void find_worst(const qo_cgroup_tree *tree, const siblings *group, double level,
                       loss *worst) {
    for (size_t i = group->first; i < group->end; i++) {
        const double got = got_at(tree, group, i, level) * (1 + 1e-6);
        if (got / (double)tree->at[i].millicores < worst->kept)
            *worst = (loss){&tree->at[i], got, got / (double)tree->at[i].millicores};
    }
}

static loss loss_under(const qo_cgroup_tree *tree, const rule *by, double part) {
    siblings top = {tree->in_pod, tree->count,
                    tree->neighbours == QO_OTHER_PODS ? by->pod_weight : by->weight,
                    (double)tree->pods, .neighbours = neighbours_weight(tree, by)};
    int64_t requests = 0;
    for (const qo_container *at = tree->at; at < tree->at + tree->in_pod; at++) {
        requests += at->millicores * (int64_t)at->copies;
        top.pod_most += most_for(tree, at) * (double)at->copies;
    }
    top.pod_weight = by->pod_weight(setting_for(tree, requests));
    const double level = level_for(tree, &top, part * scenario_of(tree)->width * QO_MILLICORES);
    const siblings pod = {0, tree->in_pod, by->weight, .pods = 0};
    loss worst = {tree->at, 0, INFINITY};
    find_worst(tree, &top, level, &worst);
    find_worst(tree, &pod, level_for(tree, &pod, level * top.pod_weight), &worst);
    return worst;
}

static size_t rule_count(const qo_cgroup_tree *tree) {
    return tree->by_systemd ? 1 : QO_COUNT_OF(RULES);
}

static const rule *rule_at(const qo_cgroup_tree *tree, size_t index) {
    return tree->by_systemd ? &SYSTEMD : &RULES[index];
}

static loss worst_loss(const qo_cgroup_tree *tree, double part) {
    loss worst = {tree->at, 0, INFINITY};
    for (size_t i = 0; i < rule_count(tree); i++) {
        const loss next = loss_under(tree, rule_at(tree, i), part);
        worst = next.kept < worst.kept ? next : worst;
    }
    return worst;
}

static void say_loss(qo_text *text, loss lost) {
    qo_text_printf(text, "'%s' gets only %.0f of its %" PRId64 " millicores",
                   lost.container->reservation->name, floor(lost.got), lost.container->millicores);
}

qosopt_status qo_warn_of_losses(const qo_cgroup_tree *tree, double part, const char *when,
                                const char *fix) {
    qo_text text = {0};
    loss losses[QO_COUNT_OF(RULES)];
    const size_t count = rule_count(tree);
    for (size_t i = 0; i < count; i++)
        losses[i] = loss_under(tree, rule_at(tree, i), part);
    const bool are_alike = count == 3 && losses[1].got == losses[2].got;
    for (size_t i = 0; i < count - are_alike; i++) {
        if (losses[i].kept >= KEPT)
            continue;
        qo_text_printf(&text, "%s%s", text.length ? ";" : when, text.length ? " " : ", ");
        say_loss(&text, losses[i]);
        qo_text_printf(&text, " under %s",
                       are_alike && i == 1 ? "cgroup v2" : rule_at(tree, i)->name);
    }
    if (text.length == 0 && !text.failed)
        return QOSOPT_OK;
    qo_text_printf(&text, ". %s", fix);
    return qo_notes_take(&tree->exporter->bundle->notes.warnings, &text, tree->exporter->error);
}

static double part_with(double weight, int rivals) {
    return weight / (weight + QO_USUAL_WEIGHT * rivals);
}

/* A pool counts on all of its CPUs, whatever its shares add up to. */
static bool keeps_pool(const qo_cgroup_tree *tree, double part) {
    return part * scenario_of(tree)->width >= tree->exporter->result->pool.cpus * (1 - 1e-9);
}

qosopt_status qo_weigh_slice(const qo_cgroup_tree *tree, const char *slice, int64_t *weight) {
    const qo_exporter *const exporter = tree->exporter;
    int64_t too_low = QO_USUAL_WEIGHT - 1;
    for (*weight = QO_MOST_WEIGHT; too_low + 1 < *weight;) {
        const int64_t tried = (too_low + *weight) / 2;
        const double part = part_with((double)tried, BUSY_SLICES);
        *(keeps_pool(tree, part) && worst_loss(tree, part).kept >= 1 ? weight : &too_low) = tried;
    }
    const double part = part_with((double)*weight, BUSY_SLICES);
    if (*weight > QO_USUAL_WEIGHT) {
        const loss without = worst_loss(tree, part_with(QO_USUAL_WEIGHT, BUSY_SLICES));
        qo_text text = {0};
        qo_text_printf(&text,
                       "Run `systemctl set-property %s CPUWeight=%" PRId64 "` once on the host. "
                       "Until then, while its services and its users are busy, ",
                       slice, *weight);
        if (without.kept < KEPT)
            say_loss(&text, without);
        else
            qo_text_puts(&text, "the tasks get only a third of the CPUs");
        qo_text_puts(&text, ".");
        QO_TRY(qo_notes_take(&exporter->bundle->notes.warnings, &text, exporter->error));
    }
    if (!keeps_pool(tree, part))
        QO_TRY(qo_export_warn(
            exporter,
            "The pool counts on %.0f millicores, and beside busy services and "
            "users it gets %.0f at the highest weight. Keep the host otherwise idle.",
            ceil(exporter->result->pool.cpus * QO_MILLICORES - 1e-6),
            floor(part * scenario_of(tree)->width * QO_MILLICORES)));
    return scenario_of(tree)->pooled && !keeps_pool(tree, part) && worst_loss(tree, 1).kept >= KEPT
               ? QOSOPT_OK
               : qo_warn_of_losses(
                     tree, part, "Even at that weight, when everything is busy",
                     scenario_of(tree)->pooled
                         ? "Lower `platform.bandwidth`, or use systemd's units."
                         : "Set `platform.limit: true`, or lower `platform.bandwidth`.");
}

qosopt_status qo_warn_of_node_services(const qo_cgroup_tree *tree) {
    const double weight =
        linear(setting_for(tree, (int64_t)scenario_of(tree)->width * QO_MILLICORES));
    const loss lost = worst_loss(tree, part_with(weight, 1));
    if (lost.kept >= KEPT)
        return QOSOPT_OK;
    qo_text text = {0};
    qo_text_printf(
        &text,
        "Under cgroup v2 all the pods together weigh %.0f against the %d of system.slice. While "
        "the node's services take all that they can, ",
        weight, QO_USUAL_WEIGHT);
    say_loss(&text, lost);
    qo_text_puts(&text, ". Lower the CPUWeight of system.slice if they are ever that busy.");
    return qo_notes_take(&tree->exporter->bundle->notes.warnings, &text, tree->exporter->error);
}
