#include "cli/fixture.h"

TestSuite(cli_solve, .init = enter_box, .fini = qo_scratch_leave);

Test(cli_solve, bad_input_starts_with_its_place) {
    qo_process process = QO_RUN_WITH((qo_wiring){.input = "name: x\ntaks: []\n"}, "optimise", "-");
    cr_expect(strncmp(process.err, "<stdin>:2:1: ", 13) == 0, "%s", process.err);
    qo_process_expect(process, 2, "", "tasks");
}

Test(cli_solve, a_no_is_exit_3_with_the_result) {
    const char *const narrow = "--set=platform.bandwidth=50%";
    qo_process_expect(QO_RUN("optimise", "box.yaml", narrow), 3, "The floors need 60% of the CPU",
                      "");
    qo_process_expect(QO_RUN("optimise", "box.yaml", narrow, "--format=csv"), 3, ",infeasible\n",
                      "infeasible: ");
    qo_process_expect(QO_RUN("optimise", "box.yaml", narrow, "-o", "no.json"), 3, "",
                      "infeasible: ");
    cr_expect_eq(qo_scratch_count(), 2);
    qo_process_expect(QO_RUN("analyse", "box.yaml", "--set", "tasks.*.budget=3500us"), 3,
                      "below its floor", "");
}

Test(cli_solve, later_settings_win) {
    qo_process_expect(QO_RUN("analyze", "box.yaml", "--set", "tasks.*.budget=4ms", "--set",
                             "tasks.a.budget=2500us"),
                      0, "leave 0.25 CPUs spare", "");
}

Test(cli_solve, solver_and_resolution_override_each_task) {
    json_t *const json =
        qo_process_json(QO_RUN("optimise", "box.yaml", "--solver=analytic", "--resolution=500us",
                               "--set=tasks.b.solver=exact", "--format=json"),
                        0);
    for (size_t i = 0; i < 2; i++) {
        json_t *const task = json_array_get(json_object_get(json, "tasks"), i);
        cr_expect_str_eq(json_string_value(json_object_get(task, "solver")), "analytic");
        cr_expect_eq(json_number_value(json_object_get(task, "resolution_us")), 500);
    }
    json_decref(json);
}

Test(cli_solve, remarks_go_to_standard_error_unless_quiet) {
    const char *const cut = "--set=tasks.a.execution={normal: {mean: 1ms, stddev: 1ms, max: 2ms}}";
    qo_process_expect(QO_RUN("optimise", "box.yaml", cut), 0, "Optimal", "warning: ");
    qo_process_expect(QO_RUN("optimise", "box.yaml", "--stats"), 0, "Optimal", "evaluations");
    qo_process_expect(QO_RUN("optimise", "box.yaml", cut, "--quiet"), 0, "Optimal", "");
    qo_process_expect(QO_RUN("optimise", "box.yaml", "--stats", "--quiet"), 0, "Optimal",
                      "evaluations");
    qo_process_expect(QO_RUN("optimise", "absent.yaml", "--quiet"), 2, "", "absent.yaml");
}
