/* Loads, as figures and in the files of monitors. Those in files/loads are the tools' own output,
 * but for Grafana's and kubectl's, pidstat.txt and docker-stats.csv, which follow their layouts. */
#include "input/support.h"
#include "support/process.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static void enter(void) {
    qo_scratch_enter();
    cr_assert_eq(symlink(SOURCE_DIR "/tests/files/loads", "f"), 0);
}

TestSuite(loads, .init = enter, .fini = qo_scratch_leave);

static qo_process inspect(const char *words) {
    char script[400];
    snprintf(script, sizeof script, "exec \"$0\" inspect --kind load --format json %s", words);
    return qo_shell(script);
}

static double number_in(const json_t *json, const char *key) {
    return json_number_value(json_object_get(json, key));
}

/* The mean is in CPUs. The interval is in seconds: 0 for none, and NaN for any. The warning is as
 * for qo_process_expect. */
static void expect_loads(const char *words, double samples, double mean, double interval,
                         const char *warning) {
    const qo_process run = inspect(words);
    cr_expect(!warning || (*warning ? strstr(run.err, warning) != NULL : !*run.err), "%s: %s",
              words, run.err);
    cr_assert_eq(run.code, 0, "%s: %s", words, run.err);
    json_t *const json = qo_process_json(run, 0);
    cr_expect(number_in(json, "jobs") == samples &&
                  fabs(number_in(json, "mean_cpus") - mean) < 1e-6 &&
                  (isnan(interval) || number_in(json, "interval_us") == 1e6 * interval),
              "%s: %g samples of %.9g CPUs, every %gus", words, number_in(json, "jobs"),
              number_in(json, "mean_cpus"), number_in(json, "interval_us"));
    json_decref(json);
}

static void expect_refusal(const char *words, const char *message) {
    qo_process run = inspect(words);
    cr_expect(run.code == 2 && strstr(run.err, message), "%s: exit %d, %s", words, run.code,
              run.err);
    qo_process_clear(&run);
}

Test(loads, of_one_program) {
    expect_loads("f/pidstat.txt", 40, 1.5595, 1, "");
    expect_loads("f/pidstat-h.txt", 6, 0.6857 / 6, 1, "short of CPU in 6");
    expect_loads("f/pidstat-urd.txt", 4, 0.4274 / 4, 1, NULL);
    expect_loads("f/pidstat-t.txt --where TGID=23324", 4, 0.4288 / 4, 1, NULL);
    expect_loads("f/pidstat-I.txt", 4, 0.4376 / 4, 1, NULL);
    expect_loads("f/top.txt --where COMMAND=python3", 7, 0.825 / 7, 1, "");
    expect_loads("f/pidstat.txt --column %usr", 40, 1.5095, 1, "only a part");
    expect_refusal("f/pidstat-t.txt", "--where TGID=23324");
    expect_refusal("f/pidstat.txt --unit cores", "is in percent");
}

Test(loads, of_containers) {
    expect_loads("f/docker-stats.csv", 40, 1.538805, 60, "");
    expect_loads("f/docker-stats.txt --where NAME=camera", 4, 1.7125, 0, "");
    expect_loads("f/docker-stats.txt --where 'CONTAINER ID'=771200483915", 4, 0.035, 0, "");
    expect_loads("f/docker-stream.txt --where NAME=camera", 6, 10.0 / 6, 0, "");
    expect_loads("f/docker-stats.jsonl --where Name=camera", 4, 1.675, 0, "");
    expect_loads("f/docker-dated.txt", 4, 1.7125, 1, "");
    expect_loads("f/kubectl-top.txt --where NAME=camera-7d9f", 2, 1.615, 0, "");
    expect_refusal("f/docker-stats.txt", "--where 'CONTAINER ID'=3f9a1c27b5d0");
}

Test(loads, of_a_whole_machine) {
    qo_scratch_write(
        "sar", "Linux 6.1.0 (box) \t01/05/26 \t_x86_64_\t(8 CPU)\n\n"
               "11:58:00 PM     CPU     %user     %nice   %system   %iowait    %steal     %idle\n"
               "11:59:00 PM     all     20,00      0,00      5,00     10,00      0,00     65,00\n"
               "12:00:00 AM     all     40,00      5,00      5,00      0,00      0,00     50,00\n"
               "Average:        all     30,00      2,50      5,00      5,00      0,00     57,50\n");
    expect_loads("sar", 2, 3, 60, "whole machine");
    expect_loads("f/sar-P.txt --where CPU=all", 4, 2, 1, "short of CPU");
    expect_loads("f/sar-P.txt --where CPU=1", 4, 1, 1, NULL);
    expect_loads("f/sar-urq.txt", 4, 2, 1, NULL);
    expect_loads("f/sadf.json", 6, 2, 1, NULL);
    expect_loads("f/mpstat.txt", 4, 2, 1, NULL);
    expect_loads("f/iostat-t.txt", 4, (6 + 2 * 0.4754) / 4, 1, NULL);
    expect_loads("f/vmstat.txt --cpus 2", 5, (8 + 2 * 0.47) / 5, 0, NULL);
    expect_refusal("f/vmstat.txt", "--cpus N");
}

Test(loads, of_dashboards) {
    expect_loads("f/grafana.csv --unit cores", 4, 1.7, 15, "1 of the samples has no load");
    expect_loads("f/grafana-excel.csv --column camera-1", 4, 1.7, 30, "");
    expect_loads("f/grafana-rows.csv --unit cores --where Series=camera", 3, 1.75, 60, "left out");
    expect_loads("f/prom-rate.json --unit cores", 12, 0.004443346, 1, "");
    expect_refusal("f/grafana.csv", "no unit");
    expect_refusal("f/grafana-excel.csv", "`camera-1`, `camera-2`");
    expect_refusal("f/grafana-rows.csv --unit cores", "--where Series=camera");
    expect_refusal("f/prom-counter.json --unit cores", "running total");
    expect_refusal("f/prom-sumcounter.json --unit cores", "running total");
    expect_refusal("f/prom-instant.json --unit cores", "query_range");
}

Test(loads, a_damaged_row_is_not_lost) {
    qo_scratch_write("d", "Time,camera\n10:00:00,about 1.9\n10:00:15,1.5\n10:00:30,1.6\n");
    expect_refusal("d --unit cores", "d:2:1: ");
    qo_scratch_write(
        "d", "NAME     CPU %     PIDS\ncamera   150.00%   9\ncamera \xC2\xA0 190.00%   9\n");
    expect_refusal("d", "d:3:1: this line has a no-break space");
}

/* awk reads the same output, so the test holds whatever the machine was doing. */
Test(loads, from_the_monitors_that_are_installed) {
    qo_process run = qo_shell("command -v pidstat && command -v sar && command -v top");
    const int missing = run.code;
    qo_process_clear(&run);
    if (missing)
        cr_skip_test("sysstat or procps is not installed");
    run = qo_shell("export LC_ALL=C HOME=.\n"
                   "sh -c 'while [ ! -e done ] && kill -0 $PPID; do :; done' & busy=$!\n"
                   "pidstat -p $busy 1 2 >pidstat & a=$!; sar -u 1 2 >sar & b=$!\n"
                   "top -b -d 0.5 -n 3 -p $busy >top; wait $a $b; touch done; wait\n"
                   "awk '/^[0-9].* sh$/ {s += $8} END {print s / 200}' pidstat\n"
                   "awk '/ sh$/ {s += $9} END {print s / 300}' top\n"
                   "awk -F'[ (\\t]+' 'NR == 1 {n = $(NF - 1)} /^[0-9].* all / {s += 100 - $8 - $6}"
                   " END {print s * n / 200}' sar");
    char *rest = run.out;
    expect_loads("pidstat", 2, strtod(rest, &rest), NAN, NULL);
    expect_loads("top", 3, strtod(rest, &rest), NAN, NULL);
    expect_loads("sar", 2, strtod(rest, &rest), NAN, "whole machine");
    qo_process_clear(&run);
}

Test(loads, a_job_is_the_load_times_the_period) {
    static const struct {
        const char *text;
        qosopt_time period, longest;
    } cases[] = {
        {"tasks: [{name: a, execution: {load: 175%}}]", QO_SECOND, 1750 * QO_MS},
        {"tasks: [{name: a, execution: {load: 1750m}}]", QO_SECOND, 1750 * QO_MS},
        {"tasks: [{name: a, execution: {load: 1.75}, rate: 25fps}]", 40 * QO_MS, 70 * QO_MS},
        {EXECUTION("load: 10%, cpus: 4, scale: 2, overhead: 1ms"), 30 * QO_MS, 25 * QO_MS},
        {EXECUTION("load: [100, 500], unit: millicores"), 30 * QO_MS, 15 * QO_MS},
        {EXECUTION("load: f/pidstat.txt"), 30 * QO_MS, 49500 * QO_US},
    };
    for (size_t i = 0; i < QO_COUNT_OF(cases); i++) {
        qosopt_scenario *const scenario = qo_loaded(cases[i].text);
        cr_expect_eq(scenario->tasks->period, cases[i].period, "%s", cases[i].text);
        cr_expect_float_eq(qo_workload_longest(scenario->tasks->execution),
                           (double)cases[i].longest, 1e-3, "%s", cases[i].text);
        qosopt_scenario_free(scenario);
    }
}

static qo_process capacity(const char *text) {
    return QO_RUN_WITH((qo_wiring){.input = text}, "capacity", "-", "--task", "s");
}

Test(loads, three_lines_give_a_count) {
    qo_process_expect(
        capacity("platform: {cpus: 16}\ntasks:\n- {name: s, execution: {load: 175%}}"), 0,
        "7 copies", "not whether each frame is on time");
    qo_process_expect(
        capacity(
            "platform: {cpus: 16, pooled: true}\ntasks:\n- {name: s, execution: {load: 175%}}"),
        0, "8 copies of 's' fit with every floor met if the machine is theirs",
        "must keep up in 99%");
    qo_process_expect(
        capacity("platform: {cpus: 16}\ntasks:\n- {name: s, execution: {load: 175%}, threads: 1}"),
        3, "Not even one", NULL);
    qo_process_expect(capacity("platform: {cpus: 2}\ntasks:\n- {name: s, execution: {load: 40%}}"),
                      0, "4 copies", "`platform.scheduler: cgroup`");
}

/* A share covers the load and the lag, which is 9% more, and 16 CPUs have 14.4 under the cap. */
Test(loads, nearly_a_whole_cpu_gives_a_count) {
    static const char *const cases[][3] = {{"91%", "14 copies", "use 1 CPU at once"},
                                           {"95%", "13 copies", "add `threads: 1`"},
                                           {"100%", "13 copies", "add `threads: 1`"}};
    for (size_t i = 0; i < QO_COUNT_OF(cases); i++) {
        char text[100];
        snprintf(text, sizeof text,
                 "platform: {cpus: 16}\ntasks: [{name: s, execution: {load: %s}}]", cases[i][0]);
        qo_process_expect(capacity(text), 0, cases[i][1], cases[i][2]);
    }
    qo_process_expect(
        capacity("platform: {cpus: 16}\ntasks: [{name: s, threads: 1, execution: {load: 95%}}]"), 3,
        "`threads` stops task", NULL);
}

Test(loads, a_deadline_within_a_sample_is_not_promised) {
    qo_process_expect(capacity("tasks: [{name: s, rate: 25fps, execution: {load: 40%}}]"), 0, NULL,
                      "40ms may be shorter than the interval");
    qo_process_expect(
        capacity("tasks: [{name: s, execution: {load: f/docker-stats.csv, scale: 0.2}}]"), 0, NULL,
        "1s is shorter than the interval");
    qo_process run = capacity("tasks: [{name: s, execution: {load: 40%, interval: 1s}}]");
    cr_expect(qo_says(run.err, "hides the peaks") && !qo_says(run.err, "not promised"), "%s",
              run.err);
    qo_process_clear(&run);
}

/* Were each minute one period, the busy one would borrow from the idle one. */
Test(loads, a_busy_sample_lasts_as_long_as_it_was_measured) {
    json_t *const json = qo_process_json(
        QO_RUN_WITH(
            (qo_wiring){.input =
                            "tasks: [{name: s, deadline: 2s, budget: 500ms, server_period: 1s, "
                            "execution: {load: [80%, 0%], interval: 60s}}]"},
            "analyse", "-", "--format", "json"),
        0);
    cr_expect_lt(number_in(json_array_get(json_object_get(json, "tasks"), 0), "probability"), 0.5);
    json_decref(json);
}

Test(loads, wrong_keys_are_refused) {
    static const qo_refusal refusals[] = {
        {EXECUTION("load: -5%"), "s.yaml:2:7: ", "175%"},
        {EXECUTION("load: 175"), "s.yaml:2:7: ", "175%"},
        {EXECUTION("load: 1, unit: ms"), "s.yaml:2:16: ", "not a time"},
        {EXECUTION("load: 1, column: a"), "s.yaml:2:18: ", "Remove it"},
        {EXECUTION("trace: f/pidstat.txt, column: '%CPU', unit: ms"),
         "f/pidstat.txt:3:1: ", "`load` in place of `trace`"},
        {EXECUTION("gop: {pattern: I, I: {load: 1}}"), "s.yaml:2:29: ", "distribution"},
    };
    qo_expect_refused(refusals, QO_COUNT_OF(refusals));
}

Test(loads, in_choices_alone_they_still_choose_the_scheduler) {
    qo_process_expect(
        QO_RUN_WITH((qo_wiring){.input = "platform: {cpus: 2, pooled: true}\n"
                                         "tasks: [{name: s, min_probability: 99%, choices: [\n"
                                         "  {name: a, quality: 1, execution: {load: 40%}},\n"
                                         "  {name: b, quality: 2, execution: {load: 70%}}]}]"},
                    "optimise", "-"),
        0, "the worst quality is 2.", NULL);
}
