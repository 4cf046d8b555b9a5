/* Traces and modes from end to end. */
#include "support/outcome.h"
#include "support/process.h"
#include "support/scratch.h"

#include <criterion/criterion.h>
#include <limits.h>
#include <math.h>
#include <stdlib.h>

/* In full, as a scenario given as text does not start from the scratch folder. */
static char bursts[PATH_MAX];

/* 1000 jobs of 1ms, but for ten of 5ms in a row in every hundred. */
static void enter_with_bursts(void) {
    qo_scratch_enter();
    qo_text text = {0};
    qo_text_puts(&text, "cpu_ms\n");
    for (int job = 0; job < 1000; job++)
        qo_text_puts(&text, job % 100 < 10 ? "5\n" : "1\n");
    qo_scratch_write("bursts.csv", text.data);
    qo_text_clear(&text);
    cr_assert_not_null(realpath("bursts.csv", bursts));
}

TestSuite(cli_traces, .init = enter_with_bursts, .fini = qo_scratch_leave);

#define DEFAULTS                                                                                   \
    "defaults: {period: 10ms, server_period: 10ms, deadline: 30ms, resolution: 100us}\n"

static double figure(const qosopt_result *result, qosopt_task_figure which) {
    return qosopt_result_task_figure(result, 0, which);
}

static double miss_of(const char *keys) {
    qosopt_result *const result =
        outcome_of(NULL, qosopt_analyse, DEFAULTS "tasks: [{name: a, %s}]", keys);
    const double miss = figure(result, QOSOPT_TASK_MISS_PROBABILITY);
    qosopt_result_free(result);
    return miss;
}

/* With 3ms a period the jobs of a burst find 5, 7, ... 23ms of work and the next ones 21, 19, ...
 * Those over 9ms are late: 7 and then 6 in every hundred. */
Test(cli_traces, every_format_shows_the_evidence) {
    char scenario[2 * PATH_MAX];
    qo_format(scenario, sizeof scenario,
              DEFAULTS "tasks: [{name: a, budget: 3ms, execution: {trace: %s}},\n"
                       "        {name: b, budget: 1ms, execution: {constant: 1ms}}]",
              bursts);
    qo_scratch_write("s.yaml", scenario);
    qosopt_result *const result = outcome_of(NULL, qosopt_analyse, "%s", scenario);
    json_t *const json = qo_process_json(QO_RUN("analyse", "s.yaml", "--format=json"), 0);
    const json_t *const tasks = json_object_get(json, "tasks");
    const json_t *const trace = json_object_get(json_array_get(tasks, 0), "trace");
    static const char *const names[] = {"jobs", "recorded_miss_probability",
                                        "independent_miss_probability", "recorded_miss_low",
                                        "recorded_miss_high"};
    for (unsigned i = 0; i < sizeof names / sizeof *names; i++) {
        const qosopt_task_figure which = (qosopt_task_figure)(QOSOPT_TASK_TRACE_JOBS + i);
        cr_expect_eq(json_number_value(json_object_get(trace, names[i])), figure(result, which));
        cr_expect(isnan(qosopt_result_task_figure(result, 1, which)));
    }
    cr_expect_str_eq(json_string_value(json_object_get(trace, "order")), "both");
    cr_expect_null(json_object_get(json_array_get(tasks, 1), "trace"));
    cr_expect_eq(figure(result, QOSOPT_TASK_TRACE_JOBS), 1000);
    cr_expect(fabs(figure(result, QOSOPT_TASK_RECORDED_MISS) - 0.13) < 1e-12);
    cr_expect(fabs(figure(result, QOSOPT_TASK_INDEPENDENT_MISS) -
                   miss_of("budget: 3ms, execution: {pmf: [[1ms, 9], [5ms, 1]]}")) < 1e-12);
    cr_expect_leq(figure(result, QOSOPT_TASK_RECORDED_MISS_LOW), 0.13);
    cr_expect_geq(figure(result, QOSOPT_TASK_RECORDED_MISS_HIGH), 0.13);
    qo_process_expect(QO_RUN("analyse", "s.yaml", "-v"), 0, "95% interval", "order of the jobs");
    qo_process_expect(QO_RUN("analyse", "s.yaml", "--format=csv"), 0, "status,trace.jobs,", NULL);
    qo_process_expect(QO_RUN("analyse", "s.yaml", "--format=csv"), 0, "feasible,1000,both,0.13",
                      NULL);
    qo_process_expect(QO_RUN("analyse", "s.yaml", "--format=csv"), 0, "feasible,,,,,,,0,0.999,\n",
                      NULL);
    json_decref(json);
    qosopt_result_free(result);
}

static qosopt_result *least_for(const char *trace, const char *order, const char *floor) {
    return outcome_of(NULL, qosopt_optimise,
                      DEFAULTS "tasks: [{name: a, min_probability: %s, max_quality: %s, "
                               "execution: {trace: %s, order: %s}}]",
                      floor, floor, trace, order);
}

static qosopt_time budget_for(const char *trace, const char *order) {
    qosopt_result *const result = least_for(trace, order, "0.995");
    const qosopt_time budget = qosopt_result_task_time(result, 0, QOSOPT_TASK_BUDGET);
    cr_expect_eq(qosopt_result_verdict(result), QOSOPT_OPTIMAL);
    qosopt_result_free(result);
    return budget;
}

/* No job may be late as recorded: ten of 5ms have 12 budgets, and one of 5ms in four needs only
 * the mean. */
Test(cli_traces, optimising_follows_the_order) {
    const char *const regular = "[5ms, 1ms, 1ms, 1ms]";
    cr_expect_eq(budget_for(bursts, "recorded"), 4200000);
    cr_expect_lt(budget_for(bursts, "independent"), 4200000);
    cr_expect_eq(budget_for(bursts, "both"), 4200000);
    cr_expect_leq(budget_for(regular, "recorded"), 2100000);
    cr_expect_gt(budget_for(regular, "independent"), 2100000);
    cr_expect_eq(budget_for(regular, "both"), budget_for(regular, "independent"));
}

Test(cli_traces, warnings_come_only_when_they_are_due) {
    static const struct {
        const char *order, *floor;
        bool disagrees, too_rare;
    } cases[] = {{"independent", "0.99", true, false},
                 {"recorded", "0.996", false, false},
                 {"recorded", "0.998", false, true}};
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        qosopt_result *const result = least_for(bursts, cases[i].order, cases[i].floor);
        cr_expect_eq(has_note(&result->warnings, "`order: both` is safer"), cases[i].disagrees);
        cr_expect_eq(
            has_note(&result->warnings, "1000 jobs establish a miss rate of 0.00318 at best"),
            cases[i].too_rare, "%s", cases[i].floor);
        qosopt_result_free(result);
    }
}

#define KEY "{pmf: [[6ms, 3], [14ms, 1]]}"
#define DELTA "{trace: [1ms, 4ms, 1ms, 2ms]}"

Test(cli_traces, a_gop_is_the_chain_that_goes_round) {
    const double gop =
        miss_of("budget: 4.5ms, execution: {gop: {pattern: IPPIPP, I: " KEY ", P: " DELTA "}}");
    const double chain = miss_of(
        "budget: 4.5ms, solver: cyclic-reduction, execution: {markov: {transitions: [[0, 1, 0], "
        "[0, 0, 1], [1, 0, 0]], modes: [" KEY ", " DELTA
        ", {pmf: [[1ms, 2], [2ms, 1], [4ms, 1]]}]}}");
    cr_expect(gop > 0.01 && gop < 0.99 && fabs(gop - chain) < 1e-8, "%.12g, %.12g", gop, chain);
}

Test(cli_traces, with_arrivals_traces_are_histograms) {
    const double traced =
        miss_of("budget: 3ms, arrivals: {trace: [10ms, 20ms, 10ms], order: independent}, "
                "execution: {trace: [5, 1, 1, 1, 1], unit: ms, order: independent}");
    const double listed = miss_of("budget: 3ms, arrivals: {pmf: [[10ms, 2], [20ms, 1]]}, "
                                  "execution: {pmf: [[1ms, 4], [5ms, 1]]}");
    cr_expect(listed > 1e-6 && fabs(traced / listed - 1) < 1e-9);
}
