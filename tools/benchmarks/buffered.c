/* Streams whose deadlines are several periods, as those of real players are. */
#include "base/random.h"
#include "harness.h"
#include "suites.h"

#include <math.h>

#define CASES SOURCE_DIR "/tests/cases/"

enum {
    TRACES = 64,
    TRACE_JOBS = 100000
};

static double time_command(const char *command, const char *scenario, const char *option) {
    return time_process(NULL,
                        (const char *const[]){PROGRAM, command, scenario, "--jobs=1", "-o",
                                              "/dev/null", option, NULL},
                        0)
        .seconds;
}

static double draw_normal(qo_random *random) {
    const double radius = sqrt(-2 * log(1 - qo_random_unit(random)));
    return radius * cos(2 * M_PI * qo_random_unit(random));
}

/* As a decoder's: groups of 12 pictures, scenes that drift, and a lognormal tail. */
static void write_video_trace(FILE *file, size_t jobs, uint64_t seed) {
    qo_random random = {seed};
    double scene = 0;
    fputs("cpu_us\n", file);
    for (size_t i = 0; i < jobs; i++) {
        const double picture = i % 12 == 0 ? 2.8 : i % 3 == 0 ? 1.3 : 0.75;
        scene = 0.98 * scene + 0.04 * draw_normal(&random);
        fprintf(file, "%.1f\n",
                (3000 + 20 * (double)seed) * picture * exp(scene + 0.25 * draw_normal(&random)));
    }
}

/* Neither reading of such a trace is plainly the worse, so a search needs both at every budget. */
static void write_uncorrelated_trace(FILE *file, size_t jobs, uint64_t seed) {
    qo_random random = {seed};
    fputs("cpu_us\n", file);
    for (size_t i = 0; i < jobs; i++)
        fprintf(file, "%.0f\n", (3500 + 20 * (double)seed) * exp(0.5 * draw_normal(&random)));
}

typedef void trace_writer(FILE *file, size_t jobs, uint64_t seed);

static scratch_path write_traces(trace_writer *write_trace, int streams, int cpus) {
    char name[32];
    scratch_path scenario;
    qo_format(name, sizeof name, "traces-%d.yaml", streams);
    FILE *const file = scratch_create(name, &scenario);
    fprintf(file, "platform: {cpus: %d}\ntasks:\n", cpus);
    for (int i = 0; i < streams; i++) {
        scratch_path path;
        qo_format(name, sizeof name, "stream-%d.csv", i);
        FILE *const trace = scratch_create(name, &path);
        write_trace(trace, TRACE_JOBS, (uint64_t)i + 1);
        scratch_finish(trace, &path);
        fprintf(file,
                "  - {name: s%d, period: 40ms, deadline: %dms, execution: {trace: %s},\n"
                "     quality: {linear: {scale: 10, offset: %g}}}\n",
                i, 80 + 40 * (i % 3), name, 30 + 0.25 * (i % 5));
    }
    scratch_finish(file, &scenario);
    return scenario;
}

/* Three modes each, and six streams to a CPU. */
static scratch_path write_modes(int streams) {
    scratch_path scenario;
    FILE *const file = scratch_create("modes.yaml", &scenario);
    fprintf(file, "platform: {cpus: %d, bandwidth: %g}\ntasks:\n", (streams + 5) / 6,
            0.15 * streams / ceil(streams / 6.0));
    for (int i = 0; i < streams; i++) {
        fprintf(file,
                "  - {name: s%d, period: 40ms, deadline: %dms, execution: {markov: {transitions: "
                "[[0.9, 0.08, 0.02], [0.1, 0.85, 0.05], [0.2, 0.1, 0.7]], modes: [",
                i, 80 + 40 * (i % 3));
        for (int mode = 1; mode <= 3; mode++)
            fprintf(file, "{lognormal: {mean: %dus, stddev: %dus, max: %dus}}, ",
                    mode * (2500 + 5 * i), 500 * mode, 7000 * mode);
        fputs("]}}}\n", file);
    }
    scratch_finish(file, &scenario);
    return scenario;
}

static void measure(const char *name, const char *scenario) {
    const double optimise = time_command("optimise", scenario, NULL);
    const double page = time_command("report", scenario, NULL);
    char label[160];
    qo_format(label, sizeof label, "%s: `report` over `optimise`", name);
    report_ratio(label, page, optimise, page > 0.5 ? AT_MOST : NO_TARGET, 3);
}

static void measure_options(const char *name, const char *scenario) {
    const double once = time_command("optimise", scenario, NULL);
    char label[160];
    qo_format(label, sizeof label, "%s: a sweep of 26 caps over one `optimise`", name);
    report_ratio(label, time_command("sweep", scenario, "--vary=platform.bandwidth=70%..95%:1%"),
                 once, AT_MOST, 8);
    qo_format(label, sizeof label, "%s: with `confidence` over without", name);
    report_ratio(label, time_command("optimise", scenario, "--set=tasks.*.confidence=95%"), once,
                 AT_MOST, 5);
}

void benchmark_buffered(void) {
    begin_table("Buffered streams",
                "Deadlines are 2 to 4 periods. Each time is a whole process on "
                "one thread, and each trace has\n100,000 jobs. The traces are synthetic: a bursty "
                "one switches between two ranges of times, a\nvideo one has groups of "
                "pictures, drifting scenes and a long tail, and an uncorrelated one is lognormal.");
    measure("24 streams of 4K video", CASES "slow-4k-24.yaml");
    measure("64 streams with a GOP", CASES "slow-gop-64.yaml");
    measure("64 streams with modes", CASES "slow-markov-64.yaml");
    measure("64 bursty traces", write_traces(write_bursty_trace, TRACES, 12).text);
    measure("64 video traces", write_traces(write_video_trace, TRACES, 12).text);
    measure("One frame a second", CASES "slow-report-1fps.yaml");

    measure_options("16 bursty traces", write_traces(write_bursty_trace, 16, 3).text);
    measure_options("16 video traces", write_traces(write_video_trace, 16, 3).text);
    measure_options("16 uncorrelated traces", write_traces(write_uncorrelated_trace, 16, 3).text);
    const double six = time_command("optimise", write_modes(6).text, NULL);
    report_ratio("With modes: 64 streams over 6",
                 time_command("optimise", write_modes(64).text, NULL), six, AT_MOST, 64.0 / 6);
}
