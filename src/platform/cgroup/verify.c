/* A run in cgroups of its own: one for each task, and one for their neighbours. A process of their
 * own removes them, so that they go even when this one is killed. */
#include "platform/cgroup/cgroup.h"

#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <spawn.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

typedef struct scratch_cgroups {
    qo_cgroups cgroups;
    qo_path parent;
    qo_path origin;  /* under v2 the whole process moves in, and afterwards back to here */
    qo_path enabled; /* the top cgroup, if its controller is turned on just for this run */
    pid_t cleaner;   /* 0 until there is something to remove */
    int cleaner_pipe;
} scratch_cgroups;

/* Its input closes when the run ends, in whatever way. A cgroup stays busy until its last thread
 * has gone. */
static const char CLEANER[] =
    "read -r _; tries=0\n"
    "while [ -d \"$0\" ] && [ $((tries += 1)) -le 200 ]; do\n"
    "    rmdir \"$0\"/*/ \"$0\" 2>/dev/null || sleep 0.05\n"
    "done\n"
    "[ -z \"$1\" ] || echo -cpu 2>/dev/null >\"$1/cgroup.subtree_control\"";

/* A `task` past the last stands for the neighbours. */
static qo_path folder_of(const scratch_cgroups *scratch, size_t task) {
    return qo_path_of("%s/%zu", scratch->parent.text, task);
}

static int start_cleaner(scratch_cgroups *scratch) {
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

static int make_child(const scratch_cgroups *scratch, const qosopt_result *result, size_t task) {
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
        is_task ? qo_share_of(&result->reservations[task]) : qo_millicores_left(result);
    return qo_cgroup_set_share(&scratch->cgroups, folder.text, result->scenario, millicores,
                               is_task && result->scenario->limit);
}

static int make_all(scratch_cgroups *scratch, const qosopt_result *result) {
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

static qosopt_status make_cgroups(scratch_cgroups *scratch, const qosopt_result *result,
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

/* The pool is the first of this thread's CPUs. */
static void keep_to_pool(const qo_run *run) {
    cpu_set_t pool;
    if (sched_getaffinity(0, sizeof pool, &pool) != 0)
        return;
    for (size_t cpu = CPU_SETSIZE; CPU_COUNT(&pool) > run->result->scenario->width;) {
        cpu--;
        CPU_CLR(cpu, &pool);
    }
    for (size_t i = 0; i < run->thread_count; i++)
        sched_setaffinity(run->threads[i].id, sizeof pool, &pool);
}

static qosopt_status enter(qo_run *run, qo_error *error) {
    const qosopt_result *const result = run->result;
    keep_to_pool(run);
    if (!run->reserved)
        return QOSOPT_OK;
    scratch_cgroups *const scratch = run->held = calloc(1, sizeof *scratch);
    if (!scratch)
        return qo_no_memory(error);
    QO_TRY(make_cgroups(scratch, result, error));
    for (size_t i = 0; i < run->thread_count; i++) {
        const qo_schedule *const schedule = run->threads[i].schedule;
        const qo_path folder =
            folder_of(scratch, schedule ? (size_t)(schedule->reservation - result->reservations)
                                        : result->count);
        const int failure = qo_write_setting(
            folder.text, scratch->cgroups.version == 1 ? "tasks" : "cgroup.threads", "%d",
            run->threads[i].id);
        if (failure)
            return qo_explain_cgroup(&scratch->cgroups, folder.text, failure, error);
    }
    return QOSOPT_OK;
}

/* Takes the quotas away, so that throttled threads can end. */
static void release(const qo_run *run) {
    const scratch_cgroups *const scratch = run->held;
    const qosopt_result *const result = run->result;
    for (size_t task = 0; scratch->cleaner && task < result->count; task++)
        qo_cgroup_set_share(&scratch->cgroups, folder_of(scratch, task).text, result->scenario,
                            QO_MILLICORES, false);
}

static void leave(const qo_run *run) {
    scratch_cgroups *const scratch = run->held;
    if (*scratch->origin.text)
        qo_write_setting(scratch->origin.text, "cgroup.procs", "%d", getpid());
    if (scratch->cleaner) {
        close(scratch->cleaner_pipe);
        while (waitpid(scratch->cleaner, NULL, 0) < 0 && errno == EINTR)
            continue;
    }
    free(scratch);
}

static qosopt_status note_pool(qo_notes *notes, const qosopt_result *result, const qo_host *host,
                               qo_error *error) {
    if (result->scenario->width > host->cpus)
        QO_TRY(qo_notes_add(notes, error,
                            "This host is too small: the scenario has %d CPUs and it offers %d, so "
                            "every task got less than its share.",
                            result->scenario->width, host->cpus));
    if (result->scenario->pooled)
        return qo_notes_add(
            notes, error,
            "Each task ran in a cgroup of its own, with no busy neighbours. The run "
            "did not hold them to the pool's %.4g CPUs: they could use all %d.",
            result->pool.cpus, result->scenario->width);
    return qo_notes_add(notes, error,
                        "Each task ran in a cgroup of its own, beside neighbours that were always "
                        "busy and had the weight of the other %" PRId64 " millicores.",
                        qo_millicores_left(result));
}

const qo_verify_operations qo_cgroup_verify = {
    .neighbours = 2, .enter = enter, .release = release, .leave = leave, .note = note_pool};
