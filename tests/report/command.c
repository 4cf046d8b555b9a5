#include "fixture.h"
#include "support/process.h"
#include "support/scratch.h"

#include <stdio.h>
#include <stdlib.h>

static char *page;

static void enter(void) {
    qo_scratch_enter();
    qo_scratch_write("bench.yaml", SCENARIO);
}

static void leave(void) {
    free(page);
    qo_scratch_leave();
}

TestSuite(report_command, .init = enter, .fini = leave);

static void keep_page(qo_process process, int code) {
    qo_process_expect(process, code, "", NULL);
    free(page);
    page = qo_scratch_read("page.html");
    static const char *const broken[] = {"nan", "inf ", "inf\"", "inf%", "(null)"};
    for (size_t i = 0; i < sizeof broken / sizeof *broken; i++)
        EXPECT_NOT_IN(page, broken[i]);
}

#define REPORT(code, ...) keep_page(QO_RUN("report", "-o", "page.html", __VA_ARGS__), code)

Test(report_command, has_every_section_in_order) {
    static const char *const sections[] = {"verdict",  "reservations", "load", "tasks",
                                           "headroom", "cpu",          "gain", "assumptions",
                                           "settings", "inputs"};
    REPORT(0, "bench.yaml");
    const char *at = page;
    for (size_t i = 0; i < sizeof sections / sizeof *sections; i++) {
        char start[64];
        snprintf(start, sizeof start, "<section id=\"%s\">", sections[i]);
        at = strstr(at, start);
        cr_assert(at, "%s", start);
    }
    EXPECT_IN(page, "Feasible: every requirement holds");
    EXPECT_IN(page, "mixed<td>0<td>4000000<td>10000000<td>10000000");
    EXPECT_IN(page, "steady<td>0<td>1000000<td>10000000<td>10000000");
    EXPECT_IN(page, "pass its admission test");
    EXPECT_IN(page, "There is little headroom");
    cr_expect_eq(occurrences(page, "<figure>"), 8);
    cr_expect_eq(occurrences(page, "class=\"chosen\""), 4);
    cr_expect_eq(occurrences(page, ">floor</text>"), 4);
}

Test(report_command, gives_the_same_bytes_on_any_threads) {
    REPORT(0, "bench.yaml", "--jobs", "1");
    qo_process other = QO_RUN("report", "bench.yaml", "--jobs", "3");
    cr_expect(strcmp(other.out, page) == 0);
    qo_process_clear(&other);
}

Test(report_command, lists_checksums_and_quotes_its_commands) {
    qo_scratch_write("it's.pmf", "# unit: ms\n1 1\n");
    REPORT(0, "bench.yaml", "--set", "tasks.steady.execution={pmf: it's.pmf}");
    EXPECT_IN(page, "qosopt export bench.yaml --set &#39;tasks.steady.execution={pmf: "
                    "it&#39;\\&#39;&#39;s.pmf}&#39; --to chrt");
    qo_process sum = qo_process_run(
        (qo_wiring){0}, (const char *const[]){"/usr/bin/env", "sha256sum", "it's.pmf", NULL});
    cr_assert_gt(strlen(sum.out), 64);
    sum.out[64] = '\0';
    EXPECT_IN(page, sum.out);
    qo_process_clear(&sum);
    qo_process_expect(QO_RUN("report", "bench.yaml", "--set",
                             "tasks.steady.execution={pmf: it's.pmf}", "-o", "it's.pmf"),
                      2, "", "overwrite");
    qo_process_expect(QO_RUN_WITH((qo_wiring){.input = SCENARIO}, "report", "-"), 0,
                      "none: it cannot be read again", "");
}

Test(report_command, its_export_commands_run) {
    REPORT(0, "bench.yaml");
    size_t count = 0;
    for (const char *at = page; (at = strstr(at, "<code>qosopt export ")); count++) {
        char target[32];
        char output[32];
        cr_assert_eq(
            sscanf(at++, "<code>qosopt export bench.yaml --to %31s -o %31[^<]", target, output), 2);
        qo_process_expect(QO_RUN("export", "bench.yaml", "--to", target, "-o", output), 0, NULL,
                          NULL);
    }
    cr_expect_eq(count, 4);
    cr_expect_eq(qo_scratch_count(), 2 + 4);
}

Test(report_command, explains_an_infeasible_scenario) {
    REPORT(3, "bench.yaml", "--set", "tasks.*.min_probability=100%", "--set",
           "platform.bandwidth=30%");
    EXPECT_IN(page, "Infeasible: no budgets meet every requirement");
    EXPECT_IN(page, "With a cap of 50.00%, every floor could be met.");
    EXPECT_IN(page, "still infeasible with a cap of 35%");
    EXPECT_NOT_IN(page, "Runtime (ns)");
    EXPECT_NOT_IN(page, "qosopt export");

    REPORT(3, "bench.yaml", "--set", "tasks.steady.execution.constant=20ms");
    EXPECT_IN(page, "below floor");
    EXPECT_NOT_IN(page, "could be met");
}

Test(report_command, reports_on_given_budgets) {
    REPORT(0, "bench.yaml", "--set", "tasks.mixed.budget=3ms", "--set", "tasks.steady.budget=2ms");
    EXPECT_IN(page, "The budgets are the scenario&#39;s own.");
    EXPECT_IN(page, "mixed<td>0<td>3000000<td>");
    EXPECT_IN(page, "Optimised budgets");
    EXPECT_IN(page, "qosopt analyse bench.yaml");

    REPORT(3, "bench.yaml", "--set", "tasks.*.budget=1ms");
    EXPECT_IN(page, "these budgets break a requirement");
    EXPECT_IN(page, "Other budgets would meet every requirement");
}

Test(report_command, shows_what_the_kernel_would_say) {
    REPORT(0, "bench.yaml", "--set", "platform.bandwidth=100%", "--set", "tasks.*.budget=4900us");
    EXPECT_IN(page, "but Linux would refuse the settings");
    EXPECT_NOT_IN(page, "pass its admission test");
    REPORT(0, "bench.yaml", "--set", "platform.bandwidth=95%", "--set", "tasks.*.budget=4700us");
    EXPECT_IN(page, "kernel before deploying");
}

Test(report_command, does_not_praise_a_starved_task) {
    REPORT(0, "bench.yaml", "--set", "tasks.*.min_probability=null", "--set",
           "platform.bandwidth=15%");
    EXPECT_IN(page, "some task may miss every deadline");
    EXPECT_NOT_IN(page, "verdict good");
}

Test(report_command, folds_copies_and_limits_plots) {
    REPORT(0, "bench.yaml", "--set", "platform.cpus=128", "--set", "tasks.*.count=128");
    EXPECT_IN(page, "×\u00a0128");
    cr_expect_eq(occurrences(page, "<article>"), 2);

    FILE *const file = fopen("many.yaml", "w");
    cr_assert(file);
    fputs("resolution: 100us\nplatform: {cpus: 64}\ndefaults: {period: 10ms}\ntasks:\n", file);
    for (int i = 0; i < 256; i++)
        fprintf(file, "- {name: s%d, execution: {uniform: {min: 500us, max: %dus}}}\n", i,
                2000 + 4 * i);
    fclose(file);
    REPORT(0, "many.yaml");
    cr_expect_eq(occurrences(page, "<article>"), 8);
    EXPECT_IN(page, "limited to the worst 8 of the 256 tasks");
    cr_expect_eq(occurrences(page, "<td>10000000<td>10000000"), 256);
    cr_expect_lt(strlen(page), 500000);
}

Test(report_command, draws_lines_for_one_value) {
    REPORT(0, "bench.yaml", "--set", "tasks.*.min_probability=100%", "--vary",
           "platform.bandwidth=30%..70%:10%");
    EXPECT_IN(page, "3 of 5 points meet every requirement");
    EXPECT_IN(page, "feasible with platform.bandwidth from 50% to 70%");
    cr_expect_eq(occurrences(page, "<figure>"), 5);
    cr_expect_eq(occurrences(page, "class=\"cross\""), 2 * 5);
    EXPECT_NOT_IN(page, "class=\"cells\"");

    REPORT(0, "bench.yaml", "--vary", "platform.bandwidth=5%,10%");
    EXPECT_IN(page, "0 of 2 points");
    REPORT(0, "bench.yaml", "--vary", "objective=max-min,min-bandwidth");
    EXPECT_NOT_IN(page, "is best at");
    REPORT(0, "bench.yaml", "--vary", "platform.cpus=1");
    EXPECT_IN(page, "1 of 1 point meets");
}

Test(report_command, draws_heat_maps_for_more) {
    qo_scratch_write("grid.yaml", SCENARIO "sweep:\n  platform.bandwidth: 30%..60%:10%\n"
                                           "  tasks.steady.count: 1..2\n");
    REPORT(0, "grid.yaml");
    EXPECT_IN(page, "CPU reservation report");
    REPORT(0, "grid.yaml", "--sweep", "--set", "tasks.*.min_probability=100%");
    EXPECT_IN(page, "3 of 8 points");
    cr_expect_eq(occurrences(page, "class=\"cells\""), 3);
    cr_expect_eq(occurrences(page, "class=\"cross\""), 5 * 3);

    REPORT(0, "bench.yaml", "--vary", "platform.cpus=1,2", "--vary", "tasks.steady.count=1..3",
           "--vary", "platform.bandwidth=10%..90%:1%");
    cr_expect_eq(occurrences(page, "class=\"cells\""), 2);
    EXPECT_IN(page, "<figcaption>platform.cpus = 2</figcaption>");
    EXPECT_IN(page, "the worst of 2 by 1 points");
}

Test(report_command, writes_nothing_after_bad_input) {
    qo_process_expect(QO_RUN("report", "bench.yaml", "--sweep", "-o", "page.html"), 2, "", "vary");
    qo_process_expect(QO_RUN("report", "bench.yaml", "--vary", "platform.bandwidth=1%..99%:0.01%",
                             "--vary", "tasks.steady.count=1..200", "-o", "page.html"),
                      2, "", "too many for a report");
    cr_expect_eq(qo_scratch_count(), 1);
}

Test(report_command, a_load_at_the_cap_does_not_seem_to_pass_it) {
    qo_scratch_write(
        "full.yaml",
        "platform: {bandwidth: 66.666%}\n"
        "tasks: [{name: a, period: 100ms, budget: 66666us, execution: {constant: 1ms}}]");
    qo_process report = QO_RUN("report", "full.yaml");
    EXPECT_NOT_IN(report.out, ">66.67%<");
    qo_process_expect(report, 0, ">66.666%<", NULL);
}

Test(report_command, quotes_only_the_margin_that_every_task_has) {
    REPORT(0, "bench.yaml", "--set=platform.bandwidth=80%", "--set=tasks.mixed.execution.scale=1.2",
           "--set=tasks.steady.execution.scale=1.5");
    EXPECT_IN(page, "at least 1.2 times as long as measured");
    REPORT(0, "bench.yaml", "--set=platform.bandwidth=80%",
           "--set=tasks.steady.execution.scale=1.5");
    EXPECT_IN(page, "There is little headroom");
    EXPECT_NOT_IN(page, "as long as measured");
}

Test(report_command, an_estimate_is_not_passed_off_as_proof) {
    qo_scratch_write("late.yaml",
                     "tasks: [{name: a, period: 10ms, budget: 3ms, min_probability: 99%,\n"
                     "  execution: {pmf: [[2, 0.9], [4, 0.1]], unit: ms}}]");
    qo_process_expect(QO_RUN("analyse", "late.yaml"), 3, "Infeasible: ", NULL);
    qo_process_expect(QO_RUN("analyse", "late.yaml", "--solver=simulation"), 3,
                      "Infeasible by estimate: ", NULL);
    REPORT(3, "late.yaml", "--solver=analytic");
    EXPECT_IN(page, "Infeasible by the solver&#39;s bound: ");
    REPORT(0, "bench.yaml", "--set=platform.scheduler=cgroup", "--set=resolution=null",
           "--set=defaults.deadline=50ms", "--vary=platform.cpus=2");
    const char *const caveat = strstr(page, "are an estimate");
    cr_expect(caveat && caveat < strstr(page, "</div>"), "the verdict lacks the caveat");
}

Test(report_command, a_sweep_over_schedulers_states_the_assumptions_of_both) {
    static const char *const orders[] = {"--vary=platform.scheduler=cgroup,deadline",
                                         "--vary=platform.scheduler=deadline,cgroup"};
    for (size_t i = 0; i < 2; i++) {
        REPORT(0, "bench.yaml", "--set=resolution=null", "--set=defaults.deadline=50ms", orders[i]);
        EXPECT_IN(page, "Under cgroup weights: These probabilities are an estimate");
        EXPECT_IN(page, "Each task is a cgroup");
        EXPECT_IN(page, "Each task is one thread");
    }
}

Test(report_command, a_share_is_given_for_both_versions_of_cgroups) {
    qo_scratch_write("pool.yaml", "{platform: {scheduler: cgroup}, tasks: [{name: a, period: 1s, "
                                  "millicores: 250, execution: {constant: 1ms}}]}");
    REPORT(0, "pool.yaml");
    EXPECT_IN(page, "<th>cpu.shares</th>\n<th>cpu.weight</th>");
    EXPECT_IN(page, "<td>250<td>256<td>250<");
}

Test(report_command, a_run_with_a_poor_picture_is_not_blamed_on_misses) {
    json_t *const run = json_load_file(SOURCE_DIR "/results/video-server.run.json", 0, NULL);
    json_t *const trials = json_object_get(json_object_get(run, "verification"), "tasks");
    cr_assert_eq(json_object_set_new(json_array_get(trials, 0), "psnr_db", json_real(40)), 0);
    cr_assert_eq(json_dump_file(run, "run.json", 0), 0);
    json_decref(run);
    qo_process_expect(
        QO_RUN("report", (SOURCE_DIR "/scenarios/video-server.yaml"), "--verified=run.json"), 3,
        "The run did worse than predicted", "had a lower PSNR");
}

Test(report_command, the_first_screen_agrees_with_capacity_and_min_bandwidth) {
    qo_scratch_write(
        "roomy.yaml",
        "platform: {scheduler: cgroup, cpus: 4, limit: true}\n"
        "tasks: [{name: camera, rate: 25fps, deadline: 3 frames, threads: 2, count: 3,\n"
        "  execution: {lognormal: {mean: 12ms, stddev: 4.5ms, max: 90ms}},\n"
        "  min_probability: 99.5%, max_freeze: 200ms}]\n");
    qo_process_expect(QO_RUN("capacity", "roomy.yaml", "--task=camera"), 0, "9 copies", NULL);
    qo_process_expect(QO_RUN("optimise", "roomy.yaml", "--set=objective=min-bandwidth"), 0,
                      "the floors need 1.19 CPUs", NULL);
    REPORT(0, "roomy.yaml");
    static const char *const figures[] = {"<b>1.19 CPUs</b>", "<b>2.41 CPUs</b>", "<b>6 more</b>",
                                          "<b>under 1 in a billion</b>", "<code>platform.pooled"};
    for (size_t i = 0; i < sizeof figures / sizeof *figures; i++)
        qo_scratch_expect("page.html", figures[i]);
    *strstr(page, "id=\"inputs\"") = '\0'; /* checksums follow */
    EXPECT_NOT_IN(page, "e+1");
    EXPECT_NOT_IN(page, "e-14");
}
