/* How container runtimes turn a share into a weight. The formulas are those of runc, crun and the
 * kubelet. Beside busy neighbours, a task gets the pool times its weight over the sum of weights.
 */
#include "platform/cgroup/cgroup.h"

#include <inttypes.h>
#include <math.h>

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
static qosopt_status check_rule(const qo_exporter *exporter, qo_share_value value, const rule *by) {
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

qosopt_status qo_check_unit_weights(const qo_exporter *exporter) {
    return check_rule(exporter, qo_cpu_weight, &(rule){"systemd's whole weights", unchanged});
}

qosopt_status qo_check_container_weights(const qo_exporter *exporter, qo_share_value shares,
                                         const char *remark) {
    for (size_t i = 0; i < sizeof RULES / sizeof *RULES; i++)
        QO_TRY(check_rule(exporter, shares, &RULES[i]));
    return qo_export_warn(exporter,
                          "The other busy containers beside these may have at most %" PRId64
                          " millicores between them.%s",
                          qo_millicores_left(exporter->result), remark);
}
