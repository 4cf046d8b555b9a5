#include "support/process.h"

#include <criterion/criterion.h>

static const qo_wiring SCENARIO = {
    .input =
        "platform: {cpus: 2}\n"
        "defaults: {period: 10ms, min_probability: 100%}\n"
        "tasks: [{name: a, execution: {constant: 3ms}}, {name: x, execution: {constant: 4ms}}]"};

Test(cli_capacity, answers_in_each_format) {
    qo_process_expect(QO_RUN_WITH(SCENARIO, "capacity", "-", "--task", "x"), 0,
                      "3 copies of 'x' fit with every floor met.\nOne more needs 4ms", "");
    qo_process_expect(QO_RUN_WITH(SCENARIO, "capacity", "-", "--task=x", "--format=csv"), 0,
                      ",optimal,3\n", "");
    json_t *const result =
        qo_process_json(QO_RUN_WITH(SCENARIO, "capacity", "-", "--task=x", "--format=json"), 0);
    cr_expect_eq(json_integer_value(json_object_get(result, "copies")), 3);
    cr_expect_eq(json_array_size(json_object_get(result, "tasks")), 4);
    json_decref(result);
}

Test(cli_capacity, says_no_and_asks_for_the_task) {
    qo_process_expect(
        QO_RUN_WITH(SCENARIO, "capacity", "-", "--task=x", "--set=platform.bandwidth=35%"), 3,
        "Not even one copy of 'x' fits", NULL);
    qo_process_expect(QO_RUN_WITH(SCENARIO, "capacity", "-"), 2, "", "needs --task NAME");
}

Test(cli_capacity, min_bandwidth_counts_its_cpus) {
    qo_process_expect(
        QO_RUN_WITH(SCENARIO, "optimise", "-", "--set=objective=min-bandwidth"), 0,
        "leave 1.1 CPUs spare, of the 1.8 CPUs under the cap. They run on 1 of the 2 CPUs.", "");
}

Test(cli_capacity, the_cap_is_not_rounded_up) {
    qo_process_expect(QO_RUN_WITH(SCENARIO, "optimise", "-", "--set=objective=min-bandwidth",
                                  "--set=platform.cpus=128"),
                      0, "leave 114 CPUs spare, of the 115.2 CPUs under the cap", "");
}
