/* Where `apply` puts a thread. Plain files, which only the test sees, stand for the partitions. */
#include "export/fixture.h"
#include "host/cgroups.h"
#include "host/fixture.h"

TestSuite(host_apply, .init = enter_export, .fini = qo_scratch_leave);

/* Applies a bare reservation to a shell that seems to be in the cgroup `home`, and prints whether
 * that moved it into the partition of CPU 0. */
static qo_process apply_from(const char *home) {
    qo_process probe = COMMAND("sh", "-c", "unshare -m mount --bind . /sys/fs/cgroup");
    const int code = probe.code;
    qo_process_clear(&probe);
    if (code != 0)
        cr_skip_test("it needs a mount namespace of its own");
    require_deadline_scheduler();
    static const char script[] =
        "set -e; mkdir -p groups/qosopt-cpu0; echo \"0::$1\" >cgroup\n"
        "echo root >groups/qosopt-cpu0/cpuset.cpus.partition; : "
        ">groups/qosopt-cpu0/cgroup.threads\n"
        "mount --bind groups /sys/fs/cgroup; mount --bind cgroup /proc/$$/cgroup\n"
        "\"$0\" apply -q --budget 1ms --every 50ms --reclaim --pid $$\n"
        "if [ -s groups/qosopt-cpu0/cgroup.threads ]; then echo moved; else echo stayed; fi";
    return COMMAND("unshare", "-m", "sh", "-c", script, (QO_PROGRAM), home);
}

/* The chrt script places a thread first, and then calls `apply` to make it reclaim. */
Test(host_apply, a_bare_reservation_leaves_a_thread_in_its_partition) {
    qo_process_expect(apply_from("/qosopt-cpu1"), 0, "stayed", "");
    qo_process_expect(apply_from("/"), 0, "moved", "");
}

Test(host_apply, a_parent_that_is_no_cgroup_is_named_and_not_left_behind) {
    if (!qo_find_cgroups().version)
        cr_skip_test("it needs the cpu controller");
    qo_scratch_write("pool.yaml", "{platform: {scheduler: cgroup}, tasks: [{name: a, period: 1s, "
                                  "millicores: 250, execution: {constant: 1ms}}]}");
    qo_process_expect(QO_RUN("apply", "pool.yaml", "--task=a", "--parent=plain", "--", "true"), 1,
                      "", "Its parent must be a cgroup");
    cr_expect_neq(access("plain", F_OK), 0);
}

Test(host_apply, a_share_takes_the_descendants_too) {
    const qo_cgroups cgroups = qo_find_cgroups();
    const qo_path home = qo_cgroup_home(&cgroups);
    if (!qo_cgroup_passes_on(&cgroups, home.text) || access(home.text, W_OK) != 0)
        cr_skip_test("it needs to make cgroups under the cpu controller");
    qo_scratch_write("pool.yaml", "{platform: {scheduler: cgroup}, tasks: [{name: a, period: 1s, "
                                  "millicores: 250, execution: {constant: 1ms}}]}");
    static const char script[] =
        "parent=$1/qosopt-test-$$\n"
        "sh -c 'sh -c \"sleep 50 & echo \\$! >last; wait\" & wait' & first=$!\n"
        "until [ -s last ]; do sleep 0.01; done\n"
        "for to in \"$parent\" \"$parent-b\"; do\n"
        "  \"$0\" apply -q pool.yaml --task a --parent \"$to\" --pid $first\n"
        "  wc -l <\"$to/qosopt-a/cgroup.procs\"\n"
        "done\n"
        "kill $(cat last); wait $first\n"
        "for to in \"$parent\" \"$parent-b\"; do rmdir \"$to/qosopt-a\" \"$to\"; done";
    qo_process_expect(COMMAND("sh", "-c", script, (QO_PROGRAM), home.text), 0, "3\n3\n", NULL);
}

/* As intel_pstate shows a hybrid processor with SMT: all capacities are equal. */
Test(host_apply, check_notices_a_hybrid_processor) {
    qo_process probe = COMMAND("sh", "-c", "unshare -m mount --bind . /sys/devices");
    const int code = probe.code;
    qo_process_clear(&probe);
    if (code != 0)
        cr_skip_test("it needs a mount namespace of its own");
    static const char script[] =
        "set -e; cpus=devices/system/cpu; mkdir -p $cpus/cpu0/cpufreq $cpus/cpu1/cpufreq\n"
        "echo 0-1 | tee $cpus/possible >$cpus/online\n"
        "echo 1024 | tee $cpus/cpu0/cpu_capacity >$cpus/cpu1/cpu_capacity\n"
        "echo 5000 >$cpus/cpu0/cpufreq/cpuinfo_max_freq; echo 3500 "
        ">$cpus/cpu1/cpufreq/cpuinfo_max_freq\n"
        "echo '{platform: {scheduler: cgroup}, tasks: [{name: a, period: 1s, execution: {constant: "
        "1ms}}]}' >a.yaml\n"
        "mount --bind devices /sys/devices; \"$0\" check a.yaml | grep -c 'slowest has 70%'\n"
        "mkdir devices/cpu_core devices/cpu_atom; echo 0 >devices/cpu_core/cpus; echo 1 "
        ">devices/cpu_atom/cpus\n"
        "\"$0\" check a.yaml | grep -c 'warning.*is hybrid: CPUs 0 are'";
    qo_process_expect(COMMAND("unshare", "-m", "sh", "-c", script, (QO_PROGRAM)), 0, "1\n1\n",
                      NULL);
}
