#include "host/verify/scratch_cgroups.h"

#include "model/cgroup.h"

#include <errno.h>
#include <fcntl.h>
#include <spawn.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

/* Its input closes when the run ends, in whatever way. A cgroup stays busy until its last thread
 * has gone. */
static const char CLEANER[] =
    "read -r _; tries=0\n"
    "while [ -d \"$0\" ] && [ $((tries += 1)) -le 200 ]; do\n"
    "    rmdir \"$0\"/*/ \"$0\" 2>/dev/null || sleep 0.05\n"
    "done\n"
    "[ -z \"$1\" ] || echo -cpu 2>/dev/null >\"$1/cgroup.subtree_control\"";

static qo_path folder_of(const qo_scratch_cgroups *scratch, size_t task) {
    return qo_path_of("%s/%zu", scratch->parent.text, task);
}

static int start_cleaner(qo_scratch_cgroups *scratch) {
    int ends[2];
    if (pipe2(ends, O_CLOEXEC) != 0)
        return errno;
    posix_spawn_file_actions_t actions;
    posix_spawnattr_t options;
    posix_spawn_file_actions_init(&actions);
    posix_spawnattr_init(&options);
    /* In a session of its own, no signal to this program's group reaches it. */
    posix_spawnattr_setflags(&options, POSIX_SPAWN_SETSID);
    pid_t child = 0;
    const char *const words[] = {"sh", "-c", CLEANER, scratch->parent.text, scratch->enabled.text,
                                 NULL};
    const char *const environment[] = {"PATH=/usr/bin:/bin", NULL};
    int failure = posix_spawn_file_actions_adddup2(&actions, ends[0], STDIN_FILENO);
    if (!failure)
        failure = posix_spawn(&child, "/bin/sh", &actions, &options, (char *const *)words,
                              (char *const *)environment);
    posix_spawn_file_actions_destroy(&actions);
    posix_spawnattr_destroy(&options);
    close(ends[0]);
    if (failure) {
        close(ends[1]);
        return failure;
    }
    scratch->cleaner = child;
    scratch->cleaner_pipe = ends[1];
    return 0;
}

static int make_child(const qo_scratch_cgroups *scratch, const qosopt_result *result, size_t task) {
    const qo_path folder = folder_of(scratch, task);
    const bool is_task = task < result->count;
    if (mkdir(folder.text, 0755) != 0)
        return errno;
    const int failure = scratch->cgroups.version == 2
                            ? qo_write_setting(folder.text, "cgroup.type", "threaded")
                            : 0;
    if (failure)
        return failure;
    const int64_t millicores =
        is_task ? qo_millicores(result->reservations[task].task, result->reservations[task].budget)
                : qo_millicores_left(result);
    return qo_cgroup_set_share(&scratch->cgroups, folder.text, result->scenario, millicores,
                               is_task && result->scenario->limit);
}

static int make_all(qo_scratch_cgroups *scratch, const qosopt_result *result) {
    const char *const parent = scratch->parent.text;
    const bool v2 = scratch->cgroups.version == 2;
    int failure = start_cleaner(scratch);
    if (!failure && *scratch->enabled.text)
        failure = qo_write_setting(scratch->enabled.text, "cgroup.subtree_control", "+cpu");
    if (!failure && mkdir(parent, 0755) != 0)
        failure = errno;
    /* The pool should have the CPUs, whatever else this host is doing. */
    if (!failure)
        failure = v2 ? qo_write_setting(parent, "cpu.weight", "2000")
                     : qo_write_setting(parent, "cpu.shares", "20480");
    if (!failure && v2)
        failure = qo_write_setting(parent, "cgroup.subtree_control", "+cpu");
    for (size_t task = 0; !failure && task <= result->count; task++)
        failure = make_child(scratch, result, task);
    if (failure || !v2)
        return failure;
    scratch->origin = qo_cgroup_of(&scratch->cgroups, getpid());
    return qo_write_setting(parent, "cgroup.procs", "%d", getpid());
}

qosopt_status qo_scratch_cgroups_make(qo_scratch_cgroups *scratch, const qosopt_result *result,
                                      qo_error *error) {
    scratch->cgroups = qo_find_cgroups();
    const qo_path home = qo_cgroup_home(&scratch->cgroups);
    if (!qo_cgroup_passes_on(&scratch->cgroups, home.text))
        scratch->enabled = home;
    scratch->parent = qo_path_of("%s/qosopt-verify-%d", home.text, gettid());
    const int failure = scratch->cgroups.version ? make_all(scratch, result) : ENODEV;
    return failure ? qo_explain_cgroup(&scratch->cgroups, scratch->parent.text, failure, error)
                   : QOSOPT_OK;
}

qosopt_status qo_scratch_cgroups_enter(const qo_scratch_cgroups *scratch, size_t task, pid_t thread,
                                       qo_error *error) {
    const qo_path folder = folder_of(scratch, task);
    const int failure = qo_write_setting(
        folder.text, scratch->cgroups.version == 1 ? "tasks" : "cgroup.threads", "%d", thread);
    return failure ? qo_explain_cgroup(&scratch->cgroups, folder.text, failure, error) : QOSOPT_OK;
}

void qo_scratch_cgroups_release(const qo_scratch_cgroups *scratch, const qosopt_result *result) {
    for (size_t task = 0; scratch->cleaner && task < result->count; task++)
        qo_cgroup_set_share(&scratch->cgroups, folder_of(scratch, task).text, result->scenario,
                            QO_MILLICORES, false);
}

void qo_scratch_cgroups_remove(qo_scratch_cgroups *scratch) {
    if (*scratch->origin.text)
        qo_write_setting(scratch->origin.text, "cgroup.procs", "%d", getpid());
    if (!scratch->cleaner)
        return;
    close(scratch->cleaner_pipe);
    while (waitpid(scratch->cleaner, NULL, 0) < 0 && errno == EINTR)
        continue;
    scratch->cleaner = 0;
}
