/* Choices as a user meets them. tests/optimiser/objectives.c holds the search to every combination.
 */
#include "export/fixture.h"

#include <stdlib.h>

#define MENU                                                                                       \
    "choices: [{name: fast, quality: 38 dB, execution: {constant: 4ms}},\n"                        \
    "          {name: poor, quality: 37 dB, execution: {constant: 6ms}},\n"                        \
    "          {name: half, quality: 39 dB, rate: 12.5fps, execution: {constant: 10ms}},\n"        \
    "          {name: slow, quality: 42 dB, execution: {constant: 12ms}}]"

static void enter(void) {
    qo_scratch_enter();
    qo_scratch_write("menu.yaml", "defaults: {rate: 25fps, min_probability: 99%}\n"
                                  "tasks: [{name: a, count: 4, " MENU "}]\n");
    qo_scratch_write("odd.yaml", "defaults: {rate: 25fps, min_probability: 99%}\n"
                                 "tasks: [{name: a, choices: [{name: " HOSTILE_YAML
                                 ", execution: {constant: 100us}}]}]\n");
}

TestSuite(choices, .init = enter, .fini = qo_scratch_leave);

/* Of 90%, half takes 12.5% and slow 30%. */
Test(choices, copies_of_one_task_get_different_ones) {
    json_t *const result = qo_process_json(QO_RUN("optimise", "menu.yaml", "--format=json"), 0);
    static const char *const wanted[][2] = {
        {"a.1", "half"}, {"a.2", "half"}, {"a.3", "slow"}, {"a.4", "slow"}};
    for (size_t i = 0; i < 4; i++) {
        const json_t *const task = json_array_get(json_object_get(result, "tasks"), i);
        cr_expect_str_eq(json_string_value(json_object_get(task, "name")), wanted[i][0]);
        cr_expect_str_eq(json_string_value(json_object_get(task, "choice")), wanted[i][1]);
        cr_expect_eq(json_number_value(json_object_get(task, "period_us")), i < 2 ? 80000 : 40000);
    }
    cr_expect_str_eq(json_string_value(json_object_get(result, "status")), "optimal");
    json_decref(result);
    qo_process_expect(QO_RUN("optimise", "menu.yaml", "--format=csv"), 0, ",slow\n", NULL);
}

Test(choices, capacity_takes_the_cheapest_unless_a_floor_or_a_pin_forbids) {
#define CAPACITY "capacity", "menu.yaml", "--task=a"
    qo_process_expect(QO_RUN(CAPACITY), 0, "9 copies of 'a' fit", NULL);
    qo_process_expect(QO_RUN(CAPACITY, "--set=tasks.a.min_quality=39"), 0, "7 copies", NULL);
    qo_process_expect(QO_RUN(CAPACITY, "--set=tasks.a.choice=slow"), 0, "3 copies", NULL);
}

Test(choices, a_change_to_the_task_reaches_each_choice) {
    qo_process_expect(QO_RUN(CAPACITY, "--set=tasks.*.execution.scale=2"), 0, "4 copies", NULL);
    qo_process_expect(QO_RUN(CAPACITY, "--set=tasks.a.period=20ms"), 0, "4 copies", NULL);
    qo_process_expect(QO_RUN(CAPACITY, "--set=tasks.a.choices.poor.execution.scale=0.5"), 0,
                      "12 copies", NULL);
}

Test(choices, analyse_needs_one_to_be_pinned) {
#define ANALYSE "analyse", "menu.yaml", "--set=tasks.a.budget=6ms"
    qo_process_expect(QO_RUN(ANALYSE), 2, "", "menu.yaml:2:9: task 'a' has several choices");
    qo_process_expect(QO_RUN(ANALYSE, "--set=tasks.a.choice=poor"), 0, "37 dB", NULL);
    qo_process_expect(QO_RUN(ANALYSE, "--set=tasks.a.choice=slow"), 3, "under its floor", NULL);
}

Test(choices, a_stated_quality_is_not_claimed_under_its_floor) {
    json_t *const result =
        qo_process_json(QO_RUN(ANALYSE, "--set=tasks.a.choice=slow", "--format=json"), 3);
    const json_t *const task = json_array_get(json_object_get(result, "tasks"), 0);
    cr_expect(json_is_number(json_object_get(task, "probability")));
    cr_expect_not(json_is_number(json_object_get(task, "quality")));
    cr_expect_not(json_is_number(json_object_get(json_object_get(result, "objective"), "value")));
    json_decref(result);
    qo_process_expect(
        QO_RUN("report", "menu.yaml", "--set=tasks.a.choice=slow", "--set=tasks.a.budget=6ms"), 3,
        "<b>unknown</b>", NULL);
#define CURVE "optimise", "menu.yaml", "--curve", "--points=2", "--format=csv"
    qo_process_expect(QO_RUN(CURVE), 0, ",11999,0.299975,0,1,0,,exact", NULL);
    qo_process_expect(QO_RUN(CURVE), 0, ",12000,0.3,1,0,0,42,exact", NULL);
    qo_process_expect(QO_RUN("report", "menu.yaml"), 0, "unknown (a floor is broken) with equal",
                      NULL);
}

Test(choices, a_change_to_one_starts_from_what_it_inherits) {
    qo_scratch_write("heir.yaml", "defaults: {rate: 25fps, min_probability: 99%, uses: {card: 1}}\n"
                                  "tasks: [{name: a, execution: {constant: 4ms},\n"
                                  "         choices: [{name: x}, {name: y}]}]\n");
#define HEIR "capacity", "heir.yaml", "--task=a"
    qo_process_expect(QO_RUN(HEIR, "--set=tasks.a.choices.y.execution.scale=0.5"), 0, "18 copies",
                      NULL);
    qo_process_expect(
        QO_RUN(HEIR, "--set=tasks.a.choices.y.uses.disk=1", "--set=platform.has.card=2"), 0,
        "2 copies", NULL);
    qo_process_expect(QO_RUN(HEIR, "--set=tasks.a.choices.z.rate=1fps"), 2, "", "Use a name, ");
}

/* One copy takes 2.5% on the card, and each of the others 10%. */
Test(choices, when_the_card_is_shared_out_the_reason_is_the_cpu) {
#define CARD                                                                                       \
    "--set=tasks.a.choices.slow.execution={constant: 1ms}",                                        \
        "--set=tasks.a.choices.slow.uses.card=1", "--set=platform.has.card=1"
    qo_process_expect(
        QO_RUN("optimise", "menu.yaml", CARD, "--set=tasks.a.count=10"), 3,
        "need 92.5% of the CPU and the cap is 90%: 'a (fast)' 90% (9 copies), 'a (slow)' 2.5%", "");
}

Test(choices, a_pool_counts_copies_that_get_different_ones) {
    qo_process_expect(QO_RUN(CAPACITY, CARD, "--set=platform.scheduler=cgroup",
                             "--set=platform.pooled=true", "--set=platform.bandwidth=29%",
                             "--set=tasks.a.deadline=400ms"),
                      0, "3 copies of 'a' fit", NULL);
}

Test(choices, a_sweep_over_the_count_is_a_ladder) {
#define LADDER "menu.yaml", "--vary=tasks.a.count=3..10:1"
    qo_process_expect(QO_RUN("sweep", LADDER), 0, "a: 4 half, 1 slow\n", NULL);
    qo_process_expect(QO_RUN("sweep", LADDER, "--format=csv"), 0, ",a.10.choice", NULL);
    qo_process_expect(QO_RUN("report", LADDER), 0, "a: 4 fast, 4 half", NULL);
}

Test(choices, the_report_names_those_never_worth_having_and_the_best_for_all) {
    qo_process report = QO_RUN("report", "menu.yaml", "--set=objective=weighted-sum");
    cr_expect(strstr(report.out,
                     "for every stream is half. With it the weighted sum of qualities is 156"));
    const char *const beaten = strstr(report.out, "never worth having");
    cr_assert(beaten && !strstr(beaten + 1, "never worth having"));
    cr_expect(strstr(report.out, ">poor</bdi>\n<small>never worth having"));
    qo_process_clear(&report);
}

Test(choices, each_export_carries_the_name_whole) {
#define ODD(target) "export", "odd.yaml", "--to", target, "--set=platform.scheduler=cgroup"
#define IN_YAML "'../$$(touch pwned) `touch pwned` $${HOME} %n \"é'' \\'\n"
    qo_process_expect(QO_RUN(ODD("docker")), 0, "      QOSOPT_CHOICE: " IN_YAML, NULL);
    qo_process_expect(QO_RUN(ODD("kubernetes")), 0, "QOSOPT_CHOICE\n          value: " IN_YAML,
                      NULL);
    qo_process_expect(QO_RUN(ODD("systemd")), 0,
                      "\nEnvironment=\"QOSOPT_CHOICE=../$(touch pwned) `touch pwned` ${HOME} %%n "
                      "\\\"\\xc3\\xa9' \\\\\"\n",
                      NULL);
    json_t *const oci = qo_process_json(QO_RUN(ODD("oci")), 0);
    cr_expect_str_eq(
        json_string_value(json_object_get(json_object_get(oci, "annotations"), "qosopt.choice")),
        HOSTILE);
    json_decref(oci);
    qo_process_expect(QO_RUN("export", "odd.yaml", "--to=chrt", "-o", "s.sh"), 0, NULL, NULL);
    qo_process_expect(
        COMMAND("sh", "-c", "eval \"$(sh s.sh -n run a true | head -1)\"; printenv QOSOPT_CHOICE"),
        0, HOSTILE "\n", "");
    cr_expect_neq(access("pwned", F_OK), 0);
}

Test(choices, bad_ones_are_refused_at_their_place) {
    static const char *const cases[][2] = {
        {"choices: []", "2:28: `choices` must be a list of 1 to"},
        {"choices: [{name: x}, {name: x}]",
         "2:40: choices 1 and 2 of task `a` are both called `x`"},
        {"choices: [{quality: 3}]", "2:29: this choice has no name"},
        {"choice: fist, choices: [{name: fast}, {name: z}]",
         "2:27: task `a` has no choice `fist`\n  The nearest is `fast`"},
        {"choice: x", "2:27: `choice` names one of the task's `choices`"},
        {"choices: [{name: x, quality: 40 dB}, {name: y, quality: 93 VMAF}]",
         "2:56: this quality is in VMAF"},
        {"choices: [{name: x, quality: 40}, {name: y}]",
         "2:53: choice `y` of task `a` has no `quality`"},
        {"choices: [{name: x, count: 2}]", "2:46: `count` is the same for all"},
        {"choices: [{name: \"x\\ny\"}]", "Remove its line breaks"},
        {"quality: 40, min_probability: null", "2:28: task `a` would have this quality even if"},
        {"quality: \"40,5\"", "a number or a function"}};
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        char *yaml = NULL;
        cr_assert_gt(
            asprintf(&yaml,
                     "defaults: {rate: 25fps, min_probability: 99%%, execution: {constant: 1ms}}\n"
                     "tasks: [{name: a, %s}]",
                     cases[i][0]),
            0);
        qo_process_expect(QO_RUN_WITH((qo_wiring){.input = yaml}, "optimise", "-"), 2, "",
                          cases[i][1]);
        free(yaml);
    }
}

Test(choices, the_closest_is_shown_when_none_reaches_the_floor) {
    qo_process_expect(QO_RUN("optimise", "menu.yaml", "--set=tasks.a.min_quality=45"), 3,
                      "its quality is 42 and", NULL);
}

Test(choices, keep_what_the_task_uses_beside_their_own) {
    qo_process_expect(QO_RUN(CAPACITY, "--set=tasks.a.uses={memory: 1GB}",
                             "--set=tasks.a.choices.*.uses={nvenc: 1}",
                             "--set=platform.has={memory: 2GB, nvenc: 8}"),
                      0, "2 copies", NULL);
}

Test(choices, have_no_price_and_one_unit_under_any_objective) {
    json_t *const result = qo_process_json(QO_RUN("optimise", "menu.yaml", "--format=json"), 0);
    cr_expect_null(json_object_get(json_object_get(result, "bandwidth"), "price"));
    json_decref(result);
    qo_process_expect(QO_RUN("optimise", "menu.yaml", "--set=objective=min-bandwidth",
                             "--set=tasks.a.choices.slow.quality=90 VMAF"),
                      2, "", "this quality is in VMAF");
}
