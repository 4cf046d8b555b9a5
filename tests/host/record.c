/* Recording a real process. */
#include "export/fixture.h"
#include "platform/cgroup/cgroup.h"

#include <sys/stat.h>

TestSuite(host_record, .init = qo_scratch_enter, .fini = qo_scratch_leave, .timeout = 60);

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
