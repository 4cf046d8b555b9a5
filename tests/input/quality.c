#include "input/support.h"

TestSuite(input_quality, .init = qo_scratch_enter, .fini = qo_scratch_leave);

static void expect_table(const char *text) {
    qosopt_scenario *const scenario = qo_loaded(text);
    const qo_quality *const quality = &scenario->tasks->quality;
    cr_assert(quality->kind == QO_TABLE && quality->row_count == 3);
    const qo_quality_row rows[] = {{0, 20}, {0.905, 35.5}, {1, 42}};
    cr_expect_arr_eq(quality->rows, rows, sizeof rows);
    qosopt_scenario_free(scenario);
}

Test(input_quality, tables_are_sorted) {
    expect_table(TASK("quality: {table: [[1, 42], [0, 20], [90.5%, 35.5], [1, 42]]}"));
    static const char *const files[] = {
        "0 20\n0.905 35.5\n1 42\n", "PSNR (dB);Probability (%)\n42;100\n35,5;90,5\n20;0\n",
        "p,quality (%)\n0,20\n0.905,35.5\n1,42\n",
        "# unit: dB\n0% 20 dB\n90.5% 35.5 dB\n100% 42 dB\n",
        "miss_probability,probability,psnr\n1,0,20\n0.095,0.905,35.5\n0,1,42\n"};
    for (size_t i = 0; i < QO_COUNT_OF(files); i++) {
        qo_scratch_write("q", files[i]);
        expect_table(TASK("quality: {table: q}"));
    }
}

Test(input_quality, bad_functions_are_refused) {
    qo_scratch_write("miss", "miss probability,psnr\n0,40\n");
    qo_scratch_write("two", "p,psnr,ssim\n0,40,0.9\n");
    static const qo_refusal refusals[] = {
        {TASK("quality: linear"), "s.yaml:2:10: `quality` must be a number or a function",
         "{linear: {"},
        {TASK("quality: {}"), "s.yaml:2:10: `quality` needs one of", "{linear: {"},
        {TASK("quality: {linear: {scale: -1}}"), "s.yaml:2:27: `scale` must be zero or", "fall"},
        {TASK("quality: {linear: {pmax: 0, pmin: 1}}"), "s.yaml:2:26: `pmax` is below", "Raise"},
        {TASK("quality: {table: [[90, 1]]}"), "s.yaml:2:20: expected a probability", "`%`"},
        {TASK("quality: {table: [[0, 1e99]]}"), "s.yaml:2:23: expected a quality", "number"},
        {TASK("quality: {table: [[1, 1], [0, 2]]}"), "s.yaml:2:23: the quality falls", "decrease"},
        {TASK("quality: {table: [[1, 1], [1, 2]]}"), "s.yaml:2:31: probability 1 has two", "Keep"},
        {TASK("quality: {table: miss}"), "miss:1:1: by its name, `miss probability`", "Convert"},
        {TASK("quality: {table: two}"), "two:1:1: it is not clear which", "`columns: [1, 2]`"},
    };
    qo_expect_refused(refusals, QO_COUNT_OF(refusals));
}
