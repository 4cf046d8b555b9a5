#include "harness.h"
#include "suites.h"

void benchmark_process(void) {
    begin_table("The whole process",
                "`qosopt optimise` on the paper's two streams, exact at 1 µs, from start to exit.");
    const usage paper = TIME_QOSOPT("optimise", PAPER_CASE);
    report_ratio("Against `qosopt --version`", paper.seconds, TIME_QOSOPT("--version").seconds,
                 NO_TARGET, 0);
    report_ratio("CPU time against elapsed time", paper.cpu_seconds, paper.seconds, NO_TARGET, 0);
    report("Peak memory", "", paper.megabytes, " MB", AT_MOST, 64);
}
