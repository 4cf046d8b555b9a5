/* `check` and `apply`, held to what chrt and the cgroup's own files say. */
#include "export/fixture.h"
#include "host/cgroups.h"
#include "host/fixture.h"

#include <sys/stat.h>

TestSuite(cli_host, .init = enter_export, .fini = qo_scratch_leave);

Test(cli_host, check_answers_for_a_scenario) {
    lock_bandwidth(LOCK_EX);
    skip_without_deadline_scheduler();
    qo_process_expect(QO_RUN("check", "tiny.yaml", "--set=platform.bandwidth=1%"), 3,
                      "infeasible on any host", NULL);
    qo_process_expect(QO_RUN("check", "wide.yaml", "--set=platform.cpus=4096",
                             "--set=tasks.a.cpu=auto", "--set=tasks.a.count=4000",
                             "--set=objective=min-bandwidth"),
                      3, "No: this host", NULL);
    json_t *const found = qo_process_json(QO_RUN("check", "tiny.yaml", "--format=json"), 0);
    const double admitted = json_number_value(json_object_get(found, "admitted"));
    cr_expect(json_is_true(json_object_get(found, "can_run")));
    cr_expect(admitted >= 0.03 && admitted <= (double)sysconf(_SC_NPROCESSORS_ONLN));
    json_decref(found);
}

Test(cli_host, check_knows_which_runtimes_fail) {
    static const char *const cases[][3] = {{"runc", "1.1.15+ds1", "runc 1.1.15 ignores"},
                                           {"runc", "1.2.0", "runc 1.2.0 applies"},
                                           {"crun", "1.21", "crun 1.21.0 cannot start"},
                                           {"crun", "1.25", "crun 1.25.0 applies"}};
    lock_bandwidth(LOCK_EX);
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        qo_scratch_write(
            cases[i][0],
            qo_path_of("#!/bin/sh\necho %s version %s\n", cases[i][0], cases[i][1]).text);
        chmod(cases[i][0], 0755);
        qo_process checked = COMMAND("env", "PATH=.", (QO_PROGRAM), "check", "tiny.yaml");
        cr_expect(strstr(checked.out, cases[i][2]), "%s", checked.out);
        qo_process_clear(&checked);
    }
}

Test(cli_host, apply_reserves_a_command_or_a_named_thread) {
    require_deadline_scheduler();
    qo_process_expect(QO_RUN("apply", "tiny.yaml", "--task=a", "--set=platform.reclaim=true", "--",
                             "sh", "-c", "exec chrt -p $$"),
                      0, "1000000/50000000/50000000", NULL);
    qo_process_expect(
        COMMAND("sh", "-c",
                ("sleep 20 & until [ \"$(cat /proc/$!/comm)\" = sleep ]; do :; done; \"$0\" apply "
                 "--budget 2ms --every 80ms --pid $! --thread sleep; chrt -p $!; kill $!"),
                (QO_PROGRAM)),
        0, "2000000/80000000/80000000", "read it back");
}

Test(cli_host, apply_sets_a_share) {
    const qo_cgroups cgroups = qo_find_cgroups();
    const qo_path home = qo_cgroup_home(&cgroups);
    const qo_path parent = qo_path_of("%s/qosopt-test-%d", home.text, getpid());
    const qo_path folder = qo_path_of("%s/qosopt-a", parent.text);
    if (!qo_cgroup_passes_on(&cgroups, home.text) || access(home.text, W_OK) != 0)
        cr_skip_test("it needs to make cgroups under the cpu controller");
    qo_scratch_write("pool.yaml", "{platform: {scheduler: cgroup}, tasks: [{name: a, period: 1s, "
                                  "millicores: 250, execution: {constant: 1ms}}]}");
    qo_process applied = QO_RUN("apply", "pool.yaml", "--task=a", "--parent", parent.text, "--",
                                "cat", "/proc/self/cgroup");
    const int64_t weight = qo_find_number(
        qo_path_of("%s/cpu.%s", folder.text, cgroups.version == 1 ? "shares" : "weight").text, "");
    cr_expect(rmdir(folder.text) == 0 && rmdir(parent.text) == 0);
    cr_expect_eq(weight, cgroups.version == 1 ? 256 : 250);
    qo_process_expect(applied, 0, "/qosopt-a\n", "an estimate");
}

Test(cli_host, apply_says_what_is_wrong) {
    qo_process_expect(QO_RUN("apply", "tiny.yaml", "--task=a"), 2, "", "either --pid");
    qo_process_expect(QO_RUN("apply", "--budget=20ms", "--every=10ms", "--", "true"), 2, "",
                      "--budget must be at most --every");
    qo_process_expect(QO_RUN("apply", "--budget=2ms", "--every=10ms", "--task=a", "--", "true"), 2,
                      "", "does not go with --task");
    qo_process_expect(QO_RUN("apply", "tiny.yaml", "--task=a", "--pid=2147483647"), 2, "",
                      "no process or thread");
    qo_process_expect(
        QO_RUN("apply", "tiny.yaml", "--task=a", "--set=tasks.a.count=2", "--", "true"), 2, "",
        "such as 'a.1'");
    qo_process_expect(
        QO_RUN("apply", "tiny.yaml", "--task=a", "--set=platform.bandwidth=1%", "--", "true"), 3,
        "", "nothing was applied");
}
