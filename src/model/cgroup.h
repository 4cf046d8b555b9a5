/* A cgroup's share of a pool of CPUs, as a budget. docs/containers.md has the model. */
#ifndef QO_MODEL_CGROUP_H
#define QO_MODEL_CGROUP_H

#include "base/units.h"
#include "model/scenario.h"

/* Kubernetes has no other period, so every target uses this one. */
#define QO_QUOTA_PERIOD (100 * QO_MS)

enum {
    QO_MILLICORES = 1000, /* in a CPU */
    QO_LEAST_SHARES = 2,
    QO_MOST_SHARES = 262144,
    QO_MOST_WEIGHT = 10000
};

/* The budget of one millicore. */
static inline qosopt_time qo_millicore(const qo_task *task) {
    return task->server_period / QO_MILLICORES;
}

/* Rounded up. */
int64_t qo_millicores(const qo_task *task, qosopt_time budget);

/* For cpu.shares, on the usual scale of 1024 to a CPU. */
int64_t qo_cpu_shares(int64_t millicores);

/* For cpu.weight: the millicores themselves, or in proportion where the pool has too many. */
int64_t qo_cpu_weight(const qosopt_scenario *scenario, int64_t millicores);

/* Microseconds in each QO_QUOTA_PERIOD. The kernel takes no less than a millisecond. */
int64_t qo_cpu_quota(int64_t millicores);

#endif
