/* What more streams cost, and what a floor on freezes does. */
#include "base/random.h"
#include "harness.h"
#include "suites.h"

enum {
    FEW = 200,
    MANY = 10 * FEW,
    STREAMS_TO_A_CPU = 10
};

static double time_streams(int streams, const char *objective, const char *floor) {
    static const int periods[] = {16667, 20000, 33333, 40000};
    qo_random random = {1};
    scratch_path scenario;
    FILE *const file = scratch_create("scaling.yaml", &scenario);
    fprintf(file,
            "platform: {cpus: %d}\nobjective: %s\ndefaults: {deadline: 3 frames, %s}\ntasks:\n",
            streams / STREAMS_TO_A_CPU, objective, floor);
    for (int i = 0; i < streams; i++) {
        const int period = periods[i % 4];
        const double mean = period * (0.3 + 0.5 * qo_random_unit(&random)) / STREAMS_TO_A_CPU;
        fprintf(file,
                "  - {name: s%d, period: %dus, execution: {lognormal: {mean: %.0fus, stddev: "
                "%.0fus, max: %.0fus}}}\n",
                i, period, mean, mean * (0.2 + 0.2 * qo_random_unit(&random)), 5 * mean);
    }
    scratch_finish(file, &scenario);
    return TIME_QOSOPT("optimise", scenario.text, "--jobs=1").cpu_seconds;
}

void benchmark_scaling(void) {
    static const char *const objectives[] = {"max-min", "weighted-sum", "min-bandwidth"};
    static const char *const floor = "min_probability: 90%";
    begin_table("More streams",
                "Lognormal streams with deadlines of 3 periods, ten to a CPU. Each time is the CPU "
                "time of a whole\nprocess on one thread.");
    for (size_t i = 0; i < sizeof objectives / sizeof *objectives; i++) {
        char label[80];
        qo_format(label, sizeof label, "`%s`: 2,000 streams over 200", objectives[i]);
        report_ratio(label, time_streams(MANY, objectives[i], floor),
                     time_streams(FEW, objectives[i], floor), AT_MOST, 12);
    }
    report_ratio("200 streams with `max_freeze` over without",
                 time_streams(FEW, "max-min", "min_probability: 90%, max_freeze: 200ms"),
                 time_streams(FEW, "max-min", floor), AT_MOST, 2);
}
