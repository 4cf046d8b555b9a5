#include "harness.h"
#include "suites.h"

#include "base/random.h"

/* Four streams to a CPU, each with a beta distribution of its own over 20,000 grid points. */
static scratch_path write_server(int streams) {
    scratch_path path;
    FILE *const file = scratch_create("server.yaml", &path);
    qo_random random = {1};
    fprintf(file,
            "platform: {cpus: %d, bandwidth: 95%%}\n"
            "defaults: {period: 30ms, server_period: 10ms}\ntasks:\n",
            streams / 4);
    for (int i = 0; i < streams; i++) {
        const double a = 1.5 + 1.5 * qo_random_unit(&random);
        const double b = 7 + 7 * qo_random_unit(&random);
        fprintf(file,
                "- {name: s%d, execution: {beta: {a: %.3f, b: %.3f, min: 500us, max: 20500us}}}\n",
                i, a, b);
    }
    fclose(file);
    return path;
}

void benchmark_servers(void) {
    begin_table("Whole servers",
                "Max-min over distinct streams of 20,000 grid points, four to a CPU, as a whole "
                "process.");
    const usage paper = TIME_QOSOPT("optimise", two_streams());
    scratch_path path = write_server(256);
    const usage server = TIME_QOSOPT("optimise", path.text);
    report_ratio("256 streams on 64 CPUs, against the two", server.seconds, paper.seconds, AT_MOST,
                 100);
    const optimum found = optimum_of(path.text);
    report("Their worst probability, below the proved bound", "", found.bound - found.value, "",
           AT_MOST, 0.002);
    path = write_server(2560);
    const usage large = TIME_QOSOPT("optimise", path.text);
    report_ratio("2,560 streams on 640 CPUs, against 256", large.seconds, server.seconds, AT_MOST,
                 12);
    report("Their peak memory", "", large.megabytes, " MB", AT_MOST, 1000);
}
