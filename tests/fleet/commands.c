/* A fleet as its user sees it, in each command. */
#include "export/fixture.h"

#include <math.h>

/* A camera takes 30% of a CPU, so a small machine holds 6, and a large one's memory 20. */
static void enter(void) {
    qo_scratch_enter();
    qo_scratch_write("site.yaml",
                     "machines:\n"
                     "  - {name: small, cpus: 2, cost: 0.68, has: {memory: 8GB}}\n"
                     "  - {name: large, cpus: 8, cost: 2, has: {memory: 12GB, nvenc: 2}}\n"
                     "tasks:\n"
                     "  - {name: camera, count: 26, period: 40ms, min_probability: 100%,\n"
                     "     execution: {constant: 12ms}, uses: {memory: 600MB}}\n");
    qo_scratch_write("pool.yaml",
                     "platform: {scheduler: cgroup, pooled: true}\n"
                     "machines: [{name: box, cpus: 2, cost: 1}]\n"
                     "defaults: {rate: 25fps, deadline: 3 frames, min_probability: 99%}\n"
                     "tasks:\n"
                     "  - {name: a, count: 60, execution: {pmf: [[3, 24], [50, 1]], unit: ms}}\n");
}

TestSuite(fleet_commands, .init = enter, .fini = qo_scratch_leave);

#define CGROUP "--set=platform={scheduler: cgroup, lag: 0us}"

static double number(const json_t *object, const char *key) {
    cr_assert(json_is_number(json_object_get(object, key)), "%s", key);
    return json_number_value(json_object_get(object, key));
}

static const json_t *item(const json_t *object, const char *key, size_t index) {
    return json_array_get(json_object_get(object, key), index);
}

static const char *text(const json_t *object, const char *key) {
    return json_string_value(json_object_get(object, key));
}

Test(fleet_commands, json_has_an_entry_for_each_machine) {
    json_t *const result = qo_process_json(QO_RUN("fleet", "site.yaml", "--format=json"), 0);
    cr_expect_str_eq(text(result, "status"), "optimal");
    cr_expect_eq(number(result, "cost"), 2.68);
    cr_expect_eq(number(result, "bound"), 2.68);
    cr_assert_eq(json_array_size(json_object_get(result, "machines")), 2);
    const json_t *const small = item(result, "machines", 0), *const large =
                                                                 item(result, "machines", 1);
    cr_expect_str_eq(text(small, "name"), "small.1");
    cr_expect_str_eq(text(small, "type"), "small");
    cr_expect_eq(number(small, "cost"), 0.68);
    cr_expect_str_eq(text(small, "limit"), "CPU");
    cr_expect_str_eq(text(large, "limit"), "memory");
    cr_expect_str_eq(text(item(large, "tasks", 0), "name"), "camera");
    cr_expect_eq(number(item(large, "tasks", 0), "copies"), 20);
    cr_expect_eq(number(json_object_get(large, "uses"), "memory"), 12e9);
    cr_expect_float_eq(number(item(result, "tasks", 0), "cost_per_stream"), 2.68 / 26, 1e-11);
    json_decref(result);
}

Test(fleet_commands, the_table_and_csv_say_the_same) {
    qo_process_expect(QO_RUN("fleet", "site.yaml"), 0,
                      "2 machines hold 26 streams at a cost of 2.68: 1 small, 1 large.\n",
                      "`speed` is your own figure");
    qo_process_expect(QO_RUN("fleet", "site.yaml", "--format=csv", "--set=spare=1"), 0,
                      ",true,0,,,,,,,,,\n", NULL);
    qo_process_expect(QO_RUN("fleet", "site.yaml", "--format=csv"), 0,
                      "\nlarge.1,large,2,false,6,memory,camera,20,,40000,12000,,1,1\n", NULL);
}

Test(fleet_commands, speed_divides_the_times) {
    qo_process_expect(QO_RUN("fleet", "site.yaml", "--set=machines.small.speed=2.5"), 0,
                      "at a cost of 1.36: 2 small.", NULL);
}

Test(fleet_commands, a_refusal_names_its_cause) {
    static const char *const cases[][3] = {
        {"tasks.camera.execution.constant=39ms", "spare=0", "it needs 0.975 CPUs"},
        {"tasks.camera.execution.constant=41ms", "spare=0", "even with a whole CPU"},
        {"tasks.camera.uses.nvenc=3", "spare=0", "the machine has none"},
        {"machines.*.available=0", "spare=0", "The stock is too small"},
        {"machines.*.available=1", "tasks.camera.count=40", "'memory' runs out"},
        {"machines.*.available=1", "spare=1", "`spare` lets 1 fail"}};
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        json_t *const result = qo_process_json(QO_RUN("fleet", "site.yaml", "--set", cases[i][0],
                                                      "--set", cases[i][1], "--format=json"),
                                               3);
        char *const reasons = json_dumps(json_object_get(result, "reasons"), 0);
        cr_expect(strstr(reasons, cases[i][2]), "%s", reasons);
        cr_expect(json_is_true(json_object_get(result, "proved")), "%s", reasons);
        free(reasons);
        json_decref(result);
    }
}

Test(fleet_commands, bad_input_names_its_place) {
    static const char *const cases[][2] = {
        {"tasks.camera.uses.memory=600", "8GB in `machines.small.has`"},
        {"machines.large.has.memory=12Gbit", "same kind of unit"},
        {"machines.large.name=small", "both called `small`"},
        {"machines.large.name=../etc", "that of its folder"},
        {"machines.large.cost=null", "`large` has no `cost`"},
        {"machines.large.sped=2", "Did you mean `speed`?"},
        {"machines=null", "no `machines`"},
        {"tasks.camera.min_probability=null", "has no floor"},
        {"tasks.camera.cpu=0", "Remove its `cpu`"}};
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++)
        qo_process_expect(QO_RUN("fleet", "site.yaml", "--set", cases[i][0]), 2, "", cases[i][1]);
}

Test(fleet_commands, a_thing_that_no_machine_has_is_not_counted) {
    qo_process_expect(QO_RUN("fleet", "site.yaml", "--set=tasks.camera.uses.disk=1TB"), 0, "2.68",
                      "'disk', which is not counted");
    qo_process_expect(QO_RUN("fleet", "site.yaml", "--set=tasks.camera.uses.disk=1TB",
                             "--set=platform.has.disk=1TB"),
                      0, ": 26 small.", "delete 'disk' from `platform.has` and `uses`");
}

Test(fleet_commands, a_rate_may_be_spelled_in_several_ways) {
    qo_process_expect(QO_RUN("fleet", "site.yaml", "--set=tasks.camera.uses.net=500Mbps",
                             "--set=machines.small.has.net=1Gbit/s",
                             "--set=machines.large.has.net=1Gb/s"),
                      0, ": 13 small.", NULL);
    qo_process_expect(QO_RUN("fleet", "site.yaml", "--set=tasks.camera.uses.net=500MBps",
                             "--set=machines.small.has.net=1Gbps"),
                      2, "", "same kind of unit");
}

/* The 60 copies of `good` have a mean load of 6 CPUs, and a box has 1.8. */
Test(fleet_commands, a_pools_bound_leaves_out_choices_of_too_low_a_quality) {
    const char *const choices =
        "--set=tasks.a.choices=[{name: good, quality: 40, execution: {constant: 4ms}},"
        " {name: poor, quality: 30, execution: {constant: 1ms}}]";
    json_t *const fleet = qo_process_json(
        QO_RUN("fleet", "pool.yaml", choices, "--set=tasks.a.min_quality=35", "--format=json"), 0);
    cr_expect_eq(number(fleet, "bound"), 4);
    json_decref(fleet);
    qo_process_expect(QO_RUN("fleet", "pool.yaml", choices, "--set=tasks.a.min_quality=45"), 3,
                      "`min_quality`", NULL);
}

Test(fleet_commands, a_pool_holds_what_capacity_says) {
    json_t *const one = qo_process_json(
        QO_RUN("capacity", "pool.yaml", "--task=a", "--set=platform.cpus=2", "--format=json"), 0);
    json_t *const fleet = qo_process_json(QO_RUN("fleet", "pool.yaml", "--format=json"), 0);
    cr_expect_gt(number(one, "copies"), number(one, "isolated_copies"));
    cr_expect_eq(number(fleet, "cost"), ceil(60 / number(one, "copies")));
    cr_expect_leq(number(item(item(fleet, "machines", 0), "tasks", 0), "copies"),
                  number(one, "copies"));
    /* The mean load is 0.122 CPUs, so 14 could keep up. */
    cr_expect(number(fleet, "bound") <= 5 && number(fleet, "bound") >= 4);
    json_decref(one);
    json_decref(fleet);
}

Test(fleet_commands, each_mix_in_a_pool_holds_on_a_single_machine) {
    qo_process_expect(qo_shell("echo '  - {name: b, count: 9, execution: {uniform: {min: 2ms, max: "
                               "24ms}}}' >>pool.yaml"),
                      0, "", "");
    json_t *const fleet =
        qo_process_json(QO_RUN("fleet", "pool.yaml", "--set=tasks.a.count=17", "--format=json"), 0);
    int mixes = 0;
    for (size_t i = 0; item(fleet, "machines", i); i++) {
        const json_t *const machine = item(fleet, "machines", i);
        char a[40], b[40];
        if (!item(machine, "tasks", 1))
            continue;
        snprintf(a, sizeof a, "--set=tasks.a.count=%g",
                 number(item(machine, "tasks", 0), "copies"));
        snprintf(b, sizeof b, "--set=tasks.b.count=%g",
                 number(item(machine, "tasks", 1), "copies"));
        qo_process_expect(QO_RUN("optimise", "pool.yaml", "--set=platform.cpus=2", a, b), 0, NULL,
                          NULL);
        mixes++;
    }
    cr_expect_gt(mixes, 0);
    json_decref(fleet);
}

Test(fleet_commands, a_sweep_gives_the_cost_against_the_streams_and_resumes) {
    for (int i = 0; i < 3; i++) {
        const char *const file = (const char *[]){"s.csv", "s.json", "s.txt"}[i];
        qo_process_expect(
            QO_RUN("sweep", "site.yaml", "--vary=tasks.camera.count=6,7,20", "-o", file), 0, "",
            NULL);
        char *const whole = qo_scratch_read(file);
        cr_expect(strstr(whole, "2 small") && strstr(whole, "1 large"), "%s", whole);
        cr_assert_eq(truncate(file, (off_t)strlen(whole) - 12), 0);
        qo_process_expect(QO_RUN("sweep", "site.yaml", "--vary=tasks.camera.count=6,7,20", "-o",
                                 file, "--resume"),
                          0, "", NULL);
        qo_scratch_expect(file, whole);
        free(whole);
    }
    qo_scratch_expect("s.csv", "\n20,optimal,20,2,2,0.1,1,1 large\n");
    qo_process_expect(QO_RUN("report", "site.yaml", "--vary=tasks.camera.count=1..30:1"), 0,
                      "Cost for each stream", NULL);
}

Test(fleet_commands, the_report_has_the_bill_and_the_loads) {
    qo_process_expect(QO_RUN("report", "site.yaml", "--set=tasks.camera.name=<b>", "-o", "r.html"),
                      0, "", NULL);
    qo_scratch_expect("r.html", "2 machines hold 26 streams at a cost of 2.68");
    qo_scratch_expect("r.html", "20 × &lt;b&gt;");
    qo_scratch_expect("r.html", "12 of 12GB");
    qo_scratch_expect("r.html", "<b>0 more</b>");
    qo_process_expect(QO_RUN("report", "site.yaml", "--set=tasks.camera.count=23"), 0,
                      "<b>3 more</b>", NULL);
    qo_process_expect(QO_RUN("report", "site.yaml", "--set=tasks.camera.count=19"), 0,
                      "<b>1 more</b>", NULL);
    qo_process_expect(QO_RUN("report", "site.yaml", "--set=machines.*.available=0"), 3,
                      "The stock is too small", NULL);
}

Test(fleet_commands, an_export_has_a_folder_for_each_machine) {
    qo_process_expect(
        QO_RUN("export", "site.yaml", CGROUP, "--to=docker", "--replicas", "-o", "out"), 0, "",
        NULL);
    qo_scratch_expect("out/small.1/qosopt-compose.yaml", "replicas: 6\n");
    qo_scratch_expect("out/large.1/qosopt-compose.yaml", "replicas: 20\n");
    qo_process_expect(QO_RUN("export", "site.yaml", CGROUP, "--to=docker",
                             "--set=tasks.camera.count=3", "-o", "out"),
                      0, "", "folders of machines that this fleet does not use");
    qo_process_expect(QO_RUN("export", "site.yaml", "--to=chrt", "--machine=small.1"), 0,
                      "camera.6", NULL);
    qo_process_expect(QO_RUN("export", "site.yaml", "--to=chrt"), 2, "", "--machine small.1");
    qo_process_expect(QO_RUN("export", "site.yaml", "--to=chrt", "--machine=small.2"), 2, "",
                      "no machine 'small.2'");
    qo_process_expect(QO_RUN("check", "site.yaml"), 2, "", "say which machine");
}

Test(fleet_commands, the_bytes_do_not_depend_on_the_threads) {
    qo_process_expect(
        qo_shell("for n in 1 3; do \"$0\" fleet site.yaml -q -j$n --set tasks.camera.count=777 "
                 "--set spare=2 -o $n.json; done; cmp 1.json 3.json"),
        0, "", "");
}

Test(fleet_commands, other_commands_point_to_it_and_spare_needs_it) {
    qo_process_expect(QO_RUN("optimise", "site.yaml"), 3, "Next: `qosopt fleet`", NULL);
    qo_process_expect(QO_RUN("optimise", "site.yaml", "--set=spare=1", "--set=machines=null"), 2,
                      "", "there are no `machines`");
    qo_process_expect(QO_RUN("fleet", "site.yaml", "--set=machines.small.has.memory=3.5GB",
                             "--set=tasks.camera.count=25"),
                      0, "What runs out is 'memory' on 'small', 'large'.", NULL);
}
