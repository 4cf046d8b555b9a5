/* A program's CPUs and devices, in a made-up /proc and /sys. */
#include "host/record/resources.h"

#include "host/system_files.h"
#include "support/scratch.h"

#include <criterion/criterion.h>
#include <sys/stat.h>
#include <unistd.h>

static void put(const char *path, const char *text) {
    for (const char *slash = strchr(path, '/'); slash; slash = strchr(slash + 1, '/'))
        mkdir(qo_path_of("%.*s", (int)(slash - path), path).text, 0755);
    qo_scratch_write(path, text);
}

/* Four cores of two siblings each. */
static void enter(void) {
    qo_scratch_enter();
    put("sys/devices/system/cpu/online", "0-7\n");
    for (int cpu = 0; cpu < 8; cpu++)
        put(qo_path_of("sys/devices/system/cpu/cpu%d/topology/thread_siblings_list", cpu).text,
            qo_path_of("%d,%d\n", cpu % 4, cpu % 4 + 4).text);
    put("proc/9/fd/0", "");
}

TestSuite(record_resources, .init = enter, .fini = qo_scratch_leave);

static qo_resources with_affinity(const char *list) {
    put("proc/9/task/9/status",
        qo_path_of("Cpus_allowed:\tff\nCpus_allowed_list:\t%s\n", list).text);
    return qo_find_resources(".", &(pid_t){9}, 1, "cgroup/a/b");
}

Test(record_resources, affinity_and_siblings) {
    static const struct {
        const char *list;
        int cpus, cores;
        double slowdown;
    } CASES[] = {
        {"1", 1, 1, 1}, {"0-3", 4, 4, 1}, {"0-63", 8, 4, 2 / 1.2}, {"0-1,4", 3, 2, 3 / 2.2}};
    for (size_t i = 0; i < sizeof CASES / sizeof *CASES; i++) {
        const qo_resources found = with_affinity(CASES[i].list);
        cr_expect(found.cpus == CASES[i].cpus && found.cores == CASES[i].cores, "%s",
                  CASES[i].list);
        cr_expect_float_eq(qo_smt_slowdown(&found), CASES[i].slowdown, 1e-9);
    }
    put("proc/9/task/10/status", "Cpus_allowed_list:\t2\n");
    cr_expect_eq(with_affinity("1").cpus, 2);
}

Test(record_resources, the_tightest_quota_of_either_version_holds) {
    put("cgroup/a/b/cpu.max", "max 100000\n");
    put("cgroup/cpu.cfs_quota_us", "-1\n");
    put("cgroup/cpu.cfs_period_us", "50000\n");
    cr_expect_float_eq(with_affinity("0-7").quota, 0, 1e-9);
    put("cgroup/a/cpu.max", "250000 100000\n");
    cr_expect_float_eq(with_affinity("0-7").quota, 2.5, 1e-9);
    put("cgroup/cpu.cfs_quota_us", "75000\n");
    cr_expect_float_eq(with_affinity("0-7").quota, 1.5, 1e-9);
}

Test(record_resources, gpus_and_codecs_are_told_from_other_devices) {
    put("sys/class/video4linux/video0/name", "Integrated Camera\n");
    put("sys/class/video4linux/video11/name", "bcm2835-codec-encode\n");
    static const char *const FILES[] = {"/dev/dri/renderD128", "/dev/nvidia0", "/dev/video11",
                                        "/dev/video0",         "/dev/null",    "/home/nvidia"};
    for (size_t i = 0; i < sizeof FILES / sizeof *FILES; i++) {
        cr_assert_eq(symlink(FILES[i], "proc/9/fd/3"), 0);
        const qo_resources found = with_affinity("0");
        cr_expect_str_eq(found.device, i < 3 ? FILES[i] : "");
        unlink("proc/9/fd/3");
    }
}

Test(record_resources, idle_and_low_priority_time_is_spare) {
    put("proc/stat", "cpu  100 200 400 800 1600 3200 6400 12800 50 50\ncpu0 1 1 1 1 1 1 1 1 0 0\n");
    const qo_machine_time time = qo_read_machine_time(".");
    const double second = (double)sysconf(_SC_CLK_TCK);
    cr_expect_float_eq(time.all, 25500 / second, 1e-9);
    cr_expect_float_eq(time.spare, 2600 / second, 1e-9);
}
