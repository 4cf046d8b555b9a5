/* Giving a thread its reservation, in the partition that the chrt script made for its CPU. */
#include "host/cgroups.h"
#include "platform/deadline/deadline.h"

#include <errno.h>
#include <sched.h>
#include <string.h>
#include <sys/syscall.h>
#include <unistd.h>

/* The kernel's struct sched_attr, which only recent C libraries declare. */
typedef struct attributes {
    uint32_t size, policy;
    uint64_t flags;
    int32_t nice;
    uint32_t priority;
    uint64_t runtime, deadline, period;
} attributes;

int qo_set_deadline(pid_t thread, qosopt_time runtime, qosopt_time period, unsigned flags) {
    attributes wanted = {.size = sizeof wanted,
                         .policy = SCHED_DEADLINE,
                         .flags = flags,
                         .runtime = (uint64_t)runtime,
                         .deadline = (uint64_t)period,
                         .period = (uint64_t)period};
    attributes now = {0};
    if (syscall(SYS_sched_setattr, thread, &wanted, 0) != 0 ||
        syscall(SYS_sched_getattr, thread, &now, sizeof now, 0) != 0)
        return errno;
    const bool took = now.policy == wanted.policy && now.runtime == wanted.runtime &&
                      now.deadline == wanted.deadline && now.period == wanted.period &&
                      (now.flags & flags) == flags;
    return took ? 0 : EIO;
}

static qo_path partition_folder(int cpu) {
    return qo_path_of(QO_CGROUP_ROOT "/qosopt-cpu%d", cpu);
}

/* The only CPU in isolcpus= is already a scheduling domain of its own. */
static bool is_partition(const char *folder) {
    qo_line state;
    qo_line cpus;
    qo_find_line(qo_path_of("%s/cpuset.cpus.partition", folder).text, "", &state);
    qo_find_line(qo_path_of("%s/cpuset.cpus", folder).text, "", &cpus);
    return strcmp(state.text, "root") == 0 || strcmp(state.text, "isolated") == 0 ||
           (*cpus.text && strcmp(cpus.text, qo_isolated_cpus().text) == 0);
}

int qo_count_empty_partitions(int cpus) {
    int count = 0;
    for (int cpu = 0; cpu < cpus; cpu++) {
        const qo_path folder = partition_folder(cpu);
        count += is_partition(folder.text) &&
                 qo_find_number(qo_path_of("%s/cgroup.threads", folder.text).text, "") < 0;
    }
    return count;
}

static void move_back(pid_t thread, const qo_line *before) {
    const qo_path home = qo_path_of(QO_CGROUP_ROOT "%s", before->text);
    if (*before->text && qo_write_setting(home.text, "cgroup.threads", "%d", thread) != 0)
        qo_write_setting(home.text, "cgroup.procs", "%d", thread);
}

/* A thread moves only between cgroups that share its
 * process, so that may have to go to the root first. If it moves, `*before` is where it was. */
static qosopt_status enter_partition(const qo_application *work, qo_line *before) {
    const qo_path folder = partition_folder(work->reservation->cpu);
    if (!is_partition(folder.text)) {
        if (work->result->cpus_used <= 1 || qo_thread_cpus(work->thread) == 1 ||
            (work->flags & QOSOPT_APPLY_UNPINNED))
            return QOSOPT_OK;
        return qo_failed(
            work->error,
            "the scenario uses several CPUs, and %s is not a cpuset partition\n  Make the "
            "partitions with `setup` of the script from `qosopt export --to chrt`. Or add "
            "--unpinned, and the probabilities are then not guaranteed.",
            folder.text);
    }
    qo_line home;
    qo_find_line(qo_path_of("/proc/%d/cgroup", work->thread).text, "0::", &home);
    const bool in_partition = strstr(home.text, "/qosopt-cpu") == home.text;
    /* A bare reservation always names CPU 0, and the script has already placed its thread. */
    if (in_partition && work->result->scenario->cpus == 1)
        return QOSOPT_OK;
    *before = home;
    int failure = in_partition || strcmp(home.text, "/") == 0
                      ? 0
                      : qo_write_setting(QO_CGROUP_ROOT, "cgroup.procs", "%d", work->thread);
    if (!failure)
        failure = qo_write_setting(folder.text, "cgroup.threads", "%d", work->thread);
    if (!failure)
        return QOSOPT_OK;
    move_back(work->thread, before);
    return qo_explain_cgroup(&(qo_cgroups){.version = 2}, folder.text, failure, work->error);
}

qosopt_status qo_apply_reservation(const qo_application *work) {
    const qo_reservation *const reservation = work->reservation;
    const unsigned flags = (work->result->scenario->reclaim ? QO_RECLAIM : 0U) |
                           (work->flags & QOSOPT_APPLY_RESET_ON_FORK ? QO_RESET_ON_FORK : 0U);
    qo_line before = {""};
    QO_TRY(enter_partition(work, &before));
    const qosopt_time limit = qo_read_clock(CLOCK_MONOTONIC) + 2 * QO_BUSY_PATIENCE;
    int refusal = 0;
    /* A thread that was asleep when it moved counts as on its old CPU until it wakes. */
    while (((refusal = qo_set_deadline(work->thread, reservation->budget,
                                       reservation->task->server_period, flags)) == EBUSY ||
            (refusal == EPERM && *before.text)) &&
           qo_read_clock(CLOCK_MONOTONIC) < limit)
        qo_sleep_until(qo_read_clock(CLOCK_MONOTONIC) + 50 * QO_MS);
    if (!refusal)
        return QOSOPT_OK;
    move_back(work->thread, &before);
    qo_host host = qo_host_survey();
    if (refusal == EPERM && *before.text && host.privileged)
        return qo_failed(
            work->error,
            "cannot give thread %d its reservation: EPERM: a thread that is asleep does "
            "not reach its partition until it wakes\n  Apply it while the thread is at work.",
            work->thread);
    host.cpus = qo_thread_cpus(work->thread);
    return qo_explain_refusal(&host, work->result, reservation, refusal, work->error);
}
