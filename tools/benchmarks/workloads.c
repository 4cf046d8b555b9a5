#include "harness.h"
#include "suites.h"

#define CONTROLLER OUTSIDE_DATA "controller/"

static usage time_trace(size_t jobs) {
    scratch_path trace;
    scratch_path scenario;
    FILE *file = scratch_create("trace.csv", &trace);
    write_bursty_trace(file, jobs, 1);
    scratch_finish(file, &trace);
    file = scratch_create("trace.yaml", &scenario);
    fputs("tasks: [{name: a, period: 20ms, server_period: 10ms, deadline: 40ms,\n"
          "         max_quality: 0.999, execution: {trace: trace.csv}}]\n",
          file);
    scratch_finish(file, &scenario);
    const usage used = TIME_QOSOPT("optimise", scenario.text);
    return used;
}

static void write_published_modes(FILE *file) {
    fputs("transitions: '" CONTROLLER "tr_mat6.txt', modes: [", file);
    for (int mode = 1; mode <= 6; mode++)
        fprintf(file, "{pmf: '%sem_distr6%d.txt', unit: 10us}, ", CONTROLLER, mode);
}

/* Each mode is slower than the one before, and lasts four jobs on average. */
static void write_own_modes(FILE *file) {
    fputs("transitions: [", file);
    for (int at = 0; at < 36; at++)
        fprintf(file, "%s%g%s, ", at % 6 ? "" : "[", at / 6 == at % 6 ? 0.75 : 0.05,
                at % 6 == 5 ? "]" : "");
    fputs("], modes: [", file);
    for (int mode = 1; mode <= 6; mode++)
        fprintf(file, "{uniform: {min: %dus, max: %dus}}, ", 100 + 10 * mode, 120 + 70 * mode);
}

/* With outside data, the first of the runs that PROSIT 3 comes with. */
static void compare_modes(void) {
    scratch_path scenario;
    FILE *const file = scratch_create("modes.yaml", &scenario);
    fputs("tasks: [{name: a, period: 2ms, server_period: 400us, budget: 60us, deadline: 4ms,\n"
          "  resolution: 10us, execution: {markov: {",
          file);
    (has_outside_data() ? write_published_modes : write_own_modes)(file);
    fputs("]}}}]\n", file);
    scratch_finish(file, &scenario);
    const double ours = TIME_QOSOPT("analyse", scenario.text).seconds;
    const char *const prosit = path_given("--prosit3");
    const char *const words[] = {prosit, "-R",        "-T", "200",         "-t", "40",
                                 "-q",   "6",         "-d", "10",          "-m", "6",
                                 "-C",   "em_distr6", "-M", "tr_mat6.txt", NULL};
    if (prosit && has_outside_data())
        report_ratio("Six modes: PROSIT 3 over our `exact`",
                     time_process(CONTROLLER, words, 0).seconds, ours, AT_LEAST, 10);
    else
        report_ratio("Six modes: `cyclic-reduction` against `exact`",
                     TIME_QOSOPT("analyse", scenario.text, "--solver", "cyclic-reduction").seconds,
                     ours, NO_TARGET, 0);
}

void benchmark_workloads(void) {
    begin_table(
        "Traces and Markov modes",
        "From start to exit: `qosopt optimise` on a bursty trace under both orders at 1 µs, "
        "and `qosopt analyse` on one budget of a six-mode model at 10 µs.");

    const usage shorter = time_trace(1000000);
    const usage longer = time_trace(10000000);
    report_ratio("10 million jobs against 1 million", longer.seconds, shorter.seconds, AT_MOST, 12);
    report("Peak memory with 10 million jobs", "", longer.megabytes, " MB", AT_MOST, 300);
    compare_modes();
}
