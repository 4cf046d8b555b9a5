/* Whether a host can set the shares. */
#include "platform/cgroup/cgroup.h"

#include <unistd.h>

static void check_cgroups(qosopt_host_check *check, const qosopt_result *result) {
    const qo_cgroups cgroups = qo_find_cgroups();
    if (!cgroups.version)
        qo_add_finding(check, "cgroups", result ? QO_FATAL : QO_DOUBTFUL,
                       "Run it on the host itself, with a kernel that has CONFIG_FAIR_GROUP_SCHED.",
                       "No cgroup has the cpu controller, so shares cannot be set.");
    else if (access(qo_cgroup_home(&cgroups).text, W_OK) != 0)
        qo_add_finding(
            check, "cgroups", QO_DOUBTFUL,
            "Run `verify` and `apply` with sudo. Docker and Kubernetes make their own cgroups.",
            "The cpu controller is in cgroup v%d, but this process may not make cgroups.",
            cgroups.version);
    else
        qo_add_finding(check, "cgroups", QO_FINE, "", "The cpu controller is in cgroup v%d.",
                       cgroups.version);
    if (result)
        qo_add_finding(check, "cpus", result->scenario->width > check->cpus ? QO_FATAL : QO_FINE,
                       "Use a larger host, or lower platform.cpus.",
                       "CPUs in the pool: %d. CPUs that this host offers: %d.",
                       result->scenario->width, check->cpus);
}

static bool is_tick_coarse(const qosopt_result *result, qosopt_time tick) {
    return result->scenario->lag < 2 * tick;
}

static const char *runtime_fault(qo_runtime runtime) {
    const bool distorts =
        runtime.runc >= QO_VERSION(1, 3, 2) || runtime.crun >= QO_VERSION(1, 23, 0);
    return distorts && qo_find_cgroups().version == 2
               ? "gives weights that are not in proportion to shares"
               : NULL;
}

const qo_check_operations qo_cgroup_check = {.check_kernel = check_cgroups,
                                             .is_tick_coarse = is_tick_coarse,
                                             .tick_mend = "Set platform.lag to at least two ticks.",
                                             .runtime_fault = runtime_fault,
                                             .runtime_mend =
                                                 "`qosopt export` says what that costs each task."};
