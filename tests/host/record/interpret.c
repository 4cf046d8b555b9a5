/* Programs that are easily misread, on samples that no stall can upset. */
#include "base/units.h"
#include "host/record/clients.h"
#include "host/record/synthetic.h"

#include <criterion/criterion.h>
#include <math.h>

static qo_samples samples_of(double seconds, qosopt_time period, paced first, paced second) {
    rng from = {7};
    qo_samples samples = blank_samples(seconds, period);
    add_thread(&samples, first, &from);
    if (second.fps > 0)
        add_thread(&samples, second, &from);
    return samples;
}

static qo_recorded recording_of(double seconds, paced first, paced second) {
    return interpreted(samples_of(seconds, 0, first, second), 0);
}

static const paced NONE = {0};

/* No warning may come but one with the text, which may be NULL. Clears the recording. */
static void expect(qo_recorded recorded, double fps, double millicores, const char *warning) {
    cr_expect_float_eq(fps_of(&recorded), fps, 1e-6 * fps, "%gfps", fps_of(&recorded));
    cr_expect_float_eq(millicores_of(&recorded), millicores, 0.02 * millicores, "%g millicores",
                       millicores_of(&recorded));
    cr_expect(!warning || warns(&recorded, warning), "no warning of %s", warning);
    for (size_t i = 0; i < recorded.warnings.count; i++)
        cr_expect(warning && strstr(recorded.warnings.items[i], warning), "%s",
                  recorded.warnings.items[i]);
    qo_recorded_clear(&recorded);
}

Test(record_interpret, a_busy_opening_is_kept) {
    const qo_recorded recorded = recording_of(60, (paced){.fps = 25, .cost = 0.012, .until = 15},
                                              (paced){.fps = 25, .cost = 0.003, .from = 15});
    cr_expect(recorded.opening >= QO_SECOND && recorded.opening < 1100 * QO_MS);
    cr_expect_lt(recorded.close, 50 * QO_MS);
    cr_expect_float_eq(recorded.floor, 0.99, 1e-9);
    expect(recorded, 25, (14 * 300 + 45 * 75) / 59.0, NULL);
}

Test(record_interpret, a_start_up_of_two_seconds_is_left_out) {
    const qo_recorded recorded = recording_of(20, (paced){.fps = 1, .cost = 1.9, .until = 1},
                                              (paced){.fps = 25, .cost = 0.004, .from = 1.9});
    cr_expect(recorded.opening >= 1900 * QO_MS && recorded.opening < 2100 * QO_MS);
    expect(recorded, 25, 100, NULL);
}

Test(record_interpret, idle_time_is_not_averaged_in_unsaid) {
    const paced early = {.fps = 25, .cost = 0.004, .until = 5};
    const paced late = {.fps = 25, .cost = 0.004, .from = 8};
    const qo_recorded stopped = recording_of(12, early, NONE);
    cr_expect_float_eq((double)stopped.close, 7e9, 0.2e9);
    expect(stopped, 25, 100, "work stopped after 4.9 s");
    expect(recording_of(12, late, NONE), 25, 100, "began only after 8 s");
    expect(recording_of(30, early, late), 25, 100 * 26 / 29.0, "paused for 2.9 s");
}

Test(record_interpret, a_nearly_idle_program_points_to_the_work) {
    expect(recording_of(10, (paced){.fps = 25, .cost = 4e-5}, NONE), 25, 1, "--pid PID");
}

Test(record_interpret, a_client_is_refused_or_named) {
    static const char *const CASES[][2] = {{"docker", "--container NAME"},
                                           {"podman", "--container NAME"},
                                           {"kubectl", "--pid PID"},
                                           {"ssh", "ssh HOST qosopt record"},
                                           {"systemctl", "MainPID"}};
    for (size_t i = 0; i < sizeof CASES / sizeof *CASES; i++) {
        qo_samples samples = samples_of(6, 0, (paced){.fps = 25, .cost = 8e-4}, NONE);
        samples.client = qo_find_client(CASES[i][0]);
        qo_recorded recorded = {0};
        qo_error error;
        cr_assert_eq(qo_interpret(&samples, 0, &recorded, &error), QOSOPT_FAILED);
        cr_expect(strstr(error.message, CASES[i][1]), "%s", error.message);
        qo_recorded_clear(&recorded);
        add_thread(&samples, (paced){.fps = 25, .cost = 0.008}, &(rng){1});
        expect(interpreted(samples, 0), 25, 220, CASES[i][1]);
    }
}

Test(record_interpret, fast_programs_get_their_rate) {
    expect(recording_of(10, (paced){.fps = 120, .cost = 0.001}, NONE), 120, 120, NULL);
    expect(recording_of(10, (paced){.fps = 240, .cost = 0.001}, NONE), 240, 240, NULL);
}

Test(record_interpret, heavy_frames_do_not_set_the_rate) {
    qo_recorded recorded =
        recording_of(20, (paced){.fps = 25, .cost = 0.001, .group = 5, .heavy = 0.031}, NONE);
    cr_expect_eq(recorded.period, 40 * QO_MS);
    cr_expect(!warns(&recorded, "--rate"));
    for (size_t i = 0; i < recorded.cut.count; i++)
        cr_assert_float_eq(recorded.cut.jobs[i], recorded.cut.jobs[i] > 16e6 ? 31e6 : 1e6, 1e4);
    qo_recorded_clear(&recorded);
}

Test(record_interpret, no_interval_of_heavy_frames_sets_the_rate) {
    for (int group = 2; group <= 16; group++) {
        const paced program = {.fps = 25, .cost = 0.001, .group = group, .heavy = 0.031};
        qo_recorded recorded = recording_of(10, program, NONE);
        cr_expect_eq(recorded.period, 40 * QO_MS, "%gfps at %d", fps_of(&recorded), group);
        qo_recorded_clear(&recorded);
    }
}

Test(record_interpret, slow_programs_get_their_period_and_whole_jobs) {
    for (int period = 4; period <= 10; period += 6) {
        qo_recorded recorded = recording_of(60, (paced){.fps = 1.0 / period, .cost = 0.28}, NONE);
        cr_expect_eq(recorded.period, period * QO_SECOND);
        for (size_t i = 0; i < recorded.cut.count; i++)
            cr_expect_float_eq(recorded.cut.jobs[i], 280e6, 1e4, "job %zu of %d s", i, period);
        qo_recorded_clear(&recorded);
    }
}

Test(record_interpret, the_rate_of_sound_is_never_taken_in_silence) {
    const paced pictures = {.fps = 30, .cost = 7e-4};
    const paced aac = {.fps = 44100 / 1024.0, .cost = 6e-4};
    expect(recording_of(10, pictures, aac), 30, 21 + 25.84, "--rate");
    expect(recording_of(10, (paced){.fps = 50, .cost = 0.001}, NONE), 50, 50, "sound");
    expect(interpreted(samples_of(10, QO_SECOND / 30, pictures, aac), QO_SECOND / 30), 30,
           21 + 25.84, NULL);
}

Test(record_interpret, bursts_are_named_with_their_deadline) {
    const paced segments = {.fps = 0.5, .cost = 0.3, .spread = 0.2, .jitter = 0.05};
    for (qosopt_time given = 0; given <= 40 * QO_MS; given += 40 * QO_MS) {
        qo_recorded recorded = interpreted(samples_of(30, given, segments, NONE), given);
        cr_expect_eq(recorded.period, given ? given : 2 * QO_SECOND);
        cr_expect(warns(&recorded, "bursts of 2 s") && warns(&recorded, "`deadline: 2s`"));
        cr_expect(!warns(&recorded, "keep up") && !warns(&recorded, "paused"));
        qo_recorded_clear(&recorded);
    }
}

Test(record_interpret, a_wrong_rate_that_is_given_gets_a_warning) {
    const paced program = {.fps = 30, .cost = 0.004};
    expect(interpreted(samples_of(10, 40 * QO_MS, program, NONE), 40 * QO_MS), 25, 120, "30fps");
}

Test(record_interpret, an_early_end_is_said_and_the_floor_stays_sensible) {
    qo_samples samples = samples_of(4, 0, (paced){.fps = 25, .cost = 0.004}, NONE);
    samples.ended = true;
    qo_recorded recorded = interpreted(samples, 0);
    cr_expect(warns(&recorded, "ended after 4 s") && warns(&recorded, "too short"));
    cr_expect_float_eq(recorded.floor, 0.9, 1e-9);
    cr_expect_geq(recorded.close, 500 * QO_MS);
    qo_recorded_clear(&recorded);
}

Test(record_interpret, a_full_machine_is_named) {
    qo_samples samples = samples_of(10, 0, (paced){.fps = 25, .cost = 0.004}, NONE);
    samples.crowded = samples.count / 5;
    expect(interpreted(samples, 0), 25, 100, "filled the machine for 2 s");
}

Test(record_interpret, a_gpu_is_said_not_to_be_counted) {
    qo_samples samples = samples_of(10, 0, (paced){.fps = 25, .cost = 0.004}, NONE);
    strcpy(samples.resources.device, "/dev/nvidia0");
    expect(interpreted(samples, 0), 25, 100, "/dev/nvidia0 open");
}

Test(record_interpret, a_program_that_never_rests_has_no_rate) {
    qo_recorded recorded = recording_of(10, (paced){.fps = 0.01, .cost = 100}, NONE);
    cr_expect(warns(&recorded, "no period") && warns(&recorded, "could not keep up"));
    qo_recorded_clear(&recorded);
}

Test(record_interpret, a_rate_that_changes_late_is_in_doubt) {
    qo_recorded recorded = recording_of(200, (paced){.fps = 25, .cost = 0.004, .until = 100},
                                        (paced){.fps = 30, .cost = 0.004, .from = 100});
    cr_expect(warns(&recorded, "does not hold for the whole recording"));
    qo_recorded_clear(&recorded);
    expect(recording_of(200, (paced){.fps = 25, .cost = 0.004}, NONE), 25, 100, NULL);
}

Test(record_interpret, a_timer_between_bursts_does_not_set_the_rate) {
    qo_recorded recorded =
        recording_of(30, (paced){.fps = 0.5, .cost = 0.3}, (paced){.fps = 30, .cost = 3e-4});
    cr_expect_eq(recorded.period, 2 * QO_SECOND);
    qo_recorded_clear(&recorded);
}

Test(record_interpret, skipped_readings_give_no_alias_in_silence) {
    for (size_t stride = 2; stride <= 8; stride++) {
        for (int fps = 30; fps <= 240; fps *= 2) {
            qo_samples samples = samples_of(6, 0, (paced){.fps = fps, .cost = 0.001}, NONE);
            skip_readings(&samples, stride);
            qo_recorded recorded = interpreted(samples, 0);
            cr_expect(fabs(fps_of(&recorded) - fps) < 0.1 || warns(&recorded, "--rate"),
                      "%gfps, not %d, at a stride of %zu", fps_of(&recorded), fps, stride);
            cr_expect(stride > 2 || fps > 60 || recorded.warnings.count == 0);
            qo_recorded_clear(&recorded);
        }
    }
}

Test(record_interpret, any_few_samples_are_refused) {
    for (int steps = 0; steps < 300; steps++) {
        qo_samples samples = blank_samples(steps * 1.25e-3, 0);
        samples.ended = steps % 2;
        qo_recorded recorded = {0};
        qo_error error;
        cr_expect_eq(qo_interpret(&samples, 0, &recorded, &error), QOSOPT_FAILED);
        qo_recorded_clear(&recorded);
        free(samples.used);
    }
}
