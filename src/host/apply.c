/* Giving a running thread or process its allocation. */
#include "base/clock.h"
#include "base/context.h"
#include "host/cgroups.h"
#include "host/deadline.h"
#include "host/machine.h"
#include "host/partitions.h"
#include "model/cgroup.h"

#include <qosopt/host.h>

#include <errno.h>
#include <inttypes.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

typedef struct application {
    const qosopt_result *result;
    const qo_reservation *reservation;
    pid_t thread;
    unsigned flags;
    const char *parent;
    qo_error *error;
} application;

static void move_back(pid_t thread, const qo_line *before) {
    const qo_path home = qo_path_of(QO_CGROUP_ROOT "%s", before->text);
    if (*before->text && qo_write_setting(home.text, "cgroup.threads", "%d", thread) != 0)
        qo_write_setting(home.text, "cgroup.procs", "%d", thread);
}

/* The partitions are those of the chrt script. A thread moves only between cgroups that share its
 * process, so that may have to go to the root first. If it moves, `*before` is where it was. */
static qosopt_status enter_partition(const application *work, qo_line *before) {
    const qo_path folder = qo_partition_folder(work->reservation->cpu);
    if (!qo_is_partition(folder.text)) {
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

static qosopt_status apply_reservation(const application *work) {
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
    return qo_explain_refusal(&host, work->result,
                              (size_t)(reservation - work->result->reservations), refusal,
                              work->error);
}

static int make_folder(const char *folder) {
    return mkdir(folder, 0755) == 0 || errno == EEXIST ? 0 : errno;
}

/* Our own parent outweighs an ordinary neighbour tenfold on each CPU. */
static int prepare_parent(const application *work, const qo_cgroups *cgroups, const char *parent) {
    const int64_t width = work->result->scenario->width;
    int failure = make_folder(parent);
    if (!failure && cgroups->version == 2 && !work->parent)
        failure = qo_write_setting(cgroups->mount.text, "cgroup.subtree_control", "+cpu");
    if (!failure && cgroups->version == 2)
        failure = qo_write_setting(parent, "cgroup.subtree_control", "+cpu");
    if (failure || work->parent)
        return failure;
    if (cgroups->version == 1)
        return qo_write_setting(parent, "cpu.shares", "%" PRId64,
                                qo_cpu_shares(width * 10 * QO_MILLICORES));
    return qo_write_setting(parent, "cpu.weight", "%" PRId64,
                            width < 10 ? 1000 * width : QO_MOST_WEIGHT);
}

static qosopt_status apply_share(const application *work) {
    const qosopt_scenario *const scenario = work->result->scenario;
    const qo_reservation *const reservation = work->reservation;
    const qo_cgroups cgroups = qo_find_cgroups();
    const qo_path parent =
        work->parent ? qo_path_of("%s", work->parent) : qo_path_of("%s/qosopt", cgroups.mount.text);
    const qo_task_id id = qo_id_of(work->result, reservation);
    const qo_path folder = qo_path_of("%s/qosopt-%s", parent.text, id.text);
    const bool had_parent = access(parent.text, F_OK) == 0;
    int failure = cgroups.version ? prepare_parent(work, &cgroups, parent.text) : ENODEV;
    if (!failure)
        failure = make_folder(folder.text);
    if (!failure)
        failure = qo_cgroup_set_share(&cgroups, folder.text, scenario,
                                      qo_millicores(reservation->task, reservation->budget),
                                      scenario->limit);
    if (!failure)
        failure = qo_write_setting(folder.text, "cgroup.procs", "%d", work->thread);
    const qo_path now = qo_cgroup_of(&cgroups, work->thread);
    if (!failure && strcmp(basename(now.text), basename(folder.text)) != 0)
        failure = EIO;
    if (!failure)
        return QOSOPT_OK;
    if (cgroups.version)
        rmdir(folder.text);
    if (cgroups.version && !had_parent)
        rmdir(parent.text);
    return qo_explain_cgroup(&cgroups, folder.text, failure, work->error);
}

qosopt_status qosopt_result_apply(qosopt_context *context, const qosopt_result *result,
                                  const char *name, int64_t thread, unsigned flags,
                                  const char *parent) {
    static qosopt_status (*const ways[QO_SCHEDULERS])(const application *) = {
        [QO_DEADLINE] = apply_reservation, [QO_CGROUP] = apply_share};
    qo_error *const error = &context->error;
    QO_TRY(qo_check_task_name(result, name, error));
    const qo_reservation *found = result->reservations;
    while (!qo_reservation_is_called(found, name))
        found++;
    if (found->task->count > 1 && strcmp(found->name, name) != 0)
        return qo_bad_input(error, (qo_place){0},
                            "task '%s' has %zu copies\n  Name one, such as '%s'.", name,
                            found->task->count, found->name);
    if (result->verdict == QOSOPT_INFEASIBLE)
        return qo_bad_input(error, (qo_place){0},
                            "the scenario is infeasible, so there is nothing to apply");
    if (thread <= 0 || thread > INT32_MAX ||
        access(qo_path_of("/proc/%" PRId64, thread).text, F_OK) != 0)
        return qo_bad_input(error, (qo_place){0},
                            "there is no process or thread %" PRId64 "\n  `ps -eL` lists them.",
                            thread);
    return ways[result->scenario->scheduler](
        &(application){result, found, (pid_t)thread, flags, parent, error});
}
