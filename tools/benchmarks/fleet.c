#include "harness.h"
#include "suites.h"

#include "base/random.h"

#include <math.h>
#include <qosopt/qosopt.h>

enum {
    KINDS = 20,
    TYPES = 10
};

static double between(qo_random *from, double low, double high) {
    return low + (high - low) * qo_random_unit(from);
}

static scratch_path write_site(const char *scheduler, int streams) {
    qo_random from = {7};
    scratch_path path;
    FILE *const file = scratch_create("site.yaml", &path);
    fprintf(file, "platform: {scheduler: %s}\nmachines:\n", scheduler);
    for (int i = 0; i < TYPES; i++) {
        const int cpus = 4 << i % 5;
        const double speed = between(&from, 0.8, 1.4);
        const int memory = cpus * (1 + i % 3);
        const int sessions = i % 4 == 3 ? 2 * cpus : 0;
        fprintf(
            file,
            "  - {name: m%d, cpus: %d, speed: %.2f, cost: %.3f, has: {memory: %dGB, nvenc: %d}}\n",
            i, cpus, speed,
            (0.03 * cpus * speed + 0.004 * memory + 0.005 * sessions) * between(&from, 0.95, 1.05),
            memory, sessions);
    }
    fputs("defaults: {deadline: 3 frames, min_probability: 99%}\ntasks:\n", file);
    for (int i = 0; i < KINDS; i++) {
        const int rate = (const int[]){15, 24, 25, 30}[i % 4];
        const double mean = 1000.0 / rate * exp(between(&from, log(0.03), log(0.45)));
        fprintf(file,
                "  - {name: t%d, count: %d, rate: %dfps, uses: {memory: %.0fMB, nvenc: %d},\n"
                "     execution: {lognormal: {mean: %.3fms, stddev: %.3fms, max: %.3fms}}}\n",
                i, streams / KINDS, rate, between(&from, 80, 700), i % 7 == 0, mean,
                mean * between(&from, 0.2, 0.5), 4 * mean);
    }
    scratch_finish(file, &path);
    return path;
}

typedef struct fleet_job {
    qosopt_context *context;
    qosopt_scenario *scenario;
    double gap;
} fleet_job;

static void find_fleet(void *data) {
    fleet_job *const job = data;
    qosopt_result *result = NULL;
    if (qosopt_fleet(job->context, job->scenario, &result) != QOSOPT_OK)
        give_up("%s", qosopt_context_error(job->context));
    job->gap = qosopt_result_figure(result, QOSOPT_FLEET_COST) /
                   qosopt_result_figure(result, QOSOPT_FLEET_BOUND) -
               1;
    qosopt_result_free(result);
}

static double time_fleet(const char *path, double *gap) {
    fleet_job job = {.context = qosopt_context_new()};
    if (!job.context || qosopt_scenario_load(job.context, path, &job.scenario) != QOSOPT_OK)
        give_up("cannot load %s", path);
    const double seconds = time_call(find_fleet, &job);
    *gap = job.gap;
    qosopt_scenario_free(job.scenario);
    qosopt_context_free(job.context);
    return seconds;
}

void benchmark_fleet(void) {
    begin_table("Fleets", "10,000 buffered streams of 20 kinds, which also use memory and encoder "
                          "sessions, on 10 types of\nmachine with 4 to 64 CPUs and each its own "
                          "speed. The last row of each leaves out writing the result.");
    for (int i = 0; i < 2; i++) {
        const char *const scheduler = i ? "cgroup" : "deadline";
        char what[80];
        double gap = 0;
        const scratch_path path = write_site(scheduler, 10000);
        const usage used = TIME_QOSOPT("fleet", path.text, "--quiet");
        const double seconds = time_fleet(path.text, &gap);
        snprintf(what, sizeof what, "`fleet` with `%s`, as a whole process", scheduler);
        report(what, "", used.seconds, " s", AT_MOST, 5);
        report("Its peak memory", "", used.megabytes, " MB", AT_MOST, 300);
        report("Its cost, above the proved bound", "", 100 * gap, "%", AT_MOST, 2);
        report_ratio("100,000 streams against 10,000",
                     time_fleet(write_site(scheduler, 100000).text, &gap), seconds, AT_MOST, 2);
    }
}
