#include "harness.h"
#include "suites.h"

/* PROSIT 1 exits with 1 when it succeeds. */
static double time_prosit(const char *program, const char *file) {
    return time_process(OUTSIDE_DATA "paper", (const char *const[]){program, file, NULL}, 1)
        .seconds;
}

void benchmark_process(void) {
    begin_table("The whole process",
                "`qosopt optimise` on the two streams, exact at 1 µs, from start to exit. "
                "PROSIT 1 solves\nthe same problem by cyclic reduction at 50 µs, or by its bound. "
                "Each figure is the first\ntime divided by the second.");
    const usage paper = TIME_QOSOPT("optimise", two_streams());
    const char *const prosit = path_given("--prosit1");
    if (prosit) {
        report_ratio("PROSIT 1 with its approximate bound, over qosopt",
                     time_prosit(prosit, "xml_optimisation_1_analytic.xml"), paper.seconds,
                     AT_LEAST, 4);
        report_ratio("PROSIT 1 with cyclic reduction, over qosopt",
                     time_prosit(prosit, "xml_optimisation_1_cr.xml"), paper.seconds, AT_LEAST,
                     15000);
    }
    report_ratio(
        "Our `cyclic-reduction` at 50 µs, over our `exact`",
        TIME_QOSOPT("optimise", two_streams(), "--solver=cyclic-reduction", "--resolution=50us")
            .seconds,
        paper.seconds, NO_TARGET, 0);
    report_ratio("The README's 20 streams, over the two",
                 TIME_QOSOPT("optimise", (SOURCE_DIR "/scenarios/video-server.yaml")).seconds,
                 paper.seconds, NO_TARGET, 0);
    report_ratio("The two streams, over `qosopt --version`", paper.seconds,
                 TIME_QOSOPT("--version").seconds, NO_TARGET, 0);
    report_ratio("CPU time against elapsed time", paper.cpu_seconds, paper.seconds, NO_TARGET, 0);
    report("Peak memory", "", paper.megabytes, " MB", AT_MOST, 64);
}
