/* Confidence, freezes, cliffs and reclaiming, as a user meets them. */
#include "support/process.h"
#include "support/random.h"
#include "support/scratch.h"

#include <criterion/criterion.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static void write_trace(const char *path, int jobs) {
    FILE *const file = fopen(path, "w");
    rng from = {81};
    fputs("cpu_us\n", file);
    for (int job = 0; job < jobs; job++)
        fprintf(file, "%d\n", random_int(&from, 1000, 3000) + random_int(&from, 0, 3000));
    fclose(file);
}

static void begin(void) {
    qo_scratch_enter();
    write_trace("long.csv", 3000);
    write_trace("short.csv", 300);
    qo_scratch_write(
        "s.yaml",
        "objective: min-bandwidth\n"
        "tasks: [{name: a, period: 20ms, min_probability: 99%, execution: {trace: long.csv}}]\n");
}

TestSuite(promise, .init = begin, .fini = qo_scratch_leave);

static double task_figure(qo_process process, const char *name) {
    json_t *const result = qo_process_json(process, 0);
    const json_t *const value =
        json_object_get(json_array_get(json_object_get(result, "tasks"), 0), name);
    cr_assert(json_is_number(value), "no %s", name);
    const double figure = json_number_value(value);
    json_decref(result);
    return figure;
}

Test(promise, an_unestablished_floor_is_warned_of_with_the_key_and_its_cost) {
    const double safe = task_figure(
        QO_RUN("optimise", "s.yaml", "--format=json", "--set=tasks.a.confidence=95%"), "budget_us");
    cr_expect_gt(safe, task_figure(QO_RUN("optimise", "s.yaml", "--format=json"), "budget_us"));
    char advice[100];
    snprintf(advice, sizeof advice, "Add `confidence: 95%%` for that; it takes a budget of %.0fus",
             safe);
    qo_process_expect(QO_RUN("optimise", "s.yaml"), 0, "Optimal", advice);
    qo_process_expect(QO_RUN("optimise", "s.yaml", "-v", "--set=tasks.a.confidence=95%"), 0,
                      "Confidence", "");
    qo_process_expect(QO_RUN("analyse", "s.yaml", "--set=tasks.a.budget=7ms"), 0, "Feasible", "");
}

Test(promise, a_merged_warning_does_not_pass_off_one_tasks_figures_as_anothers) {
    static const char twins[] = "--set=tasks=[{name: a, execution: {trace: long.csv}}, {name: b, "
                                "execution: {trace: long.csv}}]";
    static const char floors[] = "--set=defaults={period: 20ms, min_probability: 99%}";
    qo_process_expect(QO_RUN("optimise", "s.yaml", twins, floors), 0, "Optimal",
                      "Likewise for 'b'.");
    qo_process_expect(
        QO_RUN("optimise", "s.yaml", twins, floors, "--set=tasks.b.execution.scale=1.2"), 0,
        "Optimal", "Likewise, with other figures, for 'b'.");
}

Test(promise, a_short_trace_says_how_long_a_one_is_needed) {
    static const char set[] = "--set=tasks.a.execution.trace=short.csv";
    qo_process_expect(QO_RUN("optimise", "s.yaml", set), 0, "Optimal", "Record at least 318 jobs");
    qo_process_expect(QO_RUN("optimise", "s.yaml", set, "--set=tasks.a.confidence=95%"), 3,
                      "Record at least 318 jobs", NULL);
}

Test(promise, confidence_covers_shuffled_traces_and_random_arrivals) {
    static const char order[] = "--set=tasks.a.execution.order=independent";
    static const char *const releases[] = {
        "--set=tasks.a.period=20ms", "--set=tasks.a.arrivals={uniform: {min: 15ms, max: 30ms}}"};
    for (int i = 0; i < 2; i++) {
        const double plain = task_figure(QO_RUN("optimise", "s.yaml", "--format=json", order,
                                                releases[i], "--set=tasks.a.deadline=20ms"),
                                         "budget_us");
        const double safe =
            task_figure(QO_RUN("optimise", "s.yaml", "--format=json", order, releases[i],
                               "--set=tasks.a.deadline=20ms", "--set=tasks.a.confidence=99%"),
                        "budget_us");
        cr_expect(safe > plain && safe < 1.15 * plain, "%g and %g", plain, safe);
    }
}

Test(promise, the_new_keys_are_checked) {
    static const char *const cases[][2] = {{"--set=tasks.a.confidence=100%", "below 100%"},
                                           {"--set=tasks.a.confidence=95", "write `95%`"},
                                           {"--set=tasks.a.max_freeze=200", "has no unit"},
                                           {"--set=tasks.a.freeze_percentile=1%", "at least 50%"},
                                           {"--set=tasks.a.deadline=0 frames", "number of periods"},
                                           {"--set=tasks.a.video={stream: 1}", "has no `file`"},
                                           {"--set=platform.reclaim=maybe", "true or false"}};
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++)
        qo_process_expect(QO_RUN("optimise", "s.yaml", cases[i][0]), 2, "", cases[i][1]);
    qo_process_expect(QO_RUN("optimise", "s.yaml", "--set=tasks.a.confidence=95%",
                             "--set=tasks.a.execution={uniform: {max: 4ms}}"),
                      0, "Optimal", "`confidence` does nothing");
    cr_expect_eq(task_figure(QO_RUN("optimise", "s.yaml", "--format=json",
                                    "--set=tasks.a.deadline=2.5 frames"),
                             "deadline_us"),
                 50000);
}

Test(promise, freezes_show_in_every_format) {
    qo_scratch_write(
        "f.yaml",
        "tasks: [{name: a, period: 20ms, budget: 4ms, max_freeze: 100ms, min_quality: 30,\n"
        "  quality: {linear: {scale: 50}, unit: dB},\n"
        "  execution: {trace: [9, 1, 1, 1, 1, 1, 1, 1], unit: ms, order: recorded}}]\n");
    cr_expect_eq(task_figure(QO_RUN("analyse", "f.yaml", "--format=json"), "freeze_us"), 40000);
    qo_process_expect(QO_RUN("analyse", "f.yaml"), 0, "37.5 dB    40ms", NULL);
    qo_process_expect(QO_RUN("analyse", "f.yaml", "-v"), 0, "30 dB, freeze 100ms", NULL);
    qo_process_expect(QO_RUN("analyse", "f.yaml", "--format=csv"), 0, ",40000,0.999,100000\n",
                      NULL);
    qo_process_expect(QO_RUN("sweep", "f.yaml", "--vary=tasks.a.budget=4ms,9ms", "--format=csv"), 0,
                      "a.quality,a.freeze_us\n4ms,optimal,37.5,0.2,4000,0.75,37.5,40000\n", NULL);
    qo_process_expect(QO_RUN("sweep", "f.yaml", "--vary=tasks.a.budget=4ms,9ms"), 0, "40ms", NULL);
    qo_process_expect(QO_RUN("report", "f.yaml", "-o", "-"), 0, "Quality (dB)", NULL);
    qo_process_expect(QO_RUN("report", "f.yaml", "-o", "-"), 0,
                      "worst 0.1% of jobs, the longest freeze is 40", NULL);
    qo_process_expect(QO_RUN("analyse", "f.yaml", "--set=tasks.a.max_freeze=39ms"), 3,
                      "its freeze is 40ms", NULL);
}

Test(promise, a_budget_just_above_the_mean_is_called_a_cliff) {
    qo_scratch_write("c.yaml", "tasks: [{name: a, period: 20ms, deadline: 200ms, execution: "
                               "{uniform: {min: 3ms, max: 5ms}}}]\n");
    qo_process_expect(QO_RUN("analyse", "c.yaml", "--set=tasks.a.budget=4120us"), 0,
                      "<- little headroom", "2.9% above the mean work");
    qo_process_expect(QO_RUN("analyse", "c.yaml", "--set=tasks.a.budget=4400us"), 0, "Feasible",
                      "");
}

Test(promise, an_export_reclaims_or_says_that_it_cannot) {
    static const char reclaim[] = "--set=platform.reclaim=true";
    qo_process_expect(QO_RUN("export", "s.yaml", "--to=oci", reclaim), 0, "SCHED_FLAG_RECLAIM",
                      NULL);
    static const char *const others[] = {"--to=chrt", "--to=systemd", "--to=rt-app"};
    for (size_t i = 0; i < 3; i++)
        qo_process_expect(QO_RUN("export", "s.yaml", others[i], reclaim), 0, NULL,
                          "`platform.reclaim`, which");
}
