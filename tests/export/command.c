/* What all targets share, and the two that have a file for each task. */
#include "base/text.h"
#include "export/fixture.h"

#include <qosopt/qosopt.h>

TestSuite(export_command, .init = enter_export, .fini = qo_scratch_leave);

Test(export_command, a_refusal_names_the_rule_and_writes_nothing) {
    static const char *const cases[][2] = {{"--set=platform.bandwidth=2%", "cap"},
                                           {"--set=tasks.a.budget=1us", "least runtime is 1024ns"},
                                           {"--set=tasks.a.period=5s", "longest period"},
                                           {"--set=tasks.a.budget=49ms", "admission test"}};
    static const char *const targets[] = {"chrt", "systemd", "oci", "rt-app"};
    for (size_t i = 0; i < 4; i++)
        for (size_t target = 0; target < 4; target++)
            qo_process_expect(QO_RUN("export", "tiny.yaml", "-q", "--to", targets[target], "-o",
                                     "out", "--set=platform.bandwidth=100%", cases[i][0]),
                              3, "", cases[i][1]);
    cr_expect_eq(qo_scratch_count(), 2);
}

Test(export_command, a_load_of_exactly_95_percent_exports_with_a_warning) {
    qo_process_expect(QO_RUN("export", "tiny.yaml", "--to=chrt", "--set=platform.bandwidth=95%",
                             "--set=tasks.a.budget=47ms"),
                      0, "\n0 47000000 50000000 a\n", "warning: CPU 0 is booked to 95%");
}

Test(export_command, mistakes_get_exit_2_and_a_mend) {
    static const char *const cases[][3] = {
        {"-q", "-q", "needs --to"},
        {"--to=nomad", "-q", "use chrt, systemd, oci, rt-app, docker"},
        {"--to=oci", "-q", "-o DIR"},
        {"--to=oci", "--output=wide.yaml", "overwrite the input"},
        {"--to=oci", "--task=z", "no task 'z'"},
        {"--to=oci", "--command=x", "--command does not apply to oci"},
        {"--to=systemd", "--arg=x", "--command PROGRAM"},
        {"--to=chrt", "--host-cpus=3", "has only 1"},
        {"--to=chrt", "--host-cpus=3,2-4", "3 is named twice"},
        {"--to=chrt", "--host-cpus=3,", "such as 2,4-7"},
        {"--to=chrt", "--host-cpus=8190-99999999999999999999", "from 0 to 8191"},
        {"--to=rt-app", "--duration=5", "such as 30s"},
        {"--to=rt-app", "--duration=0s", "from 1 to 86400"}};
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++)
        qo_process_expect(QO_RUN("export", "wide.yaml", cases[i][0], cases[i][1]), 2, "",
                          cases[i][2]);
}

Test(export_command, oci_holds_the_optimised_budget_and_the_cpu) {
    json_t *const config = qo_process_json(QO_RUN("export", "wide.yaml", "--to=oci", "--task=b",
                                                  "--host-cpus=2,5-6", "--reset-on-fork"),
                                           0);
    json_t *const wanted = json_loads(
        "{\"ociVersion\": \"1.1.0\", \"process\": {\"scheduler\": {\"policy\": \"SCHED_DEADLINE\","
        "\"runtime\": 7000000, \"deadline\": 10000000, \"period\": 10000000,"
        "\"flags\": [\"SCHED_FLAG_RESET_ON_FORK\"]}},"
        "\"linux\": {\"resources\": {\"cpu\": {\"cpus\": \"5\"}}},"
        "\"annotations\": {\"qosopt.task\": \"b\"}}",
        0, NULL);
    cr_expect(json_equal(config, wanted));
    json_decref(wanted);
    json_decref(config);
}

Test(export_command, a_hostile_name_stays_in_its_folder_and_its_string) {
    qo_process_expect(QO_RUN("export", "tiny.yaml", "--to=oci", "-o", "out"), 0, "", "wrote out/");
    json_t *const config = json_load_file("out/qosopt-" HOSTILE_ID ".json", 0, NULL);
    cr_expect_str_eq(
        json_string_value(json_object_get(json_object_get(config, "annotations"), "qosopt.task")),
        HOSTILE);
    cr_expect_null(json_object_get(config, "linux"));
    cr_expect_eq(qo_scratch_count(), 3);
    json_decref(config);
}

Test(export_command, changed_names_stay_distinct) {
    qo_process_expect(
        EXPORT_TEXT("defaults: {period: 1s, budget: 1ms, execution: {constant: 1us}}\n"
                    "tasks: [{name: a b}, {name: a/b}, {name: a_b--1}, {name: a_b}]",
                    "--to=oci", "-o", "."),
        0, "", NULL);
    cr_expect_eq(qo_scratch_count(), 2 + 4);
}

Test(export_command, a_unit_passes_its_words_unexpanded) {
    qo_process_expect(QO_RUN("export", "tiny.yaml", "--to=systemd", "--task=a", "--command=/a b",
                             "--arg=$X %n \"\\\n\xff", "--arg=;"),
                      0,
                      "\nExecStart=chrt -d -T 1000000 -D 50000000 -P 50000000 0 \"/a b\" "
                      "\"$$X %%n \\\"\\\\\\x0a\\xff\" \";\"\n",
                      "");
    qo_process_expect(QO_RUN("export", "wide.yaml", "--to=systemd", "--task=b"), 0,
                      "qosopt_cpu2.slice AllowedCPUs=2\n", "override sets COMMAND");
}

/* The unit's own test for a partition, on plain files. No partition holds, since what is written to
 * that file is lost. */
static qo_process start_without_partition(const char *cpus, const char *isolated) {
    qo_scratch_write("cpuset.cpus", cpus);
    qo_scratch_write("isolated", isolated);
    static const char script[] =
        "ln -sf /dev/null cpuset.cpus.partition\n"
        "\"$0\" export wide.yaml -q --to=systemd --task=b --command=true |\n"
        "sed -n 's|/sys/fs/cgroup/[^ ]*|.|; s|/sys/devices/system/cpu/||; s/[$][$]/$/g; "
        "s/^ExecStartPre=+sh /sh /p' | sh";
    return COMMAND("sh", "-c", script, (QO_PROGRAM));
}

Test(export_command, without_a_partition_a_unit_starts_only_on_the_one_isolated_cpu) {
    qo_process_expect(start_without_partition("2\n", "2\n"), 0, "", "");
    qo_process_expect(start_without_partition("2\n", "2-3\n"), 1, "", "");
    qo_process_expect(start_without_partition("2\n", "\n"), 1, "", "");
    /* The list stays empty when the host has no such CPU. */
    qo_process_expect(start_without_partition("\n", "\n"), 1, "", "");
}

Test(export_command, units_pass_systemd_analyze) {
    need_program("systemd-analyze");
    qo_process_expect(QO_RUN("export", "tiny.yaml", "--to=systemd", "-o", "u", "--reset-on-fork",
                             "--command", HOSTILE, "--arg=\n[Unit]"),
                      0, "", NULL);
    qo_process_expect(QO_RUN("export", "wide.yaml", "--to=systemd", "--task=b", "-o", "u"), 0, "",
                      NULL);
    qo_process checked = COMMAND("systemd-analyze", "verify", "u/qosopt-a.service",
                                 "u/qosopt-b.service", ("u/qosopt-" HOSTILE_ID ".service"));
    /* It also remarks on the host's own units. */
    cr_expect_null(strstr(checked.err, "qosopt"), "%s", checked.err);
    qo_process_expect(checked, 0, "", NULL);
}

Test(export_command, the_library_can_build_again) {
    qosopt_context *const context = qosopt_context_new();
    qosopt_export *const bundle = qosopt_export_new(QOSOPT_TARGET_OCI);
    qosopt_scenario *scenario = NULL;
    qosopt_result *result = NULL;
    cr_assert_eq(qosopt_scenario_load(context, "wide.yaml", &scenario), QOSOPT_OK);
    cr_assert_eq(qosopt_optimise(context, scenario, &result), QOSOPT_OK);
    cr_assert_eq(qosopt_export_build(context, bundle, result), QOSOPT_OK);
    cr_expect_eq(qosopt_export_file_count(bundle), 2);
    cr_assert_eq(qosopt_export_set_text(context, bundle, QOSOPT_EXPORT_TASK, "b"), QOSOPT_OK);
    cr_expect_eq(qosopt_export_set_number(context, bundle, QOSOPT_EXPORT_TASK, 1),
                 QOSOPT_BAD_INPUT);
    cr_assert_eq(qosopt_export_build(context, bundle, result), QOSOPT_OK);
    cr_expect_str_eq(qosopt_export_file_name(bundle, 0), "qosopt-b.json");
    cr_expect_null(qosopt_export_file_text(bundle, 1));
    qosopt_export_free(bundle);
    qosopt_result_free(result);
    qosopt_scenario_free(scenario);
    qosopt_context_free(context);
}

Test(export_command, files_of_an_earlier_export_are_named_and_kept) {
    qo_process_expect(QO_RUN("export", "wide.yaml", "--to=oci", "-o", "out"), 0, "", NULL);
    qo_scratch_write("out/qosopt-other.service", "");
    qo_scratch_write("out/config.json", "");
    qo_process again = QO_RUN("export", "tiny.yaml", "--to=oci", "-o", "out");
    cr_expect(!strstr(again.err, "other.service") && !strstr(again.err, "config.json") &&
                  !strstr(again.err, "a.json is not"),
              "%s", again.err);
    qo_process_expect(again, 0, "", "out/qosopt-b.json is not part of this export");
    cr_expect_eq(access("out/qosopt-b.json", F_OK), 0);
    qo_process one = QO_RUN("export", "tiny.yaml", "--to=oci", "--task=a", "-o", "out");
    cr_expect(!strstr(one.err, "is not part"), "%s", one.err);
    qo_process_expect(one, 0, "", "wrote");
}

Test(export_command, pinned_budgets_are_placed_as_analyse_and_report_place_them) {
    qo_scratch_write("pinned.yaml", "platform: {cpus: 2}\n"
                                    "defaults: {period: 10ms, execution: {constant: 1ms}}\n"
                                    "tasks: [{name: a, budget: 1ms}, {name: b, budget: 4ms},\n"
                                    "        {name: c, budget: 2ms}, {name: d, budget: 3ms}]\n");
    json_t *const analysis = qo_process_json(QO_RUN("analyse", "pinned.yaml", "--format=json"), 0);
    const json_t *const tasks = json_object_get(analysis, "tasks");
    qo_process report = QO_RUN("report", "pinned.yaml");
    cr_assert_eq(json_array_size(tasks), 4);
    for (size_t i = 0; i < 4; i++) {
        const json_t *const task = json_array_get(tasks, i);
        const char *const name = json_string_value(json_object_get(task, "name"));
        const int cpu = (int)json_number_value(json_object_get(task, "cpu"));
        const int budget = (int)json_number_value(json_object_get(task, "budget_us"));
        char wanted[80];
        qo_format(wanted, sizeof wanted, "\n%d %d000 10000000 %s\n", cpu, budget, name);
        qo_process_expect(QO_RUN("export", "pinned.yaml", "--to=chrt"), 0, wanted, NULL);
        qo_format(wanted, sizeof wanted, ">%d\u00a0µs<", budget);
        /* The cell before the budget's holds the CPU. */
        const char *cell = strstr(report.out, wanted);
        cr_assert(cell, "the page lacks %s", wanted);
        while (cell > report.out && (*cell < '0' || *cell > '9'))
            cell--;
        cr_expect_eq(*cell - '0', cpu, "task %s", name);
    }
    qo_process_clear(&report);
    json_decref(analysis);
}
