#include "support/outside.h"
#include "support/process.h"
#include "support/random.h"
#include "support/scratch.h"

#include <criterion/criterion.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

TestSuite(cli_inspect, .init = qo_scratch_enter, .fini = qo_scratch_leave);

static void write_frames(void) {
    FILE *const file = fopen("my clip.csv", "w");
    cr_assert(file);
    rng from = {1};
    fputs("cpu_us\n", file);
    for (int i = 0; i < 1200; i++)
        fprintf(file, "%d\n", random_int(&from, 900, 1100) * (i < 2 ? 50 : i % 4 ? 1 : 3));
    fclose(file);
}

Test(cli_inspect, advises_a_line_for_the_scenario) {
    write_frames();
    qo_process_expect(QO_RUN("inspect", "my clip.csv"), 0,
                      "  execution: {trace: \"my clip.csv\", skip: 2}\n", "");
    qo_process_expect(QO_RUN("inspect", "my clip.csv", "--format=json"), 0, "\"period\": 4,", "");
    qo_scratch_write("a.pmf", "10 0.25\n30 0.75\n");
    qo_process_expect(QO_RUN("inspect", "a.pmf", "--unit=us"), 0, "Mean 25us", "");
    qo_process_expect(QO_RUN("inspect", "a.pmf", "--unit=us", "--columns=1,2"), 0,
                      "{pmf: a.pmf, columns: [1, 2], unit: us}", "");
    qo_process_expect(QO_RUN("inspect", "a.pmf", "--unit=us", "--format=csv"), 0,
                      "from_us,to_us,share\n10,11,0.25\n", "");
    qo_process_expect(QO_RUN("inspect", "a.pmf", "--unit=us", "--fit=2"), 2, "", "no order");
}

Test(cli_inspect, one_row_and_constant_data) {
    qo_scratch_write("one", "5ms\n");
    qo_scratch_write("same", "5ms\n5ms\n5ms\n");
    qo_process_expect(QO_RUN("inspect", "one"), 0, "a trace of 1 job, with a mean of 5000us.", "");
    qo_process_expect(QO_RUN("inspect", "same", "--fit=auto"), 0, "- [5000, 1]\n", "same time");
    qo_process_expect(QO_RUN("inspect", "same", "--fit=2"), 2, "", "at least 20 jobs");
    qo_process_expect(QO_RUN("inspect", "same", "--fit=0"), 2, "", "or auto");
    qo_process_expect(QO_RUN("inspect", "same", "--unit=kg"), 2, "", "--unit cannot be 'kg'");
}

Test(cli_inspect, a_model_is_the_same_for_any_jobs_and_loads_in_both_formats) {
    write_frames();
    qo_process one = QO_RUN("inspect", "my clip.csv", "--skip=2", "--fit=auto", "-j1");
    qo_process_expect(QO_RUN("inspect", "my clip.csv", "--skip=2", "--fit=auto", "-j3"), 0, one.out,
                      one.err);
    qo_scratch_write("m.yaml", one.out);
    qo_process_expect(one, 0, "markov:", "Markov model of 4 modes");
    qo_process_expect(QO_RUN("inspect", "my clip.csv", "--skip=2", "--fit=4", "-o", "m.json"), 0,
                      "execution: {model: m.json}", "");
    qo_scratch_write("s.yaml", "defaults: {period: 10ms, budget: 2500us}\ntasks:\n"
                               "- {name: a, execution: {model: m.yaml}}\n"
                               "- {name: b, execution: {model: m.json}}\n");
    json_t *const json = qo_process_json(QO_RUN("analyse", "s.yaml", "--format=json"), 0);
    for (size_t i = 0; i < 2; i++)
        cr_expect_float_eq(json_number_value(json_object_get(
                               json_array_get(json_object_get(json, "tasks"), i), "probability")),
                           0.75, 0.002);
    json_decref(json);
}

static const char CONTROLLER[] = OUTSIDE_DATA "controller/control_time.csv";

static void controller_misses(const char *execution, double *misses) {
    static const int cases[6][3] = {{60, 400, 3200}, {60, 400, 4000}, {70, 500, 3000},
                                    {70, 500, 4000}, {80, 500, 3000}, {80, 500, 4000}};
    FILE *const file = fopen("six.yaml", "w");
    cr_assert(file);
    fprintf(file, "defaults: {period: 2ms, execution: %s}\ntasks:\n", execution);
    for (int i = 0; i < 6; i++)
        fprintf(file, "- {name: t%d, budget: %dus, server_period: %dus, deadline: %dus}\n", i,
                cases[i][0], cases[i][1], cases[i][2]);
    fclose(file);
    json_t *const json = qo_process_json(QO_RUN("analyse", "six.yaml", "--format=json"), 0);
    for (size_t i = 0; i < 6; i++)
        misses[i] = json_number_value(
            json_object_get(json_array_get(json_object_get(json, "tasks"), i), "miss_probability"));
    json_decref(json);
}

static void expect_controller_fit(const char *modes) {
    need_outside_data();
    cr_assert_eq(symlink(CONTROLLER, "c.csv"), 0);
    qo_process_expect(
        QO_RUN("inspect", "c.csv", "--column=1", "--unit=ns", "--fit", modes, "-o", "m.yaml"), 0,
        "Slow jobs come in runs", "");
    double recorded[6];
    double independent[6];
    double model[6];
    controller_misses("{trace: c.csv, column: 1, unit: ns, order: recorded}", recorded);
    controller_misses("{trace: c.csv, column: 1, unit: ns, order: independent}", independent);
    controller_misses("{model: m.yaml}", model);
    cr_expect_gt(recorded[1], 100 * independent[1]);
    for (int i = 0; i < 6; i++)
        cr_expect(model[i] < 5 * recorded[i] && recorded[i] < 5 * model[i], "%d: %g", i, model[i]);
}

Test(cli_inspect, a_chosen_model_predicts_the_controller) {
    expect_controller_fit("auto");
}

Test(cli_inspect, two_modes_predict_the_controller) {
    expect_controller_fit("2");
}

Test(cli_inspect, the_rarest_miss_rounds_up) {
    FILE *const trace = fopen("even.txt", "w");
    cr_assert(trace);
    for (int job = 0; job < 900; job++)
        fprintf(trace, "%d\n", 100 + job % 7);
    fclose(trace);
    qo_process_expect(QO_RUN("inspect", "even.txt", "--unit=us"), 0, "0.0034", NULL);
}
