/* Recording a real process. */
#include "export/fixture.h"
#include "host/record/sampler.h"
#include "platform/cgroup/cgroup.h"

#include <sched.h>
#include <signal.h>
#include <sys/stat.h>
#include <sys/wait.h>

TestSuite(host_record, .init = qo_scratch_enter, .fini = qo_scratch_leave);

/* Once a process has ended, nothing says which cgroup it was in. */
Test(host_record, a_throttled_program_that_ends_early_gets_the_warning) {
    const qo_cgroups cgroups = qo_find_cgroups();
    const qo_path home = qo_cgroup_home(&cgroups);
    const qo_path folder = qo_path_of("%s/qosopt-test-%d", home.text, getpid());
    if (!qo_cgroup_passes_on(&cgroups, home.text) || mkdir(folder.text, 0755) != 0)
        cr_skip_test("it needs to make cgroups under the cpu controller");
    if (qo_cgroup_set_share(&cgroups, folder.text, &(qosopt_scenario){.width = 1}, 20, true) != 0) {
        rmdir(folder.text);
        cr_skip_test("it needs CPU quotas");
    }
    static const char script[] =
        "timeout 3 sh -c 'while :; do :; done' & echo $! >\"$1/cgroup.procs\"\n"
        "until child=$(cat /proc/$!/task/$!/children) && [ -n \"$child\" ]; do sleep 0.01; done\n"
        "echo $child >\"$1/cgroup.procs\"\n"
        "\"$0\" record -o out --rate 10fps --duration 20s --pid $!; code=$?; wait; exit $code";
    qo_process recorded = COMMAND("sh", "-c", script, (QO_PROGRAM), folder.text);
    cr_expect_eq(rmdir(folder.text), 0);
    qo_process_expect(recorded, 0, NULL, "throttled by a CPU quota");
}

#define SPIN "while :; do :; done"

static double recorded_seconds(const char *path) {
    char *const trace = qo_scratch_read(path);
    double total = 0;
    for (const char *line = strchr(trace, '\n'); line; line = strchr(line + 1, '\n'))
        total += strtod(line, NULL) / 1e6;
    free(trace);
    return total;
}

static pid_t process_in(const char *path) {
    const int64_t process = qo_find_number(path, "");
    cr_assert_gt(process, 0);
    return (pid_t)process;
}

/* The worker takes 2 s of CPU time by its own clock, however long that lasts. The recording's
 * start and end may cut off a third and a quarter of it. */
Test(host_record, an_orphan_is_followed_to_its_end) {
    qo_process_expect(QO_RUN("record", "-o", "out", "--rate=25fps", "--", "sh", "-c",
                             ("while read -r used _ </proc/self/schedstat && "
                              "[ $used -lt 2000000000 ]; do :; done &")),
                      0, "", "The program ended after");
    const double seconds = recorded_seconds("out/sh.trace.csv");
    cr_expect(seconds > 0.3 && seconds < 2.1, "%g s", seconds);
    qo_scratch_expect("out/scenario.yaml", "of the recording are left out");
    qo_scratch_expect("out/scenario.yaml", "min_probability: 9");
}

Test(host_record, nothing_is_left_running_even_when_the_recorder_is_killed) {
    static const char script[] =
        "\"$0\" record -o out -- sh -c \"setsid sh -c 'echo \\$\\$ >worker; exec sleep 50' &\" &\n"
        "until [ -s worker ]; do sleep 0.01; done; kill -$1 $!; wait";
    for (int i = 0; i < 2; i++) {
        qo_process_expect(COMMAND("sh", "-c", script, (QO_PROGRAM), i ? "KILL" : "TERM"), 0, NULL,
                          NULL);
        const pid_t worker = process_in("worker");
        for (int tries = 0; i && tries < 2000 && kill(worker, 0) == 0; tries++)
            usleep(10000);
        cr_expect_neq(kill(worker, 0), 0);
        unlink("worker");
    }
}

Test(host_record, affinity_limits_the_cpus) {
    const qo_path cpu = qo_path_of("%d", sched_getcpu());
    qo_process_expect(QO_RUN("record", "-o", "out", "--rate=25fps", "--duration=1500ms", "--",
                             "taskset", "-c", cpu.text, "sh", "-c", (SPIN)),
                      0, "", "too short");
    qo_scratch_expect("out/scenario.yaml", "cpus: 1,");
    qo_scratch_expect("out/scenario.yaml", "min_probability: 90%");
}

/* They are alone on the path, so no real daemon is ever asked. */
static void mock(const char *tool, const char *script) {
    mkdir("bin", 0755);
    const qo_path path = qo_path_of("bin/%s", tool);
    qo_scratch_write(path.text, qo_path_of("#!/bin/sh\n%s\n", script).text);
    cr_assert_eq(chmod(path.text, 0755), 0);
    setenv("PATH", "bin", 1);
}

Test(host_record, a_client_gets_no_scenario) {
    mock("docker", "/bin/sleep 50");
    qo_process_expect(QO_RUN("record", "-o", "out", "--duration=1s", "--", "docker", "run", "x"), 1,
                      "", "--container NAME");
    cr_expect_neq(access("out/scenario.yaml", F_OK), 0);
}

/* It dies by itself, should the test fail. */
static pid_t start_worker(bool busy) {
    const pid_t worker = fork();
    cr_assert_geq(worker, 0);
    if (worker > 0)
        return worker;
    alarm(50);
    for (;;)
        if (!busy)
            pause();
}

static void stop_worker(pid_t worker) {
    kill(worker, SIGKILL);
    waitpid(worker, NULL, 0);
}

Test(host_record, a_container_is_found_by_its_name) {
    const pid_t worker = start_worker(true);
    mock("docker", "echo \"No such container: $5\" >&2; exit 1");
    mock("podman",
         qo_path_of("case $5 in camera) echo %d 0123abcd;; off) echo 0 4567;; *) exit 125;; esac",
                    worker)
             .text);
    qo_process_expect(QO_RUN("record", "-o", "out", "--duration=1s", "--container=camera"), 0, "",
                      "--task camera");
    stop_worker(worker);
    qo_process_expect(QO_RUN("record", "-o", "out", "--container=off"), 2, "", "not running");
    qo_process_expect(QO_RUN("record", "-o", "out", "--container=other"), 2, "",
                      "docker says: No such container: other");
    setenv("PATH", "none", 1);
    qo_process_expect(QO_RUN("record", "-o", "out", "--container=camera"), 2, "", "is installed");
}

Test(host_record, one_loop_keeps_targets_apart) {
    const pid_t workers[] = {start_worker(true), start_worker(false)};
    qo_target targets[2] = {0};
    qo_error error;
    for (int i = 0; i < 2; i++)
        cr_assert_eq(qo_meter_open(&targets[i].meter, workers[i], NULL, &error), QOSOPT_OK);
    cr_assert(qo_sample(targets, 2, 4000000, 800000000, NULL, NULL));
    double totals[2] = {0};
    for (int i = 0; i < 2; i++) {
        cr_expect_eq(targets[i].samples.count, 200);
        for (size_t step = 0; step < targets[i].samples.count; step++)
            totals[i] += targets[i].samples.used[step];
        qo_target_clear(&targets[i]);
        stop_worker(workers[i]);
    }
    cr_expect_gt(totals[0], totals[1]);
}
