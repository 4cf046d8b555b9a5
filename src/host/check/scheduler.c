/* Whether the kernel will take the allocation. Without one, nothing is fatal. */
#include "base/number.h"
#include "host/cgroups.h"
#include "host/check/admission.h"
#include "host/check/check.h"
#include "host/partitions.h"
#include "model/kernel.h"

#include <errno.h>
#include <math.h>
#include <string.h>
#include <unistd.h>

/* In doubles 8.1 / 9 is less than 0.9. */
static bool is_within(double needed, double admitted) {
    return needed <= admitted + 1e-9;
}

void qo_check_bandwidth(qosopt_host_check *check, const qosopt_result *result) {
    const double each = check->admitted / check->cpus;
    char admits[100];
    qo_format(admits, sizeof admits, "The kernel admits %s of each CPU, or %s in all.",
              qo_show_share(each, 2, QO_DOWNWARD).text,
              qo_show_share(check->admitted, 2, QO_DOWNWARD).text);
    if (!result) {
        qo_add_finding(check, "admission", is_within(0.9, each) ? QO_FINE : QO_DOUBTFUL,
                       "The default cap is 90% of each CPU. Lower platform.bandwidth to what the "
                       "kernel admits.",
                       "%s", admits);
        return;
    }
    /* Tasks that fit on one CPU are not pinned, so only their total counts. */
    double fullest = 0;
    for (int cpu = 0; result->cpus_used > 1 && cpu < result->scenario->cpus; cpu++)
        fullest = fmax(fullest, result->loads[cpu].used);
    char on_fullest[64] = "";
    if (fullest > 0)
        qo_format(on_fullest, sizeof on_fullest, "%s of their fullest CPU, and ",
                  qo_show_share(fullest, 2, QO_UPWARD).text);
    const bool fits = is_within(result->used, check->admitted) && is_within(fullest, each);
    qo_add_finding(
        check, "admission", fits ? QO_FINE : QO_FATAL,
        "Lower platform.bandwidth to what each CPU admits, or use more CPUs. Deadline tasks that "
        "already run (DLN in `ps -eLo cls,comm`) count against it, and a partition that holds "
        "threads is left out.",
        "%s The tasks need %s%s in all.", admits, on_fullest,
        qo_show_share(result->used, 2, QO_UPWARD).text);
}

static void check_admission(qosopt_host_check *check, const qosopt_result *result) {
    double admitted = 0;
    const int refusal = qo_probe_admission(check->cpus, &admitted);
    if (refusal) {
        const qo_denial denial = qo_explain_denial(&check->host);
        qo_add_finding(check, "privilege", result ? QO_FATAL : QO_DOUBTFUL,
                       refusal == EPERM
                           ? denial.mend
                           : "Run it on Linux itself, outside any sandbox or emulator.",
                       "SCHED_DEADLINE is refused: %s.",
                       refusal == EPERM ? denial.cause : strerrordesc_np(refusal));
        return;
    }
    qo_add_finding(check, "privilege", QO_FINE, "", "SCHED_DEADLINE is allowed.");
    /* The probe cannot enter a partition, but an empty one admits no less than any other CPU. */
    const int partitions = result ? qo_count_empty_partitions(result->scenario->cpus) : 0;
    check->admitted = admitted + partitions * admitted / check->cpus;
    check->cpus += partitions;
    qo_check_bandwidth(check, result);
}

static void check_times(qosopt_host_check *check, const qosopt_result *result) {
    const int64_t least = qo_find_number("/proc/sys/kernel/sched_deadline_period_min_us", "");
    const int64_t most = qo_find_number("/proc/sys/kernel/sched_deadline_period_max_us", "");
    for (const qo_reservation *at = result->reservations; at < result->reservations + result->count;
         at++) {
        const qosopt_time period = at->task->server_period;
        if (at->budget >= QO_KERNEL_MIN_RUNTIME && period >= least * QO_US &&
            (most < 0 || period <= most * QO_US))
            continue;
        qo_add_finding(check, "times", QO_FATAL,
                       "Keep the budget at 2us or more, and server_period within "
                       "kernel.sched_deadline_period_min_us and _max_us.",
                       "The kernel does not take a budget of %s in every %s.",
                       qo_show_time(at->budget).text, qo_show_time(period).text);
        return;
    }
}

static void check_partitions(qosopt_host_check *check, const qosopt_result *result) {
    qo_line controllers;
    qo_find_line(QO_CGROUP_ROOT "/cgroup.controllers", "", &controllers);
    const bool possible = qo_list_has(controllers.text, "cpuset");
    const int needed = result ? result->cpus_used : 0;
    if (needed == 1)
        return;
    qo_add_finding(
        check, "partitions",
        possible ? QO_FINE
        : needed ? QO_FATAL
                 : QO_DOUBTFUL,
        "That matters only for reservations on several CPUs. For those, boot with "
        "systemd.unified_cgroup_hierarchy=1.",
        possible ? "cgroup v2 has the cpuset controller, which pins deadline threads."
                 : "There is no cgroup v2 with the cpuset controller, so deadline threads cannot "
                   "be pinned.");
    if (needed >= check->host.online_cpus)
        qo_add_finding(
            check, "cpus", QO_FATAL, "Use a larger host, or lower platform.cpus.",
            "The tasks need %d CPUs to themselves and the host needs one more, but it has only %d.",
            needed, check->host.online_cpus);
}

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

void qo_check_scheduler(qosopt_host_check *check, const qosopt_result *result) {
    if (!result || result->scenario->scheduler == QO_DEADLINE) {
        check_admission(check, result);
        if (result)
            check_times(check, result);
        check_partitions(check, result);
    }
    if (!result || result->scenario->scheduler == QO_CGROUP)
        check_cgroups(check, result);
}
