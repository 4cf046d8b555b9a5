/* The keys `trace`, `markov` and `gop`. */
#include "input/support.h"
#include "support/outcome.h"

#include <math.h>

TestSuite(input_modes, .init = qo_scratch_enter, .fini = qo_scratch_leave);

#define TWO "modes: [{constant: 1ms}, {constant: 2ms}]"
#define MARKOV(rows) EXECUTION("markov: {transitions: " rows ", " TWO "}")
#define GOP(pattern)                                                                               \
    EXECUTION("gop: {pattern: " pattern ", I: {constant: 9ms}, P: {constant: 2ms}}")
#define RANDOM(keys) "tasks: [{name: a, deadline: 30ms,\n" keys "}]"

Test(input_modes, tasks_share_one_copy_of_a_trace) {
    qo_scratch_write("d", "t_ms\n9\n1\n3\n2\n");
    qosopt_scenario *const scenario =
        qo_loaded("defaults: {period: 30ms}\ntasks:\n"
                  "- {name: a, execution: {trace: d, skip: 1}}\n"
                  "- {name: b, execution: {trace: d, skip: 1, order: Recorded}}\n"
                  "- {name: c, execution: {trace: d, skip: 1, order: independent, scale: 2}}\n"
                  "- {name: d, execution: {trace: d, skip: 1, overhead: 1ms}}\n"
                  "- {name: e, execution: {trace: [9, 1, 3000us, 2], unit: ms, skip: 1}}\n");
    const qo_order orders[] = {QO_BOTH, QO_RECORDED, QO_INDEPENDENT, QO_BOTH, QO_BOTH};
    const double longest[] = {3e6, 3e6, 6e6, 4e6, 3e6};
    for (size_t i = 0; i < QO_COUNT_OF(orders); i++) {
        const qo_workload *const jobs = scenario->tasks[i].execution;
        cr_expect(jobs->order == orders[i] && qo_workload_longest(jobs) == longest[i], "%zu", i);
        cr_expect(jobs->times.count == 3 && jobs->times.trace[1] == 3e6, "%zu", i);
        cr_expect_eq(jobs->times.trace == scenario->tasks->execution->times.trace, i < 4);
    }
    qosopt_scenario_free(scenario);
}

Test(input_modes, one_matrix_saved_in_many_ways) {
    static const char *const files[] = {
        "0.75 0.25 \n0.5 0.5 \n",
        "7.5e-01,2.5e-01\r\n5e-01,5e-01",
        "0,75;0,25\n0,5;0,5\n",
        "0,75 0,25\n0,5 0,5\n",
        "# counts\n300 100\n7 7\n",
        "75%\t25%\n50%\t50%\n",
        ",0,1\n0,0.75,0.25\n1,0.5,0.5\n",
        "0,1\n0.75,0.25\n0.5,0.5\n",
        "Transitions\nfrom,low,high\nlow,0.75,0.25\nhigh,0.5,0.5\n",
        "\"V1\" \"V2\"\n\"1\" 0.75 0.25\n\"2\" 0.5 0.5\n",
    };
    for (size_t i = 0; i < QO_COUNT_OF(files); i++) {
        qo_scratch_write("d", files[i]);
        qosopt_scenario *const scenario = qo_loaded(MARKOV("d"));
        const double *const to = scenario->tasks->execution->modes.transitions;
        cr_expect(to[0] == 0.75 && to[1] == 0.25 && to[2] == 0.5 && to[3] == 0.5, "%s", files[i]);
        cr_expect_eq(scenario->warnings.count, 0, "%s", files[i]);
        qosopt_scenario_free(scenario);
    }
}

Test(input_modes, rounded_rows_and_percentages_are_scaled_with_a_warning) {
    static const char *const cases[][2] = {
        {MARKOV("[[0.66, 0.33], [0.5, 0.5]]"), "row 1 sums to 0.99"},
        {MARKOV("[[66.6, 33.3], [50, 50]]"), "percentages"}};
    for (size_t i = 0; i < QO_COUNT_OF(cases); i++) {
        qosopt_scenario *const scenario = qo_loaded(cases[i][0]);
        cr_expect(fabs(scenario->tasks->execution->modes.transitions[0] - 2.0 / 3) < 1e-15);
        cr_expect(has_note(&scenario->warnings, cases[i][1]));
        qosopt_scenario_free(scenario);
    }
}

Test(input_modes, patterns_are_shortened_and_one_mode_is_no_chain) {
    static const struct {
        const char *text;
        size_t modes;
    } cases[] = {{GOP("IPP ipp IPP"), 3},
                 {GOP("IPPIP"), 5},
                 {GOP("PPPP"), 0},
                 {EXECUTION("markov: {transitions: [[1]], modes: [{trace: [2ms, 1ms]}]}"), 0}};
    for (size_t i = 0; i < QO_COUNT_OF(cases); i++) {
        qosopt_scenario *const scenario = qo_loaded(cases[i].text);
        const qo_workload *const jobs = scenario->tasks->execution;
        cr_expect_eq(jobs->modes.count, cases[i].modes);
        if (cases[i].modes == 0)
            cr_expect(jobs->times.shape == QO_POINTS && qo_workload_longest(jobs) == 2e6);
        else
            cr_expect(jobs->modes.times[0].max == 9e6 && jobs->modes.times[2].max == 2e6);
        qosopt_scenario_free(scenario);
    }
}

Test(input_modes, paths_reach_into_modes) {
    qosopt_context *const context = qosopt_context_new();
    qosopt_document *const document =
        qo_parsed("defaults: {period: 30ms}\ntasks:\n"
                  "- {name: a, execution: {markov: {transitions: [[1, 1], [1, 1]], " TWO "}}}\n"
                  "- {name: b, execution: {gop: {pattern: I, I: {constant: 9ms}}}}\n");
    static const char *const changes[][2] = {
        {"tasks.a.execution.markov.modes.1", "{trace: [3ms, 1ms]}"},
        {"tasks.a.execution.markov.modes.2.scale", "3"},
        {"tasks.a.execution.markov.modes.*.overhead", "1ms"},
        {"tasks.a.execution.markov.transitions", "[[0, 1], [1, 0]]"},
        {"tasks.*.execution.scale", "2"},
        {"tasks.b.execution.gop.pattern", "IB"},
        {"tasks.b.execution.gop.B.constant", "1ms"}};
    for (size_t i = 0; i < QO_COUNT_OF(changes); i++)
        cr_assert_eq(qosopt_document_set(context, document, changes[i][0], changes[i][1]),
                     QOSOPT_OK, "%s", qosopt_context_error(context));
    qosopt_scenario *const scenario = qo_built(document);
    const qo_modes *const chain = &scenario->tasks[0].execution->modes;
    cr_expect_eq(qo_distribution_longest(&chain->times[0]), 8e6);
    cr_expect_eq(qo_distribution_longest(&chain->times[1]), 14e6);
    cr_expect_eq(chain->transitions[1], 1);
    cr_expect_eq(qo_distribution_longest(&scenario->tasks[1].execution->modes.times[1]), 2e6);
    cr_expect_eq(
        qosopt_document_set(context, document, "tasks.a.execution.markov.modes.0.scale", "2"),
        QOSOPT_BAD_INPUT);
    cr_expect(strstr(qosopt_context_error(context), "from 1 to 2"));
    qosopt_scenario_free(scenario);
    qosopt_document_free(document);
    qosopt_context_free(context);
}

#define TIMES_4(text) text text text text
#define TIMES_32(text) TIMES_4(TIMES_4(text text))

Test(input_modes, bad_input_is_refused) {
    qo_scratch_write("swapped", ",b,a\na,0.25,0.75\nb,0.5,0.5\n");
    qo_scratch_write("ragged", "0.5 0.5\n0.5 0.5\n1\n");
    static const qo_refusal refusals[] = {
        {MARKOV("[[0.5, 0.5]]"), "s.yaml:2:24: the matrix has 1 row of 2 values", "each mode"},
        {MARKOV("[[0.5, 0.5], [1]]"), "s.yaml:2:36: this row has 1 values", "with 0"},
        {MARKOV("[[1]]"), "s.yaml:2:37: `modes` lists 2, but the matrix is 1 by 1", "each row"},
        {MARKOV("[[0.9, 0.5], [0.1, 0.5]]"), "s.yaml:2:24: the columns", "Transpose"},
        {MARKOV("[[90, 50], [10, 50]]"), "s.yaml:2:24: the columns", "Transpose"},
        {MARKOV("[[0.5, 0.5], [0.5, 0.497]]"), "s.yaml:2:36: row 2 sums to 0.997", "counts"},
        {MARKOV("[[0.5, 0.5], [0, 1]]"), "s.yaml:2:36: mode 2 can never reach mode 1", "recur"},
        {MARKOV("[[1, 1], [0, 0]]"), "s.yaml:2:32: row 2 is all zeros", "remove"},
        {MARKOV("[[1.5, -0.5], [1, 0]]"), "s.yaml:2:30: a transition must be", "Correct"},
        {MARKOV("[0.5, 0.5]"), "s.yaml:2:24: each row", "[[0.9"},
        {MARKOV("absent"), "s.yaml:2:23: cannot read absent", "path"},
        {MARKOV("swapped"), "swapped:2:1: `a` is row 1 but column 2", "order"},
        {MARKOV("ragged"), "ragged:3:2: this row has 1 values", "separator"},
        {EXECUTION("markov: {" TWO "}"), "s.yaml:2:9: `markov` has no `transitions`", "example"},
        {EXECUTION("markov: {transitions: d, modes: [" TIMES_32("{}, ") "{}]}"),
         "s.yaml:2:33: a chain may have at most 32", "Merge"},
        {GOP("IPB"), "s.yaml:2:16: the pattern has B frames", "B: {"},
        {GOP("IPX"), "s.yaml:2:16: `pattern` must be the letters", "IPBB"},
        {GOP("I" TIMES_32("PPPPPPPPPP")), "s.yaml:2:16: a pattern may have at most 300", "trace"},
        {EXECUTION("gop: {pattern: I, I: {gop: {pattern: I}}}"),
         "s.yaml:2:28: the times of one mode", "histogram"},
        {EXECUTION("gop: {pattern: I, I: {trace: [1ms], order: both}}"),
         "s.yaml:2:44: the times of one mode", "`order: independent`"},
        {EXECUTION("trace: [1, 2]"), "s.yaml:2:9: this time has no unit", "beside `trace`"},
        {EXECUTION("trace: []"), "s.yaml:2:8: `trace` needs a file's name or a list", "4ms"},
        {EXECUTION("trace: [1ms], skip: 1"), "s.yaml:2:21: skipping 1 jobs", "fewer"},
        {EXECUTION("trace: [1ms], column: 1"), "s.yaml:2:23: `column` applies to a file", "Remove"},
        {EXECUTION("trace: d, columns: 1"), "s.yaml:2:20: `columns` does not apply", "`column`?"},
        {EXECUTION("trace: d, order: recordd"), "s.yaml:2:18: `order` must be", "`recorded`"},
        {EXECUTION("constant: 1ms, order: both"), "s.yaml:2:23: `order` does not apply", "Remove"},
        {RANDOM("execution: {trace: [1ms]}, arrivals: {constant: 30ms}"),
         "s.yaml:2:20: a trace cannot be replayed", "`order: independent`"},
        {RANDOM("arrivals: {gop: {pattern: I}}, execution: {constant: 1ms}"),
         "s.yaml:2:17: the times of `arrivals`", "histogram"},
    };
    qo_expect_refused(refusals, QO_COUNT_OF(refusals));
}
