/* The journey from a running program to a container's CPU. */
#include "export/fixture.h"
#include "host/cgroups.h"

#include <glob.h>

static void enter(void) {
    qo_scratch_enter();
    qo_scratch_write("box.yaml",
                     "platform: {scheduler: cgroup, cpus: 2, limit: true}\n"
                     "defaults: {period: 10ms, deadline: 1s, execution: {constant: 100us}}\n"
                     "tasks: [{name: Big, threads: 2, millicores: 1401}, {name: small, count: 2, "
                     "millicores: 75}]\n");
}

TestSuite(cli_containers, .init = enter, .fini = qo_scratch_leave);

Test(cli_containers, each_export_rounds_the_share_up) {
    qo_process_expect(
        QO_RUN("export", "box.yaml", "--to=docker", "--no-parent"), 0,
        "--cpu-shares 1435 --cpu-period 100000 --cpu-quota 140100\n    cpu_shares: 1435\n",
        "runc from 1.3.2");
    qo_process_expect(QO_RUN("export", "box.yaml", "--to=kubernetes"), 0,
                      "\"small-2\"\n      resources:\n        requests:\n          cpu: 75m\n      "
                      "  limits:\n          cpu: 75m\n",
                      "at most 449 millicores");
    qo_process_expect(QO_RUN("export", "box.yaml", "--to=oci", "--task=small.1"), 0,
                      "\"shares\": 77,\n        \"quota\": 7500,", "an estimate");
    qo_process_expect(QO_RUN("export", "box.yaml", "--to=systemd", "--task=Big", "--command=true"),
                      0, "CPUWeight=1401\nCPUQuota=140.1%\n", NULL);
    qo_process_expect(QO_RUN("export", "box.yaml", "--to=chrt"), 2, "", "Export to docker");
}

Test(cli_containers, keys_of_the_other_scheduler_are_refused) {
    qo_process_expect(QO_RUN("analyse", "box.yaml", "--set=tasks.Big.budget=1ms"), 2, "",
                      "Give `millicores`");
    qo_process_expect(QO_RUN("analyse", "box.yaml", "--set=tasks.Big.threads=1"), 2, "",
                      "can use only 1000");
    qo_process_expect(QO_RUN("analyse", "box.yaml", "--set=tasks.Big.deadline=5ms"), 2, "",
                      "may keep it waiting");
    qo_process_expect(QO_RUN("analyse", "box.yaml", "--set=platform.scheduler=deadline"), 2, "",
                      "`limit` is only for");
}

Test(cli_containers, the_report_and_a_sweep_speak_of_millicores) {
    qo_process_expect(QO_RUN("report", "box.yaml"), 0, "<span>VPA</span>", NULL);
    qo_process_expect(QO_RUN("sweep", "box.yaml", "--vary=platform.cpus=2,3", "--format=csv"), 0,
                      ",Big.millicores,", NULL);
}

static size_t scratch_cgroups(const char *home, const char *process) {
    glob_t found = {0};
    glob(qo_path_of("%s/qosopt-verify-%s", home, process).text, 0, NULL, &found);
    const size_t count = found.gl_pathc;
    globfree(&found);
    return count;
}

Test(cli_containers, verify_removes_its_cgroups_even_when_killed) {
    const qo_cgroups cgroups = qo_find_cgroups();
    const qo_path home = qo_cgroup_home(&cgroups);
    if (!qo_cgroup_passes_on(&cgroups, home.text) || access(home.text, W_OK) != 0)
        cr_skip_test("it needs to make cgroups under the cpu controller");
    qo_process_expect(QO_RUN("verify", "box.yaml", "--duration=50ms"), 0,
                      "the other 449 millicores", NULL);
    qo_process killed =
        COMMAND("sh", "-c",
                ("\"$0\" verify box.yaml -q & while [ ! -d \"$1/qosopt-verify-$!/3\" ]; do sleep "
                 "0.01; done; kill -9 $!; printf %s $!"),
                (QO_PROGRAM), home.text);
    for (int tries = 0; tries < 500 && scratch_cgroups(home.text, killed.out) > 0; tries++)
        usleep(20000);
    cr_expect(*killed.out && scratch_cgroups(home.text, killed.out) == 0);
    qo_process_clear(&killed);
}

Test(cli_containers, recordings_of_a_real_transcode_share_a_scenario) {
    need_program("ffmpeg");
    for (int i = 0; i < 2; i++)
        qo_process_expect(
            QO_RUN("record", "-o", "a/b", "--rate=25fps", "--duration=2s", "--", "sh", "-c",
                   "ffmpeg -v error -re -f lavfi -i testsrc2=size=320x180 -f null -; true"),
            0, "", i ? "--task sh-2" : "--task sh\n");
    json_t *const result =
        qo_process_json(QO_RUN("optimise", "a/b/scenario.yaml", "--format=json",
                               "--set=platform.cpus=8", "--set=tasks.*.min_probability=50%"),
                        0);
    cr_expect_eq(json_array_size(json_object_get(result, "tasks")), 2);
    json_decref(result);
}

Test(cli_containers, record_says_what_is_wrong) {
    qo_process_expect(QO_RUN("record", "-o", "out"), 2, "", "needs one of");
    qo_process_expect(QO_RUN("record", "-o", "out", "--pid=2147483647"), 2, "", "no process");
    qo_process_expect(QO_RUN("record", "-o", "out", "--cgroup=out"), 2, "", "as a cgroup");
    qo_process_expect(QO_RUN("record", "-o", "out", "--", "./absent"), 2, "", "cannot start");
    qo_process_expect(QO_RUN("record", "-o", "out", "--", "false"), 1, "", "too soon");
}
