#include "input/support.h"

#include <qosopt/checksum.h>

Test(input_scenario, every_key) {
    qosopt_scenario *const scenario = qo_loaded(
        "version: 1\nName: Box\nplatform: {CPUs: 2, bandwidth: 95.5 %}\nobjective: Weighted Sum\n"
        "tasks:\n"
        "- {name: a, period: 30 MS, deadline: 0.06s, Server-Period: 1e4us, budget: 4.35ms,\n"
        "   execution: {constant: 1.1ms, scale: 2, overhead: 5\u00B5s}, weight: 2.5, count: 3,\n"
        "   quality: {quadratic: {scale: 2, offset: -1, pmin: 10%, pmax: 0.9}}, cpu: 1,\n"
        "   min_quality: -0.5, max_quality: 0.25, min_probability: 99.9999999999%}\n");
    cr_assert_str_eq(scenario->name, "Box");
    cr_assert(scenario->cpus == 2 && scenario->cap == 955000000000);
    cr_assert(scenario->objective == QO_WEIGHTED_SUM);
    const qo_task *const task = scenario->tasks;
    cr_assert(task->period == 30 * QO_MS && task->deadline == 60 * QO_MS);
    cr_assert(task->server_period == 10 * QO_MS && task->budget == 4350 * QO_US);
    cr_assert_eq(qo_distribution_longest(&task->execution->times), 2205 * QO_US);
    cr_assert(task->weight == 2.5 && task->count == 3 && task->numbered && task->cpu == 1);
    cr_assert(task->quality.kind == QO_QUADRATIC && task->quality.scale == 2);
    cr_assert(task->quality.offset == -1 && task->quality.pmin == 0.1 && task->quality.pmax == 0.9);
    cr_assert(task->min_quality == -0.5 && task->max_quality == 0.25 && task->max_miss == 1e-12);
    qosopt_scenario_free(scenario);
}

Test(input_scenario, task_over_defaults_over_top_level) {
    qosopt_scenario *const scenario =
        qo_loaded("solver: top\nresolution: 5us\n"
                  "defaults: {period: 30ms, budget: 1ms, resolution: 2us, min_probability: 0.9,\n"
                  "           execution: {constant: 1ms}}\n"
                  "tasks:\n- {name: a}\n"
                  "- {name: b, rate: 50Hz, budget: null, solver: own, resolution: auto,\n"
                  "   max_miss_probability: 1e-9}\n");
    const qo_task *const a = &scenario->tasks[0];
    const qo_task *const b = &scenario->tasks[1];
    cr_assert(a->deadline == 30 * QO_MS && a->server_period == 30 * QO_MS && !a->numbered);
    cr_assert(a->resolution == 2 * QO_US && a->resolution_place.line == 3 && a->max_miss == 0.1);
    cr_assert_str_eq(a->solver, "top");
    cr_assert_str_eq(a->solver_place.file, "s.yaml");
    cr_assert(a->solver_place.line == 1 && a->solver_place.column == 9);
    cr_assert(b->period == 20 * QO_MS && b->budget == 0 && b->resolution == 0);
    cr_assert_eq(b->max_miss, 1e-9);
    cr_assert_str_eq(b->solver, "own");
    qosopt_scenario_free(scenario);
}

Test(input_scenario, rates_round_down) {
    static const struct {
        const char *rate;
        qosopt_time period;
    } cases[] = {{"29.97fps", 33366700}, {"30000/1001", 33366666},
                 {"60 FPS", 16666666},   {"30000 / 1001 fps", 33366666},
                 {"0.1Hz", 10000000000}, {"2kHz", 500000},
                 {"25/s", 40000000}};
    for (size_t i = 0; i < QO_COUNT_OF(cases); i++) {
        char text[200];
        qo_format(text, sizeof text, "tasks: [{name: a, rate: %s, execution: {constant: 1us}}]",
                  cases[i].rate);
        qosopt_scenario *const scenario = qo_loaded(text);
        cr_expect_eq(scenario->tasks[0].period, cases[i].period, "%s", cases[i].rate);
        qosopt_scenario_free(scenario);
    }
}

Test(input_scenario, excess_digits_round_toward_safety) {
    qosopt_scenario *const scenario =
        qo_loaded("platform: {bandwidth: 0.99999999999999999999999}\n" TASK(
            "min_probability: 0.99999999999999999901, budget: 1.9ns"));
    cr_assert_eq(scenario->cap, QO_WHOLE_CPU - 1);
    cr_assert(scenario->tasks[0].max_miss > 0 && scenario->tasks[0].max_miss <= 9.9e-19);
    cr_assert_eq(scenario->tasks[0].budget, 1);
    qosopt_scenario_free(scenario);
}

Test(input_scenario, names_near_numbered_copies_are_free) {
    qosopt_scenario *const scenario =
        qo_loaded("defaults: {period: 1ms, execution: {constant: 1us}}\n"
                  "tasks: [{name: a, count: 2}, {name: a.3}, {name: a.01}, {name: A.1}]");
    cr_assert_eq(qo_scenario_copies(scenario), 5);
    qosopt_scenario_free(scenario);
}

Test(input_scenario, bad_keys_are_refused) {
    static const qo_refusal refusals[] = {
        {TASK("dedline: 1ms"), "s.yaml:2:1: unknown key `dedline` in a task", "mean `deadline`"},
        {TASK("colour: red"), "s.yaml:2:1: unknown key `colour`", "The nearest is `"},
        {TASK("unit: us"), "s.yaml:2:1: unknown key `unit`", "under `execution`"},
        {TASK("weight: 1,5"), "s.yaml:2:11: unknown key `5`", "decimals with a point"},
        {TASK("x-note: 1"), "s.yaml:2:1: unknown key `x-note`", "The keys are"},
        {"bandwidth: 1", "s.yaml:1:1: unknown key `bandwidth`", "under `platform`"},
        {TASK("rate: 5Hz"), "s.yaml:2:1: `period` and `rate` exclude", "Keep one"},
        {"version: 2\nnew: 1", "s.yaml:1:10: `version` must be 1, not `2`", "no other version"},
        {"tasks: []", "s.yaml:1:8: `tasks` must be a list", "- name"},
        {"tasks: {a: {}}", "s.yaml:1:8: `tasks` must be a list", "- name"},
        {"tasks: [a]", "s.yaml:1:9: a task needs keys and values", "name: video"},
        {"tasks: [{}]", "s.yaml:1:9: this task has no name", "name: video"},
        {"tasks: [{name: a}]", "s.yaml:1:9: task `a` has no period", "rate: 25fps"},
        {"tasks: [{name: a, rate: 1Hz}]", "s.yaml:1:9: task `a` has no `execution`", "pmf"},
        {"defaults: {period: 3}\n" TASK(""), "s.yaml:1:20: `period` has no unit", "3ms"},
    };
    qo_expect_refused(refusals, QO_COUNT_OF(refusals));
}

Test(input_scenario, bad_values_are_refused) {
    static const qo_refusal refusals[] = {
        {TASK("deadline: 30"), "s.yaml:2:11: `deadline` has no unit", "`30ms`"},
        {TASK("budget: 4000"), "s.yaml:2:9: `budget` has no unit", "`4000us`"},
        {TASK("deadline: 3m"), "s.yaml:2:11: `deadline` must be a time", "ns, us, ms"},
        {TASK("deadline: 30Hz"), "s.yaml:2:11: `deadline` must be a time", "`rate`"},
        {TASK("deadline: '1,5ms'"), "s.yaml:2:11: `deadline` must be a time", "point"},
        {TASK("deadline: -1ms"), "s.yaml:2:11: `deadline` must be from 1ns to", "unit"},
        {TASK("deadline: 0.5ns"), "s.yaml:2:11: `deadline` must be from 1ns to", "unit"},
        {TASK("deadline: 1e999s"), "s.yaml:2:11: `deadline` must be from 1ns to", "unit"},
        {TASK("min_quality: "), "s.yaml:2:14: `min_quality` has no value", "a number"},
        {TASK("min_quality: .nan"), "s.yaml:2:14: `min_quality` must be a number", "2.5"},
        {TASK("min_probability: 99"), "s.yaml:2:18: `min_probability` must be from 0", "`99%`"},
        {TASK("min_probability: 1.000000000000000000001"), "s.yaml:2:18: `min_prob", "%"},
        {TASK("count: 1.5"), "s.yaml:2:8: `count` must be a whole number", "count: 1"},
        {TASK("weight: 0"), "s.yaml:2:9: `weight` must be from", "range"},
        {TASK("solver: [a]"), "s.yaml:2:9: `solver` must be some text, not a list", "quotes"},
        {"tasks: [{name: \"a\\nb\"}]", "s.yaml:1:16: `name` must be one line", "line breaks"},
        {"tasks: [{rate: 30}]", "s.yaml:1:16: `rate` has no unit", "`30fps`"},
        {"tasks: [{rate: 30ms}]", "s.yaml:1:16: `rate` must be a rate", "25fps"},
        {"tasks: [{rate: 0Hz}]", "s.yaml:1:16: `rate` must be from", "number"},
        {"tasks: [{rate: 30/0}]", "s.yaml:1:16: `rate` must be from", "number"},
        {"platform: {bandwidth: 95}\n" TASK(""), "s.yaml:1:23: `bandwidth` must be from", "`95%`"},
        {"platform: {bandwidth: 0}\n" TASK(""), "s.yaml:1:23: `bandwidth` must be above", "90%"},
        {"platform: {cpus: 4097}\n" TASK(""), "s.yaml:1:18: `cpus` must be a whole", "cpus: 1"},
        {"objective: maximin\n" TASK(""), "s.yaml:1:12: `objective` must be max-min,", "`max-min`"},
    };
    qo_expect_refused(refusals, QO_COUNT_OF(refusals));
}

#define SMALL "defaults: {period: 1ms, execution: {constant: 1us}}\ntasks:\n"

Test(input_scenario, conflicts_are_refused) {
    static const qo_refusal refusals[] = {
        {TASK("server_period: 40ms"), "s.yaml:2:16: task `a` has a server period of 40ms", "auto"},
        {TASK("server_period: 20ms, deadline: 10ms"),
         "s.yaml:2:16: task `a` has a server period of 20ms, longer than its deadline", "auto"},
        {TASK("budget: 31ms"), "s.yaml:2:9: task `a` has a budget of 31ms", "lower it"},
        {TASK("max_quality: 1, min_quality: 2"), "s.yaml:2:14: task `a` has a `max_q", "Raise"},
        {TASK("cpu: 1"), "s.yaml:2:6: task `a` is on CPU 1", "platform.cpus"},
        {SMALL "- name: a\n- name: a", "s.yaml:4:9: tasks 1 and 2 are both called `a`", "Rename"},
        {SMALL "- name: a.2\n- {name: a, count: 2}", "s.yaml:3:3: `a.2` is also", "Rename"},
        {SMALL "- {name: a, count: 100000}\n- name: b",
         "s.yaml:4:3: the scenario has more than 100000 tasks", "count"},
    };
    qo_expect_refused(refusals, QO_COUNT_OF(refusals));
}

Test(input_scenario, where_names_no_file) {
    qosopt_context *const context = qosopt_context_new();
    qosopt_document *const document = qo_parsed(EXECUTION("trace: d, where: {model: resnet}"));
    qosopt_files *files = NULL;
    cr_assert_eq(qosopt_document_files(context, document, &files), QOSOPT_OK);
    cr_expect_str_eq(qosopt_files_path(files, 0), "d");
    cr_expect_null(qosopt_files_path(files, 1));
    qosopt_files_free(files);
    qosopt_document_free(document);
    qosopt_context_free(context);
}

#define CGROUP "\nplatform: {scheduler: cgroup}"

Test(input_scenario, keys_of_another_platform) {
    static const qo_refusal refusals[] = {
        {TASK("threads: 2"), "s.yaml:2:10: `threads` is only for `platform.scheduler: cgroup`",
         "one thread"},
        {TASK("millicores: 1"), "s.yaml:2:13: `millicores` is only for", "`budget`"},
        {TASK("") "\nplatform: {lag: 0us}", "s.yaml:3:17: `lag` is only for", "change the"},
        {TASK("cpu: 0") CGROUP, "s.yaml:2:6: `cpu` is only for `platform.scheduler: deadline`",
         "share all"},
        {TASK("budget: 1ms") CGROUP, "s.yaml:2:9: `budget` is only for", "`millicores`"},
    };
    qo_expect_refused(refusals, QO_COUNT_OF(refusals));

    /* Those that ask for nothing let one file serve both platforms. */
    static const char *const idle[] = {
        TASK("threads: 1, millicores: auto") "\nplatform: {limit: false, lag: auto}",
        TASK("budget: auto, cpu: auto") "\nplatform: {scheduler: cgroup, reclaim: no, lag: auto}"};
    for (size_t i = 0; i < QO_COUNT_OF(idle); i++) {
        qosopt_scenario *const scenario = qo_loaded(idle[i]);
        cr_expect_eq(scenario->lag, i ? 10 * QO_MS : 0);
        cr_expect_eq(scenario->tasks->budget, 0);
        qosopt_scenario_free(scenario);
    }
}
