#include "input/support.h"
#include "model/density.h"

#include <math.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

TestSuite(input_execution, .init = qo_scratch_enter, .fini = qo_scratch_leave);

Test(input_execution, shapes) {
    qosopt_scenario *const scenario =
        qo_loaded("defaults: {period: 30ms}\ntasks:\n"
                  "- {name: a, execution: {beta: {a: 2, b: 7, min: 1ms, max: 9ms}}}\n"
                  "- {name: b, execution: {uniform: {min: 1ms, max: 4ms, step: 1ms}}}\n"
                  "- {name: c, execution: {normal: {mean: 5ms, stddev: 1ms}}}\n"
                  "- {name: d, execution: {lognormal: {mean: 5ms, stddev: 1ms, max: 20ms}}}\n"
                  "- {name: e, execution: {pmf: [[3, 1], [1.1ms, 2], [3, 1]], unit: 10us}}\n");
    const qo_distribution *times = &scenario->tasks[0].execution->times;
    cr_assert(times->shape == QO_BETA && times->a == 2 && times->b == 7 && times->min == 1e6);
    times = &scenario->tasks[1].execution->times;
    cr_assert(times->count == 4 && times->points[3].time == 4e6 && times->points[3].mass == 0.25);
    times = &scenario->tasks[2].execution->times;
    cr_assert(times->shape == QO_NORMAL && times->min == 0);
    cr_assert_lt(qo_distribution_mass_above_max(times), 1e-18);
    times = &scenario->tasks[3].execution->times;
    cr_assert(times->shape == QO_LOGNORMAL && times->mean == 5e6 && times->max == 20e6);
    times = &scenario->tasks[4].execution->times;
    cr_assert(times->count == 2 && times->min == 30e3 && times->max == 1100e3);
    cr_assert_eq(times->points[0].mass, 0.5);
    cr_assert_eq(scenario->warnings.count, 0);
    qosopt_scenario_free(scenario);
}

Test(input_execution, doubts_become_warnings) {
    static const char *const cases[][2] = {
        {EXECUTION("normal: {mean: 5ms, stddev: 1ms, max: 6ms}"),
         "s.yaml:2:39: `max` cuts off the longest 15.9%"},
        {EXECUTION("pmf: [[1, 0.33], [2, 0.33], [3, 0.33]], unit: ms"),
         "s.yaml:2:11: the probabilities sum to 0.99, which rounding explains"},
        {EXECUTION("pmf: [[1, 62.5], [2, 37.5]], unit: ms"), "read as percentages"},
        {EXECUTION("pmf: us.csv, unit: ms"), "`unit: ms` is used, although us.csv gives"},
        {EXECUTION("pmf: total.csv, unit: ms"), "total.csv: the last row is the sum"}};
    qo_scratch_write("us.csv", "time_us,p\n1,1\n");
    qo_scratch_write("total.csv", "1,5\n2,6\n4,7\n7,18\n");
    for (size_t i = 0; i < QO_COUNT_OF(cases); i++) {
        qosopt_scenario *const scenario = qo_loaded(cases[i][0]);
        cr_assert_eq(scenario->warnings.count, 1, "%s", cases[i][0]);
        cr_expect(strstr(scenario->warnings.items[0], cases[i][1]), "%s",
                  scenario->warnings.items[0]);
        qosopt_scenario_free(scenario);
    }
}

Test(input_execution, rounded_probabilities_load_however_they_are_printed) {
    unsigned short seed[] = {7, 8, 9};
    const char *const formats[] = {"%d %.5f\n", "%d %.2e\n", "%d %.4g\n", "%d %.18e\n"};
    for (size_t trial = 0; trial < 200; trial++) {
        double masses[100];
        double sum = 0;
        const int count = 2 + (int)(nrand48(seed) % 98);
        for (int i = 0; i < count; i++)
            sum += masses[i] = pow(erand48(seed), 6);
        qo_text text = {0};
        for (int i = 0; i < count; i++)
            qo_text_printf(&text, formats[trial % 4], i + 10, masses[i] / sum);
        qo_scratch_write("d", text.data);
        qo_text_clear(&text);
        qosopt_scenario *const scenario = qo_loaded(EXECUTION("pmf: d, unit: us"));
        const qo_distribution *const times = &scenario->tasks[0].execution->times;
        sum = 0;
        for (size_t i = 0; i < times->count; i++)
            sum += times->points[i].mass;
        cr_assert_float_eq(sum, 1, 1e-14);
        qosopt_scenario_free(scenario);
    }
}

Test(input_execution, only_equal_values_share_a_workload) {
    qosopt_scenario *const scenario = qo_loaded(
        "defaults: {period: 30ms, execution: &e {pmf: [[1, 1], [2, 3]], unit: ms}}\ntasks:\n"
        "- {name: a}\n- {name: b, execution: *e}\n"
        "- {name: c, execution: {unit: ms, scale: 1, pmf: [[1, 1], [2, 3]]}}\n"
        "- {name: d, execution: {<<: *e, scale: 2}}\n- {name: e, execution: {<<: *e, scale: 2.0}}\n"
        "- {name: f, execution: {<<: *e, unit: us}}\n"
        "- {name: g, execution: {<<: *e, pmf: [[1, 1], [2, 4]]}}\n");
    const size_t first_equal[] = {0, 0, 0, 3, 3, 5, 6};
    for (size_t i = 0; i < 7; i++)
        for (size_t j = 0; j < i; j++)
            cr_expect_eq(scenario->tasks[i].execution == scenario->tasks[j].execution,
                         first_equal[i] == first_equal[j], "%zu and %zu", i, j);
    qosopt_scenario_free(scenario);
}

Test(input_execution, a_cache_reads_each_file_once) {
    qo_scratch_write("d", "1 0.33\n2 0.33\n3 0.33\n");
    qo_scratch_write("q", "0 1\n1 2\n");
    qosopt_document *const document = qo_parsed(
        "tasks: [{name: a, period: 9ms, execution: {pmf: d, unit: ms}, quality: {table: q}}]");
    qo_cache cache = {0};
    qo_error error;
    qosopt_scenario *scenarios[3];
    const char *const changes[][2] = {
        {"name", "first"}, {"tasks.a.period", "8ms"}, {"tasks.a.execution.scale", "2"}};
    for (size_t i = 0; i < 3; i++) {
        qosopt_document *const copy = qo_document_copy(document);
        cr_assert_eq(qo_document_set(copy, "--vary", changes[i][0], changes[i][1], &error),
                     QOSOPT_OK);
        cr_assert_eq(qo_scenario_build(copy, &cache, &scenarios[i], &error), QOSOPT_OK);
        qosopt_document_free(copy);
        cr_assert(i > 0 || (unlink("d") == 0 && unlink("q") == 0));
    }
    qo_cache_clear(&cache);
    qosopt_document_free(document);
    cr_assert_eq(scenarios[0]->tasks->execution, scenarios[1]->tasks->execution);
    cr_assert_eq(qo_distribution_longest(&scenarios[2]->tasks->execution->times), 6e6);
    cr_assert_eq(scenarios[2]->tasks->period, 9 * QO_MS);
    for (size_t i = 0; i < 3; i++) {
        cr_assert_eq(scenarios[i]->warnings.count, 1);
        cr_assert_eq(scenarios[i]->tasks->quality.rows[1].quality, 2);
        qosopt_scenario_free(scenarios[i]);
    }
}

Test(input_execution, files_are_relative_to_the_scenario) {
    cr_assert_eq(mkdir("sub", 0700), 0);
    qo_scratch_write("d", "1 1");
    qo_scratch_write("sub/d", "2 1");
    qo_scratch_write("sub/s.yaml", EXECUTION("pmf: d, unit: ns"));
    qosopt_context *const context = qosopt_context_new();
    qosopt_scenario *scenario = NULL;
    cr_assert_eq(qosopt_scenario_load(context, "sub/s.yaml", &scenario), QOSOPT_OK);
    cr_assert_eq(scenario->tasks->execution->times.max, 2);
    qosopt_scenario_free(scenario);
    qosopt_context_free(context);
}

Test(input_execution, bad_shapes_are_refused) {
    static const qo_refusal refusals[] = {
        {EXECUTION("scale: 2"), "s.yaml:1:44: `execution` needs one of: pmf, trace, beta",
         "constant"},
        {EXECUTION("constant: 1ms, pmf: d"), "s.yaml:2:16: `pmf` and `constant` exclude", "Keep"},
        {EXECUTION("constant: 1ms, unit: us"), "s.yaml:2:22: `unit` does not apply", "Remove"},
        {EXECUTION("constant: 1ms, scale: 0"), "s.yaml:2:23: `scale` must be from", "range"},
        {EXECUTION("constant: 1s, scale: 1e6"), "s.yaml:2:22: the longest job would", "`scale`"},
        {EXECUTION("beta: {a: 1, max: 1ms}"), "s.yaml:2:7: `beta` has no `b`", "b: 7"},
        {EXECUTION("beta: {a: 0, b: 1, max: 1ms}"), "s.yaml:2:11: `a` must be from", "range"},
        {EXECUTION("uniform: {max: 1ms, min: 1ms}"), "s.yaml:2:16: `max` must be", "constant"},
        {EXECUTION("uniform: {max: 1ms, a: 1}"), "s.yaml:2:21: unknown key `a`", "max"},
        {EXECUTION("uniform: {max: 1ms, step: 1s}"), "s.yaml:2:27: `step` must be", "Shorten"},
        {EXECUTION("uniform: {max: 1s, step: 1ns}"), "s.yaml:2:26: this step gives", "longer"},
        {EXECUTION("normal: {stddev: 0s, mean: 1s}"), "s.yaml:2:18: `stddev` must be", "unit"},
        {EXECUTION("normal: {max: 9us, mean: 9ms, stddev: 1ms}"), "s.yaml:2:15: `max` cuts",
         "unit"},
        {EXECUTION("lognormal: {stddev: 9s, mean: 1s}"), "s.yaml:2:21: the tail", "Add `max`"},
    };
    qo_expect_refused(refusals, QO_COUNT_OF(refusals));
}

Test(input_execution, bad_pmfs_are_refused) {
    static const qo_refusal refusals[] = {
        {EXECUTION("pmf: gone"), "s.yaml:2:6: cannot read gone", "relative to the scenario"},
        {EXECUTION("pmf: d, unit: min"), "s.yaml:2:15: `unit` must be a unit of time", "10us"},
        {EXECUTION("pmf: []"), "s.yaml:2:6: `pmf` needs a file's name or a list", "[[time,"},
        {EXECUTION("pmf: [1, 1]"), "s.yaml:2:7: each row of `pmf` must be", "[[a, b]"},
        {EXECUTION("pmf: [[1, 1]]"), "s.yaml:2:8: this time has no unit", "unit: us"},
        {EXECUTION("pmf: [[1s, x]]"), "s.yaml:2:12: expected a number, not `x`", "0.5"},
        {EXECUTION("pmf: [['1,250ms', 1]]"), "s.yaml:2:8: expected a number", "0.5"},
        {EXECUTION("pmf: [[-1s, 1]]"), "s.yaml:2:8: a time must be from 0", "unit"},
        {EXECUTION("pmf: [[1s, -1]]"), "s.yaml:2:12: a probability or count must", "Correct"},
        {EXECUTION("pmf: [[1s, 1e999]]"), "s.yaml:2:12: a probability or count must", "Correct"},
        {EXECUTION("pmf: [[1s, 0]]"), "s.yaml:2:12: every probability is zero", "at least one"},
        {EXECUTION("pmf: [[1, 1ms]], unit: s"), "s.yaml:2:11: expected a probability", "first"},
        {EXECUTION("pmf: [[1s, 0.5], [2s, 0.4]]"), "s.yaml:2:12: the probabilities sum to 0.9,",
         "missing rows"},
        {EXECUTION("pmf: [[1s, 0.5], [2s, 0.497]]"), "s.yaml:2:12: the probabilities sum to 0.997",
         "missing rows"},
        {EXECUTION("pmf: [[1s, 50%], [2s, 100%]]"), "s.yaml:2:12: the probabilities", "cumulative"},
        {EXECUTION("pmf: [[1s, 1]], decimal: comma"), "s.yaml:2:26: `decimal` applies", "Remove"},
    };
    qo_expect_refused(refusals, QO_COUNT_OF(refusals));
}
