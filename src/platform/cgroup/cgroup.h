/* What the files of the cgroup platform share. docs/internals/model.md has the model. */
#ifndef QO_PLATFORM_CGROUP_CGROUP_H
#define QO_PLATFORM_CGROUP_CGROUP_H

#include "export/export.h"
#include "host/cgroups.h"
#include "host/operations.h"
#include "host/verify/run.h"
#include "input/scenario/schema.h"

/* Kubernetes has no other period, so every target uses this one. */
#define QO_QUOTA_PERIOD (100 * QO_MS)

/* The parent that keeps the tasks apart from their neighbours. */
#define QO_SLICE "qosopt.slice"

enum {
    QO_MILLICORES = 1000, /* in a CPU */
    QO_LEAST_SHARES = 2,
    QO_MOST_SHARES = 262144,
    QO_USUAL_WEIGHT = 100, /* of a service, a slice, or a container that sets no shares */
    QO_MOST_WEIGHT = 10000
};

/* The budget of one millicore. */
static inline qosopt_time qo_millicore(const qo_task *task) {
    return task->server_period / QO_MILLICORES;
}

/* Rounded up. */
int64_t qo_millicores(const qo_task *task, qosopt_time budget);

/* What the tasks leave of all the CPUs, for their neighbours. */
int64_t qo_millicores_left(const qosopt_result *result);

/* For cpu.shares, on the usual scale of 1024 to a CPU. */
int64_t qo_cpu_shares(int64_t millicores);

/* For cpu.weight: the millicores themselves, or in proportion where the pool has too many. */
int64_t qo_cpu_weight(const qosopt_scenario *scenario, int64_t millicores);

/* Microseconds in each QO_QUOTA_PERIOD. The kernel takes no less than a millisecond. */
int64_t qo_cpu_quota(int64_t millicores);

/* In millicores. */
static inline int64_t qo_share_of(const qo_reservation *reservation) {
    return qo_millicores(reservation->task, reservation->budget);
}

/* Gives a cgroup the weight for a share, and its quota when `limit`, and reads both back. It
 * returns 0 or an errno, which is EIO when a value did not take. */
int qo_cgroup_set_share(const qo_cgroups *cgroups, const char *folder,
                        const qosopt_scenario *scenario, int64_t millicores, bool limit);

qosopt_status qo_apply_share(const qo_application *work);

qosopt_status qo_export_compose(const qo_exporter *exporter);
qosopt_status qo_export_kubernetes(const qo_exporter *exporter);

/* Says what the tasks leave to the "containers" or "pods" under the same parent. */
qosopt_status qo_warn_of_neighbours(const qo_exporter *exporter, const char *what);

extern const qo_input_operations qo_cgroup_input;
extern const qo_export_operations qo_cgroup_export;
extern const qo_check_operations qo_cgroup_check;
extern const qo_verify_operations qo_cgroup_verify;

#endif
