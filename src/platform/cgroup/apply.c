/* Giving a process a cgroup with its share. */
#include "base/cleanup.h"
#include "base/number.h"
#include "host/record/meter.h"
#include "platform/cgroup/cgroup.h"

#include <errno.h>
#include <inttypes.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

static int set_and_check(const char *folder, const char *name, const char *value) {
    const int failure = qo_write_setting(folder, name, "%s", value);
    qo_line now;
    qo_find_line(qo_path_of("%s/%s", folder, name).text, "", &now);
    return failure ? failure : strcmp(now.text, value) == 0 ? 0 : EIO;
}

static int set_quota(int version, const char *folder, int64_t quota) {
    const qo_label period = qo_show_exact((double)QO_QUOTA_PERIOD / (double)QO_US);
    char value[64];
    if (version == 1) {
        const int failure = set_and_check(folder, "cpu.cfs_period_us", period.text);
        qo_format(value, sizeof value, "%" PRId64, quota);
        return failure ? failure : set_and_check(folder, "cpu.cfs_quota_us", value);
    }
    if (quota > 0)
        qo_format(value, sizeof value, "%" PRId64 " %s", quota, period.text);
    else
        qo_format(value, sizeof value, "max %s", period.text);
    return set_and_check(folder, "cpu.max", value);
}

int qo_cgroup_set_share(const qo_cgroups *cgroups, const char *folder,
                        const qosopt_scenario *scenario, int64_t millicores, bool limit) {
    const bool v1 = cgroups->version == 1;
    char weight[32];
    qo_format(weight, sizeof weight, "%" PRId64,
              v1 ? qo_cpu_shares(millicores) : qo_cpu_weight(scenario, millicores));
    const int failure = set_and_check(folder, v1 ? "cpu.shares" : "cpu.weight", weight);
    if (failure)
        return failure;
    /* A kernel without quotas has none to clear. */
    const int refusal = set_quota(cgroups->version, folder, limit ? qo_cpu_quota(millicores) : -1);
    return refusal == ENOENT && !limit ? 0 : refusal;
}

static int make_folder(const char *folder) {
    return mkdir(folder, 0755) == 0 || errno == EEXIST ? 0 : errno;
}

/* Our own parent outweighs an ordinary neighbour tenfold on each CPU. */
static int prepare_parent(const qo_application *work, const qo_cgroups *cgroups,
                          const char *parent) {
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

/* A parent that the user names may be spelled in any way, so the folders themselves are compared.
 */
static bool is_in(const qo_cgroups *cgroups, pid_t process, const char *folder) {
    struct stat own;
    struct stat wanted;
    return stat(qo_cgroup_of(cgroups, process).text, &own) == 0 && stat(folder, &wanted) == 0 &&
           own.st_dev == wanted.st_dev && own.st_ino == wanted.st_ino;
}

/* One that has not moved yet may start another, so the search repeats until it finds none. */
static qosopt_status move_descendants(const qo_application *work, const qo_cgroups *cgroups,
                                      const char *folder) {
    enum {
        MOST_SEARCHES = 100
    };
    const pid_t process =
        (pid_t)qo_find_number(qo_path_of("/proc/%d/status", work->thread).text, "Tgid");
    if (process == getpid())
        return QOSOPT_OK;
    QO_CLEARED_BY(qo_meter_close) qo_meter family = {.counter = -1};
    QO_TRY(qo_meter_open(&family, process, NULL, work->error));
    for (int searches = 0, moved = 1; moved > 0 && searches < MOST_SEARCHES; searches++) {
        moved = 0;
        for (const qo_metered *at = family.processes; at < family.processes + family.count; at++) {
            if (is_in(cgroups, at->id, folder))
                continue;
            const int failure = qo_write_setting(folder, "cgroup.procs", "%d", at->id);
            if (failure && failure != ESRCH)
                return qo_failed(
                    work->error,
                    "process %d has its share, but its descendant %d cannot be moved to %s: %s\n"
                    "  A real-time process cannot join a new cgroup under cgroup v1.",
                    process, at->id, folder, strerrordesc_np(failure));
            moved += !failure && is_in(cgroups, at->id, folder);
        }
        qo_meter_search(&family);
    }
    return family.out_of_memory ? qo_no_memory(work->error) : QOSOPT_OK;
}

qosopt_status qo_apply_share(const qo_application *work) {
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
        failure = qo_cgroup_set_share(&cgroups, folder.text, scenario, qo_share_of(reservation),
                                      scenario->limit);
    if (!failure)
        failure = qo_write_setting(folder.text, "cgroup.procs", "%d", work->thread);
    if (!failure && !is_in(&cgroups, work->thread, folder.text))
        failure = EIO;
    if (!failure)
        return move_descendants(work, &cgroups, folder.text);
    if (cgroups.version)
        rmdir(folder.text);
    if (cgroups.version && !had_parent)
        rmdir(parent.text);
    return qo_explain_cgroup(&cgroups, folder.text, failure, work->error);
}
