/* A run's JSON, written and read back. The run is made up, so this needs no scheduler. */
#include "model/verification.h"
#include "base/units.h"
#include "support/outcome.h"
#include "support/scratch.h"

#include <criterion/criterion.h>
#include <string.h>

static const char TASK[] = "tasks: [{name: 'é \"<b>', period: 10ms, %s}]";
static const char SAME[] = "budget: 2ms, execution: {pmf: [[1, 0.9], [3, 0.1]], unit: ms}";

static qosopt_context *context;
static qosopt_result *verified;
static char *json;

static void begin(void) {
    static qo_trial trial = {1000, 230, 200, 0.1875, 0.28, .finding = QOSOPT_WORSE_THAN_PREDICTED};
    static const char *const notes[] = {"One: \"quoted\".", "Two."};
    static const qo_verification run = {.trials = &trial,
                                        .finding = QOSOPT_WORSE_THAN_PREDICTED,
                                        .duration = 10001 * QO_MS,
                                        .interrupted = true,
                                        .placement_enforced = true,
                                        .kernel = "6.1",
                                        .machine = "A board",
                                        .host_cpus = 4,
                                        .notes = notes,
                                        .note_count = 2};
    qo_scratch_enter();
    context = qosopt_context_new();
    verified = outcome_of(context, qosopt_analyse, TASK, SAME);
    qo_fingerprint_trials(verified, &trial);
    verified->verification = &run;
    cr_assert_eq(qosopt_verification_render(context, verified, QOSOPT_FORMAT_JSON, &json),
                 QOSOPT_OK);
    qo_scratch_write("run.json", json);
}

static void end(void) {
    qosopt_text_free(json);
    qosopt_result_free(verified);
    qosopt_context_free(context);
    qo_scratch_leave();
}

TestSuite(verify_file, .init = begin, .fini = end);

static void expect_shown(qosopt_format format, const char *part) {
    char *text = NULL;
    cr_assert_eq(qosopt_verification_render(context, verified, format, &text), QOSOPT_OK);
    cr_expect(strstr(text, part), "%s", text);
    qosopt_text_free(text);
}

Test(verify_file, is_shown_in_each_format) {
    expect_shown(QOSOPT_FORMAT_TABLE, "Worse than predicted: the task missed");
    expect_shown(QOSOPT_FORMAT_TABLE, "1000  230 (23.00%)  200 (20.00%)   18.7%-28.0%");
    expect_shown(QOSOPT_FORMAT_TABLE, "interrupted after 10001ms");
    expect_shown(QOSOPT_FORMAT_CSV, ",2000,10000,1000,230,200,210,0.23,0.1875,0.28,0.2,");
    expect_shown(QOSOPT_FORMAT_JSON, "\"verdict\": \"worse-than-predicted\"");
}

Test(verify_file, reads_back_whole_however_the_scenario_is_written) {
    qosopt_result *const result =
        outcome_of(context, qosopt_analyse, TASK,
                   "execution: {pmf: [[3000, 0.1], [1000, 0.9]], unit: us}, budget: 2000us");
    cr_assert_eq(qosopt_result_read_verification(context, result, "run.json"), QOSOPT_OK, "%s",
                 qosopt_context_error(context));
    char *again = NULL;
    cr_assert_eq(qosopt_verification_render(context, result, QOSOPT_FORMAT_JSON, &again),
                 QOSOPT_OK);
    cr_expect_str_eq(again, json);
    cr_expect_eq(qosopt_result_finding(result), QOSOPT_WORSE_THAN_PREDICTED);
    cr_expect_eq(qosopt_result_trial_figure(result, 0, QOSOPT_TRIAL_MISSED), 230);
    qosopt_text_free(again);
    qosopt_result_free(result);
}

static void expect_refused(const char *keys, const char *why) {
    qosopt_result *const result = outcome_of(context, qosopt_analyse, TASK, keys);
    cr_expect_eq(qosopt_result_read_verification(context, result, "run.json"), QOSOPT_BAD_INPUT);
    const char *const message = qosopt_context_error(context);
    cr_expect(strstr(message, "run.json:") == message && strstr(message, why), "%s", message);
    cr_expect_eq(qosopt_result_finding(result), QOSOPT_NOT_VERIFIED);
    qosopt_result_free(result);
}

Test(verify_file, is_refused_for_other_reservations_or_inputs) {
    expect_refused("budget: 3ms, execution: {constant: 1ms}", "2ms every 10ms, not 3ms every 10ms");
    expect_refused("budget: 2ms, server_period: 5ms, execution: {constant: 1ms}",
                   "not 2ms every 5ms");
    expect_refused("budget: 2ms, count: 2, execution: {constant: 1ms}", "had 1 task, and");
    expect_refused("budget: 2ms, execution: {pmf: [[1, 0.8], [3, 0.2]], unit: ms}",
                   "other execution times");
    expect_refused("budget: 2ms, execution: {pmf: [[1, 0.9], [3, 0.1]], unit: ms, scale: 1.1}",
                   "other execution times");
    expect_refused("budget: 2ms, server_period: 10ms, deadline: 20ms,"
                   " execution: {pmf: [[1, 0.9], [3, 0.1]], unit: ms}",
                   "other execution times");
}

Test(verify_file, is_refused_when_damaged) {
    *strstr(json, "\"missed\": 230") = '\0';
    qo_scratch_write("run.json", json);
    expect_refused(SAME, "");
    qo_scratch_write("run.json", "{\"version\": 1}");
    expect_refused(SAME, "`verification` is missing");
    qo_scratch_write("run.json", "{\"verification\": {\"tasks\": [7]}}");
    expect_refused(SAME, "`name` is missing");
    qo_scratch_write("run.json", "");
    expect_refused(SAME, "");
}
