/* `record --vary`, on a real process. */
#include "export/fixture.h"

#include <stdlib.h>

TestSuite(record_vary, .init = qo_scratch_enter, .fini = qo_scratch_leave);

#define PACED BINARY_DIR "/qosopt_paced"
#define RECORD "record", "-o", ".", "--name=p", "--rate=10fps", "--duration=4s"
#define ODD "a b;$(touch pwned)'\""

Test(record_vary, writes_a_choice_for_each_value_that_works) {
    qo_process_expect(
        QO_RUN(
            RECORD, "--vary", "ms=2,bad,20", "--vary", ("tag=" ODD), "--score",
            "printf '[%s]' {tag} \"{tag}\" '{tag}' >>scored; echo x264 took 7, PSNR:{ms}.5dB >&2",
            "--", "sh", "-c",
            "[ {ms} != bad ] && printf '[%s]' {tag} \"$1\" >>ran && exec \"$0\" {ms}", (PACED),
            "{tag}"),
        0, NULL, "the choice 'bad," ODD "' failed, and is left out");
    qo_scratch_expect("ran", "[" ODD "][" ODD "]");
    qo_scratch_expect("scored", "[" ODD "][" ODD "][" ODD "]");
    cr_expect_neq(access("pwned", F_OK), 0);
    json_t *const result = qo_process_json(
        QO_RUN("optimise", "scenario.yaml", "--format=json", "--set=tasks.p.min_probability=50%"),
        0);
    const json_t *const task = json_array_get(json_object_get(result, "tasks"), 0);
    cr_expect_str_eq(json_string_value(json_object_get(task, "choice")), "20," ODD);
    cr_expect_eq(json_number_value(json_object_get(task, "quality")), 20.5);
    json_decref(result);
}

/* The scripts fail, so that nothing is recorded. */
Test(record_vary, a_value_is_one_word_wherever_it_stands) {
    qo_process_expect(QO_RUN(RECORD, "--vary", ("tag=" ODD), "--", "bash", "-o", "pipefail", "-c",
                             "echo \"$(printf '[%s]' {tag} '{tag}')\" >nested; exit 1"),
                      1, "", "failed");
    qo_scratch_expect("nested", "[" ODD "][" ODD "]");
    cr_expect_neq(access("pwned", F_OK), 0);
    qo_process_expect(QO_RUN(RECORD, "--vary", "ms=21", "--", "env", "-i", "/bin/sh", "-c",
                             "ms=7; echo $((2 * {ms})) ${ms} >plain; exit 1"),
                      1, "", "failed");
    qo_scratch_expect("plain", "42 7\n");
}

Test(record_vary, works_with_copies) {
    qo_process_expect(QO_RUN(RECORD, "--duration=10s", "--copies=2", "--min-probability=80%",
                             "--vary", "ms=1..2:1", "--score", "echo {n}{ms}", "--", (PACED),
                             "{ms}"),
                      0, NULL, "Its quality is 12.");
    qo_scratch_expect("scenario.yaml", "has: {p-1_tried: ");
    qo_process_expect(QO_RUN("optimise", "scenario.yaml", "--set=tasks.p.min_probability=50%"), 0,
                      "the worst quality is 12.", NULL);
}

Test(record_vary, a_score_that_is_no_number_fails_its_choice) {
    qo_process_expect(QO_RUN(RECORD, "--vary", "ms=1", "--score", "echo 3 frames, average:inf",
                             "--", (PACED), "{ms}"),
                      2, "", "did not end its output with a finite number");
    cr_expect_neq(access("scenario.yaml", F_OK), 0);
}

Test(record_vary, bad_usage_is_refused_before_anything_runs) {
    static const char *const cases[][2] = {{"--vary=ms", "needs NAME=VALUES"},
                                           {"--vary=other=1,2", "has no {other}"},
                                           {"--vary=ms=1,,2", "each value of {ms}"},
                                           {"--vary=ms=1,1", "twice"},
                                           {"--vary=ms=1,a\tb", "cannot name a choice"},
                                           {"--vary=ms=1..999:1", "more than 256 choices"},
                                           {"--score=true", "goes with --vary"}};
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++)
        qo_process_expect(QO_RUN(RECORD, cases[i][0], "--", (PACED), "{ms}"), 2, "", cases[i][1]);
    qo_process_expect(
        QO_RUN(RECORD, "--rate={ms}fps", "--vary=ms=10,x", "-o", "new", "--", (PACED), "{ms}"), 2,
        "", "xfps");
    cr_expect_eq(qo_scratch_count(), 0);
}
