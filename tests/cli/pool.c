/* The commands on a pool, and what `capacity` says stops one more copy. */
#include "support/process.h"
#include "support/scratch.h"

#include "base/text.h"

#include <criterion/criterion.h>
#include <stdlib.h>
#include <string.h>

static void enter(void) {
    qo_scratch_enter();
    qo_scratch_write(
        "pool.yaml",
        "platform: {scheduler: cgroup, pooled: true, cpus: 4}\n"
        "defaults: {period: 40ms, deadline: 80ms, min_probability: 98%}\n"
        "tasks:\n"
        "  - {name: camera, count: 3, execution: {pmf: [[3, 9], [25, 1]], unit: ms, scale: 1.2}}\n"
        "  - {name: film, threads: 2, execution: {uniform: {min: 5ms, max: 40ms}}}\n");
}

TestSuite(cli_pool, .init = enter, .fini = qo_scratch_leave);

#define CAPACITY "capacity", "pool.yaml", "--task", "camera"

static int number_in(json_t *object, const char *key) {
    cr_assert(json_is_number(json_object_get(object, key)), "%s", key);
    return (int)json_number_value(json_object_get(object, key));
}

static int copies_with(const char *setting) {
    json_t *const answer =
        qo_process_json(QO_RUN(CAPACITY, "--format", "json", "--set", setting), 0);
    const int copies = number_in(answer, "copies");
    json_decref(answer);
    return copies;
}

Test(cli_pool, capacity_agrees_with_optimise_and_with_each_margin_left_out) {
    json_t *const answer = qo_process_json(QO_RUN(CAPACITY, "--format", "json"), 0);
    const int copies = number_in(answer, "copies");
    for (int more = 0; more < 2; more++) {
        char setting[40];
        qo_format(setting, sizeof setting, "tasks.camera.count=%d", copies + more);
        qo_process_expect(QO_RUN("optimise", "pool.yaml", "--set", setting), 3 * more, NULL, NULL);
    }
    json_t *const margins = json_object_get(answer, "margins");
    const int isolated = copies_with("platform.pooled=false");
    cr_expect_lt(isolated, copies / 2);
    cr_expect_eq(number_in(answer, "isolated_copies"), isolated);
    cr_expect_eq(number_in(margins, "isolation"), copies - isolated);
    cr_expect_eq(number_in(margins, "confidence"), 0);
    static const char *const without[][2] = {{"cap", "platform.bandwidth=1"},
                                             {"lag", "platform.lag=0us"},
                                             {"scale", "tasks.camera.execution.scale=1"}};
    for (size_t i = 0; i < 3; i++)
        cr_expect_leq(abs(copies_with(without[i][1]) - copies - number_in(margins, without[i][0])),
                      1, "%s", without[i][0]);
    cr_expect(number_in(margins, "cap") > 1 && number_in(margins, "scale") > 1);
    json_decref(answer);
}

Test(cli_pool, the_costs_of_a_floor_that_falls_back_are_those_in_isolation) {
    qo_scratch_write("pool.yaml",
                     "platform: {scheduler: cgroup, pooled: true, cpus: 4}\n"
                     "tasks: [{name: camera, period: 40ms, max_miss_probability: 1e-9,\n"
                     "         execution: {uniform: {min: 1ms, max: 5ms}, scale: 1.5}}]\n");
    json_t *answer = qo_process_json(QO_RUN(CAPACITY, "--format", "json"), 0);
    cr_expect_eq(number_in(answer, "copies") +
                     number_in(json_object_get(answer, "margins"), "scale"),
                 copies_with("tasks.camera.execution.scale=1"));
    json_decref(answer);

    qo_scratch_write("pool.yaml",
                     "platform: {scheduler: cgroup, pooled: true, cpus: 2}\n"
                     "tasks: [{name: camera, period: 40ms, min_probability: 99%, confidence: 95%,\n"
                     "         execution: {trace: [3, 4, 5], unit: ms}}]\n");
    answer = qo_process_json(QO_RUN(CAPACITY, "--format", "json"), 3);
    cr_expect_eq(number_in(json_object_get(answer, "margins"), "cap"), 0);
    json_decref(answer);
}

Test(cli_pool, the_bytes_do_not_depend_on_the_jobs) {
    qo_process one = QO_RUN(CAPACITY, "--format", "json", "--jobs", "1");
    qo_process five = QO_RUN(CAPACITY, "--format", "json", "--jobs", "5");
    cr_expect_eq(one.code, 0);
    cr_expect_str_eq(one.out, five.out);
    qo_process_clear(&one);
    qo_process_clear(&five);
}

Test(cli_pool, each_count_points_to_the_other) {
    qo_process_expect(QO_RUN(CAPACITY), 0, "whatever the neighbours do", "nothing else uses");
    qo_process_expect(QO_RUN(CAPACITY, "--set", "platform.pooled=false"), 0,
                      "`platform.pooled: true` counts", NULL);
}

Test(cli_pool, sweeps_exports_and_reports_say_that_it_is_a_pool) {
    qo_process_expect(QO_RUN("export", "pool.yaml", "--to", "docker"), 0, "cpu_shares",
                      "qosopt.slice CPUWeight=");
    qo_process_expect(QO_RUN("export", "pool.yaml", "--to", "docker", "--no-parent"), 0,
                      "cpu_shares", "a pool counts on all the rest");
    qo_process_expect(QO_RUN("optimise", "pool.yaml", "--format", "csv"), 0,
                      ",isolated_probability,", NULL);
    qo_process_expect(QO_RUN("sweep", "pool.yaml", "--vary", "tasks.camera.count=12,40"), 0,
                      "infeasible", NULL);
    qo_process_expect(QO_RUN("report", "pool.yaml", "--vary", "tasks.camera.count=3,12", "-o", "-"),
                      0, "replaying the tasks together", NULL);
    qo_process_expect(QO_RUN("report", "pool.yaml", "-o", "-"), 0, "If the machine is theirs",
                      NULL);
}

Test(cli_pool, capacity_names_the_resource_that_runs_out) {
    for (int pooled = 0; pooled < 2; pooled++) {
#define SHORT_OF_MEMORY                                                                            \
    "--set", pooled ? "platform.pooled=true" : "platform.pooled=false", "--set",                   \
        "tasks.*.uses.memory=600MB", "--set", "platform.has.memory=2GiB"
        qo_process_expect(QO_RUN(CAPACITY, SHORT_OF_MEMORY), 0, "2 copies of 'camera' fit", NULL);
        qo_process_expect(QO_RUN(CAPACITY, SHORT_OF_MEMORY), 0, "'memory' runs out", NULL);
        qo_process_expect(QO_RUN("optimise", "pool.yaml", SHORT_OF_MEMORY), 3, "memory", NULL);
    }
    qo_process_expect(QO_RUN("optimise", "pool.yaml", "--set", "tasks.film.uses.nvenc=1"), 0, NULL,
                      "'nvenc', which is not counted");
    qo_process_expect(QO_RUN("optimise", "pool.yaml", "--set", "tasks.film.uses.memory=3", "--set",
                             "platform.has.memory=2GB"),
                      2, "", "memory");
}

Test(cli_pool, capacity_blames_threads_when_they_stop_the_first_copy) {
    for (int i = 0; i < 4; i++) {
        /* First the mean load is too much for a thread, and then only the heavy jobs are. */
        const char *const scale =
            i < 2 ? "tasks.camera.execution.scale=9" : "tasks.camera.execution.scale=3";
        qo_process process = QO_RUN(CAPACITY, "--set", scale, "--set",
                                    i % 2 ? "platform.pooled=true" : "platform.pooled=false");
        cr_expect_eq(process.code, 3);
        cr_expect(strstr(process.out, "`threads`"), "%s", process.out);
        cr_expect(!qo_says(process.out, "the cap is"), "%s", process.out);
        qo_process_clear(&process);
    }
}

Test(cli_pool, needs_cgroups_without_quotas) {
    qo_process_expect(QO_RUN("optimise", "pool.yaml", "--set", "platform.scheduler=deadline"), 2,
                      "", "only for `platform.scheduler: cgroup`");
    qo_process_expect(QO_RUN("optimise", "pool.yaml", "--set", "platform.limit=true"), 2, "",
                      "limit");
}
