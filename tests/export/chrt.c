#include "export/fixture.h"
#include "host/fixture.h"

#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/stat.h>

static void set_up(void) {
    enter_export();
    qo_process_expect(QO_RUN("export", "tiny.yaml", "--to=chrt", "-o", "tiny"), 0, "", "");
    qo_process_expect(QO_RUN("export", "wide.yaml", "--to=chrt", "-o", "wide"), 0, "", "");
}

TestSuite(export_chrt, .init = set_up, .fini = qo_scratch_leave);

Test(export_chrt, passes_shellcheck) {
    need_program("shellcheck");
    qo_process_expect(COMMAND("shellcheck", "tiny", "wide"), 0, "", "");
}

Test(export_chrt, names_and_words_stay_text) {
    qo_process_expect(COMMAND("./tiny", "list"), 0, "500000     50000000  " HOSTILE "\n", "");
    qo_process_expect(COMMAND("./tiny", "-n", "attach", HOSTILE, "7"), 0,
                      "chrt -d -T 500000 -D 50000000 -P 50000000 -p 0 7\n", "");
    qo_process_expect(COMMAND("./tiny", "-n", "-R", "attach", HOSTILE_ID, "7"), 0,
                      "chrt -R -d -T 500000 ", "");
    qo_process_expect(
        COMMAND("sh", "-c", "./tiny -n run a printf '[%s]' \"$0\" '' | sed 1d | sh", HOSTILE), 0,
        "[" HOSTILE "][]", "");
    cr_expect_neq(access("pwned", F_OK), 0);
}

Test(export_chrt, explains_itself_and_its_misuse) {
    qo_process_expect(COMMAND("./tiny", "--help"), 0, "cannot fork or make threads", "");
    qo_process_expect(COMMAND("./tiny"), 2, "", "usage:");
    qo_process_expect(COMMAND("./tiny", "run", "*", "true"), 2, "", "no task '*'");
    qo_process_expect(COMMAND("./tiny", "run", "a"), 2, "", "needs a task and a command");
    qo_process_expect(COMMAND("./tiny", "run", "a", "./absent"), 1, "", "no command");
    qo_process_expect(COMMAND("./tiny", "attach", "a", "0"), 2, "", "not the id of a thread");
    qo_process_expect(COMMAND("./tiny", "--cgroup-root=.", "setup"), 0, "", "need no partition");
}

Test(export_chrt, starts_a_command_under_the_real_policy) {
    require_deadline_scheduler();
    static const char *const wanted = "parameters: 1000000/50000000/50000000";
    qo_process_expect(
        COMMAND("env", "LC_ALL=C", "./tiny", "run", "a", "sh", "-c", "exec chrt -p $$"), 0, wanted,
        "");
    qo_process_expect(
        COMMAND("env", "LC_ALL=C", "./tiny", "-R", "run", "a", "sh", "-c", "chrt -p $$; exit 7"), 7,
        wanted, "");
}

static pthread_barrier_t meeting;

static void *wait_twice(void *id) {
    snprintf(id, 16, "%d", gettid());
    pthread_barrier_wait(&meeting);
    pthread_barrier_wait(&meeting);
    return NULL;
}

Test(export_chrt, attaches_one_running_thread) {
    require_deadline_scheduler();
    char worker[16];
    char process[16];
    pthread_t thread;
    snprintf(process, sizeof process, "%d", getpid());
    pthread_barrier_init(&meeting, NULL, 2);
    cr_assert_eq(pthread_create(&thread, NULL, wait_twice, worker), 0);
    pthread_barrier_wait(&meeting);
    qo_process_expect(COMMAND("env", "LC_ALL=C", "./tiny", "attach", HOSTILE, worker), 0, "", "");
    qo_process_expect(COMMAND("env", "LC_ALL=C", "chrt", "-p", worker), 0,
                      "parameters: 500000/50000000/50000000", "");
    qo_process_expect(COMMAND("chrt", "-p", process), 0, "SCHED_OTHER", "");
    pthread_barrier_wait(&meeting);
    pthread_join(thread, NULL);
}

/* From here on, a folder stands for the cgroups, and scripts for the programs that change them. */

static void stand_in(const char *name, const char *body) {
    char script[512];
    snprintf(script, sizeof script, "#!/bin/sh\n%s\n", body);
    qo_scratch_write(name, script);
    cr_assert_eq(chmod(name, 0700), 0);
}

#define ROOT "c $(g)"
#define WIDE(...)                                                                                  \
    COMMAND("sh", "-c", "PATH=$PWD:$PATH exec ./wide --cgroup-root \"$0\" \"$@\"", ROOT,           \
            __VA_ARGS__)

static void make_root(void) {
    cr_assert_eq(mkdir(ROOT, 0700), 0);
    qo_scratch_write(ROOT "/cgroup.controllers", "cpuset cpu\n");
    stand_in("rmdir", "rm -r \"$2\"");
    stand_in("chrt", "exit 1");
    stand_in("sleep", ":");
}

static void expect_file(const char *path, const char *wanted) {
    char *const text = qo_scratch_read(path);
    cr_expect_str_eq(text, wanted, "%s holds %s", path, text);
    free(text);
}

Test(export_chrt, sets_up_and_tears_down_partitions) {
    qo_process_expect(WIDE("setup"), 1, "", "not a cgroup v2 hierarchy");
    make_root();
    qo_process_expect(WIDE("run", "a", "true"), 1, "", "setup' first");
    qo_process_expect(WIDE("setup", "4"), 2, "", "for each of the CPUs 0 to 1");
    qo_process_expect(WIDE("-n", "setup"), 0, "echo 2 >'" ROOT "/qosopt-cpu1/cpuset.cpus'\n", "");
    qo_process_expect(COMMAND("sh", "-c", "ls \"$0\" | wc -l", ROOT), 0, "1\n", "");

    qo_process_expect(WIDE("setup", "4", "6"), 0, "", "");
    expect_file(ROOT "/cgroup.subtree_control", "+cpuset\n");
    expect_file(ROOT "/qosopt-cpu0/cpuset.cpus", "4\n");
    expect_file(ROOT "/qosopt-cpu1/cpuset.cpus", "6\n");
    expect_file(ROOT "/qosopt-cpu1/cgroup.type", "threaded\n");
    expect_file(ROOT "/qosopt-cpu1/cpuset.cpus.partition", "root\n");
    qo_process_expect(WIDE("setup"), 1, "", "teardown' first");

    char line[16];
    snprintf(line, sizeof line, "%d\n", getpid());
    qo_scratch_write(ROOT "/qosopt-cpu1/cgroup.threads", line);
    stand_in("chrt", "[ $1 = -p ] && echo SCHED_DEADLINE || echo \"chrt $*\"");
    qo_process_expect(WIDE("teardown"), 0, "chrt -o -p 0 ", "");
    expect_file(ROOT "/cgroup.threads", line);
    cr_expect_neq(access(ROOT "/qosopt-cpu0", F_OK), 0);
    cr_expect_neq(access(ROOT "/qosopt-cpu1", F_OK), 0);
}

Test(export_chrt, a_partition_that_does_not_hold_undoes_the_others) {
    make_root();
    stand_in("mkdir", "/bin/mkdir \"$2\"\n"
                      "case $2 in *1) ln -s /dev/null \"$2/cpuset.cpus.partition\" ;; esac");
    qo_process_expect(WIDE("setup"), 1, "", "CPU 2 cannot be a partition");
    cr_expect_neq(access(ROOT "/qosopt-cpu0", F_OK), 0);
    cr_expect_neq(access(ROOT "/qosopt-cpu1", F_OK), 0);
}

Test(export_chrt, a_thread_moves_before_it_gets_the_policy) {
    make_root();
    qo_process_expect(WIDE("setup"), 0, "", "");
    char self[16];
    snprintf(self, sizeof self, "%d", getpid());
    stand_in("chrt", "grep -x \"${10}\" c*/qosopt-cpu0/cgroup.procs");
    qo_process_expect(WIDE("run", "a", "echo", "started"), 0, "started", "");
    stand_in("chrt", "grep -x \"${10}\" c*/qosopt-cpu1/cgroup.threads");
    qo_process_expect(WIDE("attach", "b", self), 0, "", NULL);
    cr_expect_neq(access(ROOT "/qosopt-cpu1/cgroup.procs", F_OK), 0);
}

Test(export_chrt, only_a_passing_refusal_is_retried) {
    make_root();
    qo_process_expect(WIDE("setup"), 0, "", "");
    stand_in("chrt", "[ -e tried ] || { : >tried; echo resource busy; exit 1; }");
    qo_process_expect(WIDE("run", "a", "echo", "started"), 0, "started", "");
    stand_in("chrt", "echo resource busy; exit 1");
    qo_process_expect(WIDE("run", "a", "echo", "started"), 1, "", "EBUSY");
    stand_in("chrt", "echo once >>calls; echo Invalid argument; exit 1");
    qo_process_expect(WIDE("run", "a", "echo", "started"), 1, "", "EINVAL");
    expect_file("calls", "once\n");
}
