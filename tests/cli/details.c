#include "cli/fixture.h"

TestSuite(cli_details, .init = enter_box, .fini = qo_scratch_leave);

Test(cli_details, tables_follow_the_result) {
    qo_process process = QO_RUN("optimise", "box.yaml", "--response-times", "--curve", "--task=b");
    cr_expect(
        strstr(process.out, "Response times of b with 4000us in every 10ms (exact, grid 10us)"));
    cr_expect(strstr(process.out, "\n99.99%           10ms\n"));
    cr_expect(strstr(process.out, "\n4000us    40.00%      100%          0  never "));
    cr_expect_null(strstr(process.out, " of a with"));
    qo_process_expect(process, 0, "<- its budget", "");
}

Test(cli_details, json_keeps_each_detail_in_its_task) {
    json_t *const json = qo_process_json(
        QO_RUN("optimise", "box.yaml", "--compare", "--task", "a", "--format=json"), 0);
    const char *solver = NULL;
    double probability = 0;
    int own = 0;
    json_t *second = NULL;
    cr_assert_eq(json_unpack(json, "{s:[{s:{s:[{s:s,s:F,s:b}]}},o]}", "tasks", "comparison", "rows",
                             "solver", &solver, "probability", &probability, "own", &own, &second),
                 0);
    cr_expect(strcmp(solver, "exact") == 0 && probability == 1 && own);
    cr_expect_null(json_object_get(second, "comparison"));
    json_decref(json);
}

Test(cli_details, csv_is_one_table_with_its_notes_aside) {
    qo_process_expect(
        QO_RUN("optimise", "box.yaml", "--response-times", "--solver=analytic", "--format=csv"), 0,
        "resolution_us,own,refusal\n"
        "a,response_times,,10000,2000,0.2,1,0,0,,exact,exact,1,true,\n"
        "a,percentiles,50,10000,2000,0.2,1,0,0,,exact,exact,1,false,\n",
        "note: a: The solver 'analytic' does not cover");
}

Test(cli_details, threads_do_not_change_the_bytes) {
    const char *const robot = SOURCE_DIR "/scenarios/robot.yaml";
    qo_process one = QO_RUN("optimise", robot, "--response-times", "--curve", "--resolution=20us",
                            "--format=json", "-j1");
    qo_process_expect(QO_RUN("optimise", robot, "--response-times", "--curve", "--resolution=20us",
                             "--format=json", "-j4"),
                      0, one.out, NULL);
    qo_process_expect(one, 0, "\"percentiles\"", NULL);
}

Test(cli_details, mistakes_are_named) {
    qo_process_expect(QO_RUN("optimise", "box.yaml", "--curve", "--task=bb"), 2, "",
                      "no task 'bb'\n  Did you mean 'b'?");
    qo_process_expect(QO_RUN("optimise", "box.yaml", "--task=a"), 2, "", "--task needs");
    qo_process_expect(QO_RUN("optimise", "box.yaml", "--compare", "--points=5"), 2, "",
                      "--points needs");
    qo_process_expect(QO_RUN("optimise", "box.yaml", "--curve", "--points=x"), 2, "",
                      "whole number");
}

Test(cli_details, random_arrivals_have_no_period_and_a_simulation_has_an_interval) {
    qo_scratch_write("random.yaml",
                     "tasks: [{name: r, arrivals: {pmf: [[10, 1], [20, 1]], unit: ms},\n"
                     "  deadline: 10ms, server_period: 10ms, budget: 2ms, solver: simulation,\n"
                     "  simulated_jobs: 20000, execution: {pmf: [[1, 3], [3, 1]], unit: ms}}]\n");
    qo_process_expect(QO_RUN("analyse", "random.yaml"), 0, "On time  At most", NULL);
    qo_process_expect(QO_RUN("analyse", "random.yaml", "--format=csv"), 0, "\nr,0,,10000,", NULL);
    qo_process process = QO_RUN("analyse", "random.yaml", "--format=json");
    cr_expect_null(strstr(process.out, "\"period_us\""));
    qo_process_expect(process, 0, "\"server_period_us\": 10000", NULL);
}
