/* The jobs, the prediction, the interval and the verdict, none of which needs the scheduler. */
#include "base/units.h"
#include "host/verify/schedule.h"
#include "support/outcome.h"
#include "support/scratch.h"

#include <criterion/criterion.h>
#include <limits.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

TestSuite(verify_schedules, .init = qo_scratch_enter, .fini = qo_scratch_leave);

static qo_schedules schedules_of(const qosopt_result *result, qosopt_time duration) {
    qo_schedules schedules;
    qo_error error;
    cr_assert_eq(qo_schedules_init(&schedules, result, duration, &error), QOSOPT_OK);
    return schedules;
}

Test(verify_schedules, predictions_tend_to_the_exact_solver_for_every_kind_of_job) {
    static const char *const kinds[] = {
        "period: 4ms, execution: {uniform: {min: 1ms, max: 2500us}}",
        "period: 4ms, deadline: 2ms, execution: {uniform: {min: 100us, max: 1500us}}",
        "period: 4ms, deadline: 7ms, execution: {pmf: [[1, 0.8], [4, 0.2]], unit: ms}",
        "arrivals: {uniform: {min: 3ms, max: 9ms}}, deadline: 4ms,"
        " execution: {uniform: {min: 1ms, max: 2500us}}",
        "period: 4ms, execution: {markov: {transitions: [[0.9, 0.1], [0.4, 0.6]],"
        " modes: [{constant: 1ms}, {constant: 3ms}]}}"};
    for (size_t i = 0; i < sizeof kinds / sizeof *kinds; i++) {
        qosopt_result *const result = outcome_of(
            NULL, qosopt_analyse,
            "tasks: [{name: a, server_period: 2ms, budget: 1ms, resolution: 10us, %s}]", kinds[i]);
        qo_schedules schedules = schedules_of(result, 2000 * QO_SECOND);
        const qo_trial trial = qo_assess_schedule(schedules.at, 2000 * QO_SECOND);
        const double miss = result->reservations[0].miss;
        cr_expect(miss > 0.05 && miss < 0.95, "%s: %g", kinds[i], miss);
        cr_expect_float_eq((double)trial.predicted / (double)trial.jobs, miss, 0.01, "%s",
                           kinds[i]);
        cr_expect_eq(trial.missed, trial.jobs, "a job that never ran is late");
        qo_schedules_clear(&schedules);
        qosopt_result_free(result);
    }
}

static qosopt_result *traced(const char *times, const char *order) {
    char path[PATH_MAX];
    qo_scratch_write("trace.txt", times);
    cr_assert(realpath("trace.txt", path));
    return outcome_of(NULL, qosopt_analyse,
                      "tasks: [{name: a, count: 2, period: 10ms, budget: 3ms,"
                      " execution: {trace: '%s', unit: ms, order: %s}}]",
                      path, order);
}

Test(verify_schedules, a_trace_plays_in_order_and_copies_start_apart) {
    qosopt_result *const result = traced("1\n1\n1\n1\n6\n2\n1\n1\n", "both");
    qo_schedules schedules = schedules_of(result, 805 * QO_MS);
    const qo_trial whole = qo_assess_schedule(schedules.at, 805 * QO_MS);
    cr_expect_eq(schedules.at->count, 81);
    cr_expect_eq(whole.jobs, 80, "the last deadline falls after the end");
    cr_expect_eq(whole.predicted, 20, "the 6 and the 2 after it");
    cr_expect_eq(qo_assess_schedule(&schedules.at[0], 40 * QO_MS).predicted, 0);
    cr_expect_eq(qo_assess_schedule(&schedules.at[1], 40 * QO_MS).predicted, 2);
    qo_schedules_clear(&schedules);
    qosopt_result_free(result);
}

Test(verify_schedules, independent_copies_draw_their_own_jobs) {
    qosopt_result *const result = traced("1\n2\n", "independent");
    qo_schedules schedules = schedules_of(result, QO_SECOND);
    int alike = 0;
    for (int i = 0; i < 1000; i++)
        alike += qo_jobs_next(schedules.at[0].jobs, &schedules.at[0].first).work ==
                 qo_jobs_next(schedules.at[1].jobs, &schedules.at[1].first).work;
    cr_expect(alike > 430 && alike < 570, "%d", alike);
    qo_schedules_clear(&schedules);
    qosopt_result_free(result);
}

/* A tenth of the jobs are late, in runs whose mean length is given. */
Test(verify_schedules, the_interval_covers_the_rate_when_misses_come_in_runs) {
    qosopt_result *const result =
        outcome_of(NULL, qosopt_analyse,
                   "tasks: [{name: a, period: 1ms, budget: 1us, execution: {constant: 1us}}]");
    qo_schedules schedules = schedules_of(result, 3 * QO_SECOND);
    qo_random random = {7};
    for (int length = 1; length <= 16; length *= 4) {
        int covered = 0;
        double width = 0;
        for (int round = 0; round < 400; round++) {
            memset(schedules.at->on_time, 0, schedules.at->count / 8 + 1);
            bool late = qo_random_unit(&random) < 0.1;
            for (size_t job = 0; job < schedules.at->count; job++) {
                late ^= qo_random_unit(&random) * length < (late ? 1 : 1.0 / 9);
                if (!late)
                    qo_schedule_mark_on_time(schedules.at, 0, job);
            }
            const qo_trial trial = qo_assess_schedule(schedules.at, 3 * QO_SECOND);
            covered += trial.low <= 0.1 && 0.1 <= trial.high;
            width += (trial.high - trial.low) / 400;
        }
        cr_expect_geq(covered, 380, "runs of %d", length);
        const double ideal = 2 * 1.96 * sqrt(0.09 / 3000 * (1.8 * length - 1));
        cr_expect_lt(width, 1.5 * ideal, "runs of %d", length);
    }
    qo_schedules_clear(&schedules);
    qosopt_result_free(result);
}

Test(verify_schedules, the_verdict_follows_the_stated_rule) {
    static const qo_trial cases[] = {{1500, 269, 254, .finding = QOSOPT_AS_PREDICTED},
                                     {1500, 270, 254, .finding = QOSOPT_WORSE_THAN_PREDICTED},
                                     {1500, 55, 50, .finding = QOSOPT_AS_PREDICTED},
                                     {1500, 56, 50, .finding = QOSOPT_WORSE_THAN_PREDICTED},
                                     {9000, 2, 0, .finding = QOSOPT_AS_PREDICTED},
                                     {9000, 3, 0, .finding = QOSOPT_WORSE_THAN_PREDICTED},
                                     {100, 0, 40, .finding = QOSOPT_AS_PREDICTED},
                                     {99, 0, 0, .finding = QOSOPT_TOO_FEW_JOBS},
                                     {20, 9, 1, .finding = QOSOPT_WORSE_THAN_PREDICTED}};
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++)
        cr_expect_eq(qo_trial_finding(&cases[i]), cases[i].finding, "case %zu", i);
    cr_expect_eq(qo_overall_finding(cases + 6, 1), QOSOPT_AS_PREDICTED);
    cr_expect_eq(qo_overall_finding(cases + 6, 2), QOSOPT_TOO_FEW_JOBS);
    cr_expect_eq(qo_overall_finding(cases + 5, 3), QOSOPT_WORSE_THAN_PREDICTED);
}

Test(verify_schedules, the_cause_of_a_failure_follows_from_the_counts) {
    static const struct {
        size_t missed, predicted;
        double psnr;
        size_t long_freezes;
        qo_cause cause;
    } cases[] = {{22, 5, 44.8, 3, QO_NO_CAUSE},       {80, 85, 40, 0, QO_SLOW_JOBS},
                 {80, 10, 40, 0, QO_SCHEDULER},       {80, 40, 40, 0, QO_SLOW_JOBS_AND_SCHEDULER},
                 {10, 10, 44.6, 0, QO_COSTLY_MISSES}, {10, 10, 45, 4, QO_COSTLY_MISSES}};
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        const qo_trial trial = {1000, cases[i].missed, cases[i].predicted, .is_decoded = true,
                                .decoded = {.promised = 20,
                                            .psnr = cases[i].psnr,
                                            .promised_psnr = 45,
                                            .long_freezes = cases[i].long_freezes,
                                            .promised_long_freezes = 1}};
        cr_expect_eq(qo_trial_cause(&trial), cases[i].cause, "case %zu", i);
    }
}

/* Aligned copies are always busy together, so the exact isolated figure is theirs. */
Test(verify_schedules, a_pools_prediction_counts_what_the_others_leave_idle) {
    for (int aligned = 0; aligned < 2; aligned++) {
        qosopt_result *const result =
            outcome_of(NULL, qosopt_analyse,
                       "platform: {scheduler: cgroup, pooled: true, bandwidth: 1, lag: 0us}\n"
                       "tasks: [{name: a, count: 4, millicores: 250, aligned: %s, period: 40ms,"
                       " execution: {pmf: [[3, 0.8], [14, 0.2]], unit: ms}}]",
                       aligned ? "true" : "false");
        qo_schedules schedules = schedules_of(result, 2000 * QO_SECOND);
        qo_trial trials[4];
        for (size_t i = 0; i < 4; i++)
            trials[i] = qo_assess_schedule(&schedules.at[i], 2000 * QO_SECOND);
        qo_error error;
        cr_assert(!qo_predict_pool(result, &schedules, 2000 * QO_SECOND, trials, &error));
        const double miss = (double)trials[3].predicted / (double)trials[3].jobs;
        const double isolated = result->reservations[3].isolated_miss;
        cr_expect(aligned ? fabs(miss - isolated) < 0.01 : miss > 0 && miss < isolated / 3,
                  "%g beside %g", miss, isolated);
        qo_schedules_clear(&schedules);
        qosopt_result_free(result);
    }
}
